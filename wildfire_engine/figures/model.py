"""What a model learnt: α, γ and β."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy import sparse

from wildfire_engine.base.text import amount, listing
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView
from wildfire_engine.figures.style import (
    BLUE,
    BLUE_TO_RED,
    FAINT,
    FIRE,
    GREY,
    as_text,
    chart,
    line,
    whiskers,
)
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.model import FittedModel, Influence, RiskModel
from wildfire_engine.risk.paper.ground import Ground
from wildfire_engine.risk.paper.nonlinear import FrechetFit

MOST_HEATMAP_ROWS = 60


def model_finding(model: RiskModel, fitted: FittedModel) -> str:
    influence, effects = fitted.influence, fitted.effects
    if influence is None:
        return f"{model.label}: {model.about} It has no α, β or γ to show."
    sentence = (
        f"In {model.label}, a fire's pull on its surroundings halves in "
        f"{amount(influence.half_life)} days"
    )
    if isinstance(fitted, FittedCalibrated):
        sentence += (
            f" on average, and recent fires account for {fitted.excited_share:.0%} of the risk"
        )
        effects = fitted.terms[fitted.terms["sign"] != 0]
    else:
        weights = influence.alpha.data[np.abs(influence.alpha.data) > 1e-6]
        sentence += (
            f", and {(weights < 0).sum() / max(len(weights), 1):.0%} of the links between cells "
            "are negative"
        )
    if effects is None or not effects["gamma"].any():
        return f"{sentence}."
    strongest = effects.loc[effects["gamma"].abs().nlargest(3).index, "label"]
    kind = "weather marks" if isinstance(fitted, FittedCalibrated) else "marks"
    return f"{sentence}. The strongest {kind} are {listing(f'“{label}”' for label in strongest)}."


def alpha_pairs(influence: Influence, grid: Grid) -> pd.DataFrame:
    pairs, place = influence.alpha.tocoo(), grid.places["place"].to_numpy()
    cells = {"source": pairs.row, "target": pairs.col, "alpha": pairs.data}
    return pd.DataFrame(cells).assign(source_place=place[pairs.row], target_place=place[pairs.col])


def _groups(grid: Grid) -> tuple[np.ndarray, list[str]]:
    """Each cell's row, north to south: itself, its county or a band of latitude."""
    names = grid.places["county"].str.removesuffix(" County").replace("", "Offshore")
    if len(grid) <= MOST_HEATMAP_ROWS:
        names = pd.Series(
            [f"{p.partition(',')[0]} ({c})" for c, p in enumerate(grid.places["place"])]
        )
    elif not 6 <= names.nunique() <= MOST_HEATMAP_ROWS:
        band = max(np.ptp(grid.lat) / 40, grid.cell_size)
        names = pd.Series(
            [
                f"{lat:.2f}°"
                for lat in grid.lat.min() + ((grid.lat - grid.lat.min()) / band + 1e-6) // 1 * band
            ]
        )
    order = (
        pd.Series(grid.lat).groupby(names).mean().sort_values(ascending=False, kind="stable").index
    )
    return order.get_indexer(names), order.tolist()


def alpha_heatmap(influence: Influence, grid: Grid, around: int | None, height: int) -> go.Figure:
    """Cell by cell `around` one; or all, as the mean effect of one fire in each group."""
    if around is None:
        group, names = _groups(grid)
        member = sparse.csr_array((np.ones(len(grid)), (np.arange(len(grid)), group)))
        table = (member.T @ influence.alpha @ member).toarray() / np.bincount(group)[:, None]
    else:
        cells = np.sort(grid.neighbours(2.9)[[around]].indices)[::-1]
        table = influence.alpha[cells][:, cells].toarray()
        names = [f"{grid.places['place'].iloc[c].partition(',')[0]} ({c})" for c in cells]
    size = float(np.quantile(np.abs(table[table != 0]), 0.95)) if table.any() else 1.0
    labels, ticks = (
        [as_text(name) for name in names],
        {"tickfont": {"size": 10}, "type": "category", "showgrid": False},
    )
    return chart(
        go.Heatmap(
            z=table,
            x=labels,
            y=labels,
            zmin=-size,
            zmax=size,
            colorscale=BLUE_TO_RED,
            colorbar={"title": "α", "thickness": 10},
            hovertemplate="A fire in %{y}<br>adds %{z:.3g} in %{x}<extra></extra>",
        ),
        height=height,
        x="…adds fires here",
        y="A fire here…",
        margin={"t": 4},
        xaxis=ticks,
        yaxis=ticks | {"autorange": "reversed"},
    )


def influence_map(influence: Influence, cell: int, *, inward: bool) -> MapView:
    values = (influence.alpha[:, [cell]] if inward else influence.alpha[[cell]]).toarray().ravel()
    sizes = np.abs(influence.alpha.data)
    top = np.quantile(sizes[sizes > 1e-7], 0.98) if (sizes > 1e-7).any() else 0.01
    title = (
        "α: a fire there, on the chosen cell" if inward else "α: a fire in the chosen cell, on each"
    )
    scale = scales.signed(title, scales.ladder(top, 6, 0)[::3])
    return MapView(scale, values, [f"α = {value:.3g}" for value in values.tolist()], chosen=[cell])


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
    days = np.linspace(0, 4 * influence.half_life, 400)
    pull = np.sum([weight * np.exp(-beta * days) for weight, beta in kernels], axis=0)
    curve = line(days, pull / pull[0], "Pull", FIRE, fill="tozeroy", fillcolor=FAINT)
    return chart(
        curve, x="Days after a fire", y="Share of its first pull", yaxis={"tickformat": ".0%"}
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
