"""Gradient boosting on the same marks: what a data scientist would try first."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from wildfire_engine.base.period import Period
from wildfire_engine.marks.seasons import harmonics
from wildfire_engine.risk.baselines import sampled_cell_days
from wildfire_engine.risk.calibrated.place import static_columns, towns
from wildfire_engine.risk.model import FittedModel, RiskModel, values_at
from wildfire_engine.study.study import Study

QUIET_CELL_DAYS = 100_000


def features(study: Study, period: Period) -> np.ndarray:
    """Days × cells × features."""
    marks, grid = study.marks, study.grid
    fields = [
        *(marks.value(name, period) for name in marks.numeric),
        *harmonics(marks.day_of_year(period), 1),
        *static_columns(marks).values(),
        *(grid.lon, grid.lat, grid.land_share, towns(grid)),
    ]
    shape = len(period), len(grid)
    return np.stack([np.broadcast_to(field, shape) for field in fields], axis=-1, dtype=np.float32)


def regressor(seed: int) -> HistGradientBoostingRegressor:
    return HistGradientBoostingRegressor(
        loss="poisson",
        learning_rate=0.1,
        max_features=0.3,
        max_leaf_nodes=12,
        min_samples_leaf=100,
        l2_regularization=30.0,
        early_stopping=False,
        random_state=seed,
    )


@dataclass(frozen=True)
class FittedBoosting(FittedModel):
    trees: HistGradientBoostingRegressor

    def rates(self, study: Study, period: Period) -> np.ndarray:
        table = features(study, period)
        return self.trees.predict(table.reshape(-1, table.shape[-1])).reshape(len(period), -1)


@dataclass(frozen=True)
class Boosting(RiskModel):
    label = "Gradient boosting"
    about = "Poisson boosted trees on the same marks and the cell's position."

    def _fit(self, study: Study) -> FittedBoosting:
        """On every cell-day with a fire, and a weighted sample of the quiet ones."""
        cells = len(study.grid)
        day, cell = study.fires(study.learning)
        burning, fires = np.unique(day * cells + cell, return_counts=True)
        day, cell = sampled_cell_days(study, QUIET_CELL_DAYS)
        rows = np.union1d(burning, day * cells + cell)
        counts = np.zeros(len(rows))
        counts[np.searchsorted(rows, burning)] = fires
        quiet = (len(study.learning) * cells - len(burning)) / max(len(rows) - len(burning), 1)
        table = values_at(study, study.learning, partial(features, study), *np.divmod(rows, cells))
        weights = np.where(counts > 0, 1, quiet)
        return FittedBoosting(regressor(study.seed).fit(table, counts, sample_weight=weights))
