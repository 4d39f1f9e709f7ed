"""Gradient boosting on the same marks: what a data scientist would try first."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wildfire_engine.base.late import Late
from wildfire_engine.base.period import Period
from wildfire_engine.marks.seasons import harmonics
from wildfire_engine.risk.baselines import sampled_cell_days
from wildfire_engine.risk.calibrated.place import static_columns, towns
from wildfire_engine.risk.model import FittedModel, RiskModel, values_at
from wildfire_engine.study.study import Study

ensemble = Late("sklearn.ensemble")

SAMPLED_CELL_DAYS = 100_000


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


@dataclass(frozen=True)
class FittedBoosting(FittedModel):
    """`sampled_share` turns the odds of a fire against a sampled cell-day into a rate."""

    trees: Any
    sampled_share: float

    def rates(self, study: Study, period: Period) -> np.ndarray:
        table = features(study, period)
        log_odds = self.trees.decision_function(table.reshape(-1, table.shape[-1]))
        return self.sampled_share * np.exp(log_odds).reshape(len(period), -1)


@dataclass(frozen=True)
class Boosting(RiskModel):
    label = "Gradient boosting"
    about = "Boosted trees on the same marks and the cell's position."

    def _fit(self, study: Study) -> FittedBoosting:
        """Fires against an even sample of cell-days: a quick estimator of the Poisson rate."""
        fires, anywhere = study.fires(study.learning), sampled_cell_days(study, SAMPLED_CELL_DAYS)
        day, cell = np.concatenate([fires, anywhere], axis=1)
        order = np.argsort(day, kind="stable")
        table = values_at(study, study.learning, partial(features, study), day[order], cell[order])
        trees = ensemble.HistGradientBoostingClassifier(
            max_features=0.3,
            max_leaf_nodes=12,
            min_samples_leaf=100,
            l2_regularization=30.0,
            early_stopping=False,
            random_state=study.seed,
        )
        share = len(anywhere[0]) / len(study.learning) / len(study.grid)
        return FittedBoosting(trees.fit(table, order < len(fires[0])), share)
