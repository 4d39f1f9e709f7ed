"""A soft limit on the mark factor, so that extremes that never met in training cannot multiply."""

from dataclasses import dataclass

import numpy as np

KNEE_QUANTILE = 0.999
# How much further the logarithm can rise beyond the knee.
HEADROOM = 1.5
QUANTILE_ROWS = 400_000


@dataclass(frozen=True)
class Bound:
    """A limit that leaves a log factor alone up to `knee`, and flattens it by a tanh beyond."""

    knee: float = np.inf

    @classmethod
    def learn(cls, log_factors: np.ndarray) -> "Bound":
        sample = log_factors[:: len(log_factors) // QUANTILE_ROWS + 1]
        return cls(float(np.quantile(sample, KNEE_QUANTILE)))

    def __call__(self, log_factor: np.ndarray) -> np.ndarray:
        bent, beyond = log_factor.copy(), log_factor > self.knee
        excess = log_factor[beyond].astype(float) - self.knee
        bent[beyond] = self.knee + HEADROOM * np.tanh(excess / HEADROOM)
        return bent
