"""Maps, charts and sentences on α: how many fires one fire adds, from cell to cell."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy import sparse

from wildfire_engine.base.text import amount, count
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView
from wildfire_engine.figures.style import BLUE_TO_RED, GOLD, as_text, chart
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.model import Influence

SCOPES = {
    "cell": "Neighbourhood",
    "county": "County",
    "territory": "Territory",
    "region": "Whole region",
}
MOST_ROWS = 60
NEIGHBOURHOOD_CELLS, REACH_CELLS = 2.3, 4
NEGLIGIBLE = 1e-6
# Where the largest weight is this many times the middle one, colours step by powers of ten.
WIDE_SPREAD = 40


def alpha_finding(
    influence: Influence, places: pd.Series, cell: int, model: str, fires: str
) -> str:
    """Say how many more or fewer fires follow those in a cell, there and elsewhere.

    `model` and `fires` are the words for them, such as "the paper's model" and "ignitions".
    """
    out = influence.alpha[[cell]].toarray().ravel()
    if np.abs(out).max() < NEGLIGIBLE:
        return (
            f"In {model}, {fires} {places.iloc[cell]} excite no cell: the training days hold no "
            "sign that they do. Click another cell on the map."
        )

    def more(value: float) -> str:
        return f"{amount(abs(100 * value))} {'more' if value >= 0 else 'fewer'}"

    start = f"In {model}, every 100 {fires} {places.iloc[cell]} bring"
    up, down = out > NEGLIGIBLE, out < -NEGLIGIBLE
    if not down.any():
        return (
            f"{start} {more(out[cell])} in that cell and {more(out.sum() - out[cell])} in the "
            "cells around it."
        )
    calmed = f"{more(out[down].sum())} in {count(int(down.sum()), 'cell')}"
    if not up.any():
        return f"{start} {calmed}, and more in none."
    most = "in that cell itself" if out.argmax() == cell else places.iloc[int(out.argmax())]
    excited = f"{more(out[up].sum())} in {count(int(up.sum()), 'cell')}"
    return f"{start} {excited}, most of all {most}, and {calmed}."


def alpha_pairs(influence: Influence, grid: Grid) -> pd.DataFrame:
    pairs, place = influence.alpha.tocoo(), grid.places["place"].to_numpy()
    cells = {"source": pairs.row, "target": pairs.col, "alpha": pairs.data}
    return pd.DataFrame(cells).assign(source_place=place[pairs.row], target_place=place[pairs.col])


@dataclass(frozen=True)
class Matrix:
    """A part of α, as source × target. `cells` is each row's cell, or None if rows pool many."""

    values: np.ndarray
    names: list[str]
    cells: np.ndarray | None


def _pooled(influence: Influence, grid: Grid, cells: np.ndarray) -> Matrix:
    """Average one fire's effect by county, or else by band of latitude, from north to south."""
    counties, lat = grid.places["county"].iloc[cells].reset_index(drop=True), grid.lat[cells]
    names = counties.str.replace(" County", "").replace("", "Offshore")
    if not 6 <= names.nunique() <= MOST_ROWS:
        band = max(np.ptp(lat) / 40, grid.cell_size)
        south = lat.min() + ((lat - lat.min()) / band + 1e-6) // 1 * band
        names = pd.Series([f"{edge:.2f}°" for edge in south])
    order = pd.Series(lat).groupby(names).mean().sort_values(ascending=False, kind="stable")
    group = order.index.get_indexer(names)
    member = sparse.csr_array((np.ones(len(cells)), (cells, group)), (len(grid), len(order)))
    values = (member.T @ influence.alpha @ member).toarray() / np.bincount(group)[:, None]
    return Matrix(values, order.index.tolist(), None)


def matrix_of(
    influence: Influence, grid: Grid, cell: int, scope: str, places: pd.Series, inside: np.ndarray
) -> Matrix:
    """Take the part of α in the scope around a cell, pooling a wide scope of too many cells.

    `places` names every cell, and `inside` marks the territory's.
    """
    wide = {"region": np.ones(len(grid), bool), "territory": inside}
    if scope in wide and wide[scope].sum() > MOST_ROWS:
        return _pooled(influence, grid, np.flatnonzero(wide[scope]))
    apart, county = np.hypot(*(grid.steps - grid.steps[cell]).T), grid.places["county"].to_numpy()
    within = {"cell": apart <= NEIGHBOURHOOD_CELLS, "county": county == county[cell]}
    cells = np.flatnonzero((within | wide)[scope])
    cells = cells[np.argsort(apart[cells], kind="stable")[:MOST_ROWS]]
    cells = cells[np.lexsort((grid.lon[cells], -grid.lat[cells]))]
    names = places.iloc[cells].str.partition(",")[0].str.removeprefix("near ").tolist()
    names = [f"{n} ({c})" if names.count(n) > 1 else n for n, c in zip(names, cells, strict=True)]
    return Matrix(influence.alpha[cells][:, cells].toarray(), names, cells)


def _sizes(values: np.ndarray) -> list[float]:
    """Choose four colour steps that span the values.

    A cell's pull on itself may dwarf that on its neighbours, and the steps are then powers of ten.
    """
    sizes = np.abs(values[np.abs(values) > NEGLIGIBLE])
    largest = sizes.max(initial=100 * NEGLIGIBLE)
    if len(sizes) and largest < WIDE_SPREAD * np.median(sizes):
        return scales.ladder(largest / 2, 3, 0)
    return [10.0 ** (math.floor(math.log10(largest)) - below) for below in (3, 2, 1, 0)]


def alpha_heatmap(matrix: Matrix, pair: tuple[int, int] | None) -> go.Figure:
    """Chart α as a heatmap, with `pair` outlined.

    Each point's `customdata` is its source and target cell.
    """
    sizes = np.array(_sizes(matrix.values))
    ticks = np.r_[-sizes[:0:-1], 0, sizes[1:]]

    def colour(values: np.ndarray) -> np.ndarray:
        return np.sign(values) * np.log10(1 + np.abs(values) / sizes[0])

    names, top = list(map(as_text, matrix.names)), max(np.abs(colour(matrix.values)).max(), 1)
    source, target = np.indices(matrix.values.shape).reshape(2, -1)
    heat = go.Heatmap(
        z=colour(matrix.values),
        zmin=-top,
        zmax=top,
        xgap=1,
        ygap=1,
        colorscale=BLUE_TO_RED,
        colorbar={
            "title": "α",
            "thickness": 10,
            "len": 0.7,
            "tickvals": colour(ticks),
            "ticktext": list(map(scales.plain, ticks)),
        },
        hoverinfo="skip",
    )
    # A heatmap cannot be clicked, so unseen points lie on its squares.
    points = go.Scatter(
        x=target,
        y=source,
        mode="markers",
        marker={"color": "rgba(0,0,0,0)", "size": 8},
        hoverinfo="text",
        hovertext=[
            f"A fire in {names[i]}<br>adds {matrix.values[i, j]:.2g} in {names[j]}"
            for i, j in zip(source.tolist(), target.tolist(), strict=True)
        ],
        customdata=None if matrix.cells is None else matrix.cells[np.c_[source, target]].tolist(),
    )
    axis = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "tickfont": {"size": 11 if len(names) < 32 else 8},
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
    }
    ends, shapes = [-0.5, len(names) - 0.5], []
    if pair and matrix.cells is not None and np.isin(pair, matrix.cells).all():
        y, x = (int(np.flatnonzero(matrix.cells == cell)[0]) for cell in pair)
        corners = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        shapes = [
            corners | {"type": "rect", "name": "Chosen pair", "line": {"color": GOLD, "width": 3}}
        ]
    return chart(
        heat,
        points,
        x="…adds fires here",
        y="A fire here…",
        margin={"t": 4},
        showlegend=False,
        hovermode="closest",
        shapes=shapes,
        xaxis=axis | {"range": ends, "tickangle": -50},
        yaxis=axis | {"range": ends[::-1]},
    )


def pair_finding(influence: Influence, places: pd.Series, pair: tuple[int, int]) -> str:
    source, target = places.iloc[list(pair)]
    where = "in the same cell" if pair[0] == pair[1] else target
    return f"A fire {source} adds {scales.plain(influence.alpha[pair])} fires {where}."


def sums_finding(influence: Influence, cell: int) -> str:
    """State the paper's four sums: the positive and negative links into and out of a cell."""
    sums = influence.four_sums(cell)

    def side(name: str) -> str:
        taken = -sums[f"negative {name}"]
        less = f" and take away {taken:.2f}" if taken > 0 else ""
        return f"add {sums[f'positive {name}']:.2f}{less}"

    return f"In all, the links into this cell {side('in')}; those out of it {side('out')}."


def influence_map(
    influence: Influence, grid: Grid, cell: int, fires: str, *, inward: bool
) -> MapView:
    """Map α out of a cell, or `inward`. The whole matrix fixes the colours, so cells compare."""
    values = (influence.alpha[:, [cell]] if inward else influence.alpha[[cell]]).toarray().ravel()
    where = "here by one in each cell" if inward else "in each cell by one here"
    return MapView(
        scales.signed(f"α: {fires} added {where}", _sizes(influence.alpha.data)),
        values,
        [f"α = {value:.2g}" for value in values.tolist()],
        chosen=[cell],
        focus=grid.neighbours(REACH_CELLS)[[cell]].indices.tolist(),
    )
