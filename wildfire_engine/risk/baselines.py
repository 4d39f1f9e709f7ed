"""Models that only score cell-days: the paper's four one-class baselines, and an index alone.

A rising curve learnt on training days turns each score into a rate, and keeps its order.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, special

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import Late
from wildfire_engine.base.period import Period
from wildfire_engine.data.weather import FIRE_INDICES
from wildfire_engine.marks.encoding import Encoding
from wildfire_engine.marks.table import Marks
from wildfire_engine.risk.model import FittedModel, RiskModel, values_at
from wildfire_engine.risk.one_class import fit_scorer, one_class_svm, score
from wildfire_engine.study.study import Study

covariance = Late("sklearn.covariance")
ensemble = Late("sklearn.ensemble")
neighbors = Late("sklearn.neighbors")

SAMPLED_CELL_DAYS = 20_000
CURVE_KNOTS = 400


@dataclass(frozen=True)
class FittedScores(FittedModel):
    """`scores` gives days × cells; `knots` and `log_rates` are the curve."""

    scores: Callable[[Marks, Period], np.ndarray]
    knots: np.ndarray
    log_rates: np.ndarray

    def rates(self, study: Study, period: Period) -> np.ndarray:
        return np.exp(np.interp(self.scores(study.marks, period), self.knots, self.log_rates))


def sampled_cell_days(study: Study, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Days and cells drawn evenly from the training days."""
    total = len(study.learning) * len(study.grid)
    drawn = np.random.default_rng(study.seed).choice(total, min(size, total), replace=False)
    return np.divmod(np.sort(drawn), len(study.grid))


def rate_curve(study: Study, at_fires: np.ndarray, anywhere: np.ndarray) -> list[np.ndarray]:
    """Poisson regression of the rate on the normal score of the score's rank."""
    levels = (np.arange(CURVE_KNOTS) + 0.5) / CURVE_KNOTS
    knots, tie = np.unique(np.quantile(anywhere, levels), return_inverse=True)
    normal = special.ndtri(np.bincount(tie, levels) / np.bincount(tie))
    # Two outer knots keep the order of scores beyond the sample's.
    width = np.ptp(knots) or 1.0
    knots = np.r_[knots[0] - width, knots, knots[-1] + width]
    normal = np.r_[normal[0] - 1, normal, normal[-1] + 1]
    typical, sample = np.interp(at_fires, knots, normal).mean(), np.interp(anywhere, knots, normal)

    def log_mean(slope: float) -> float:
        return special.logsumexp(slope * sample) - np.log(len(sample))

    slope = optimize.minimize_scalar(lambda b: log_mean(b) - b * typical, bounds=(0.01, 3)).x
    level = np.log(len(at_fires) / len(study.learning) / len(study.grid)) - log_mean(slope)
    return [knots, level + slope * normal]


def _one_class_scores(scorer: Any, encoding: Encoding, marks: Marks, period: Period) -> np.ndarray:
    return score(scorer, encoding.over(marks, period)).reshape(len(period), -1)


class OneClassBaseline(RiskModel):
    about = "A baseline of the paper: how much a cell-day's marks resemble those of past fires."

    @abstractmethod
    def trained(self, marks: np.ndarray, seed: int) -> Any: ...

    def _fit(self, study: Study) -> FittedScores:
        encoding = Encoding.learn(study.marks, study.learning)
        at_fires, anywhere = (
            encoding.at(study.marks, study.learning, *pairs)
            for pairs in (study.fires(study.learning), sampled_cell_days(study, SAMPLED_CELL_DAYS))
        )
        scorer = self.trained(at_fires, study.seed)
        curve = rate_curve(study, score(scorer, at_fires), score(scorer, anywhere))
        return FittedScores(partial(_one_class_scores, scorer, encoding), *curve)


def _jittered(marks: np.ndarray, seed: int) -> np.ndarray:
    """One-hot marks have no volume, and so no density or covariance, until they are shaken."""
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


@dataclass(frozen=True)
class FireWeatherIndex(RiskModel):
    label = "Fire-weather index"
    about = "An index alone, as utilities use today: the data's own, or else Fosberg's."

    def _fit(self, study: Study) -> FittedScores:
        rising = [name for name, index in FIRE_INDICES.items() if index.sign > 0]
        name = next((n for n in [*rising, "fosberg"] if n in study.marks.numeric), None)
        if name is None:
            raise WildfireError(
                "A fire-weather index needs temperature, humidity and wind, or an index column."
            )
        scores = partial(_index_scores, name)
        at_fires, anywhere = (
            values_at(study, study.learning, partial(scores, study.marks), *pairs)
            for pairs in (study.fires(study.learning), sampled_cell_days(study, SAMPLED_CELL_DAYS))
        )
        return FittedScores(scores, *rate_curve(study, at_fires, anywhere))
