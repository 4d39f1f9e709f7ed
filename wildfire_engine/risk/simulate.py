"""Exact simulation of λ(t, k) = (μ_k + Σ kernels) · factor(day, k), one generation at a time."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_ROWS


def simulate(
    mu: np.ndarray,
    kernels: Sequence[tuple[sparse.csr_array, float]],
    factor: np.ndarray,
    seed: int = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """Draw the fires of a Hawkes process, and return their sorted times in days and their cells.

    `factor` is days × cells: the effect of the marks. Each kernel is a non-negative α (source ×
    target) and its decay β, a day.
    """
    if any((alpha.data < 0).any() for alpha, _ in kernels):
        raise WildfireError("Only α ≥ 0 can be simulated: a negative rate has no events.")
    rng = np.random.default_rng(seed)
    days, peak = len(factor), factor.max(axis=0)

    def thinned(time: np.ndarray, cell: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Thin candidates, drawn at each cell's peak factor, to the factor of their own day."""
        time, cell = time[time < days], cell[time < days]
        stays = rng.random(len(time)) * peak[cell] < factor[time.astype(int), cell]
        return time[stays], cell[stays]

    cell = np.repeat(np.arange(len(mu)), rng.poisson(mu * peak * days))
    generations = [thinned(rng.uniform(0, days, len(cell)), cell)]
    while kernels and len(generations[-1][0]):
        parent_time, parent_cell = generations[-1]
        times, cells = [], []
        for alpha, beta in kernels:
            reach = alpha[parent_cell].tocoo()
            children = rng.poisson(reach.data * peak[reach.col])
            born = np.repeat(parent_time[reach.row], children)
            times.append(born + rng.exponential(1 / beta, len(born)))
            cells.append(np.repeat(reach.col, children))
        generations.append(thinned(np.concatenate(times), np.concatenate(cells)))
        if sum(len(time) for time, _ in generations) > MAX_ROWS:
            raise WildfireError("The process explodes: each fire starts more than one other.")
    time, cell = map(np.concatenate, zip(*generations, strict=True))
    order = np.argsort(time, kind="stable")
    return time[order], cell[order]
