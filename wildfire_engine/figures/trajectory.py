"""One cell's risk, threshold and alerts through time, over its weather."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, listing
from wildfire_engine.base.units import Units
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.figures.style import BLUE, FAINT, FIRE, GREEN, GREY, PINK, as_text, chart, line
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

OUTCOMES = ("Hit", "Miss", "False alarm", "Alert (outlook)")
FIRES = {"Hit": ("Fire, with an alert", GREEN, "star"), "Miss": ("Fire, missed", PINK, "x")}
ALERT_SHADE = "rgba(230, 161, 0, 0.28)"
MOST_WEATHER_ROWS = 5
DECADES_SHOWN = 3


def trajectory_table(study: Study, forecast: Forecast, alerts: Alerts, cell: int) -> pd.DataFrame:
    """Tabulate a cell's risk, alerts and weather by day. Unmeasured weather is left missing."""
    period, raised = forecast.period, alerts.raised[:, cell]
    day, where = study.fires(period)
    fires = np.bincount(day[where == cell], minlength=len(period))
    outlook = period.dates.date > study.reported_until
    cases = [raised & (fires > 0), fires > 0, raised & ~outlook, raised]
    return pd.DataFrame(
        {
            "date": period.dates,
            "chance": chance_of(forecast.rate[:, cell]),
            "threshold": chance_of(np.broadcast_to(alerts.threshold, alerts.raised.shape)[:, cell]),
            "fires": fires,
            "outcome": np.select(cases, list(OUTCOMES), ""),
            **{name: study.marks.readings(name, period, cell) for name in study.marks.weather},
        }
    )


def trajectory_finding(study: Study, place: str, table: pd.DataFrame) -> str:
    peak, tally = table.loc[table["chance"].idxmax()], table["outcome"].value_counts()
    hits, misses, false, ahead = (int(tally.get(name, 0)) for name in OUTCOMES)
    counted, day = study.counted, peak["date"]
    chance = f"The chance of {'a' if counted.acres else 'an'} {counted.one} {place}"
    highest = f"at {amount(100 * peak['chance'])}% on {day.day} {day:%B %Y}"
    shown = Period(table["date"].iloc[0].date(), table["date"].iloc[-1].date())
    if not (scored := study.scored and study.scored.overlap(shown)):
        return f"{chance} peaks {highest}. There is an alert on {count(ahead, 'day')}."
    alarms = f"there {'was' if false == 1 else 'were'} {count(false, 'false alarm')}"
    opening = f"{shown.phrase[:1].upper()}{shown.phrase[1:]}, t{chance[1:]} peaked {highest}."
    if len(shown) == 1:
        opening = f"{chance} was {highest.removeprefix('at ')}."
    known = "" if scored == shown else f" {scored.phrase}"
    if not hits + misses:
        return f"{opening} None started there{known}; {alarms}."
    fire = "such a fire" if counted.acres else "a fire"
    if hits + misses == 1:
        outcome = "an alert" if hits else "no alert"
        return f"{opening} The one day with {fire} there{known} had {outcome}; {alarms}."
    return (
        f"{opening} Of {count(hits + misses, 'day')} with {fire} there{known}, {hits} had an "
        f"alert; {alarms}."
    )


def weather_note(study: Study, table: pd.DataFrame) -> str:
    """Say which of the table's days have no weather to draw, and what the model used there."""
    missing = table[list(study.marks.weather)].isna()
    if not missing.any(axis=None):
        return ""
    names = [study.marks.numeric[n].label.lower() for n in study.marks.weather if missing[n].any()]
    what = "weather" if len(names) == len(study.marks.weather) else listing(names, "or")
    days = int(missing.any(axis=1).sum())
    when = "these days" if days == len(table) else count(days, "day")
    return f"No {what} was measured here on {when}. The model used the seasonal normal instead."


def _risk_traces(
    table: pd.DataFrame, counted: Counted, other: tuple[str, np.ndarray] | None
) -> list[go.Scatter]:
    dates, alerted = table["date"], table["outcome"].isin(set(OUTCOMES) - {"Miss"})
    traces = [
        line(dates, table["chance"], f"Daily chance, {counted.short}", FIRE),
        line(dates, table["threshold"], "Alert threshold", GREY, "dash", line_shape="hvh"),
    ]
    if other:
        traces.append(line(dates, other[1], other[0], BLUE, line_width=1.3))
    for outcome, (name, colour, symbol) in FIRES.items():
        if len(days := table[table["outcome"] == outcome]):
            marker = {"symbol": symbol, "size": 14, "line": {"width": 1, "color": "#23201d"}}
            traces.append(
                line(days["date"], days["chance"], name, colour, mode="markers", marker=marker)
            )
    # Alert days are a shade behind the line, which a dot for each would hide.
    shade: dict[str, Any] = {
        "fill": "tozeroy",
        "fillcolor": ALERT_SHADE,
        "line_shape": "hvh",
        "line_width": 0,
    }
    band = line(
        dates, np.where(alerted, 1, 1e-12), "Alert days", ALERT_SHADE, hoverinfo="skip", **shade
    )
    return [band, *traces]


def trajectory_chart(
    study: Study, table: pd.DataFrame, units: Units, other: tuple[str, np.ndarray] | None = None
) -> go.Figure:
    """Chart a cell's risk, threshold and alerts above its weather.

    The axis is logarithmic, so that one peak does not flatten the year. `other` is a second model's
    name and daily chances.
    """
    names = [name for name in study.marks.weather if table[name].notna().any()][:MOST_WEATHER_ROWS]
    traces = _risk_traces(table, study.counted, other)
    chances = np.r_[table["chance"], other[1] if other else []]
    high = np.log10(max(chances.max(), table["threshold"].median())) + 0.15
    low = min(max(np.log10(chances.min()) - 0.1, high - DECADES_SHOWN), high - 1)
    low = min(low, np.log10(table["chance"][table["fires"] > 0].to_numpy().min(initial=1)) - 0.15)
    ticks = [step * 10.0**power for power in range(-7, 1) for step in (1, 3)]
    row = 1 / (len(names) + 5)
    axes: dict[str, Any] = {
        "yaxis": {
            "domain": [len(names) * row + 0.02, 1],
            "type": "log",
            "range": [low, min(high, 0.05)],
            "tickvals": ticks,
            "ticktext": [f"{100 * tick:.5f}".rstrip("0").rstrip(".") + "%" for tick in ticks],
            "hoverformat": ".2p",
        }
    }
    titles = []
    for index, name in enumerate(names):
        about, top = study.marks.numeric[name], (len(names) - index) * row
        values, axis = units.shown(table[name], about.unit), f"y{index + 2}"
        traces.append(
            line(
                table["date"],
                values,
                about.label,
                GREY,
                yaxis=axis,
                showlegend=False,
                line_width=1.2,
            )
        )
        axes[f"yaxis{index + 2}"] = {
            "domain": [max(top - row, 0), top - 0.3 * row],
            "nticks": 4,
            "gridcolor": FAINT,
            "hoverformat": ".1f",
        }
        where = {
            "x": 0,
            "y": top - 0.38 * row,
            "yanchor": "bottom",
            "xref": "paper",
            "yref": "paper",
        }
        titles.append(
            {"text": as_text(units.label(about.label, about.unit)), "showarrow": False} | where
        )
    return chart(
        *traces,
        margin={"t": 44},
        legend={"y": 1.01},
        hovermode="x unified",
        hoversubplots="axis",
        annotations=titles,
        xaxis={"anchor": f"y{len(names) + 1}" if names else "y"},
        **axes,
    )
