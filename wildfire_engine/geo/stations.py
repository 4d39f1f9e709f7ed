"""Interpolation of station readings onto cells."""

from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from wildfire_engine.geo.sphere import in_space

STATIONS_PER_CELL = 4
REACH_KM = 300.0
# A station speaks for its whole cell, so none counts as nearer than this.
NEAREST_KM = 10.0
FARTHEST_RANK = 256
CELLS_PER_BLOCK = 128


class Centres(Protocol):
    """A grid's cells, or any other points."""

    @property
    def lon(self) -> np.ndarray: ...
    @property
    def lat(self) -> np.ndarray: ...
    def __len__(self) -> int: ...


def onto_cells(readings: np.ndarray, lon: np.ndarray, lat: np.ndarray, grid: Centres) -> np.ndarray:
    """Interpolate days × stations onto days × cells, weighting by inverse squared distance.

    Each day uses the four nearest stations that reported on it, so a gap at one station is filled
    from the others, and a station that opens later changes nothing before. The result is NaN where
    no station is within reach.
    """
    result = np.full((len(readings), len(grid)), np.nan, dtype=np.float32)
    known = np.isfinite(readings)
    days, stations = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
    if not len(stations):
        return result
    by_station = np.nan_to_num(readings[np.ix_(days, stations)].T, copy=False).copy(order="C")
    reported = known[np.ix_(days, stations)].T.copy(order="C")
    km, nearest = KDTree(in_space(lon[stations], lat[stations])).query(
        in_space(grid.lon, grid.lat), k=range(1, min(len(stations), FARTHEST_RANK) + 1)
    )
    for first in range(0, len(grid), CELLS_PER_BLOCK):
        block = slice(first, first + CELLS_PER_BLOCK)
        result[days, block] = _blend(by_station, reported, km[block], nearest[block]).T
    return result


def _blend(
    readings: np.ndarray, reported: np.ndarray, km: np.ndarray, nearest: np.ndarray
) -> np.ndarray:
    shape = (len(km), readings.shape[1])
    total, weights = np.zeros(shape, np.float32), np.zeros(shape, np.float32)
    used = np.zeros(shape, np.int8)
    closeness = (np.maximum(km, NEAREST_KM) ** -2).astype(np.float32)
    cells = np.arange(len(km))
    for rank in range(km.shape[1]):
        cells = cells[(km[cells, rank] <= REACH_KM) & (used[cells].min(axis=1) < STATIONS_PER_CELL)]
        if not len(cells):
            break
        station = nearest[cells, rank]
        counts = reported[station] & (used[cells] < STATIONS_PER_CELL)
        weight = counts * closeness[cells, rank, None]
        total[cells] += weight * readings[station]
        weights[cells] += weight
        used[cells] += counts
    return np.divide(total, weights, out=np.full(shape, np.nan, np.float32), where=used > 0)
