"""The chance that a fire, once started, reaches 10 acres."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wildfire_engine.base.period import Period
from wildfire_engine.magnitude.fires import training_fires
from wildfire_engine.magnitude.sets import LARGE_LABELS
from wildfire_engine.risk.calibrated.place import static_columns, towns
from wildfire_engine.risk.calibrated.terms import UNMEASURED, Conditions, Term, terms_for
from wildfire_engine.risk.model import blocks, values_at
from wildfire_engine.study.study import Study

RIDGE = 30.0
CEILING_QUANTILE = 0.99


def _terms(study: Study) -> list[Term]:
    return [term for term in terms_for(study.marks).values() if term.driver != UNMEASURED]


def _places(study: Study) -> list[np.ndarray]:
    return [*static_columns(study.marks).values(), towns(study.grid)]


@dataclass(frozen=True)
class LargeFireModel:
    """A logistic regression on the calibrated model's marks, held to the same physical signs.

    The log odds stop at `ceiling`: beyond the worst days of training, nothing supports them.
    """

    intercept: float
    weights: np.ndarray
    ceiling: float

    def chance(self, study: Study, period: Period) -> np.ndarray:
        """Days × cells."""
        terms = _terms(study)
        log_odds = np.empty((len(period), len(study.grid)), np.float32)
        log_odds[:] = self.intercept + self.weights[len(terms) :] @ _places(study)
        for block in blocks(study, period):
            conditions = Conditions(study.marks, study.grid, block)
            for term, weight in zip(terms, self.weights, strict=False):
                if weight:
                    log_odds[period.rows(block)] += np.float32(weight) * term.compute(conditions)
        return special.expit(log_odds.clip(max=self.ceiling))


def fit_large(study: Study) -> LargeFireModel:
    fires, terms, places = training_fires(study), _terms(study), _places(study)

    def fields(days: Period) -> np.ndarray:
        conditions = Conditions(study.marks, study.grid, days)
        shape = len(days), len(study.grid)
        return np.stack([np.broadcast_to(term.compute(conditions), shape) for term in terms], -1)

    dynamic = values_at(study, fires.period, fields, fires.day, fires.cell)
    table = np.column_stack([dynamic, np.transpose(places)[fires.cell]]).astype(float)
    centre, spread = table.mean(axis=0), table.std(axis=0)
    spread[spread < 1e-6] = np.inf
    table = (table - centre) / spread
    # Half a large fire and half a small one keep the odds finite in a record with only one kind.
    large = (np.isin(fires.label, LARGE_LABELS) * len(table) + 0.5) / (len(table) + 1)

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        log_odds = x[0] + table @ x[1:]
        miss = special.expit(log_odds) - large
        value = np.logaddexp(0, log_odds).sum() - large @ log_odds + RIDGE * x[1:] @ x[1:] / 2
        return value, np.r_[miss.sum(), miss @ table + RIDGE * x[1:]]

    signs = [0, *(term.sign for term in terms), *[0] * len(places)]
    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    x = optimize.minimize(loss, np.zeros(len(signs)), jac=True, method="L-BFGS-B", bounds=bounds).x
    weights = x[1:] / spread
    ceiling = np.quantile(x[0] + table @ x[1:], CEILING_QUANTILE)
    return LargeFireModel(float(x[0] - weights @ centre), weights, float(ceiling))
