"""ERAPS (Algorithm 1) and its split version, SRAPS: fit, calibrate, then predict."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from joblib import Parallel, delayed

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing
from wildfire_engine.data.incidents import SIZE_CLASSES
from wildfire_engine.magnitude.classifiers import (
    CLASSIFIERS,
    DEFAULT_CLASSIFIER,
    ORDINAL,
    SizeClassifier,
    train,
)
from wildfire_engine.magnitude.conformity import both_scores, entry_levels
from wildfire_engine.magnitude.fires import Fires, fires_of, training_fires
from wildfire_engine.magnitude.large import LargeFireModel, Lessons, fit_large
from wildfire_engine.magnitude.ordinal import SizeOdds
from wildfire_engine.magnitude.sets import (
    PredictionSets,
    SizeForecast,
    check_confidence,
    with_likeliest,
)
from wildfire_engine.study.counted import KNOWN_AFTER_DAYS
from wildfire_engine.study.study import Study

METHODS = {"eraps": "ERAPS", "sraps": "SRAPS"}
BOOTSTRAP_MODELS = 30
TREES_PER_BOOTSTRAP, TREES_ALONE = 10, 150


@dataclass(frozen=True)
class FittedSizes:
    """A weighted ensemble, with the `scores` and `labels` of its calibration fires in time order.

    `scores` has a row for pooled sets, and one for sets that are calibrated for each class.
    `possible` marks the classes that a set may hold. `batch_size` is None if the window of scores
    never slides. `growth` is the ordinal model if the members are its bootstrap copies, and
    otherwise None.
    """

    members: tuple[SizeClassifier | SizeOdds, ...]
    weights: np.ndarray
    scores: np.ndarray
    labels: np.ndarray
    possible: np.ndarray
    batch_size: int | None
    growth: LargeFireModel | None = None

    def probabilities(self, study: Study, fires: Fires) -> np.ndarray:
        """Return the ensemble's probabilities, as fires × classes."""
        table = self.growth.table(study, fires) if self.growth else fires.features(study)
        return np.tensordot(self.weights, [m.probabilities(table) for m in self.members], 1)

    def predict(self, study: Study) -> SizeForecast:
        """Forecast the size class of each fire of the test period.

        A fire's size joins the calibration scores no sooner than the next day. The ordinal model
        waits a week for it, as its chance of a large fire does.
        """
        study, wait = study.ignitions, KNOWN_AFTER_DAYS - 1 if self.growth else 0
        fires = fires_of(study, study.test)
        probabilities = self.probabilities(study, fires)
        uniform = np.random.default_rng([study.seed, 1]).random(len(fires.rows))
        scores = both_scores(probabilities, uniform, ordinal=bool(self.growth))
        sized = np.flatnonzero(fires.label >= 0)
        past_scores = np.hstack([self.scores, scores[:, sized, fires.label[sized]]])
        past_labels = np.r_[self.labels, fires.label[sized]]
        known = np.searchsorted(fires.day[sized], fires.day - wait)
        slid = known - known % self.batch_size if self.batch_size else 0 * known
        levels = np.empty(scores.shape)
        for start in np.unique(slid):
            rows, window = (
                slice(*np.searchsorted(slid, [start, start + 1])),
                slice(start, start + len(self.labels)),
            )
            for kind in (0, 1):
                levels[kind, rows] = self._levels(
                    scores[kind, rows], past_scores[kind, window], past_labels[window], bool(kind)
                )
        frame = study.incidents.frame.iloc[fires.rows][["time", "lon", "lat", "size_class"]]
        frame = frame.assign(cell=fires.cell).reset_index(drop=True)
        return SizeForecast(frame, fires.label, probabilities, levels[0], levels[1])

    def sets_at(
        self, study: Study, day: date, cell: int, confidence_level: float, *, per_class: bool
    ) -> PredictionSets:
        """Return the prediction set for a fire that might start on this day in this cell.

        The score's random term U is fixed at ½, so that the same question gets the same answer.
        """
        check_confidence(confidence_level)
        probabilities = self.probabilities(study, Fires.imagined(day, cell))
        kind, ordinal = int(per_class), bool(self.growth)
        scores = both_scores(probabilities, np.array([0.5]), ordinal=ordinal)[kind]
        holds = self._levels(scores, self.scores[kind], self.labels, per_class) < confidence_level
        holds = with_likeliest(holds, probabilities)
        return PredictionSets(holds, np.array([-1]))

    def _levels(
        self, scores: np.ndarray, past: np.ndarray, labels: np.ndarray, per_class: bool
    ) -> np.ndarray:
        possible = self.possible | np.isin(np.arange(len(SIZE_CLASSES)), labels)
        return np.where(possible, entry_levels(scores, past, labels, per_class=per_class), np.inf)


@dataclass(frozen=True)
class SizeModel:
    """The settings of a conformal model of fire size.

    `batch_size` is the paper's s: how many new fires slide ERAPS's window at a time.
    """

    method: str = "eraps"
    classifier: str = DEFAULT_CLASSIFIER
    batch_size: int = 10

    def __post_init__(self) -> None:
        for name, known in (("method", METHODS), ("classifier", CLASSIFIERS)):
            if getattr(self, name) not in known:
                choices = listing(known, "or")
                raise WildfireError(f"The {name} must be {choices}, not {getattr(self, name)!r}.")
        if self.batch_size < 1:
            raise WildfireError("The batch size must be at least 1.")

    @property
    def label(self) -> str:
        return f"{METHODS[self.method]}, {CLASSIFIERS[self.classifier].lower()}"

    def fit(self, study: Study) -> FittedSizes:
        study, lessons = study.ignitions, None
        if self.classifier == ORDINAL:
            lessons = Lessons.of(study)
            table, labels = np.pad(lessons.table, ((0, 0), (0, 1))), lessons.labels
        else:
            fires = training_fires(study)
            table, labels = fires.features(study), fires.label
        rng = np.random.default_rng([study.seed, 0])
        if self.method == "eraps":
            samples = rng.integers(len(labels), size=(BOOTSTRAP_MODELS, len(labels)))
        else:
            samples = rng.permutation(len(labels))[None, : len(labels) // 2]
        trees = TREES_PER_BOOTSTRAP if self.method == "eraps" else TREES_ALONE
        jobs = (
            delayed(lessons.fit)(sample)
            if lessons
            else delayed(train)(self.classifier, table[sample], labels[sample], int(seed), trees)
            for sample, seed in zip(samples, rng.integers(2**31, size=len(samples)), strict=True)
        )
        # Trees release the interpreter while they grow; the small networks do not.
        workers = -1 if self.classifier == "random-forest" else 1
        members: list[SizeClassifier | SizeOdds] = []
        for member in Parallel(workers, prefer="threads", return_as="generator")(jobs):
            members.append(member)
            progress.report(f"Fitting {self.label}", len(members) / len(samples))

        unseen = np.array([np.bincount(sample, minlength=len(labels)) == 0 for sample in samples])
        held_out = unseen.any(axis=0)
        votes = unseen[:, held_out] / unseen[:, held_out].sum(axis=0)
        each = np.array([member.probabilities(table[held_out]) for member in members])
        unbiased, uniform = np.einsum("bi,bic->ic", votes, each), rng.random(held_out.sum())
        scores = both_scores(unbiased, uniform, ordinal=bool(lessons))
        classes = np.arange(len(SIZE_CLASSES))
        return FittedSizes(
            members=tuple(members),
            weights=votes.mean(axis=1),  # the mean of all the leave-one-out ensembles
            scores=scores[:, np.arange(len(uniform)), labels[held_out]],
            labels=labels[held_out],
            # A record without small fires has none to expect, but none rules out a larger one.
            possible=np.isin(classes, labels) | (classes > labels.max()),
            batch_size=self.batch_size if self.method == "eraps" else None,
            growth=fit_large(study) if lessons else None,
        )
