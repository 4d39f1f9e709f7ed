"""Rules that turn a forecast into alerts. Each learns from the validation period alone."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.dynamic_threshold import run_dynamic_threshold
from wildfire_engine.risk.model import Forecast
from wildfire_engine.study.study import Study

A1_CHOICES, A2_CHOICES = (0.8, 1.0, 1.2), (1.1, 1.5, 3.0)


def _above(forecast: Forecast, threshold: float, why: str) -> Alerts:
    rate = np.float32(max(threshold, forecast.floor))
    setting = f"Alert where the chance is above {-100 * np.expm1(-rate):.2g}%, {why}."
    return Alerts(forecast.period, forecast.rate > rate, np.full((1, 1), rate), setting)


@dataclass(frozen=True)
class Budget:
    """So many cells a day on average: more on dangerous days, none on safe ones."""

    cells_a_day: float = 10.0

    def __post_init__(self) -> None:
        if not 0 < self.cells_a_day < np.inf:
            raise WildfireError("The budget must be more than 0 cells a day.")

    def alerts(self, study: Study, forecast: Forecast, validation: Forecast) -> Alerts:
        share = self.cells_a_day / len(study.grid)
        threshold = np.quantile(validation.rate, 1 - share, method="lower") if share < 1 else 0
        why = f"set to spend {self.cells_a_day:g} cells a day in {validation.period}"
        return _above(forecast, float(threshold), why)


@dataclass(frozen=True)
class CostRatio:
    """A fire with no alert costs `ratio` times as much as alerting one cell for one day."""

    ratio: float = 100.0

    def __post_init__(self) -> None:
        if not 0 < self.ratio < np.inf:
            raise WildfireError("The cost ratio must be more than 0.")

    def alerts(self, study: Study, forecast: Forecast, validation: Forecast) -> Alerts:
        ranked = np.sort(validation.rate, axis=None)
        at_fires = np.sort(validation.rate[study.counts(validation.period) > 0])
        # The best threshold lies just under some fire's rate, or over every rate.
        candidates = np.r_[np.inf, np.nextafter(at_fires[::-1], np.float32(0))]
        spent = len(ranked) - np.searchsorted(ranked, candidates, side="right")
        missed = np.searchsorted(at_fires, candidates, side="right")
        threshold = candidates[np.argmin(spent + self.ratio * missed)]
        return _above(forecast, float(threshold), f"which cost least in {validation.period}")


@dataclass(frozen=True)
class DynamicThreshold:
    """Algorithm 3. `a1` and `a2`, if left out, are those with the best pooled validation F1."""

    a1: float | None = None
    a2: float | None = None
    delta: float = 0.05
    screening: bool = True

    def __post_init__(self) -> None:
        if any(a is not None and not 0 < a < np.inf for a in (self.a1, self.a2)):
            raise WildfireError("a₁ and a₂ must be more than 0.")
        if not 0 <= self.delta < np.inf:
            raise WildfireError("δ must be 0 or more.")

    def alerts(self, study: Study, forecast: Forecast, validation: Forecast) -> Alerts:
        burnt = study.counts(validation.period) > 0
        earlier = study.for_validation().learning
        screen_before = study.counts(earlier)[-len(burnt) :] > 0

        def run(
            rate: np.ndarray, truth: np.ndarray, a: tuple[float, float], past: np.ndarray
        ) -> tuple[np.ndarray, np.ndarray]:
            return run_dynamic_threshold(
                rate, truth, *a, self.delta, past if self.screening else None, forecast.floor
            )

        def pooled_f1(a: tuple[float, float]) -> float:
            raised, _ = run(validation.rate, burnt, a, screen_before)
            return 2 * (raised & burnt).sum() / max(raised.sum() + burnt.sum(), 1)

        choices = product(
            [self.a1] if self.a1 else A1_CHOICES, [self.a2] if self.a2 else A2_CHOICES
        )
        a1, a2 = max(choices, key=pooled_f1)
        truth = study.counts(study.scored) > 0 if study.scored else burnt[:0]
        raised, threshold = run(forecast.rate, truth, (a1, a2), burnt)
        learnt = [name for name, given in (("a₁", self.a1), ("a₂", self.a2)) if not given]
        origin = f"; {listing(learnt)} chosen on {validation.period}" if learnt else ""
        return Alerts(forecast.period, raised, threshold, f"a₁ = {a1:g} and a₂ = {a2:g}{origin}.")


Policy = DynamicThreshold | Budget | CostRatio
