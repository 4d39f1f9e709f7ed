"""The references that use no marks: the calendar, and never alarming."""

from dataclasses import dataclass

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.risk.model import FittedModel, RiskModel
from wildfire_engine.study.study import Study

CELL_PSEUDO_COUNT = 0.1
# Stands in for a month's count where it is zero, so that no fire is called impossible.
EMPTY_MONTH_COUNT = 0.5


@dataclass(frozen=True)
class FittedCalendar(FittedModel):
    """`monthly` is the region's fires a day in each month; `share` is each cell's part of them."""

    monthly: np.ndarray
    share: np.ndarray

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return np.outer(self.monthly[period.dates.month - 1], self.share)


@dataclass(frozen=True)
class Climatology(RiskModel):
    label = "Climatology"
    about = "The usual rate for the month, times each cell's share of past fires."
    uses_marks = False

    def _fit(self, study: Study) -> FittedCalendar:
        day, cell = study.fires(study.learning)
        month = study.learning.dates.month.to_numpy() - 1
        fires, days = np.bincount(month[day], minlength=12), np.bincount(month, minlength=12)
        monthly = np.where(
            days, fires.clip(EMPTY_MONTH_COUNT) / days.clip(1), len(day) / len(month)
        )
        weight = np.bincount(cell, minlength=len(study.grid)) + CELL_PSEUDO_COUNT
        return FittedCalendar(monthly, weight / weight.sum())


@dataclass(frozen=True)
class FittedNever(FittedModel):
    floor = 1e-6

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return np.zeros((len(period), len(study.grid)))


@dataclass(frozen=True)
class Never(RiskModel):
    label = "Never alarm"
    about = "Expects no fire anywhere. It shows what a score gives away for nothing."
    uses_marks = False

    def _fit(self, study: Study) -> FittedNever:
        return FittedNever()
