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
    """The region's fires a day in each month (`monthly`), and each cell's `share` of them."""

    monthly: np.ndarray
    share: np.ndarray

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return np.outer(self.monthly[period.dates.month - 1], self.share)


def monthly_rates(study: Study) -> np.ndarray:
    """Return the region's fires a day in each month of the year.

    In a study of large fires, each month gets half a fire more than it had.
    """
    day, _ = study.fires(study.taught)
    month = study.taught.dates.month.to_numpy() - 1
    fires, days = np.bincount(month[day], minlength=12), np.bincount(month, minlength=12)
    likely = fires + EMPTY_MONTH_COUNT if study.min_acres else fires.clip(EMPTY_MONTH_COUNT)
    return np.where(days, likely / days.clip(1), max(len(day), EMPTY_MONTH_COUNT) / len(month))


def cell_shares(study: Study) -> np.ndarray:
    weight = np.bincount(study.fires(study.taught)[1], minlength=len(study.grid))
    return (weight + CELL_PSEUDO_COUNT) / (weight + CELL_PSEUDO_COUNT).sum()


@dataclass(frozen=True)
class Climatology(RiskModel):
    label = "Climatology"
    about = "The usual rate for the month, times each cell's share of past fires."
    uses_marks = False
    learns_sizes = True

    def _fit(self, study: Study) -> FittedCalendar:
        return FittedCalendar(monthly_rates(study), cell_shares(study.ignitions))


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
