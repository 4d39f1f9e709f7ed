"""Any model's ignitions, thinned by the chance that a fire reaches the study's size."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.magnitude.large import LargeFireModel, fit_large
from wildfire_engine.risk.model import FittedModel, Forecast, Influence, RiskModel
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class Thinned(FittedModel):
    """The rate of `ignitions` times the chance that `sizes` gives each of them."""

    ignitions: FittedModel
    sizes: LargeFireModel

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return self.forecast(study, period).rate

    def forecast(self, study: Study, period: Period | None = None) -> Forecast:
        return self.thin(study, self.ignitions.forecast(study.ignitions, period))

    def thin(self, study: Study, started: Forecast) -> Forecast:
        """Turn a forecast of ignitions into one of the study's fires."""
        rate = started.rate * self.sizes.chance(study.ignitions, started.period)
        return replace(started, rate=rate.clip(self.floor), floor=self.floor)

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


def fit_counted(model: RiskModel, study: Study) -> FittedModel:
    """Fit a model to the fires that the study counts, without the store."""
    fitted = model.fit(study.ignitions)
    return Thinned(fitted, fit_large(study.ignitions)) if study.min_acres else fitted
