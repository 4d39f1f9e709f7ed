"""The ranking of circuits, one circuit through time, and how well the ranking did."""

from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count
from wildfire_engine.base.units import Units
from wildfire_engine.figures.style import BLUE, FAINT, FIRE, GREY, chart, line
from wildfire_engine.marks.seasons import day_of_year, season_of
from wildfire_engine.network.capture import WATCHED, Capture
from wildfire_engine.network.rates import CircuitRisk
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.study import Study

TENTH = 10  # the index in WATCHED of a tenth of the km-days
FEWEST_FOR_A_TENTH = 20


def length_unit(units: Units) -> str:
    return "mile" if units.us else "km"


def season_around(study: Study, day: date) -> Period:
    """The test days of the season that holds this day."""
    season = season_of(day_of_year(study.test), np.zeros(1)).ravel()
    run = np.r_[0, np.cumsum(np.diff(season) != 0)]
    days = study.test.dates[run == run[study.test.index(day)]]
    return Period(days[0].date(), days[-1].date())


def in_units(ranked: pd.DataFrame, units: Units) -> pd.DataFrame:
    """With the `length`, and the ignitions `per_length` of 100, as the reader measures."""
    per_length = ranked["per_100_km"] / units.shown(1.0, "km")
    return ranked.assign(length=units.shown(ranked["km"], "km"), per_length=per_length)


def matching(ranked: pd.DataFrame, search: str) -> pd.DataFrame:
    """The circuits whose name or place holds every word of the search."""
    text = (ranked["circuit"] + " " + ranked["place"]).str.lower()
    found = [text.str.contains(word, regex=False) for word in search.lower().split()]
    return ranked[np.all(found, axis=0)] if found else ranked


def ranking_finding(ranked: pd.DataFrame, period: Period) -> str:
    """`ranked` has the most expected ignitions first."""
    first, total = ranked.iloc[0], ranked["expected"].sum()
    leader = (
        f"{first['circuit']}, {first['place']}, leads {period.phrase}, with "
        f"{amount(first['expected'])} of the {amount(total)} ignitions expected on "
        f"{count(len(ranked), 'circuit')}."
    )
    if len(ranked) < FEWEST_FOR_A_TENTH or not total:
        return leader
    share = ranked["expected"].head(len(ranked) // 10).sum() / total
    return f"{leader} The riskiest tenth hold {share:.0%}."


def circuit_facts(about: pd.Series, counted: Period, units: Units) -> str:
    """From its row of the network's table."""
    facts = [about["place"]]
    if about["km"] >= 0:
        facts.append(f"{amount(units.shown(about['km'], 'km'))} {units.name('km')} overhead")
    if about["customers"] >= 0:
        facts.append(count(round(about["customers"]), "customer"))
    facts.append(f"about {count(round(about['record']), 'ignition')} {counted.phrase}")
    return " · ".join(facts)


def trajectory_chart(risk: CircuitRisk, circuit: int, shown: Period, height: int) -> go.Figure:
    dates = risk.period.dates
    average = risk.cell_rate @ risk.network.listed / len(risk.network)
    marks = {"mode": "lines+markers" if len(dates) < 15 else "lines"}
    figure = chart(
        line(dates, chance_of(risk.trajectory(circuit)), "Daily chance", FIRE, **marks),
        line(dates, chance_of(average), "Average circuit", GREY, line_width=1.2, **marks),
        height=height,
        hovermode="x unified",
        yaxis={"tickformat": ".2~%", "hoverformat": ".3%", "rangemode": "tozero"},
    )
    if shown != risk.period:
        half_day = pd.Timedelta(hours=12)
        ends = {
            "x0": pd.Timestamp(shown.start) - half_day,
            "x1": pd.Timestamp(shown.end) + half_day,
        }
        shade = {"fillcolor": FAINT, "line": {"color": FAINT}, "layer": "below"}
        figure.add_shape(type="rect", y0=0, y1=1, yref="paper", **ends, **shade)
    return figure


def capture_chart(capture: Capture, units: Units, height: int = 300) -> go.Figure:
    length = units.name("km").capitalize() if units.us else "Length"
    return chart(
        line(WATCHED, capture.by_forecast, "This forecast", FIRE),
        line(WATCHED, capture.by_month, f"{length} and month", BLUE),
        line(WATCHED, WATCHED, f"{length} alone", GREY, "dash"),
        height=height,
        x=f"Share of {length_unit(units)}-days watched, riskiest first",
        y="Ignitions held",
        hovermode="x unified",
        xaxis={"tickformat": ".0%"},
        yaxis={"tickformat": ".0%"},
    )


def capture_finding(capture: Capture, units: Units) -> str:
    unit = length_unit(units)
    return (
        f"The riskiest tenth of {unit}-days (one {unit} for one day) held "
        f"{capture.by_forecast[TENTH]:.0%} of the {count(capture.fires, 'ignition')} reported on "
        f"these circuits {capture.period.phrase}. Length alone would hold 10%, and length with "
        f"the month {capture.by_month[TENTH]:.0%}."
    )
