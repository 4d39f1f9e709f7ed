"""Climatology times a fire-weather index against its normal: a forecaster's rule of thumb."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import optimize, special

from wildfire_engine.base.period import Period
from wildfire_engine.marks.seasons import learn_normals, normal_on
from wildfire_engine.risk.baselines import index_of
from wildfire_engine.risk.calibrated.bound import Bound
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import FittedModel, RiskModel, blocks
from wildfire_engine.risk.rate_curve import at_fires_and_anywhere
from wildfire_engine.study.study import Study

SAMPLED_CELL_DAYS = 200_000
DAYS_BETWEEN_SAMPLES = 3


@dataclass(frozen=True)
class FittedIndexClimatology(FittedModel):
    """A calendar, scaled by the index's departure from its normal.

    `powers` weigh the log of the index over its normal and the ratio itself, in the cell and across
    the region.
    """

    calendar: FittedModel
    index: str
    normals: np.ndarray
    powers: np.ndarray
    log_level: float
    bound: Bound

    def fields(self, study: Study, period: Period) -> np.ndarray:
        """Stack climatology's log rate and the four anomalies, as days × cells × 5."""
        conditions = Conditions(study.marks, study.grid, period)
        anomaly = np.log1p(conditions.value(self.index)) - normal_on(self.normals, conditions.day)
        usual = np.log(self.calendar.rates(study, period))
        local = anomaly, np.expm1(anomaly)
        return np.stack([usual, *local, *map(conditions.regional, local)], axis=-1)

    def rates(self, study: Study, period: Period) -> np.ndarray:
        fields = self.fields(study, period)
        return np.exp(self.log_level + fields[..., 0] + self.bound(fields[..., 1:] @ self.powers))

    def unbounded(self) -> "FittedIndexClimatology":
        return replace(self, bound=Bound())


@dataclass(frozen=True)
class IndexClimatology(RiskModel):
    label = "Index × climatology"
    about = "Climatology, scaled by how far the fire-weather index is from its normal."
    physical = True

    def _fit(self, study: Study) -> FittedIndexClimatology:
        marks, index = study.marks, index_of(study.marks)
        values, day = (
            np.concatenate([of(b)[::DAYS_BETWEEN_SAMPLES] for b in blocks(study, study.learning)])
            for of in (partial(marks.value, index), marks.day_of_year)
        )
        normals = learn_normals(np.log1p(values), day)
        fitted = FittedIndexClimatology(
            Climatology().fit(study), index, normals, np.zeros(4), 0, Bound()
        )
        fires, anywhere = at_fires_and_anywhere(
            study, partial(fitted.fields, study), SAMPLED_CELL_DAYS
        )

        def log_mean(powers: np.ndarray) -> float:
            usual = special.log_softmax(anywhere[:, 0])
            return special.logsumexp(usual + anywhere[:, 1:] @ powers)

        def loss(powers: np.ndarray) -> float:
            ridge = powers @ powers / 2 / len(fires)
            return log_mean(powers) - fires[:, 1:].mean(axis=0) @ powers + ridge

        powers = optimize.minimize(loss, fitted.powers, bounds=[(0, None)] * 4).x
        bound = Bound.learn(anywhere[:, 1:] @ powers)
        return replace(fitted, powers=powers, log_level=-log_mean(powers), bound=bound)
