"""The ground process's negative log-likelihood, in memory that grows only with the events.

−Σ_i log λ_g(t_i, u_i) + T Σ_k μ_k + Σ_i (Σ_k α[u_i, k]) (1 − exp(−β (T − t_i)))
"""

import numpy as np
from scipy import sparse

from wildfire_engine.risk.paper.problem import LogLinearProblem


class GroundLikelihood:
    """The likelihood of some events, which gives the convex problem at any β.

    Parameters are cells × slots: slot 0 of row k is μ_k, the others α[source[k, slot − 1], k].

    `time` is sorted, in days from 0 to `horizon`. `links` says which pairs of cells may interact.
    """

    def __init__(
        self, time: np.ndarray, cell: np.ndarray, horizon: float, links: sparse.csr_array
    ) -> None:
        self.cells, self.horizon = links.shape[0], horizon
        order = np.argsort(cell, kind="stable")
        self.time, self.cell = time[order], cell[order]
        counts = np.bincount(cell, minlength=self.cells)
        # Only a cell that has burnt can be seen to excite.
        target, source = links.nonzero()
        target, source = target[counts[source] > 0], source[counts[source] > 0]
        slot = np.arange(len(target)) - np.searchsorted(target, target)
        self.source = np.full((self.cells, slot.max() + 1), -1)
        self.source[target, slot] = source

        # For each event, each source's last event strictly before it: ties do not excite.
        moment = np.unique(self.time, return_inverse=True)[1]
        sources = self.source[self.cell]
        keys = self.cell * len(time) + moment
        last = np.searchsorted(keys, sources * len(time) + moment[:, None]) - 1
        self._pairs = np.nonzero((last >= 0) & (self.cell[last] == sources))
        self._last = last[self._pairs]
        self._age = self.time[self._pairs[0]] - self.time[self._last]
        rank = np.arange(len(time)) - (np.cumsum(counts) - counts)[self.cell]
        by_rank = np.argsort(rank, kind="stable")
        self._later = np.split(by_rank, np.cumsum(np.bincount(rank))[:-1])[1:]

    def problem(self, beta: float, *, nonnegative: bool, radius: float = 1.0) -> LogLinearProblem:
        # level[j] sums exp(−β age) over event j and all before it in its cell.
        level = np.ones(len(self.time))
        for rows in self._later:
            level[rows] += level[rows - 1] * np.exp(beta * (self.time[rows - 1] - self.time[rows]))
        slots = 1 + self.source.shape[1]
        design = np.zeros((len(self.time), slots))
        design[:, 0] = 1
        kernel = beta * level[self._last] * np.exp(-(beta * self._age).clip(max=100))
        design[self._pairs[0], self._pairs[1] + 1] = np.where(kernel > 1e-30, kernel, 0)
        mass = np.bincount(self.cell, -np.expm1(beta * (self.time - self.horizon)), self.cells)
        linked = self.source >= 0
        return LogLinearProblem(
            design=design,
            block=self.cell,
            cost=np.column_stack([np.full(self.cells, self.horizon), mass[self.source] * linked]),
            allowed=np.column_stack([np.ones(self.cells, bool), linked]),
            nonnegative=(np.arange(slots) == 0) | nonnegative,
            balls=(slice(0, 1), slice(1, slots)),
            radius=radius,
        )

    def objective(self, x: np.ndarray, beta: float) -> float:
        return self.problem(beta, nonnegative=False).objective(x)

    def alpha(self, x: np.ndarray) -> sparse.csr_array:
        """Unpack α from the parameters, as source × target."""
        target, slot = np.nonzero(self.source >= 0)
        entries = x[target, slot + 1], (self.source[target, slot], target)
        return sparse.csr_array(entries, shape=(self.cells, self.cells))
