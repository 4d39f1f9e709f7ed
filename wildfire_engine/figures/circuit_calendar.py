"""The shutoff plan as a calendar, and on the curve of what shutoffs can avoid."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.text import count
from wildfire_engine.figures.circuit_shutoffs import named_days, real_name
from wildfire_engine.figures.circuit_words import Scope, point, thinned
from wildfire_engine.figures.style import BLUE, FIRE, GOLD, GREEN, PINK, as_text, chart, line
from wildfire_engine.power_lines.replay import Comparison, Replay
from wildfire_engine.power_lines.shutoffs import Shutoffs
from wildfire_engine.study.counted import CLASSES_REACHING, LARGE_ACRES

# A day with nothing off is grey, and the first customer off turns it pale orange.
SHADES = [[0, "rgba(138, 141, 147, 0.16)"], [1e-9, "#fbd9a5"], [0.3, "#f08c3a"], [1, "#a52a08"]]
ROW_PIXELS, FRAME_PIXELS = 46, 110


def calendar(plan: Shutoffs, replay: Replay | None, scope: Scope, height: int = 340) -> go.Figure:
    """Chart the plan with a row for each month and a square a day, shaded by customers off."""
    dates = plan.period.dates
    style = "%b" if dates[0].year == dates[-1].year else "%b %Y"
    months = dates.strftime(style).unique()

    def at(days: Any) -> tuple[np.ndarray, np.ndarray]:
        days = pd.DatetimeIndex(days)
        return days.day.to_numpy(), months.get_indexer(days.strftime(style))

    def marks(days: Any, name: str, colour: str, symbol: str, size: int) -> go.Scatter:
        marker = {"symbol": symbol, "size": size, "color": colour}
        marker["line"] = {"width": 0.7, "color": "white"}
        return line(*at(days), name, colour, mode="markers", marker=marker, hoverinfo="skip")

    daily = plan.by_day.set_index("date").reindex(dates)
    off, text = np.full((len(months), 31), np.nan), np.full((len(months), 31), "", object)
    column, row = at(dates)
    off[row, column - 1] = daily["customers"].fillna(0)
    text[row, column - 1] = [
        f"{day:%a} {day.day} {day:%b %Y}: "
        + (
            f"{count(int(circuits), 'circuit')}, {count(int(customers), 'customer')}<br>"
            f"Riskiest: {as_text(first)}"
            if circuits > 0
            else "nothing off"
        )
        for day, circuits, customers, first in daily[
            ["circuits", "customers", "first"]
        ].itertuples()
    ]
    traces = [
        go.Heatmap(
            x=np.arange(1, 32),
            y=np.arange(len(months)),
            z=off,
            text=text,
            name="Customers off",
            hoverinfo="text",
            hoverongaps=False,
            colorscale=SHADES,
            zmin=0,
            zmax=max(np.nanmax(off), 1),
            xgap=2,
            ygap=2,
            showscale=bool(len(plan.days)),
            colorbar={"title": {"text": "Customers off", "side": "right"}, "thickness": 10},
        )
    ]
    if replay and len(replay.real_days):
        traces.append(marks(replay.real_days.index, real_name(scope), BLUE, "diamond", 8))
    if replay:
        large = replay.fires[replay.fires["size_class"].isin(CLASSES_REACHING[LARGE_ACRES])]
        if len(large):
            name = "Real 10+ acre fire beside a circuit that is off"
            traces.append(marks(large["date"], name, "#23201d", "x", 9))
    plain = {"showgrid": False, "zeroline": False, "fixedrange": True}
    shown = [column.min() - 0.5, column.max() + 0.5]
    rows = {"tickvals": list(range(len(months))), "ticktext": list(months)}
    return chart(
        *traces,
        height=min(height, FRAME_PIXELS + ROW_PIXELS * max(len(months), 2)),
        x="Day of the month",
        showlegend=True,
        xaxis=plain | {"range": shown, "dtick": 1 if len(dates) < 15 else 5, "tick0": 0},
        yaxis=plain | rows | {"range": [len(months) - 0.5, -0.5]},
    )


def calendar_text(plan: Shutoffs) -> list[str]:
    """Write a line of plain text for each month with a shutoff, giving its days and their cost."""
    days = plan.by_day
    return [
        f"{month.strftime('%b %Y')} {own['customers'].sum():>9,.0f} customer-days, on "
        f"{named_days(own['date'].dt.date.tolist(), plan.period)}"
        for month, own in days.groupby(days["date"].dt.to_period("M"))
    ]


def _log_axis(values: list[float]) -> dict[str, Any]:
    """Make a log axis from a little under the least value to a little over the greatest."""
    axis: dict[str, Any] = {"type": "log", "dtick": 1}
    if powers := [np.log10(value) for value in values if value > 0]:
        axis["range"] = [min(powers) - 0.7, max(powers) + 0.9]
    return axis


def trade_off_chart(
    plan: Shutoffs, years: list[Comparison], scope: Scope, height: int = 290
) -> go.Figure:
    """Chart fires avoided against customer-days without power.

    A line shows the most that a year's shutoffs could avoid, and a diamond shows its real ones.
    """
    lines, points = [], [point(plan.spent, plan.avoided, "This plan", FIRE)] if plan.spent else []
    for year, colour in zip(years, cycle((FIRE, BLUE, GREEN, GOLD, PINK)), strict=False):
        spent, avoided = thinned(year.curve)
        lines.append(line(spent[spent > 0], avoided[spent > 0], str(year.period), colour))
        if year.real:
            name = f"Real, {year.period}"
            labelled = {"mode": "markers+text", "text": name, "textposition": "bottom center"}
            points.append(
                point(*year.real, name, colour, "diamond").update(labelled, showlegend=False)
            )
    return chart(
        *lines,
        *points,
        height=height,
        x="Customer-days without power",
        y=f"{scope.fires} avoided",
        xaxis=_log_axis([each.x[0] for each in points]),
        yaxis=_log_axis([each.y[0] for each in points]) | {"tickformat": ",~g"},
    )
