"""The forecast: its maps, its timeline, its riskiest places and the words for them."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count, percent
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView, PointKind, Points
from wildfire_engine.figures.style import FIRE, GREY, chart
from wildfire_engine.risk.counts import Dispersion
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import WHOLE, Territory

LEFT_OUT = "Not modelled"
IGNITION = "#3cc7f5"
HALF_DAY = pd.Timedelta(hours=12)
# More fires than this would hide the map of a long period.
MOST_POINTS = 150


def normal_rates(monthly: np.ndarray, period: Period) -> np.ndarray:
    """Expand each cell's usual rate in each month to the period's days, as days × cells."""
    return monthly[period.dates.month - 1].clip(1e-12)


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 9.95 else f"{ratio:.1f}×" if ratio >= 0.1 else "under 0.1×"


def a_fire(counted: Counted) -> str:
    """Name one counted fire, such as "an ignition" or "a fire of 10 acres or more"."""
    return f"{'a' if counted.acres else 'an'} {counted.one}"


def question(counted: Counted) -> str:
    """Write the question that serves as the title of a map of risk."""
    if counted.acres:
        return f"Where is {a_fire(counted)} likeliest?"
    return f"Where are {counted.many.replace('ignitions', 'fires')} likely to start?"


def ignitions(study: Study, period: Period) -> Points:
    """Return the counted fires of the period as points for a map."""
    rows, (day, _) = study.during(period), study.fires(period)
    one = study.counted.short.replace("fires", "fire").replace("ignitions", "ignition")
    kinds = [PointKind(f"{'Simulated' if study.simulated else 'Real'} {one}", IGNITION)]
    return Points(study.incidents.lon[rows], study.incidents.lat[rows], 0 * day, kinds, day)


def comparison(rate: float, normal: float, day: date) -> str:
    return f"{percent(chance_of(rate))} chance, {times(rate / normal)} normal for {day:%B}"


def day_map(
    study: Study, forecast: Forecast, monthly: np.ndarray, day: date, *, as_ratio: bool = False
) -> MapView:
    period = Period.of(day)
    rate, normal = forecast.during(period).rate[0], normal_rates(monthly, period)[0]
    details = [comparison(*pair, day) for pair in zip(rate.tolist(), normal.tolist(), strict=True)]
    scale = scales.daily_chance(study, f"Chance of {a_fire(study.counted)} on {period}")
    view = MapView(scale, chance_of(rate), details, ignitions(study, period))
    if as_ratio:
        title = f"Risk of {a_fire(study.counted)} on {period} against normal"
        return replace(view, scale=scales.ratio(title), values=rate / normal)
    return view


def average_map(study: Study, forecast: Forecast, inside: np.ndarray) -> MapView:
    """Map each cell's daily chance, averaged over the forecast, with the fires `inside`."""
    period, one = forecast.period, a_fire(study.counted)
    title = f"Average daily chance of {one}" if len(period) > 1 else f"Chance of {one}"
    view = MapView(scales.daily_chance(study, title), forecast.probability.mean(axis=0))
    fires, ours = ignitions(study, period), inside[study.fires(period)[1]]
    if not 0 < ours.sum() <= MOST_POINTS:
        return view
    shown = Points(fires.lon[ours], fires.lat[ours], np.zeros(ours.sum(), int), fires.kinds)
    return replace(view, points=shown)


def film(
    study: Study, forecast: Forecast, monthly: np.ndarray, *, as_ratio: bool = False
) -> MapView:
    period = forecast.period
    days = [str(Period.of(day)) for day in period.dates.date]
    scale = scales.daily_chance(study, f"Chance of {a_fire(study.counted)} that day")
    view = MapView(scale, forecast.probability, points=ignitions(study, period), days=days)
    if as_ratio:
        values = forecast.rate / normal_rates(monthly, period)
        title = f"Risk of {a_fire(study.counted)} against normal for the month"
        return replace(view, scale=scales.ratio(title), values=values)
    return view


def day_finding(
    study: Study,
    forecast: Forecast,
    monthly: np.ndarray,
    dispersion: Dispersion,
    day: date,
    territory: Territory = WHOLE,
) -> str:
    """Say how many fires the day is expected to bring to the territory, and how many it did."""
    period, inside = Period.of(day), territory.cells(study)
    due = dispersion.count(study.grid, forecast.during(period).rate, inside)
    normal = normal_rates(monthly, period)[0, inside].sum()
    fires = int(inside[study.fires(period)[1]].sum())
    outcome = f"{fires or 'none'} {'was' if fires < 2 else 'were'} reported"
    if day > study.reported_until:
        outcome = "this day is an outlook, beyond the record"
    return (
        f"On {period}, the model expects {study.counted.expected(due.mean)} in "
        f"{territory.label(study)} (likely {due.likely}), {times(due.mean / normal)} normal for "
        f"{day:%B}; {outcome}."
    )


def likeliest_places(rankings: dict[Counted, pd.DataFrame]) -> str:
    """Say where each kind of fire is likeliest, from its table of `riskiest` places."""
    tops = [(a_fire(counted), table.iloc[0]) for counted, table in rankings.items()]
    if all(len(table) == 1 or table["chance"].nunique() == 1 for table in rankings.values()):
        return ""
    (fire, top), *others = tops
    text = f"{fire.capitalize()} is likeliest {top['place']} ({percent(top['chance'])})"
    for other, place in others:
        also = f"so is {other}" if place["cell"] == top["cell"] else f"{other} {place['place']}"
        text += f", and {also} ({percent(place['chance'])})"
    return f"{text}."


def riskiest(
    study: Study,
    forecast: Forecast,
    monthly: np.ndarray,
    period: Period,
    territory: Territory = WHOLE,
) -> pd.DataFrame:
    """Rank every cell of the territory by its expected fires over the period, riskiest first."""
    expected = forecast.during(period).rate.sum(axis=0, dtype=float)
    table = pd.DataFrame(
        {
            "cell": np.arange(len(expected)),
            "place": territory.places(study),
            "expected": expected,
            "chance": chance_of(expected),
            "times_normal": expected / normal_rates(monthly, period).sum(axis=0),
            "ignitions": np.bincount(study.fires(period)[1], minlength=len(expected)),
        }
    )
    ours = table[territory.cells(study)]
    return ours.sort_values("expected", ascending=False, kind="stable", ignore_index=True)


def timeline(study: Study, forecast: Forecast, inside: np.ndarray, height: int) -> go.Figure:
    """Chart the expected and reported fires of the cells `inside`, day by day."""
    dates = forecast.period.dates.strftime("%Y-%m-%d")
    fire_day, cell = study.fires(forecast.period)
    observed = np.bincount(fire_day[inside[cell]], minlength=len(dates))
    figure = chart(
        go.Scatter(  # one shape, which redraws much faster than a bar for each day
            x=dates,
            y=observed,
            name="Reported",
            mode="lines",
            line={"shape": "hvh", "width": 0},
            fill="tozeroy",
            fillcolor="rgba(138, 141, 147, 0.55)",
            hovertemplate="%{y} reported<extra></extra>",
        ),
        go.Scatter(
            x=dates,
            y=forecast.rate[:, inside].sum(axis=1),
            name=f"Expected {study.counted.short} a day",
            mode="lines+markers",  # only markers can be clicked
            line={"color": FIRE, "width": 1.5},
            marker={"size": 1},
            hovertemplate="%{y:.2r} expected<extra></extra>",
        ),
        height=height,
        hovermode="x unified",
        xaxis={
            "type": "date",
            "hoverformat": "%-d %b %Y",
            "tickformat": "%b %Y" if len(dates) > 200 else "%-d %b",
            "fixedrange": True,
            "range": [forecast.period.dates[0] - HALF_DAY, forecast.period.dates[-1] + HALF_DAY],
        },
        yaxis={"fixedrange": True, "rangemode": "tozero"},
    )
    if study.reported_until < forecast.period.end:
        start = max(study.reported_until, forecast.period.start)
        figure.add_vrect(
            start,
            forecast.period.end,
            fillcolor=GREY,
            opacity=0.15,
            line_width=0,
            label={"text": "Outlook"},
        )
    return figure


def record_finding(study: Study) -> str:
    training, test = (len(study.fires(period)[0]) for period in (study.train, study.test))
    return (
        f"{study.counted.count(training + test)} in {study.region} on "
        f"{count(len(study.grid), 'cell')}: {training:,} to learn from ({study.train}) and "
        f"{test:,} to test on ({study.test}). "
        + " ".join(note for note in study.notes if note.startswith(LEFT_OUT))
    ).strip()


def forecast_notes(study: Study) -> str:
    """Join the study's notes, except those on incidents left out, which the Data page shows."""
    return " ".join(note for note in study.notes if not note.startswith(LEFT_OUT))
