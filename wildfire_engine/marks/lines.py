"""Exposure: the length of overhead line in each cell, where a whole network is known."""

import numpy as np

from wildfire_engine.data.circuits import WHOLE_SHARE, Circuits
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.geo.grid import Grid

FEWEST_FIRES_TO_TELL = 30


def _km_by_cell(circuits: Circuits, grid: Grid) -> np.ndarray:
    return circuits.shares_in(grid) @ circuits.assumed_km


def _is_whole(lines: Circuits, km: np.ndarray, grid: Grid, training: Incidents) -> bool:
    """Say whether the lines are a whole network: most have lengths, and most fires lie on them.

    Only the fires in the cells that the lines cross are counted.
    """
    fires = training.where(km[grid.locate(training.lon, training.lat, nearest=True)] > 0)
    if len(fires) < FEWEST_FIRES_TO_TELL or lines.table["km"].notna().mean() < WHOLE_SHARE:
        return False
    return bool((lines.near(fires.lon, fires.lat).sum(axis=1) > 0).mean() >= WHOLE_SHARE)


def line_km(dataset: Dataset, grid: Grid, training: Incidents) -> np.ndarray | None:
    """Return the km of overhead line in each cell, or None if no cell has any.

    A cell with no listed line gets NaN, since it may well have another utility's. A user's few
    lines say nothing of the rest of a cell, so they count only if they are a whole network.
    """
    km = _km_by_cell(dataset.network, grid) if dataset.network else np.zeros(len(grid))
    if dataset.own_lines:
        own = _km_by_cell(dataset.own_lines, grid)
        km = np.maximum(km, own) if _is_whole(dataset.own_lines, own, grid, training) else km
    return np.where(km > 0, km, np.nan) if km.any() else None
