"""Maps, charts and sentences on how alerts did in each cell, and what they cost."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count
from wildfire_engine.evaluation.scoreboard import AlertSkill, Entry, Skill
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView
from wildfire_engine.figures.style import (
    BLUE,
    FIRE,
    GOLD,
    GREEN,
    GREY,
    SKY,
    chart,
    line,
)
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

CELL_SCORES = {"f1": "F1", "precision": "Precision", "recall": "Recall"}
ABOUT_SCORES = {
    "f1": "F1: precision and recall together",
    "precision": "Precision: alerts that met a fire",
    "recall": "Recall: {fires} with an alert",
}
POOLED = {"recall": "{fires} caught", "precision": "Alerts that met one", "f1": "F1, all cells"}
# The rarer the fires, the fewer alerts can meet one, so a map's edges depend on the fires of an
# average cell-day. Each key is the highest such rate for its edges. ANY_SCORE sets zero apart.
SCORE_EDGES = {
    3e-4: {"f1": (0.02, 0.05, 0.1), "precision": (0.01, 0.02, 0.05)},
    1e-2: {"f1": (0.05, 0.1, 0.2), "precision": (0.03, 0.05, 0.1)},
    np.inf: {"f1": (0.1, 0.25, 0.5), "precision": (0.1, 0.25, 0.5)},
}
RECALL_EDGES, ANY_SCORE, USUAL_RATE = (0.25, 0.5, 0.75), 1e-9, 2e-3


def by_default(cells: pd.DataFrame, score: str) -> pd.Series:
    """Mark the cells that score 1 only because the paper counts 0/0 as 1."""
    chances = {
        "f1": cells["alerts"] + cells["fires"],
        "precision": cells["alerts"],
        "recall": cells["fires"],
    }
    return chances[score] == 0


def score_map(cells: pd.DataFrame, score: str, study: Study | None = None) -> MapView:
    """Map one score of each cell's alerts.

    Given the `study`, the scale suits its fires, and `cells` may hold only some of its cells.
    """
    rate = scales.average_rate(study) if study else USUAL_RATE
    edges = next(edges for most, edges in SCORE_EDGES.items() if rate <= most)
    palette = ["#fbe3c8", *scales.COOL[0][1:]], ["#7a4a2b", *scales.COOL[1][1:]]
    scale = scales.banded(
        ABOUT_SCORES[score].format(fires=study.counted.short if study else "fires"),
        (ANY_SCORE, *edges.get(score, RECALL_EDGES)),
        palette,
        lambda edge: f"{edge:.0%}" if edge > ANY_SCORE else "0",
    )
    details = [
        f"{count(hits, 'hit')}, {count(alerts, 'alert')}, {count(fires, 'fire day')}"
        for hits, alerts, fires in cells[["hits", "alerts", "fires"]].to_numpy().tolist()
    ]
    every = pd.RangeIndex(len(study.grid)) if study else cells.index
    return MapView(
        scale.with_grey("Nothing to score"),
        cells[score].mask(by_default(cells, score)).reindex(every).to_numpy(),
        pd.Series(details, cells.index).reindex(every, fill_value="").tolist(),
    )


def f1_histograms(entries: list[Entry]) -> go.Figure:
    """Chart a bar for each model, which splits its cells by their F1."""
    bands = {"0": GOLD, "to ¼": SKY, "to ½": BLUE, "over ½": GREEN, "1 only through 0/0": GREY}
    counts = []
    for entry in entries:
        cells = entry.alerts.cells
        band = np.where(by_default(cells, "f1"), 4, np.ceil(cells["f1"] * 4).clip(upper=3))
        counts.append(np.bincount(band.astype(int), minlength=len(bands)))
    names = [entry.label for entry in entries]
    bars = [
        go.Bar(
            y=names, x=n, text=n, name=band, orientation="h", marker={"color": colour}, textangle=0
        )
        for (band, colour), n in zip(bands.items(), np.transpose(counts), strict=True)
    ]
    return chart(
        *bars,
        height=90 + 30 * len(entries),
        x="Cells, by their F1",
        barmode="stack",
        uniformtext={"minsize": 11, "mode": "hide"},
        yaxis={"autorange": "reversed"},
    )


def pooled(skill: AlertSkill, score: str) -> str:
    if np.isnan(value := skill.scores[score]):
        return "n/a"
    return f"{value:.2%}" if 0 < value < 0.01 else f"{value:.1%}"


def alert_finding(entry: Entry, counted: Counted, place: str, period: Period) -> str:
    cells = entry.alerts.cells
    hits, spent, fires = (int(cells[name].sum()) for name in ("hits", "alerts", "fires"))
    raised = f"{entry.label} raised {count(spent, 'alert')} in {place} {period.phrase}"
    raised = f"{raised}, each for one cell on one day." if spent else f"{raised}."
    if not fires:
        return f"{raised} There was no {counted.one} to catch."
    if fires == 1:
        outcome = "an alert" if hits else "no alert"
        return f"{raised} Only once did a cell have any {counted.one}, and it had {outcome}."
    price = f": {spent / hits:,.0f} alerts for each catch" if spent > 1.5 * hits > 0 else ""
    return (
        f"{raised} Of the {fires:,} times that a cell had any {counted.one}, "
        f"{f'{hits:,}' if hits else 'none'} had an alert{price}."
    )


def spending_chart(
    entry: Entry, calendar: Skill, calendar_label: str, cell_days: int, counted: Counted
) -> go.Figure:
    """Chart what a fixed threshold would catch with any number of alerts, and mark this rule."""
    cells, traces = entry.alerts.cells, []
    for skill, name, colour in ((entry.skill, entry.label, FIRE), (calendar, calendar_label, GREY)):
        curve = skill.capture[skill.capture["share"] * cell_days >= 1]
        caught = (curve["caught"] * cells["fires"].sum()).round()
        traces.append(line((curve["share"] * cell_days).round(), caught, name, colour))
    if spent := cells["alerts"].sum():
        point = [spent], [cells["hits"].sum()]
        traces.append(line(*point, "This rule", BLUE, mode="markers", marker={"size": 13}))
    return chart(
        *traces,
        x="Alert-days spent (log scale)",
        y=f"{counted.short[:1].upper()}{counted.short[1:]} caught",
        xaxis={"type": "log", "dtick": 1, "tickformat": ","},
        yaxis={"dtick": 1} if cells["fires"].sum() < 6 else {},
    )
