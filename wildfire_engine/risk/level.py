"""A level that adapts: the fires seen lately around a place, over those that were expected."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.sphere import KM_PER_DEGREE, in_space
from wildfire_engine.study.study import Study

# Where a record states no end, a silence that should have held this many fires is taken for one.
IMPLAUSIBLE_SILENCE_FIRES = 6.0
REACHES_COUNTED = 3


@dataclass(frozen=True)
class Memory:
    """How a level weighs past fires: level = (`prior_fires` + seen) / (`prior_fires` + expected).

    Past days count by a Gaussian of their distance, with deviation `reach_km`, and by half after
    `half_life_days`. Either may be infinite.
    """

    reach_km: float
    half_life_days: float
    prior_fires: float

    def kept(self, days: np.ndarray | float) -> np.ndarray:
        return np.exp2(-np.asarray(days) / self.half_life_days)

    def tally(self, age: np.ndarray, cell: np.ndarray, fires: np.ndarray, cells: int) -> np.ndarray:
        """Sum by cell what is remembered of fires that lie `age` days before the latest day."""
        return np.bincount(cell, fires * self.kept(np.arange(age.max(initial=0) + 1))[age], cells)


def nearness(grid: Grid, reach_km: float) -> tuple[np.ndarray, sparse.csr_array]:
    """Group the cells in blocks. Return each cell's block, and Gaussian weights as cells × blocks.

    Blocks are at most half the reach across, so the work does not grow as cells shrink.
    """
    if np.isinf(reach_km):
        return np.zeros(len(grid), int), sparse.csr_array(np.ones((len(grid), 1)))
    block = grid.blocks(max(int(reach_km / 2 / KM_PER_DEGREE / grid.cell_size), 1))
    points = in_space(grid.lon, grid.lat)
    centres = np.column_stack([np.bincount(block, axis) / np.bincount(block) for axis in points.T])
    pairs = KDTree(points).sparse_distance_matrix(
        KDTree(centres), REACHES_COUNTED * reach_km, output_type="ndarray"
    )
    weights = np.exp(-0.5 * (pairs["v"] / reach_km) ** 2)
    return block, sparse.csr_array((weights, (pairs["i"], pairs["j"])), (len(grid), len(centres)))


class Level:
    """A level that is updated one day at a time.

    `start` is what is remembered so far: the fires seen and the fires expected, by cell.
    """

    def __init__(self, memory: Memory, grid: Grid, start: np.ndarray | None = None) -> None:
        self.memory, self.decay = memory, float(memory.kept(1))
        self.block, self.weights = nearness(grid, memory.reach_km)
        self.seen, self.due = map(
            self._pooled, np.zeros((2, len(grid))) if start is None else start
        )
        self.due_in_silence = np.zeros_like(self.due)

    def _pooled(self, by_cell: np.ndarray) -> np.ndarray:
        return np.bincount(self.block, by_cell)

    def today(self, *, reporting: bool) -> np.ndarray:
        """Return each cell's level. Days since the last fire count only while `reporting`."""
        due = self.due + self.due_in_silence if reporting else self.due
        prior = self.memory.prior_fires
        return (prior + self.weights @ self.seen) / (prior + self.weights @ due)

    def learn(self, fires: np.ndarray, expected: np.ndarray) -> None:
        self.seen = self.decay * self.seen + self._pooled(fires)
        self.due = self.decay * self.due
        self.due_in_silence = self.decay * self.due_in_silence + self._pooled(expected)
        if fires.any():
            self.due, self.due_in_silence = self.due + self.due_in_silence, 0 * self.due


class Reporting:
    """A judge of whether a day without a report was a day without a fire, from the past alone.

    The last incident of a user's file cannot serve: that it is the last is known only later.
    """

    def __init__(self, study: Study) -> None:
        self.day = 0
        self.last_day = (study.reported_until - study.train.end).days if study.end_stated else None
        self.missing = 0.0

    def __bool__(self) -> bool:
        if self.last_day is None:
            return self.missing < IMPLAUSIBLE_SILENCE_FIRES
        return self.day <= self.last_day

    def learn(self, fires: np.ndarray, expected: np.ndarray) -> None:
        self.day += 1
        self.missing = 0.0 if fires.any() else self.missing + float(expected.sum())
