"""NonLinearSTHawkes: f(m) is how much the day's marks resemble those of past fires."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wildfire_engine.base.late import Late
from wildfire_engine.marks.encoding import Encoding
from wildfire_engine.risk.one_class import fit_scorer, one_class_svm, score
from wildfire_engine.risk.paper.ground import fit_ground
from wildfire_engine.risk.paper.linear import FittedHawkes, PaperModel
from wildfire_engine.study.study import Study

stats = Late("scipy.stats")


@dataclass(frozen=True)
class FittedNonLinear(FittedHawkes):
    """A fit of NonLinearSTHawkes.

    If the scorer's scores can be negative, `log_scale` is their centre and spread, and the mark
    factor is the exponential of the standardised score.
    """

    scorer: Any
    log_scale: tuple[float, float] | None
    mean_score: float = 1.0

    def mark_factor(self, marks: np.ndarray) -> np.ndarray:
        scores = score(self.scorer, marks)
        if self.log_scale:
            scores = np.exp(((scores - self.log_scale[0]) / self.log_scale[1]).clip(-30, 5))
        return scores / self.mean_score


@dataclass(frozen=True)
class NonLinearSTHawkes(PaperModel):
    """The paper's second model: a Hawkes process times a score of how fire-like the marks are.

    The intensity in cell k at time t, with marks m, is

        λ(t, k, m) = (μ_k + Σ_j α_{u_j, k} · β · exp(−β (t − t_j))) · f(m)

    The sum is over earlier fires j, each at time t_j in cell u_j. μ is each cell's background rate
    a day, α the effect of a fire in one cell on another, and β is `beta`. f is the score of
    `scorer`, scaled to a mean of 1 over the training fires.

    Parameters
    ----------
    beta : float, optional
        The paper's β: how fast a fire's influence decays, a day. By default it is searched for.
    search : {"alternating", "grid"}
        How β is found: by the paper's Algorithm 2, or on the grid of its Theorem 1.
    nonnegative : bool
        Whether to hold α ≥ 0. The paper leaves its sign free.
    solver : {"built-in", "cvxpy"}
        What solves the convex problem at each β.
    scorer : estimator, optional
        The paper's f: any scikit-learn estimator with `score_samples` or `decision_function`. It is
        fitted to the marks of past fires. The default is a one-class SVM. Results are stored only
        for scikit-learn's own estimators with a whole-number seed, since other code may change.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> len(wf.forecast(study, wf.NonLinearSTHawkes(beta=0.76))) == 36 * 365
    True
    """

    label = "NonLinearSTHawkes"
    about = "The paper's second model: the same excitation times a one-class SVM's score."

    scorer: Any = None

    def _fit(self, study: Study) -> FittedNonLinear:
        encoding = Encoding.learn(study.marks, study.held, static=False)
        marks = encoding.at(study.marks, study.held, *study.fires(study.held))
        scorer = fit_scorer(
            one_class_svm() if self.scorer is None else self.scorer, marks, study.seed
        )
        scores = score(scorer, marks)
        log_scale = (scores.mean(), scores.std() or 1.0) if scores.min() < 0 else None
        fitted = FittedNonLinear(fit_ground(study, self), encoding, scorer, log_scale)
        return replace(fitted, mean_score=float(fitted.mark_factor(marks).mean())).with_curve(study)


@dataclass(frozen=True)
class FrechetFit:
    """A Fréchet distribution fitted to mark factors.

    `distance` is the Kolmogorov-Smirnov statistic: 0 for a perfect match, 1 for none.
    """

    scores: np.ndarray
    x: np.ndarray
    density: np.ndarray
    shape: float
    distance: float


def frechet_fit(fitted: FittedNonLinear, study: Study) -> FrechetFit | None:
    """Fit a Fréchet distribution to the mark factors of a sample of test cell-days.

    The result is None if they hardly vary.
    """
    rng = np.random.default_rng(study.seed)
    day, cell = rng.integers([[len(study.test)], [len(study.grid)]], size=(2, 3000))
    scores = fitted.mark_factor(fitted.encoding.at(study.marks, study.test, day, cell))
    if len(np.unique(scores.round(4))) < 10:
        return None
    shape, _, scale = stats.invweibull.fit(scores.clip(1e-6).astype(float), floc=0)
    law, x = stats.invweibull(shape, scale=scale), np.linspace(scores.min(), scores.max(), 200)
    distance = float(stats.kstest(scores, law.cdf).statistic)
    return FrechetFit(scores, x, law.pdf(x), float(shape), distance)
