"""What a model learnt: γ and β."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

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


def step_chart(steps: pd.DataFrame) -> go.Figure:
    """On a log axis, so that halving and doubling are equally long."""
    factor = steps["factor"]
    labels = [as_text(f"{step}: ×{f:.2f}") for step, f in steps.to_numpy().tolist()]
    ticks = np.array([0.25, 0.5, 0.8, 1, 1.25, 1.5, 2, 3, 5, 10])
    bars = go.Bar(
        x=np.log(factor),
        y=labels,
        orientation="h",
        marker={"color": np.where(factor >= 1, FIRE, BLUE)},
        hoverinfo="y",
    )
    return chart(
        bars,
        height=max(300, 50 * len(steps)),
        x="Ignitions that day",
        bargap=0.45,
        xaxis={"tickvals": np.log(ticks), "ticktext": [f"×{t:g}" for t in ticks], "zeroline": True},
        yaxis={"autorange": "reversed", "type": "category", "tickfont": {"size": 14}},
    )


def season_curve(fitted: FittedCalibrated, study: Study) -> go.Figure:
    days = np.arange(1, 366, 7, dtype=np.float32)
    level = fitted.factor(NormalConditions(study.marks, study.grid, days[:, None])) @ fitted.mu
    dates = pd.Timestamp("2001-01-01") + pd.to_timedelta(days - 1, "D")
    curve = line(dates, level / level.mean(), "Season", FIRE, fill="tozeroy", fillcolor=FAINT)
    return chart(
        curve,
        y="Against the year's average",
        xaxis={"tickformat": "%b", "hoverformat": "%-d %b"},
        yaxis={"tickprefix": "×", "hoverformat": ".2f"},
    )


def effect_bars(effects: pd.DataFrame, unit: str) -> go.Figure:
    gamma = effects["gamma"]
    with_interval = "low" in effects and effects["low"].notna().all()
    return chart(
        go.Bar(
            x=gamma,
            y=[as_text(label) for label in effects["label"]],
            orientation="h",
            marker={"color": np.where(gamma >= 0, FIRE, BLUE)},
            error_x=whiskers(gamma, effects["low"], effects["high"]) if with_interval else None,
            hovertemplate="%{y}: %{x:.3f}<extra></extra>",
        ),
        height=80 + 20 * len(effects),
        x=unit,
        margin={"t": 4},
        xaxis={"zeroline": True, "showgrid": True},
        yaxis={"autorange": "reversed", "dtick": 1, "type": "category"},
    )


def decay_curve(fitted: FittedModel, influence: Influence) -> go.Figure:
    kernels = [(1.0, influence.beta)]
    if isinstance(fitted, FittedCalibrated) and fitted.theta.any():
        kernels = [
            (w / d, 1 / d) for w, d in zip(fitted.theta.sum(axis=1), DELAYS_DAYS, strict=True)
        ]
    betas = [beta for _, beta in kernels]
    days = np.geomspace(0.1 / max(betas), 4 / min(betas), 200)
    pull = np.sum([weight * np.exp(-beta * days) for weight, beta in kernels], axis=0)
    curve = line(days, pull / pull[0], "Pull", FIRE, fill="tozeroy", fillcolor=FAINT)
    return chart(
        curve,
        x="Days after a fire",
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
