"""Excitation shared by distance and time scale: a dozen weights instead of one for each pair."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire_engine.base.period import Period
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.kernel import daily_excitation
from wildfire_engine.study.study import Study

# (beyond, within) in cells: the cell itself, the ring around it, the rest of the paper's reach.
RINGS = ((-1.0, 0.0), (0.0, 1.5), (1.5, 4.0))
DELAYS_DAYS = (1.5, 10.0, 120.0)


@dataclass(frozen=True)
class Rings:
    """`links[r][k, i]` is 1 where cell i lies in ring r of cell k."""

    links: tuple[sparse.csr_array, ...]

    @classmethod
    def of(cls, grid: Grid) -> "Rings":
        return cls(tuple(grid.neighbours(within, beyond) for beyond, within in RINGS))

    def shares(self, appeal: np.ndarray) -> np.ndarray:
        """Rings × cells: the part of a ring's recent fires that bears on the cell at its centre."""
        around = np.array([links @ appeal for links in self.links])
        return (appeal / np.where(around > 0, around, np.inf)).astype(np.float32)

    def recent_fires(self, study: Study, period: Period) -> np.ndarray:
        """Delays × rings × days × cells: each ring's past fires, by the kernel's mass on the day."""
        return np.array(
            [
                [(links @ sources).T for links in self.links]
                for sources in _sources_by_delay(study, period)
            ]
        )

    def excitation(self, study: Study, period: Period, gain: np.ndarray) -> np.ndarray:
        """Days × cells, for a `gain` of delays × rings × cells."""
        total = np.zeros((len(study.grid), len(period)), np.float32)
        for sources, by_ring in zip(_sources_by_delay(study, period), gain, strict=True):
            for links, scale in zip(self.links, by_ring, strict=True):
                if scale.any():
                    total += (links @ sources) * scale[:, None]
        return total.T

    def alpha(self, gain: np.ndarray) -> sparse.csr_array:
        """Source × target: the fires that one fire adds, over all time."""
        pairs = zip(self.links, gain.sum(axis=0), strict=True)
        alpha = sparse.csr_array(sum(links.multiply(scale[None, :]) for links, scale in pairs))
        alpha.eliminate_zeros()
        return alpha


def _sources_by_delay(study: Study, period: Period) -> list[np.ndarray]:
    first, cells = study.train.index(period.start), len(study.grid)
    return [
        daily_excitation(study.time, study.cell, cells, 1 / delay, first, len(period)).T.copy()
        for delay in DELAYS_DAYS
    ]
