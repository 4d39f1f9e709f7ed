"""The chance that a fire, once started, reaches 10 acres."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import optimize, special

from wildfire_engine.base.period import Period
from wildfire_engine.magnitude.fires import Fires, fires_of, training_fires
from wildfire_engine.magnitude.sets import LARGE_LABELS
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.place import static_columns, towns
from wildfire_engine.risk.calibrated.terms import UNMEASURED, Term, terms_for
from wildfire_engine.risk.model import blocks, values_at
from wildfire_engine.study.study import Study

RIDGE = 30.0
CEILING_QUANTILE = 0.99
# One night's many fires share one cause, so a day counts for at most this many usual days.
HEAVIEST_DAY = 2.0
# The level follows the large fires of recent months. A size is taken as known after a week.
HALF_LIFE_DAYS, PRIOR_LARGE_FIRES, KNOWN_AFTER_DAYS = 90, 10, 7


def _terms(study: Study) -> list[Term]:
    return [term for term in terms_for(study.marks).values() if term.driver != UNMEASURED]


def _places(study: Study) -> list[np.ndarray]:
    return [*static_columns(study.marks).values(), towns(study.grid)]


@dataclass(frozen=True)
class LargeFireModel:
    """A logistic regression on the calibrated model's marks, held to the same physical signs.

    The log odds stop at `ceiling`: beyond the worst days of training, nothing supports them.
    `shift` moves them on each of the `days`, by what the fires before that day showed.
    """

    intercept: float
    weights: np.ndarray
    ceiling: float
    days: Period
    shift: np.ndarray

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
        shift = self.shift[self.days.rows(period), None]
        return special.expit(log_odds.clip(max=self.ceiling) + shift)


def _table(study: Study, fires: Fires) -> np.ndarray:
    def fields(days: Period) -> np.ndarray:
        conditions = Conditions(study.marks, study.grid, days)
        values = [term.compute(conditions) for term in _terms(study)]
        return np.stack([np.broadcast_to(v, (len(days), len(study.grid))) for v in values], -1)

    dynamic = values_at(study, fires.period, fields, fires.day, fires.cell)
    return np.column_stack([dynamic, np.transpose(_places(study))[fires.cell]]).astype(float)


def _following(model: LargeFireModel, study: Study) -> LargeFireModel:
    """With the log of recent large fires over those expected, which is nothing in training."""
    recent = study.after_training.with_lead(min(5 * HALF_LIFE_DAYS, len(study.train)))
    fires = sized_fires(model, study, recent)
    daily = (
        fires.groupby("day")[["large", "chance"]].sum().reindex(range(len(recent)), fill_value=0)
    )
    known = daily.astype(float).ewm(halflife=HALF_LIFE_DAYS).sum()
    known = PRIOR_LARGE_FIRES + known.shift(KNOWN_AFTER_DAYS, fill_value=0)
    shift, later = model.shift.copy(), len(study.after_training)
    shift[-later:] = np.log(known["large"] / known["chance"]).to_numpy()[-later:]
    return replace(model, shift=shift)


def sized_fires(model: LargeFireModel, study: Study, period: Period) -> pd.DataFrame:
    """Each fire of known size: its `day`, its `chance` of 10 acres, and whether it was `large`."""
    fires = fires_of(study, period)
    fires = fires.where(fires.label >= 0)
    chance = values_at(study, period, lambda days: model.chance(study, days), fires.day, fires.cell)
    large = np.isin(fires.label, LARGE_LABELS)
    return pd.DataFrame({"day": fires.day, "chance": chance.astype(float), "large": large})


def fit_large(study: Study) -> LargeFireModel:
    fires, terms, places = training_fires(study), _terms(study), _places(study)
    table, daily = _table(study, fires), np.bincount(fires.day)
    weight = (HEAVIEST_DAY * daily[daily > 0].mean() / daily[fires.day]).clip(max=1)
    weight /= weight.mean()
    centre, spread = table.mean(axis=0), table.std(axis=0)
    spread[spread < 1e-6] = np.inf
    table = (table - centre) / spread
    # Half a large fire and half a small one keep the odds finite in a record with only one kind.
    large = (np.isin(fires.label, LARGE_LABELS) * len(table) + 0.5) / (len(table) + 1)

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        log_odds = x[0] + table @ x[1:]
        miss = weight * (special.expit(log_odds) - large)
        value = weight @ (np.logaddexp(0, log_odds) - large * log_odds) + RIDGE * x[1:] @ x[1:] / 2
        return value, np.r_[miss.sum(), miss @ table + RIDGE * x[1:]]

    signs = [0, *(term.sign for term in terms), *[0] * len(places)]
    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    x = optimize.minimize(loss, np.zeros(len(signs)), jac=True, method="L-BFGS-B", bounds=bounds).x
    weights = x[1:] / spread
    ceiling = np.quantile(x[0] + table @ x[1:], CEILING_QUANTILE)
    days = Period(study.train.start, study.after_training.end)
    intercept, level = float(x[0] - weights @ centre), np.zeros(len(days), np.float32)
    return _following(LargeFireModel(intercept, weights, float(ceiling), days, level), study)
