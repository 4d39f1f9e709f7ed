"""Goodness of fit: could the fires that happened have come from the forecast?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wildfire_engine.base.late import Late
from wildfire_engine.risk.model import Forecast

stats = Late("scipy.stats")


@dataclass(frozen=True)
class Goodness:
    """The tests of a forecast's number of fires, their timing and their places.

    `at_least` and `at_most` are the Poisson chances of so many fires, and of so few. `residuals`
    are the sorted time-rescaled waits, uniform on [0, 1] if the forecast is right. `cell_residuals`
    are (observed − expected) / √expected.
    """

    observed: int
    expected: float
    at_least: float
    at_most: float
    residuals: np.ndarray
    ks_statistic: float
    ks_p_value: float
    cell_residuals: np.ndarray

    def summary(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if np.isscalar(value)}


def count_test(expected: float, observed: int) -> tuple[float, float]:
    return float(stats.poisson.sf(observed - 1, expected)), float(
        stats.poisson.cdf(observed, expected)
    )


def information_gain(rate: np.ndarray, reference: np.ndarray, counts: np.ndarray) -> float:
    """Return the Poisson log-likelihood of `rate` less that of `reference`, in nats a fire."""
    if not counts.any():
        return np.nan
    burning = counts > 0
    at_fires = counts[burning] @ np.log(rate[burning].astype(float) / reference[burning])
    return float((at_fires - rate.sum(dtype=float) + reference.sum(dtype=float)) / counts.sum())


def rescaled_waits(expected: np.ndarray, observed: np.ndarray, seed: int) -> np.ndarray:
    """Rescale the waits between fires by the daily totals expected, and sort them.

    A daily forecast says nothing of the hour, so each fire's hour is drawn at random.
    """
    day = np.repeat(np.arange(len(observed)), observed)
    within = np.random.default_rng(seed).random(len(day))
    clock = np.sort(np.cumsum(expected)[day] - within * expected[day])
    return np.sort(-np.expm1(-np.diff(clock, prepend=0)))


def goodness_of_fit(forecast: Forecast, counts: np.ndarray, seed: int) -> Goodness:
    expected, observed = forecast.rate.sum(axis=1, dtype=float), counts.sum(axis=1)
    residuals = rescaled_waits(expected, observed, seed)
    distance, p_value = stats.kstest(residuals, "uniform")[:2] if len(residuals) else (np.nan,) * 2
    by_cell = forecast.rate.sum(axis=0, dtype=float)
    return Goodness(
        int(observed.sum()),
        float(expected.sum()),
        *count_test(expected.sum(), observed.sum()),
        residuals,
        float(distance),
        float(p_value),
        (counts.sum(axis=0) - by_cell) / np.sqrt(by_cell),
    )
