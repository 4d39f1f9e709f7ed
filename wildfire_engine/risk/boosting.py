"""Gradient boosting on all that the calibrated model sees: what a data scientist would build."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wildfire_engine.base.late import Late
from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period
from wildfire_engine.marks.seasons import harmonics
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.place import line_columns, static_columns, towns
from wildfire_engine.risk.calibrated.terms import Term, terms_for
from wildfire_engine.risk.kernel import recent_mass
from wildfire_engine.risk.model import FittedModel, RiskModel
from wildfire_engine.risk.rate_curve import at_fires_and_anywhere
from wildfire_engine.study.study import Study

ensemble = Late("sklearn.ensemble")

SAMPLED_CELL_DAYS = 100_000
# Past fires are averaged over the whole record, a year and a spell, in a cell and in these rings.
MEMORIES_DAYS, RINGS = (1e5, WHOLE_YEAR_DAYS, 20), ((1.5, 0), (4, 1.5))
FEWEST_DAYS_AVERAGED = 30


def features(study: Study, period: Period) -> np.ndarray:
    """Stack the marks and the position of each cell, as days × cells × features."""
    marks, grid = study.marks, study.grid
    fields = [
        *(marks.value(name, period) for name in marks.numeric),
        *harmonics(marks.day_of_year(period), 1),
        *static_columns(marks).values(),
        *(grid.lon, grid.lat, grid.land_share, towns(grid)),
    ]
    shape = len(period), len(grid)
    return np.stack([np.broadcast_to(field, shape) for field in fields], axis=-1, dtype=np.float32)


def _terms(study: Study) -> list[Term]:
    """Pick the calibrated model's terms that trees cannot make from one cell-day's marks."""
    terms = terms_for(study.marks)
    return [term for name, term in terms.items() if name.startswith(("regional_", "dry_"))]


def _past_fires(study: Study, period: Period) -> list[np.ndarray]:
    age = study.taught.index(period.start) + np.arange(len(period))[:, None]
    fields = []
    for days in MEMORIES_DAYS:
        covered = -np.expm1(-age.clip(FEWEST_DAYS_AVERAGED) / days)
        own = recent_mass(study, period, 1 / days) / covered.astype(np.float32)
        fields += [own, *(own @ study.grid.neighbours(*ring) for ring in RINGS)]
    return fields


def _lines(study: Study) -> list[np.ndarray]:
    return [column.astype(np.float32) for column in line_columns(study.marks).values()]


def _table(study: Study, period: Period) -> np.ndarray:
    conditions = Conditions(study.marks, study.grid, period)
    more = [*(term.compute(conditions) for term in _terms(study)), *_past_fires(study, period)]
    more += [np.broadcast_to(c, more[0].shape) for c in _lines(study)]
    return np.concatenate([np.stack(more, axis=-1), features(study, period)], axis=-1)


def _signs(study: Study, columns: int) -> list[int]:
    """Give the direction in which each column may move the rate, to guard against overfitting."""
    signs = [term.sign for term in _terms(study)] + [1] * len(MEMORIES_DAYS) * (1 + len(RINGS))
    signs += [0] * len(_lines(study))
    signs += [about.sign for about in study.marks.numeric.values()]
    return signs + [0] * (columns - len(signs))


@dataclass(frozen=True)
class FittedBoosting(FittedModel):
    """Trees that tell the cell-days of fires from a sample of all cell-days.

    `sampled_share` turns the odds of a fire against a sampled cell-day into a rate.
    """

    trees: Any
    sampled_share: float

    def rates(self, study: Study, period: Period) -> np.ndarray:
        table = _table(study, period)
        log_odds = self.trees.decision_function(table.reshape(-1, table.shape[-1]))
        return self.sampled_share * np.exp(log_odds).reshape(len(period), -1)


@dataclass(frozen=True)
class Boosting(RiskModel):
    label = "Gradient boosting"
    about = "Boosted trees on the same marks, the cell's position and past fires in and around it."
    physical = True

    def _fit(self, study: Study) -> FittedBoosting:
        """Classify fires against an even sample of cell-days, which estimates the rate quickly."""
        fires, anywhere = at_fires_and_anywhere(study, partial(_table, study), SAMPLED_CELL_DAYS)
        trees = ensemble.HistGradientBoostingClassifier(
            max_iter=150,
            max_features=0.3,
            max_leaf_nodes=5,
            min_samples_leaf=100,
            l2_regularization=30.0,
            monotonic_cst=_signs(study, fires.shape[1]),
            early_stopping=False,
            random_state=study.seed,
        )
        table = np.concatenate([fires, anywhere])
        share = len(anywhere) / len(study.learning) / len(study.grid)
        return FittedBoosting(trees.fit(table, np.arange(len(table)) < len(fires)), share)
