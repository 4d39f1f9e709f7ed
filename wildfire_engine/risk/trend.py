"""Climatology that follows the record's level, so that growing reporting is not taken for skill."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period
from wildfire_engine.risk.climatology import Climatology, FittedCalendar
from wildfire_engine.risk.history import History, follow
from wildfire_engine.risk.level import Level, Memory
from wildfire_engine.risk.model import FittedModel, RiskModel, blocks
from wildfire_engine.study.study import Study

REGION_CHOICES = [
    Memory(np.inf, days, 10) for days in (15, 30, 90, 180, WHOLE_YEAR_DAYS, 2 * WHOLE_YEAR_DAYS)
]
LOCAL = Memory(reach_km=60, half_life_days=WHOLE_YEAR_DAYS, prior_fires=10)


@dataclass(frozen=True)
class FittedTrend(FittedModel):
    """A calendar with adapting levels. `levels` pairs each memory with its state after training."""

    calendar: FittedCalendar
    levels: tuple[tuple[Memory, np.ndarray], ...]
    history: History | None = None

    def following(self, study: Study) -> Self:
        if self.history:
            return self
        days = (
            (rate, np.ones(1), fires)
            for block in blocks(study, study.after_training)
            for rate, fires in zip(
                self.calendar.rates(study, block), study.counts(block), strict=True
            )
        )
        levels = [Level(memory, study.grid, start) for memory, start in self.levels]
        return replace(self, history=follow(study, days, levels))

    def rates(self, study: Study, period: Period) -> np.ndarray:
        """Scale the calendar by the level. Training days take the level that training ended on."""
        history = self.following(study).history
        assert history
        days = history.period.index(period.start) + np.arange(len(period))
        return self.calendar.rates(study, period) * history.level[days.clip(0)]


def _detrended(calendar: FittedCalendar, daily: np.ndarray, month: np.ndarray) -> FittedCalendar:
    """Take the trend out of the months: in a growing record December outdoes January anyway."""
    level = pd.Series(daily).rolling(WHOLE_YEAR_DAYS, center=True).mean().bfill().ffill().to_numpy()
    if not (level > 0).all():  # under a year, or with a year's silence
        return calendar
    by_month = pd.Series(level).groupby(month).mean().to_numpy()
    return replace(calendar, monthly=calendar.monthly * level.mean() / by_month)


def _likelihood(memory: Memory, seen: np.ndarray, due: np.ndarray) -> float:
    """Return the log-likelihood of the daily totals, each forecast from the days before it."""
    weighted = pd.DataFrame([seen, due]).T.ewm(halflife=memory.half_life_days).sum()
    known = memory.prior_fires + weighted.shift(fill_value=0).to_numpy()
    rate = due * known[:, 0] / known[:, 1]
    return float(seen @ np.log(rate) - rate.sum())


@dataclass(frozen=True)
class TrendClimatology(RiskModel):
    label = "Climatology with trend"
    about = "Climatology, scaled by the fires of recent months over those that it expected."
    uses_marks = False

    def _fit(self, study: Study) -> FittedTrend:
        calendar, days = Climatology().fit(study), len(study.taught)
        assert isinstance(calendar, FittedCalendar)
        day, cell = study.fires(study.taught)
        daily, month = np.bincount(day, minlength=days), study.taught.dates.month.to_numpy() - 1
        calendar = _detrended(calendar, daily, month)
        due = calendar.monthly[month]
        region = max(REGION_CHOICES, key=lambda memory: _likelihood(memory, daily, due))
        seen, seen_locally = (
            memory.tally(days - 1 - day, cell, np.ones(len(day)), len(study.grid))
            for memory in (region, LOCAL)
        )
        expected = region.kept(np.arange(days)[::-1]) @ due
        # The local level corrects only the places' shares: the region's has the total.
        levels = (
            (region, np.array([seen, expected * calendar.share])),
            (LOCAL, np.array([seen_locally, seen_locally.sum() * calendar.share])),
        )
        return FittedTrend(calendar, levels)
