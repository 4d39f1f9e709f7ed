"""Ranges that widen with lead time, for days whose weather is itself a forecast.

The record shows how far the rate strays from a forecast made with normal weather alone. How soon a
weather forecast becomes that poor is an assumption: its share of that variance grows in equal
steps, from nothing on the first day to all of it `NO_SKILL_DAYS` days ahead.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.counts import (
    DEFAULT_CONFIDENCE,
    ERRORS,
    Dispersion,
    Groups,
    exposure_to_errors,
)

NO_SKILL_DAYS = 10
# From here on, the ranges hold at least half of the variance of normals alone.
LESS_SURE_DAYS = NO_SKILL_DAYS // 2
WEATHER_ERRORS = ("a day, everywhere", "a spell, everywhere", "a day, in a district")


def exposure_to_weather(grid: Grid, rate: np.ndarray, groups: Groups) -> np.ndarray:
    """Return the variance that a unit of each weather error adds to each total.

    The result is runs × areas × WEATHER_ERRORS.
    """
    kinds = [list(ERRORS).index(name) for name in WEATHER_ERRORS]
    return exposure_to_errors(grid, rate, groups)[..., kinds]


@dataclass(frozen=True, kw_only=True)
class Widened(Dispersion):
    """A dispersion for the `days` of an outlook, whose first is `first_lead` days ahead.

    `weather` has a squared coefficient of variation for each of the WEATHER_ERRORS, as they are
    with normals alone.
    """

    weather: tuple[float, ...]
    days: Period
    first_lead: int = 0

    @classmethod
    def of(cls, learnt: Dispersion, weather: tuple[float, ...], days: Period) -> Self:
        return cls(**vars(learnt), weather=weather, days=days)

    def during(self, period: Period) -> Self:
        return replace(
            self, days=period, first_lead=self.first_lead + self.days.index(period.start)
        )

    def weather_excess(self, grid: Grid, rate: np.ndarray, groups: Groups) -> np.ndarray:
        """Return the variance that the weather forecast's error adds to each total: runs × areas.

        Rates of fewer days than `days` are taken for the last of them, which are the least sure.
        """
        lead = self.first_lead + max(len(self.days) - len(rate), 0) + np.arange(len(rate))
        share = np.minimum(lead / NO_SKILL_DAYS, 1)
        return exposure_to_weather(grid, rate * np.sqrt(share)[:, None], groups) @ self.weather

    def excess(self, grid: Grid, rate: np.ndarray, groups: Groups) -> np.ndarray:
        return super().excess(grid, rate, groups) + self.weather_excess(grid, rate, groups)

    def ranges(
        self, grid: Grid, rate: np.ndarray, groups: Groups, confidence: float = DEFAULT_CONFIDENCE
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the ranges, each at least as wide as it would be with the weather known.

        More variance also skews a count, which alone could pull an end of its range inward.
        """
        known = replace(self, weather=(0.0,) * len(self.weather))
        _, least, most = Dispersion.ranges(known, grid, rate, groups, confidence)
        mean, low, high = super().ranges(grid, rate, groups, confidence)
        return mean, np.minimum(low, least), np.maximum(high, most)
