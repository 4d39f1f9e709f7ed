"""The chance that a fire, once started, reaches 10 or 100 acres, in every cell and on every day."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.magnitude.fires import Fires, fires_of, training_fires
from wildfire_engine.magnitude.ordinal import TEN_ACRES, THEN_A_HUNDRED, SizeOdds, fit_odds
from wildfire_engine.magnitude.sets import labels_reaching
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.place import line_columns, static_columns, towns
from wildfire_engine.risk.calibrated.terms import UNMEASURED, Term, terms_for
from wildfire_engine.risk.model import blocks, values_at
from wildfire_engine.study.counted import KNOWN_AFTER_DAYS, LARGE_ACRES
from wildfire_engine.study.study import Study

# One night's many fires share one cause, so a day counts for at most this many usual days.
HEAVIEST_DAY = 2.0
# The chance of 10 acres is adjusted to follow the large fires of recent months.
HALF_LIFE_DAYS, PRIOR_LARGE_FIRES = 90, 10


def _terms(study: Study) -> list[Term]:
    return [term for term in terms_for(study.marks).values() if term.driver != UNMEASURED]


def _places(study: Study) -> list[np.ndarray]:
    lines = list(line_columns(study.marks).values())[:1]
    return [*static_columns(study.marks).values(), towns(study.grid), *lines]


def _table(study: Study, fires: Fires) -> np.ndarray:
    def fields(days: Period) -> np.ndarray:
        conditions = Conditions(study.marks, study.grid, days)
        values = [term.compute(conditions) for term in _terms(study)]
        return np.stack([np.broadcast_to(v, (len(days), len(study.grid))) for v in values], -1)

    dynamic = values_at(study, fires.period, fields, fires.day, fires.cell)
    return np.column_stack([dynamic, np.transpose(_places(study))[fires.cell]]).astype(float)


@dataclass(frozen=True)
class LargeFireModel:
    """The ordinal model of size, on the calibrated model's marks and with the same physical signs.

    `shift` moves the log odds of 10 acres on each of the `days`, by what earlier fires showed.
    `reported` is the share of fires whose size is reported.
    """

    odds: SizeOdds
    days: Period
    shift: np.ndarray
    acres: int = LARGE_ACRES
    reported: float = 1.0

    def chance(self, study: Study, period: Period) -> np.ndarray:
        """Return, as days × cells, the chance that a fire reaches `acres` and is reported so."""
        asked = [TEN_ACRES] if self.acres == LARGE_ACRES else [TEN_ACRES, THEN_A_HUNDRED]
        terms, weights = _terms(study), self.odds.weights[asked]
        log_odds = np.empty((len(asked), len(period), len(study.grid)), np.float32)
        by_place = self.odds.intercepts[asked, None] + weights[:, len(terms) :] @ _places(study)
        log_odds[:] = by_place[:, None]
        for block in blocks(study, period):
            conditions = Conditions(study.marks, study.grid, block)
            for term, weight in zip(terms, weights.T.astype(np.float32), strict=False):
                if weight.any():
                    values = term.compute(conditions)
                    log_odds[:, period.rows(block)] += weight[:, None, None] * values
        log_odds.clip(max=self.odds.ceilings[asked, None, None].astype(np.float32), out=log_odds)
        log_odds[0] += self.shift[self.days.rows(period), None]
        return special.expit(log_odds).prod(axis=0) * np.float32(self.reported)

    def table(self, study: Study, fires: Fires) -> np.ndarray:
        """Build the table that `SizeOdds.probabilities` takes, with a row for each fire."""
        shift = self.shift[self.days.index(fires.period.start) + fires.day]
        return np.column_stack([_table(study, fires), shift])

    def class_chances(self, study: Study, fires: Fires) -> np.ndarray:
        """Return each fire's probability of each of the five size classes."""
        return self.odds.probabilities(self.table(study, fires))


@dataclass(frozen=True)
class Lessons:
    """The training fires whose size was known when training ended, ready for `fit_odds`."""

    table: np.ndarray
    labels: np.ndarray
    weight: np.ndarray
    signs: list[int]

    @classmethod
    def of(cls, study: Study) -> "Lessons":
        fires = training_fires(study)
        settled = fires.day <= len(fires.period) - KNOWN_AFTER_DAYS
        fires = fires.where(settled) if settled.any() else fires
        daily = np.bincount(fires.day)
        weight = (HEAVIEST_DAY * daily[daily > 0].mean() / daily[fires.day]).clip(max=1)
        signs = [*(term.sign for term in _terms(study)), *[0] * len(_places(study))]
        return cls(_table(study, fires), fires.label, weight / weight.mean(), signs)

    def fit(self, rows: np.ndarray | slice = slice(None)) -> SizeOdds:
        return fit_odds(self.table[rows], self.labels[rows], self.weight[rows], self.signs)


def _following(model: LargeFireModel, study: Study) -> LargeFireModel:
    """Set the model's `shift` to the log of recent large fires over those expected.

    The shift stays zero on training days.
    """
    recent = study.after_training.with_lead(min(5 * HALF_LIFE_DAYS, len(study.held)))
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
    """List each fire of known size: its `day`, `cell` and `chance`, and whether it was `large`."""
    fires, labels = fires_of(study, period), labels_reaching(model.acres)
    fires = fires.where(fires.label >= 0)
    chance = model.class_chances(study, fires)[:, labels].sum(axis=1)
    large = np.isin(fires.label, labels)
    return pd.DataFrame({"day": fires.day, "cell": fires.cell, "chance": chance, "large": large})


def fit_large(study: Study) -> LargeFireModel:
    """Fit the model of the chance of 10 acres to the study's fires of every size."""
    study = study.ignitions
    days = Period(study.held.start, study.after_training.end)
    model = LargeFireModel(Lessons.of(study).fit(), days, np.zeros(len(days), np.float32))
    return _following(model, study)


def as_counted(model: LargeFireModel, study: Study) -> LargeFireModel:
    """Adapt the model to give the chance that an ignition becomes a fire that the study counts.

    A fire whose size is never reported is not counted, however large it grew.
    """
    settled = max(days_after(study.train.end, 1 - KNOWN_AFTER_DAYS), study.held.start)
    labels = fires_of(study, Period(study.held.start, settled)).label
    reported = float((labels >= 0).mean()) if (labels >= 0).any() else 1.0
    return replace(model, acres=study.min_acres or LARGE_ACRES, reported=reported)
