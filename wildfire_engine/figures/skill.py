"""The scoreboard and the goodness of fit."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, percent
from wildfire_engine.data.incidents import SIZE_CLASSES, SIZE_LABELS
from wildfire_engine.evaluation.goodness import Goodness
from wildfire_engine.evaluation.scoreboard import Scoreboard
from wildfire_engine.evaluation.scores import TOP_SHARE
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
    chart,
    line,
    whiskers,
)

COMPARED = {
    "calibrated": FIRE,
    "linear": GREEN,
    "climatology": GREY,
    "index-climatology": GOLD,
    "gradient-boosting": BLUE,
}
FORMATS = {
    "bits_per_fire": "+.2f",
    "auc": ".3f",
    "average_precision": ".3f",
    "brier_skill": "+.3f",
    "top_5_percent": ".0%",
    "predicted_over_observed": ".2f",
    "precision": ".1%",
    "recall": ".1%",
    "f1": ".3f",
}


def score_table(board: Scoreboard, labels: dict[str, str]) -> pd.DataFrame:
    """Tabulate each model's scores as text, with their intervals."""

    def written(value: float, low: float, high: float, style: str) -> str:
        if np.isnan(value):
            return "n/a"
        interval = f" ({low:{style}} to {high:{style}})" if high > low else ""
        return f"{value:{style}}{interval}".replace("-", "−")

    rows = []
    for entry in (board.entries[name] for name in board.ranked):
        scores = entry.scores
        texts = {labels[n]: written(scores[n], *scores.interval(n), FORMATS[n]) for n in labels}
        rows.append({"Model": entry.label, **texts})
    return pd.DataFrame(rows)


def ranking_chart(board: Scoreboard, chosen: str) -> go.Figure:
    """Chart each model's gain on climatology, except never alarming, which is off the scale."""
    names = [name for name in board.ranked if name != "never"]
    scores = [board.entries[name].scores for name in names]
    gain, low, high = (
        np.exp2([(s["bits_per_fire"], *s.interval("bits_per_fire")) for s in scores]).T - 1
    )
    bars = go.Bar(
        y=[
            f"{board.entries[name].label}  {more:+.0%}"
            for name, more in zip(names, gain, strict=True)
        ],
        x=gain,
        orientation="h",
        error_x=whiskers(gain, low, high),
        marker={"color": [FIRE if name == chosen else FAINT for name in names]},
        hovertemplate="%{y}<extra></extra>",
    )
    return chart(
        bars,
        height=340,
        x="Chance given to real fires, against climatology",
        margin={"t": 4},
        xaxis={"tickformat": "+.0%", "zeroline": True, "showgrid": True},
        yaxis={"autorange": "reversed", "dtick": 1},
    )


def _compared(board: Scoreboard, chosen: str) -> dict[str, str]:
    return {n: colour for n, colour in ({chosen: PINK} | COMPARED).items() if n in board.entries}


def capture_chart(board: Scoreboard, chosen: str) -> go.Figure:
    curves = []
    for name, colour in _compared(board, chosen).items():
        curve = board.entries[name].skill.capture.iloc[1:]
        curves.append(line(curve["share"], curve["caught"], board.entries[name].label, colour))
    return chart(
        *curves,
        line(curve["share"], curve["share"], "Chance", GREY, "dot"),
        height=360,
        x="Share of cell-days watched, riskiest first",
        y="Share of fires caught",
        hovermode="x unified",
        xaxis={"type": "log", "tickformat": ".1~%", "tickvals": [0.001, 0.01, 0.05, 0.2, 1]},
        yaxis={"tickformat": ".0%"},
    )


def reliability_chart(board: Scoreboard, chosen: str) -> go.Figure:
    curves = []
    for name, colour in _compared(board, chosen).items():
        table = board.entries[name].skill.reliability.query("observed > 0 and cell_days >= 20")
        bars = whiskers(table["observed"], table["low"].clip(1e-5), table["high"], colour)
        more: dict[str, Any] = {
            "mode": "lines+markers",
            "error_y": bars if name == chosen else None,
        }
        curves.append(
            line(table["forecast"], table["observed"], board.entries[name].label, colour, **more)
        )
    highest = max((max(curve.x) for curve in curves if len(curve.x)), default=1)
    axis = {
        "type": "log",
        "tickformat": ".2~%",
        "dtick": 1,
        "range": [-4.6, np.log10(highest) + 0.4],
    }
    perfect = line([1e-5, 1], [1e-5, 1], "Perfect", GREY, "dot")
    return chart(
        *curves,
        perfect,
        height=360,
        x="Forecast chance",
        y="How often a fire came",
        xaxis=axis,
        yaxis=axis,
    )


def monthly_chart(table: pd.DataFrame, height: int = 250, fires: str = "ignitions") -> go.Figure:
    interval = whiskers(table["expected"], table["low"], table["high"], FIRE)
    return chart(
        go.Bar(
            x=table["name"],
            y=table["observed"],
            name="Reported",
            marker={"color": BLUE},
            opacity=0.55,
        ),
        line(
            table["name"],
            table["expected"],
            "Expected, with 90% interval",
            FIRE,
            mode="markers",
            error_y=interval,
        ),
        height=height,
        y=fires[:1].upper() + fires[1:],
    )


def residual_chart(fit: Goodness) -> go.Figure:
    """Chart the rescaled waits' departure from uniform, which is too small for a Q-Q plot."""
    total = len(fit.residuals)
    shown = slice(None, None, total // 1000 + 1)
    uniform, band = (np.arange(total) + 0.5) / max(total, 1), 1.36 / max(total, 1) ** 0.5
    return chart(
        line(
            [0, 1, 1, 0],
            [band, band, -band, -band],
            "95% band",
            "rgba(0,0,0,0)",
            fill="toself",
            fillcolor=FAINT,
        ),
        line(uniform[shown], (fit.residuals - uniform)[shown], "Rescaled waits", FIRE),
        height=230,
        x="Quantile",
        y="Departure from uniform",
    )


def residual_map(fit: Goodness) -> MapView:
    scale = scales.signed("Reported minus expected, in standard deviations", [1, 2, 3])
    return MapView(
        scale,
        fit.cell_residuals,
        ["" if np.isnan(r) else f"{r:+.1f} standard deviations" for r in fit.cell_residuals],
    )


def largest_finding(fires: pd.DataFrame, label: str) -> str:
    """Say how many of the largest fires began in a cell and day that the forecast ranked high."""
    high = int((fires["top_share"] <= TOP_SHARE).sum())
    worst = fires.loc[fires["rank"].idxmax()]
    return (
        f"Of the {count(len(fires), 'largest fire')}, {high} began in the riskiest 5% of cell-days "
        f"by {label}. The lowest placed, on {Period.of(worst['time'].date())}, was in the cell "
        f"ranked {worst['rank']:,} of {worst['cells']:,} that day."
    )


def largest_table(fires: pd.DataFrame, places: pd.Series) -> pd.DataFrame:
    classes = dict(zip(SIZE_CLASSES, SIZE_LABELS, strict=True))
    return pd.DataFrame(
        {
            "Started": fires["time"].dt.strftime("%d %b %Y").str.lstrip("0"),
            "place": places.to_numpy()[fires["cell"]],
            "Size": [
                classes[name] if np.isnan(acres) else f"{amount(acres)} acres"
                for name, acres in zip(fires["size_class"], fires["acres"], strict=True)
            ],
            "Chance beforehand": fires["probability"].map(percent),
            "Rank that day": [f"{f.rank:,} of {f.cells:,}" for f in fires.itertuples()],
            "Among all cell-days": [
                f"top {percent(share)}" if share <= TOP_SHARE else f"missed: top {share:.1%}"
                for share in fires["top_share"].clip(1e-4)
            ],
        }
    )


def fit_finding(fit: Goodness) -> str:
    plausible = "within" if min(fit.at_least, fit.at_most) >= 0.025 else "outside"
    sentence = (
        f"{fit.observed:,} fires came against {fit.expected:,.0f} expected, {plausible} Poisson "
        "chance"
    )
    sentence += f" (p = {min(2 * min(fit.at_least, fit.at_most), 1):.2g})."
    if np.isnan(fit.ks_p_value):
        return sentence
    timing = "agrees with" if fit.ks_p_value >= 0.05 else "departs from"
    return (
        f"{sentence} Their timing {timing} the forecast (Kolmogorov-Smirnov p = "
        f"{fit.ks_p_value:.2g})."
    )


def backtest_chart(years: pd.DataFrame) -> go.Figure:
    bits = years["bits_over_best_calendar"]
    bars = go.Bar(
        x=years["year"].astype(str),
        y=bits,
        name="Bits a fire",
        marker={"color": np.where(bits >= 0, FIRE, BLUE)},
        hovertemplate="%{x}: %{y:+.2f}<extra></extra>",
    )
    return chart(
        bars, y="Bits a fire over the best calendar", bargap=0.5, xaxis={"type": "category"}
    )
