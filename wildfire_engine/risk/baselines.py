"""Models that only score cell-days: the paper's four one-class baselines, and an index alone.

A rising curve learnt on training days turns each score into a rate, and keeps its order.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import Late
from wildfire_engine.base.period import Period
from wildfire_engine.data.weather import FIRE_INDICES
from wildfire_engine.marks.encoding import Encoding
from wildfire_engine.marks.table import Marks
from wildfire_engine.risk.model import FittedModel, RiskModel
from wildfire_engine.risk.one_class import fit_scorer, one_class_svm, score
from wildfire_engine.risk.rate_curve import (
    RateCurve,
    at_fires_and_anywhere,
    rate_curve,
    sampled_cell_days,
)
from wildfire_engine.study.study import Study

covariance = Late("sklearn.covariance")
ensemble = Late("sklearn.ensemble")
neighbors = Late("sklearn.neighbors")


@dataclass(frozen=True)
class FittedScores(FittedModel):
    """A scorer, whose `scores` gives days × cells, with the curve that turns them into rates."""

    scores: Callable[[Marks, Period], np.ndarray]
    curve: RateCurve

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return self.curve(self.scores(study.marks, period))


def _one_class_scores(scorer: Any, encoding: Encoding, marks: Marks, period: Period) -> np.ndarray:
    return score(scorer, encoding.over(marks, period)).reshape(len(period), -1)


class OneClassBaseline(RiskModel, ABC):
    about = "A baseline of the paper: how much a cell-day's marks resemble those of past fires."

    @abstractmethod
    def trained(self, marks: np.ndarray, seed: int) -> Any: ...

    def detections(self, study: Study) -> np.ndarray:
        """Return the detector's own yes or no, with no threshold rule, as test days × cells."""
        encoding = Encoding.learn(study.marks, study.held)
        scorer = self.trained(
            encoding.at(study.marks, study.held, *study.fires(study.held)), study.seed
        )
        scores = _one_class_scores(scorer, encoding, study.marks, study.test)
        return scores >= np.ravel(scorer.offset_)[0]

    def _fit(self, study: Study) -> FittedScores:
        encoding = Encoding.learn(study.marks, study.learning)
        at_fires, anywhere = (
            encoding.at(study.marks, study.learning, *pairs)
            for pairs in (study.fires(study.learning), sampled_cell_days(study))
        )
        scorer = self.trained(at_fires, study.seed)
        curve = rate_curve(study, score(scorer, at_fires), score(scorer, anywhere))
        return FittedScores(partial(_one_class_scores, scorer, encoding), curve)


def _jittered(marks: np.ndarray, seed: int) -> np.ndarray:
    """Add a little noise, without which one-hot marks have no density and no covariance."""
    return marks + np.random.default_rng(seed).normal(0, 0.02, marks.shape).astype(np.float32)


@dataclass(frozen=True)
class IsolationForestBaseline(OneClassBaseline):
    label = "Isolation forest"

    def trained(self, marks: np.ndarray, seed: int) -> Any:
        return fit_scorer(ensemble.IsolationForest(n_estimators=50, random_state=seed), marks, seed)


@dataclass(frozen=True)
class OneClassSVMBaseline(OneClassBaseline):
    label = "One-class SVM"

    def trained(self, marks: np.ndarray, seed: int) -> Any:
        return fit_scorer(one_class_svm(), marks, seed)


@dataclass(frozen=True)
class LocalOutlierBaseline(OneClassBaseline):
    label = "Local outlier factor"

    def trained(self, marks: np.ndarray, seed: int) -> Any:
        # Each forecast compares every cell-day with every fire kept, so fewer are kept.
        kept = _jittered(np.random.default_rng(seed).permutation(marks)[:600], seed)
        neighbours = min(10, len(kept) - 1)
        return fit_scorer(
            neighbors.LocalOutlierFactor(neighbours, algorithm="brute", novelty=True), kept, seed
        )


@dataclass(frozen=True)
class EllipticEnvelopeBaseline(OneClassBaseline):
    label = "Elliptic envelope"

    def trained(self, marks: np.ndarray, seed: int) -> Any:
        enough = np.resize(marks, (max(len(marks), 5 * marks.shape[1]), marks.shape[1]))
        envelope = covariance.EllipticEnvelope(support_fraction=0.95, random_state=seed)
        return fit_scorer(envelope, _jittered(enough, seed), seed)


def _index_scores(name: str, marks: Marks, period: Period) -> np.ndarray:
    return marks.value(name, period)


def index_of(marks: Marks) -> str:
    """Name the fire-weather index to use: the data's own, or else Fosberg's."""
    rising = [name for name, index in FIRE_INDICES.items() if index.sign > 0]
    name = next((n for n in [*rising, "fosberg"] if n in marks.numeric), None)
    if name is None:
        raise WildfireError(
            "A fire-weather index needs temperature, humidity and wind, or an index column."
        )
    return name


@dataclass(frozen=True)
class FireWeatherIndex(RiskModel):
    label = "Fire-weather index"
    about = "An index alone, as utilities use today: the data's own, or else Fosberg's."
    physical = True

    def _fit(self, study: Study) -> FittedScores:
        scores = partial(_index_scores, index_of(study.marks))
        sample = at_fires_and_anywhere(study, partial(scores, study.marks))
        return FittedScores(scores, rate_curve(study, *sample))
