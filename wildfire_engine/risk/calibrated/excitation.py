"""Excitation shared by distance and time scale: a dozen weights instead of one for each pair."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.kernel import recent_mass
from wildfire_engine.study.study import Study

# (beyond, within) in cells: the cell itself, the ring around it, the rest of the paper's reach.
RINGS = ((-1.0, 0.0), (0.0, 1.5), (1.5, 4.0))
DELAYS_DAYS = (1.5, 10.0, 2.0 * WHOLE_YEAR_DAYS)


@dataclass(frozen=True)
class Rings:
    """The rings of cells around each cell. `links[r][k, i]` is 1 if i lies in ring r of k."""

    links: tuple[sparse.csr_array, ...]

    @classmethod
    def of(cls, grid: Grid) -> "Rings":
        return cls(tuple(grid.neighbours(within, beyond) for beyond, within in RINGS))

    @property
    def sizes(self) -> np.ndarray:
        """The number of cells in each ring, at least 1, as rings × cells."""
        return np.array([np.diff(links.indptr) for links in self.links], np.float32).clip(1)

    def recent_fires(self, study: Study, period: Period) -> np.ndarray:
        """Sum the kernels' mass from past fires, per cell of a ring.

        The result is delays × rings × days × cells.
        """
        rings = list(zip(self.links, self.sizes, strict=True))
        return np.array(
            [
                [(links @ sources).T / size for links, size in rings]
                for sources in (recent_mass(study, period, 1 / d).T.copy() for d in DELAYS_DAYS)
            ]
        )

    def alpha(self, by_ring: np.ndarray) -> sparse.csr_array:
        """Turn a weight for each ring into the fires that one fire adds, as source × target."""
        scales = (by_ring[:, None] / self.sizes).astype(np.float32)
        pairs = zip(self.links, scales, strict=True)
        return sparse.csr_array(sum(links.multiply(scale[None, :]) for links, scale in pairs))
