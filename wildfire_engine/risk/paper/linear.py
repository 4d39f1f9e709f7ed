"""LinearSTHawkes: f(m) = γᵀm."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.marks.encoding import Encoding
from wildfire_engine.risk.model import FittedModel, Forecast, Influence, RiskModel
from wildfire_engine.risk.paper.ground import SOLVERS, Ground, GroundSettings, fit_ground
from wildfire_engine.risk.paper.problem import LogLinearProblem
from wildfire_engine.risk.rate_curve import RateCurve, at_fires_and_anywhere, rate_curve
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class FittedHawkes(FittedModel):
    """The ground process times a mark factor whose mean over training events is 1."""

    floor = 1e-5

    ground: Ground
    encoding: Encoding
    curve: RateCurve | None = field(default=None, kw_only=True)

    @abstractmethod
    def mark_factor(self, marks: np.ndarray) -> np.ndarray:
        """Return the factor f(m) for each row of encoded marks."""

    def rates(self, study: Study, period: Period) -> np.ndarray:
        factor = self.mark_factor(self.encoding.over(study.marks, period))
        return self.ground.rates(study, period) * factor.reshape(len(period), -1)

    def with_curve(self, study: Study) -> Self:
        """Add the rising curve from intensity to rate that the paper's baselines get, for scoring.

        The paper only ranks by its intensity, so a likelihood of it would mostly judge our floor.
        """
        sample = at_fires_and_anywhere(study, lambda days: self.rates(study, days).clip(self.floor))
        return replace(self, curve=rate_curve(study, *sample))

    def as_scored(self, forecast: Forecast) -> Forecast:
        return replace(forecast, rate=self.curve(forecast.rate)) if self.curve else forecast

    @property
    def influence(self) -> Influence:
        return self.ground.influence

    def summary(self) -> dict[str, Any]:
        return super().summary() | {
            "ground_objective": self.ground.objective,
            "beta_at_bound": self.ground.beta_at_bound,
            "beta_converged": self.ground.converged,
        }


@dataclass(frozen=True)
class FittedLinear(FittedHawkes):
    """A fit of LinearSTHawkes. `weights` describes the columns of m, with their `gamma`."""

    weights: pd.DataFrame
    mean_score: float

    def mark_factor(self, marks: np.ndarray) -> np.ndarray:
        return marks @ (self.weights["gamma"].to_numpy() / self.mean_score).astype(np.float32)

    @property
    def effects(self) -> pd.DataFrame:
        return self.weights


def mark_problem(marks: np.ndarray) -> LogLinearProblem:
    """Pose the problem for γ: minimise −Σ log γᵀm_i + ‖γ‖₁ with ‖γ‖₂ ≤ 1.

    No mark is negative, so no optimal weight is either.
    """
    ones = np.ones((1, marks.shape[1]))
    block = np.zeros(len(marks), int)
    return LogLinearProblem(marks.astype(float), block, ones, ones > 0, ones[0] > 0, (slice(None),))


class PaperModel(GroundSettings, RiskModel):
    def training_days(self, study: Study) -> Period:
        """Return all the training days, as in the paper, even those before reporting began."""
        return study.train


@dataclass(frozen=True)
class LinearSTHawkes(PaperModel):
    """The paper's first model: a Hawkes process times a weighted sum of the marks.

    The intensity in cell k at time t, with marks m, is

        λ(t, k, m) = (μ_k + Σ_j α_{u_j, k} · β · exp(−β (t − t_j))) · γᵀm

    The sum is over earlier fires j, each at time t_j in cell u_j. μ is each cell's background rate
    a day, α the effect of a fire in one cell on another, and γ the weights of the marks. `fit`
    gives β as `beta` and γ as `gamma`.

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

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.fit(study, wf.LinearSTHawkes(beta=0.76))["beta"]
    0.76
    """

    label = "LinearSTHawkes"
    about = "The paper's model: cell-to-cell excitation times a weighted sum of the marks."

    def _fit(self, study: Study) -> FittedLinear:
        encoding = Encoding.learn(study.marks, study.held)
        marks = encoding.at(study.marks, study.held, *study.fires(study.held))
        gamma = SOLVERS[self.solver](mark_problem(marks))[0]
        weights = encoding.columns(study.marks).assign(gamma=gamma)
        return FittedLinear(
            fit_ground(study, self), encoding, weights, float((marks @ gamma).mean())
        ).with_curve(study)
