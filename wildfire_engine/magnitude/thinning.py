"""Any model's ignitions, thinned by the chance that a fire reaches the study's size."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.magnitude.fires import training_fires
from wildfire_engine.magnitude.large import LargeFireModel, as_counted, fit_large
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.climatology import monthly_rates
from wildfire_engine.risk.model import FittedModel, Forecast, Influence, RiskModel, blocks
from wildfire_engine.study.study import Study

NORMAL_DAYS = 1096


@dataclass(frozen=True)
class MonthlyShare:
    """The share of each month's fires that reached the size, for models that know no weather."""

    shares: np.ndarray

    def chance(self, study: Study, period: Period) -> np.ndarray:
        daily = self.shares[period.dates.month - 1].astype(np.float32)
        return np.repeat(daily[:, None], len(study.grid), axis=1)


@dataclass(frozen=True)
class Thinned(FittedModel):
    """The rate of `ignitions` times the chance that `sizes` gives each of them."""

    ignitions: FittedModel
    sizes: LargeFireModel | MonthlyShare

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return self.forecast(study, period).rate

    def forecast(self, study: Study, period: Period | None = None) -> Forecast:
        return self.thin(study, self.ignitions.forecast(study.ignitions, period))

    def thin(self, study: Study, started: Forecast) -> Forecast:
        """Turn a forecast of ignitions into one of the study's fires."""
        chance = self.sizes.chance(study.ignitions, started.period)
        rate = (started.rate * chance).clip(self.floor)
        return replace(started, rate=rate, floor=self.floor, thinned_by=chance)

    def as_scored(self, forecast: Forecast) -> Forecast:
        """Undo the thinning, score the ignitions as their own model does, and thin them again."""
        chance = forecast.thinned_by
        assert chance is not None
        started = replace(forecast, rate=forecast.rate / chance, thinned_by=None)
        scored = self.ignitions.as_scored(started)
        return forecast if scored is started else replace(forecast, rate=scored.rate * chance)

    def usual_chance(self, study: Study, default: FittedCalibrated) -> np.ndarray:
        """Return the mean chance that an ignition reaches the size, as 12 months × cells.

        It is taken over the last three years of training.
        """
        end = study.learning.end
        past = Period(max(study.learning.start, days_after(end, 1 - NORMAL_DAYS)), end)
        sums = np.zeros((2, 12, len(study.grid)))
        for days in blocks(study, past):
            # Days on which fires are likelier to start count for more.
            weight = default.factor(Conditions(study.marks, study.grid, days))
            months = np.eye(12, dtype=np.float32)[:, days.dates.month - 1]
            sums += months @ (weight * self.sizes.chance(study.ignitions, days)), months @ weight
        reached, started = np.where(sums[1] > 0, sums, sums.sum(axis=1, keepdims=True))
        return reached / started

    def following(self, study: Study) -> Self:
        return replace(self, ignitions=self.ignitions.following(study.ignitions))

    def unbounded(self) -> Self:
        return replace(self, ignitions=self.ignitions.unbounded())

    @property
    def influence(self) -> Influence | None:
        return self.ignitions.influence

    @property
    def effects(self) -> pd.DataFrame | None:
        return self.ignitions.effects

    def summary(self) -> dict[str, Any]:
        return self.ignitions.summary()


def fit_counted(
    model: RiskModel,
    study: Study,
    fit: Callable[[Study], FittedModel] | None = None,
    sizes: Callable[[Study], LargeFireModel] = fit_large,
) -> FittedModel:
    """Fit a model to the fires that the study counts. `fit` and `sizes` may give stored fits."""
    fit = fit or model.fit
    if not study.min_acres:
        return fit(study)
    training_fires(study)  # a record with too few sizes is refused alike for every model
    if model.learns_sizes:
        return model.fit(study)
    if not model.uses_marks:
        shares = monthly_rates(study) / monthly_rates(study.ignitions)
        return Thinned(fit(study.ignitions), MonthlyShare(shares.clip(max=1)))
    return Thinned(fit(study.ignitions), as_counted(sizes(study.ignitions), study))
