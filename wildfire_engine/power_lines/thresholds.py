"""What lies above each of many thresholds, without sorting millions of circuit-days.

Thresholds are the rungs of a fixed ladder, about a quarter of a per cent apart.
"""

import numpy as np

RUNGS_A_DOUBLING, HIGHEST, LOWEST = 256, 2.0**16, 2.0**-64
RUNGS = round(RUNGS_A_DOUBLING * np.log2(HIGHEST / LOWEST)) + 1
THRESHOLDS = HIGHEST / 2 ** (np.arange(RUNGS) / RUNGS_A_DOUBLING)


def rung_of(score: np.ndarray) -> np.ndarray:
    """Return the index of the highest threshold that each score reaches."""
    return np.ceil(RUNGS_A_DOUBLING * np.log2(HIGHEST / score.clip(LOWEST, HIGHEST))).astype(int)


def reaching(rung: np.ndarray, amount: np.ndarray) -> np.ndarray:
    """Sum, for each threshold, the amounts whose scores reach it."""
    return np.bincount(rung.ravel(), np.broadcast_to(amount, rung.shape).ravel(), RUNGS).cumsum()
