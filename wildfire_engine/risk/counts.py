"""How many fires to expect in an area, and how far the count may stray from that."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy import special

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

    def at_most(count: int) -> float:
        if excess <= 1e-9 * mean:
            return special.pdtr(count, mean)
        return special.betainc(mean**2 / excess, count + 1, mean / (mean + excess))

    # By Markov's inequality, the count passes twenty times its mean at most one time in twenty.
    counts = range(int(20 * mean) + 1)
    low, high = (bisect_left(counts, level, key=at_most) for level in (0.05, 0.95))
    return ExpectedCount(mean, low, high)
