"""The ranking of circuits, one circuit through time, and how well the ranking did."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.figures.circuit_words import Scope, large_number
from wildfire_engine.figures.style import BLUE, FAINT, FIRE, GREY, chart, line
from wildfire_engine.marks.seasons import day_of_year, season_of
from wildfire_engine.power_lines.capture import WATCHED, Capture
from wildfire_engine.power_lines.rates import CircuitRisk, main_measure
from wildfire_engine.power_lines.sharing import circuits_of
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.counted import LARGE_ACRES, Counted
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

TENTH = 10  # the index in WATCHED of a tenth of the km-days
FEWEST_FOR_A_TENTH = 20


def length_unit(units: Units) -> str:
    return "mile" if units.us else "km"


def season_around(study: Study, day: date) -> Period:
    """Return the test days of the season that holds this day."""
    season = season_of(day_of_year(study.test), np.zeros(1)).ravel()
    run = np.r_[0, np.cumsum(np.diff(season) != 0)]
    days = study.test.dates[run == run[study.test.index(day)]]
    return Period(days[0].date(), days[-1].date())


def in_units(ranked: pd.DataFrame, units: Units) -> pd.DataFrame:
    """Add each circuit's `length`, and its fires in 100 km or miles (`per_length`), in `units`."""
    per_length = ranked["per_100_km"] / units.shown(1.0, "km")
    return ranked.assign(length=units.shown(ranked["km"], "km"), per_length=per_length)


def matching(ranked: pd.DataFrame, search: str) -> pd.DataFrame:
    """Keep the circuits whose name or place holds every word of the search."""
    text = (ranked["circuit"] + " " + ranked["place"]).str.lower()
    found = [text.str.contains(word, regex=False) for word in search.lower().split()]
    return ranked[np.all(found, axis=0)] if found else ranked


def ranking_title(study: Study, territory: Territory | None = None) -> str:
    """Write the ranking's title, which says whose circuits these are: the region has others."""
    network = results.network(study, territory or Territory())
    scope, label = Scope.of(study, network), circuits_of(study).label
    if network.narrowing and not scope.where:
        return "The listed circuits, riskiest first"
    return f"The riskiest of {label if scope.owner else f'the circuits of {label}'}{scope.where}"


def ranking_finding(
    ranked: pd.DataFrame,
    period: Period,
    about: Scope | Counted | None = None,
    measure: str | None = None,
    units: Units = METRIC,
) -> str:
    """Say which circuit leads the ranking, and how it compares with the rest.

    `ranked` is sorted by its column `measure`, which is by default the main one.
    """
    scope = about if isinstance(about, Scope) else Scope(about or Counted())
    measure, first = measure or main_measure(ranked), ranked.iloc[0]
    fires = counted_by(scope.counted, measure).many
    circuits = f"{scope.owner} {count(len(ranked), 'circuit')}{scope.where}".strip()
    leads = f"{first['circuit']}, {first['place']}, leads {period.phrase}"
    if measure == "per_100_km":
        if not (known := ranked["km"] > 0).any():
            return "No circuit has a length, so none can be ranked for its length."
        unit, hundred = units.name("km"), 100 / units.shown(1.0, "km")
        usual = hundred * ranked["expected"][known].sum() / ranked["km"][known].sum()
        return (
            f"{leads} for its length, with {amount(first[measure] * hundred / 100)} {fires} "
            f"expected in 100 {unit}, against {amount(usual)} on {circuits}."
        )
    total, near = ranked[measure].sum(), "beside" if scope.other_causes else "on"
    if measure == "expected_loss":
        leader = (
            f"{leads} by likelihood × consequence, with {large_number(first[measure])} of the "
            f"{large_number(total)} in loss expected from {fires} {near} {circuits}."
        )
    else:
        leader = (
            f"{leads}, with {amount(first[measure])} of the {amount(total)} {fires} expected "
            f"{near} {circuits}."
        )
    if len(ranked) >= FEWEST_FOR_A_TENTH and total:
        share = ranked[measure].head(len(ranked) // 10).sum() / total
        leader += f" The riskiest tenth hold {share:.0%}."
    if measure == "expected" and "ignitions" in ranked and len(ranked) > 1:
        most = ranked["circuit"][ranked["ignitions"].idxmax()]
        leads = "It also leads" if most == first["circuit"] else f"{most} leads"
        leader += f" {leads} by ignitions of every size."
    return leader


def counted_by(counted: Counted, measure: str) -> Counted:
    """Return which fires a column of the ranking counts."""
    sizes = {"ignitions": None, "large_fires": LARGE_ACRES}
    return replace(counted, min_acres=sizes.get(measure, counted.min_acres))


def circuit_facts(about: pd.Series, study: Study, units: Units) -> str:
    """Describe a circuit in one line, from its row of the network's table."""
    facts = [about["place"]]
    if about["km"] >= 0:
        facts.append(f"{amount(units.shown(about['km'], 'km'))} {units.name('km')} overhead")
    if about["hardened_km"] > 0:
        facts.append(f"{amount(units.shown(about['hardened_km'], 'km'))} of them hardened")
    if about.get("in_territory", 1) < 0.995:
        facts.append(f"{about['in_territory']:.0%} of it in the territory")
    if about["customers"] >= 0:
        facts.append(count(round(about["customers"]), "customer"))
    record = study.ignitions.counted.count(round(about["record"]))
    facts.append(f"about {record} {study.learning.phrase}")
    return " · ".join(facts)


def trajectory_chart(
    risk: CircuitRisk, circuit: int, shown: Period, counted: Counted, height: int
) -> go.Figure:
    dates = risk.period.dates
    average = risk.cell_rate @ risk.network.whole.listed / len(risk.network.whole)
    name = f"Daily chance of {counted.short}"
    marks = {"mode": "lines+markers" if len(dates) < 15 else "lines"}
    figure = chart(
        line(dates, chance_of(risk.trajectory(circuit)), name, FIRE, **marks),
        line(dates, chance_of(average), "Average circuit", GREY, line_width=1.2, **marks),
        height=height,
        hovermode="x unified",
        yaxis={"tickformat": ".2~p", "hoverformat": ".2~p", "rangemode": "tozero"},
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


def capture_chart(capture: Capture, scope: Scope, units: Units, height: int = 300) -> go.Figure:
    length = units.name("km").capitalize() if units.us else "Length"
    return chart(
        line(WATCHED, capture.by_forecast, "This forecast", FIRE),
        line(WATCHED, capture.by_month, f"{length} and month", BLUE),
        line(WATCHED, WATCHED, f"{length} alone", GREY, "dash"),
        height=height,
        x=f"Share of {length_unit(units)}-days watched, riskiest first",
        y=f"{scope.fires} held",
        hovermode="x unified",
        xaxis={"tickformat": ".0%"},
        yaxis={"tickformat": ".0%"},
    )


def capture_finding(capture: Capture, scope: Scope, units: Units) -> str:
    unit = length_unit(units)
    return (
        f"The riskiest tenth of {unit}-days (one {unit} for one day) held "
        f"{capture.by_forecast[TENTH]:.0%} of the {scope.counted.count(capture.fires)} reported on "
        f"these circuits {capture.period.phrase}. Length alone would hold 10%, and length with "
        f"the month {capture.by_month[TENTH]:.0%}."
    )
