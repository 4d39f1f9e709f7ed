"""Fire sizes: coverage, set size, and where large fires may start."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.late import Late
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, percent
from wildfire_engine.data.incidents import SIZE_LABELS
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView
from wildfire_engine.figures.style import (
    BLUE,
    FAINT,
    FIRE,
    GOLD,
    GREEN,
    GREY,
    PINK,
    SKY,
    chart,
    line,
)
from wildfire_engine.magnitude.fires import fires_of
from wildfire_engine.magnitude.sets import PredictionSets, SizeForecast, labels_reaching
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.counted import CLASSES_REACHING
from wildfire_engine.study.study import Study

metrics = Late("sklearn.metrics")

ROLLING_FIRES = 50
PERCENT = {"tickformat": ".0%"}


def set_in_words(sets: PredictionSets) -> str:
    """Name the size classes in the first fire's set."""
    return sets.names[0].replace(";", ", ")


def _target(figure: go.Figure, confidence_level: float) -> go.Figure:
    dots = {"color": GREY, "dash": "dot", "width": 1.5}
    return figure.add_hline(confidence_level, line=dots, name="As asked", showlegend=True)


def class_coverage(sizes: SizeForecast, confidence_level: float) -> go.Figure:
    bars = []
    for per_class, name, colour in (
        (False, "As in the paper", BLUE),
        (True, "Each class apart", FIRE),
    ):
        sets = sizes.sets(confidence_level, per_class=per_class)
        table = sets.by_class()
        bars.append(
            go.Bar(
                x=[
                    label.replace(": ", "<br>").replace(" only", "<br>only")
                    for label in SIZE_LABELS
                ],
                y=table["coverage"].fillna(0),
                text=[
                    f"{hit}/{fires}"
                    for hit, fires in zip(table["covered"], table["fires"], strict=True)
                ],
                textposition="outside",
                cliponaxis=False,
                name=f"{name}: {sets.mean_size or 0:.1f} classes a set",
                marker={"color": colour},
            )
        )
    figure = chart(
        *bars, height=330, y="Fires whose set held their size", yaxis=PERCENT | {"range": [0, 1.1]}
    )
    return _target(figure, confidence_level)


def rolling_coverage(
    sizes: SizeForecast, sets: PredictionSets, confidence_level: float
) -> go.Figure:
    known = sets.label >= 0
    window = max(min(ROLLING_FIRES, known.sum() // 3), known.sum() // 50, 1)
    rolling = pd.Series(sets.covered[known]).rolling(window).mean()
    shown = slice(None, None, len(rolling) // 2000 + 1)
    curve = line(sizes.fires["time"][known][shown], rolling[shown], "Coverage", BLUE)
    return _target(
        chart(curve, height=330, y=f"Coverage of the last {window} fires", yaxis=PERCENT),
        confidence_level,
    )


def chances_finding(chances: np.ndarray, usual: list[float], place: str, day: date) -> str:
    """Say how likely a fire is to reach 10 and 100 acres, and how many past fires did.

    `chances` are those of the five classes, and `usual` holds the two shares of past fires.
    """
    ten, hundred = (percent(chances[labels_reaching(acres)].sum()) for acres in CLASSES_REACHING)
    past = " and ".join(percent(share) if share else "none" for share in usual)
    return (
        f"A fire {place} on {Period.of(day)} has a {ten} chance of reaching 10 acres, and "
        f"{hundred} of reaching 100. Of all past fires, {past} did."
    )


def level_curves(
    sizes: dict[str, SizeForecast], column: str, *, per_class: bool, at: float
) -> go.Figure:
    """Chart a `column`, "coverage" or "set_size", against the confidence asked for.

    Dashed lines show the sets as published, which may be empty.
    """
    traces = []
    for (label, forecast), colour in zip(
        sizes.items(), (FIRE, BLUE, GOLD, GREEN, PINK, SKY), strict=False
    ):
        for published in (False, True) if len(sizes) <= 2 else (False,):
            curve = forecast.curve(per_class=per_class, published=published)
            name, dash = (f"{label}, published", "dash") if published else (label, "solid")
            traces.append(
                line(
                    curve["confidence_level"],
                    curve[column],
                    name,
                    colour,
                    dash,
                )
            )
    now = {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper"}
    # The curves rise from left to right, so the legend fits inside, above or below them.
    below = {"x": 1, "xanchor": "right", "y": 0}
    corner: dict[str, Any] = {"yanchor": "top"} if column == "set_size" else below
    layout: dict[str, Any] = {
        "height": 400,
        "x": "Confidence asked for",
        "xaxis": PERCENT,
        "legend": {"orientation": "v", "font": {"size": 10}, "bgcolor": "rgba(0,0,0,0)"} | corner,
        "shapes": [now | {"line": {"color": FAINT, "width": 2}}],
    }
    if column == "set_size":
        return chart(*traces, y="Size classes in a set", **layout)
    asked = line([0.5, 1], [0.5, 1], "As asked", GREY, "dot")
    return chart(*traces, asked, y="Fires whose set held their size", yaxis=PERCENT, **layout)


def class_chances(chances: np.ndarray, sets: PredictionSets | None) -> go.Figure:
    """Chart one fire's chance of each size class, colouring the classes in its set if known."""
    kinds = {"Its size set is being computed": (np.ones(len(chances), bool), GREY)}
    if sets is not None:
        kinds = {"In the size set": (sets.holds[0], FIRE), "Not in it": (~sets.holds[0], GREY)}
    bars = [
        go.Bar(
            y=np.array(SIZE_LABELS)[chosen],
            x=chances[chosen],
            name=name,
            text=list(map(percent, chances[chosen])),
            textposition="outside",
            cliponaxis=False,
            orientation="h",
            marker={"color": colour},
            hoverinfo="y+text",
        )
        for name, (chosen, colour) in kinds.items()
        if chosen.any()
    ]
    return chart(
        *bars,
        height=170,
        barmode="overlay",
        showlegend=True,
        xaxis={"visible": False, "range": [0, 1.4 * chances.max()]},
        yaxis={"categoryorder": "array", "categoryarray": SIZE_LABELS[::-1]},
    )


def growth_skill(study: Study, growth: np.ndarray, acres: int, inside: np.ndarray) -> str:
    """Say how well the chance of reaching a size foretold the test fires in the cells `inside`."""
    fires = fires_of(study, study.test)
    fires = fires.where((fires.label >= 0) & inside[fires.cell])
    chance, large = growth[fires.day, fires.cell], np.isin(fires.label, labels_reaching(acres))
    if not len(large):
        return ""
    sentence = (
        f"Of {count(len(large), 'test fire')}, {amount(chance.sum())} were expected to and "
        f"{large.sum():,} did"
    )
    if large.all() or not large.any():
        return f"{sentence}."
    return f"{sentence}; AUC {metrics.roc_auc_score(large, chance):.2f}."


def large_fire_map(study: Study, started: Forecast, large: Forecast, day: date) -> MapView:
    """Map the day's chance of a fire that reaches a size.

    `study` and `large` count the fires that reach it, and `started` counts all ignitions.
    """
    starts, rate = (forecast.rate[forecast.period.index(day)] for forecast in (started, large))
    details = [
        f"{percent(start)} to ignite × {percent(grow)} to reach {study.min_acres} acres"
        for start, grow in zip(chance_of(starts).tolist(), (rate / starts).tolist(), strict=True)
    ]
    title = f"Chance of a {study.counted.one}, {Period.of(day)}"
    return MapView(scales.daily_chance(study, title), chance_of(rate), details)
