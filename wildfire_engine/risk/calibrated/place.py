"""The background μ_k: each cell's own record, shrunk toward what places like it show."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import optimize, special

from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.places import settlement
from wildfire_engine.geo.sphere import KM_PER_DEGREE
from wildfire_engine.marks.table import Marks
from wildfire_engine.study.study import Study

RIDGE = 3.0
# The shape r of the gamma prior is itself learnt, with log r ~ N(1, 1).
LOG_SHAPE_MEAN = 1.0
TOWN_REACH_CELLS = 0.26
PSEUDO_COUNT = 0.3
SPILL_CELLS, LEAST_SPILL = 0.16, 0.05
LINES, LEAST_LINE_KM = "lines", 5.0
LINE_LABELS = {"length": "Overhead line: each doubling", "known": "Overhead line: length known"}


def static_columns(marks: Marks) -> dict[tuple[str, str], np.ndarray]:
    """Return each cell's share of each level of each static mark."""
    return {
        (name, level): mark.shares[:, index]
        for name, mark in marks.static.items()
        for index, level in enumerate(mark.levels)
    }


def _where_known(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    return np.where(known, values - values[known].mean(), 0)


def line_columns(marks: Marks) -> dict[tuple[str, str], np.ndarray]:
    """Return the columns for each cell's length of overhead line, if the study has lines.

    Cells of unknown length get a level of their own, and not that of a cell with no line.
    """
    if marks.line_km is None:
        return {}
    known = np.isfinite(marks.line_km)
    length = _where_known(np.log2(marks.line_km + LEAST_LINE_KM), known)
    return {(LINES, "length"): length, (LINES, "known"): known.astype(float)}


def where_lines_are_known(marks: Marks, columns: list[np.ndarray]) -> list[np.ndarray]:
    """Copy the columns for the cells whose length of line is known.

    Towns and neighbours' fires stand in for lines, so they need other weights where lines are
    known.
    """
    if marks.line_km is None:
        return []
    return [_where_known(column, np.isfinite(marks.line_km)) for column in columns]


def towns(grid: Grid) -> np.ndarray:
    return settlement(grid.lon, grid.lat, TOWN_REACH_CELLS * grid.cell_size * KM_PER_DEGREE)


def spill(study: Study) -> np.ndarray:
    """Estimate how many of other cells' training fires would fall in each cell if blurred.

    A fire just across the border says more about a cell than one at the neighbour's far side.
    """
    grid, rows = study.grid, study.during(study.taught)
    cell, size = study.cell[rows], grid.cell_size
    east = (study.incidents.lon[rows] - grid.lon[cell]) / size
    north = (study.incidents.lat[rows] - grid.lat[cell]) / size

    def shares(offset: np.ndarray) -> np.ndarray:
        edges = np.arange(-1.5, 2)[:, None]
        return np.diff(special.ndtr((edges - offset) / SPILL_CELLS), axis=0)

    across, along, total = shares(east), shares(north), np.zeros(len(grid) + 1)
    for x, y in product((-1, 0, 1), repeat=2):
        if x or y:
            given = np.bincount(cell, across[x + 1] * along[y + 1], len(grid))
            np.add.at(total, grid.locate(grid.lon + x * size, grid.lat + y * size), given)
    return total[:-1]  # the last holds what fell outside the grid


def place_columns(study: Study) -> dict[str, list[np.ndarray]]:
    """Return what else is known of each place, by part. None of it uses the cell's own fires."""
    grid = study.grid
    _, cell = study.fires(study.taught)
    fires, land = np.bincount(cell, minlength=len(grid)), grid.land_share
    usual = PSEUDO_COUNT * len(grid) / max(len(cell), 1)
    rings = grid.neighbours(1.5, 0), grid.neighbours(4, 1.5)
    return {
        "land": [np.log(land + 0.02)],
        "neighbours": [
            np.log((ring @ fires + PSEUDO_COUNT) / (ring @ land + usual)) for ring in rings
        ],
        "spill": [np.log(spill(study) * len(grid) / max(len(cell), 1) + LEAST_SPILL)],
        "towns": [towns(grid)],
    }


@dataclass(frozen=True)
class PlacePrior:
    """The prior μ_k ~ Gamma(shape, mean_k), with log mean_k linear in the cell's columns."""

    weights: np.ndarray
    mean: np.ndarray
    shape: float

    def posterior(self, fires: np.ndarray, exposure: np.ndarray, cell: np.ndarray) -> np.ndarray:
        return (self.shape + fires) / (self.shape / self.mean + exposure)[cell]


def weight_errors(columns: np.ndarray, prior: PlacePrior, exposure: np.ndarray) -> np.ndarray:
    """Estimate the standard errors of the prior's weights from its curvature."""
    expected = prior.mean * exposure
    information = expected / (1 + expected / prior.shape)
    centred = columns - information @ columns / information.sum()
    curvature = centred.T @ (centred * information[:, None]) + RIDGE * np.eye(columns.shape[1])
    return np.sqrt(np.diag(np.linalg.inv(curvature)))


def fit_prior(
    columns: np.ndarray, fires: np.ndarray, exposure: np.ndarray, start: PlacePrior | None
) -> PlacePrior:
    """Regress the cells' fires on their columns, by a negative binomial with a ridge."""
    centred = columns - columns.mean(axis=0)
    level = np.log(max(fires.sum(), 1e-3) / exposure.sum())

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        weights, shape = x[2:], np.exp(x[1])
        expected = exposure * np.exp((level + x[0] + centred @ weights).clip(max=20)) + 1e-12
        log_quiet = -np.log1p(expected / shape)
        likelihood = special.gammaln(fires + shape) - special.gammaln(shape) + shape * log_quiet
        likelihood += fires * np.log(expected / (expected + shape))
        by_mean = shape * (fires - expected) / (expected + shape)
        by_shape = special.digamma(fires + shape) - special.digamma(shape) + log_quiet
        by_shape -= by_mean / shape
        doubt = x[1] - LOG_SHAPE_MEAN
        gradient = np.r_[
            -by_mean.sum(), doubt - shape * by_shape.sum(), RIDGE * weights - by_mean @ centred
        ]
        return (RIDGE * weights @ weights + doubt**2) / 2 - likelihood.sum(), gradient

    x = np.r_[0.0, LOG_SHAPE_MEAN, np.zeros(columns.shape[1])]
    if start:
        x = np.r_[np.log(start.mean).mean() - level, np.log(start.shape), start.weights]
    bounds = [(None, None), (-5, 8), *[(None, None)] * columns.shape[1]]
    x = optimize.minimize(loss, x, jac=True, method="L-BFGS-B", bounds=bounds).x
    return PlacePrior(x[2:], np.exp(level + x[0] + centred @ x[2:]), float(np.exp(x[1])))
