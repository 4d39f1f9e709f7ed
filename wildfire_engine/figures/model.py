"""Charts and sentences on what a model learnt: the marks' weights γ and the decay rate β."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.base.text import amount
from wildfire_engine.figures.style import (
    BLUE,
    FAINT,
    FIRE,
    GREY,
    as_text,
    chart,
    line,
    whiskers,
)
from wildfire_engine.risk.calibrated.conditions import NormalConditions
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.model import FittedModel, Influence
from wildfire_engine.risk.paper.ground import Ground
from wildfire_engine.risk.paper.nonlinear import FrechetFit
from wildfire_engine.study.study import Study


def _signed_bars(
    labels: list[str], values: np.ndarray, ends: np.ndarray | None, hover: str
) -> list[go.Bar]:
    """Make a series of bars for each sign, so that the legend explains the colours.

    `ends` holds the intervals' low ends in its first row and their high ends in its second.
    """
    names = np.array([as_text(label) for label in labels])
    return [
        go.Bar(
            x=values[rows],
            y=names[rows].tolist(),
            name=name,
            orientation="h",
            marker={"color": colour},
            error_x=None if ends is None else whiskers(values[rows], *ends[:, rows]),
            hovertemplate=f"{hover}<extra></extra>",
        )
        for name, colour, rows in (("More", FIRE, values >= 0), ("Fewer", BLUE, values < 0))
        if rows.any()
    ]


def _in_order(labels: list[str]) -> dict[str, Any]:
    order = {"categoryorder": "array", "categoryarray": [as_text(label) for label in labels]}
    return {"autorange": "reversed", "type": "category", "dtick": 1, **order}


def step_chart(steps: pd.DataFrame, fires: str) -> go.Figure:
    """Chart each weather change's factor on a log axis, where halving is as long as doubling."""
    labels = [f"{step}: ×{f:.2f}" for step, f in steps.to_numpy().tolist()]
    ticks = np.array([0.25, 0.5, 0.8, 1, 1.25, 1.5, 2, 3, 5, 10])
    return chart(
        *_signed_bars(labels, np.log(steps["factor"].to_numpy(float)), None, "%{y}"),
        height=max(300, 50 * len(steps)),
        x=f"{fires[:1].upper()}{fires[1:]} that day",
        bargap=0.45,
        barmode="overlay",
        showlegend=True,
        xaxis={"tickvals": np.log(ticks), "ticktext": [f"×{t:g}" for t in ticks], "zeroline": True},
        yaxis=_in_order(labels) | {"tickfont": {"size": 14}},
    )


def season_curve(fitted: FittedCalibrated, study: Study) -> go.Figure:
    """Chart the rate through a year of normal weather, against the year's average.

    If the model has a second part for lightning, each part is set against its own average.
    """
    days = np.arange(1, WHOLE_YEAR_DAYS + 1, 7, dtype=np.float32)
    dates = pd.Timestamp("2001-01-01") + pd.to_timedelta(days - 1, "D")

    def level(part: FittedCalibrated) -> np.ndarray:
        rate = part.factor(NormalConditions(study.marks, study.grid, days[:, None])) @ part.mu
        return rate / rate.mean()

    name = "Other causes" if fitted.lightning else "In normal weather"
    curves = [line(dates, level(fitted), name, FIRE, fill="tozeroy", fillcolor=FAINT)]
    if fitted.lightning:
        curves.append(line(dates, level(fitted.lightning), "Lightning", BLUE))
    return chart(
        *curves,
        y="Against the year's average",
        showlegend=True,
        xaxis={"tickformat": "%b", "hoverformat": "%-d %b"},
        yaxis={"tickprefix": "×", "hoverformat": ".2f"},
    )


def effect_bars(effects: pd.DataFrame, unit: str) -> go.Figure:
    labels, gamma = effects["label"].tolist(), effects["gamma"].to_numpy(float)
    with_interval = "low" in effects and effects["low"].notna().all()
    ends = effects[["low", "high"]].to_numpy(float).T if with_interval else None
    return chart(
        *_signed_bars(labels, gamma, ends, "%{y}: %{x:.3f}"),
        height=104 + 20 * len(effects),
        x=unit,
        barmode="overlay",
        xaxis={"zeroline": True, "showgrid": True},
        yaxis=_in_order(labels),
    )


def marks_finding(steps: pd.DataFrame, model: str, fires: str) -> str:
    if not len(steps):
        return f"This study has no weather, so {model} knows only the place and the season."
    step, factor = steps.iloc[int(np.abs(np.log(steps["factor"].to_numpy(float))).argmax())]
    return (
        f"In {model}, the change of weather below that moves a day's {fires} most is "
        f"“{step}”: ×{factor:.2f}."
    )


def memory_finding(fitted: FittedModel, influence: Influence, model: str, fires: str) -> str:
    sentence = (
        f"In {model}, a fire's pull halves in {amount(influence.half_life)} days (β = "
        f"{amount(influence.beta)} a day)."
    )
    if not isinstance(fitted, FittedCalibrated):
        return sentence
    return f"{sentence} Earlier fires account for {fitted.excited_share:.0%} of the {fires}."


def decay_curve(fitted: FittedModel, influence: Influence) -> go.Figure:
    kernels = [(1.0, influence.beta)]
    if isinstance(fitted, FittedCalibrated) and fitted.theta.any():
        kernels = [
            (w / d, 1 / d) for w, d in zip(fitted.theta.sum(axis=1), DELAYS_DAYS, strict=True)
        ]
    betas = [beta for _, beta in kernels]
    days = np.geomspace(0.1 / max(betas), 4 / min(betas), 200)
    pull = np.sum([weight * np.exp(-beta * days) for weight, beta in kernels], axis=0)
    curve = line(days, pull / pull[0], "A fire's pull", FIRE, fill="tozeroy", fillcolor=FAINT)
    return chart(
        curve,
        x="Days after a fire",
        showlegend=True,
        y="Share of its first pull",
        xaxis={"type": "log", "dtick": 1},
        yaxis={"tickformat": ".0%"},
    )


def kernel_shares(fitted: FittedCalibrated) -> pd.DataFrame:
    shares = fitted.theta / (fitted.theta.sum() or 1)
    rings = ("Same cell", "Next cells", "Within 4 cells")
    table = pd.DataFrame(shares, columns=rings).map("{:.0%}".format)
    return pd.DataFrame({"Mean delay": [f"{delay:g} days" for delay in DELAYS_DAYS]}).join(table)


def objective_curve(grid_search: Ground, chosen: Ground) -> go.Figure:
    path = grid_search.path
    return chart(
        line(path["beta"], path["objective"], "Best μ and α at each β", GREY, mode="lines+markers"),
        line(
            [chosen.influence.beta],
            [chosen.objective],
            "This fit",
            FIRE,
            mode="markers",
            marker={"size": 12},
        ),
        x="β, a day",
        y="Objective (lower is better)",
        xaxis={"type": "log", "tickvals": [0.01, 0.03, 0.1, 0.3, 1, 3, 8]},
    )


def frechet_chart(fit: FrechetFit) -> go.Figure:
    bars = go.Histogram(
        x=fit.scores,
        histnorm="probability density",
        name="Scores",
        marker={"color": BLUE},
        nbinsx=50,
    )
    curve = line(fit.x, fit.density, f"Fréchet, shape {fit.shape:.2g}", FIRE)
    return chart(
        bars, curve, height=380, x="Mark factor (1 is the mean at training fires)", y="Density"
    )
