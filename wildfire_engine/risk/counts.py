"""How many fires to expect in an area, and how far the count may stray from that."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

SEASON_DAYS = 91


@dataclass(frozen=True)
class Dispersion:
    """Variance beyond Poisson, over the mean squared: what passes in a day, and what lasts."""

    daily: float = 0.0
    lasting: float = 0.0


@dataclass(frozen=True)
class ExpectedCount:
    """Nine times in ten, the count falls from `low` to `high`."""

    mean: float
    low: int
    high: int


def learn_dispersion(observed: np.ndarray, expected: np.ndarray) -> Dispersion:
    """By moments, from daily totals. The level itself is known only as well as their sum allows."""
    daily = max(((observed - expected) ** 2 - observed).sum() / (expected @ expected), 0)
    season = np.arange(len(observed)) // SEASON_DAYS
    seen, due = np.bincount(season, observed), np.bincount(season, expected)
    excess = ((seen - due) ** 2 - seen).sum() - daily * (expected @ expected)
    return Dispersion(float(daily), float(max(excess / (due @ due), 0) + 1 / observed.sum()))


def expected_count(daily_totals: np.ndarray, dispersion: Dispersion) -> ExpectedCount:
    """A negative-binomial interval for the sum over days."""
    totals = np.asarray(daily_totals, float)
    mean = float(totals.sum())
    excess = dispersion.daily * (totals @ totals) + dispersion.lasting * mean**2
    if excess <= 1e-9 * mean:
        low, high = stats.poisson.ppf([0.05, 0.95], mean)
    else:
        low, high = stats.nbinom.ppf([0.05, 0.95], mean**2 / excess, mean / (mean + excess))
    return ExpectedCount(mean, int(low), int(high))
