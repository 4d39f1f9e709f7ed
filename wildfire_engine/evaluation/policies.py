"""Rules that turn a forecast into alerts. Each learns from the validation period alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.base.text import count, listing
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.dynamic_threshold import run_dynamic_threshold
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.study import Study

A1_CHOICES, A2_CHOICES = (0.8, 1.0, 1.2), (1.1, 1.5, 3.0)
# The anchors tried are the thresholds that raise this many alerts for each fire day of validation.
ALERTS_A_FIRE = (1.5, 2, 3, 4)
MOST_OVERSPEND = 2.0
NEVER_REACHED = 1e9  # stands for an infinite threshold, which has no steps
RULES = ("dynamic", "published")
_Knobs = tuple[float, float, float | None]  # a₁, a₂ and the anchor


def on_scale_of(own: Forecast, held_out: Forecast) -> Forecast:
    """Give the held-out model's ranking of the validation days the final model's rates for them.

    Two fits can rank alike at different levels, and a threshold has to suit the final one.
    """
    rate = np.empty(own.rate.size, np.float32)
    order = np.lexsort((own.rate.ravel(), held_out.rate.ravel()))
    rate[order] = np.sort(own.rate, axis=None)
    return replace(own, rate=rate.reshape(own.rate.shape))


def _spending(validation: Forecast, alerts: float) -> float:
    """Find the lowest threshold that raises at most this many alerts on the validation days."""
    share = alerts / validation.rate.size
    return float(np.quantile(validation.rate, 1 - share, method="lower")) if share < 1 else 0.0


def _above(forecast: Forecast, threshold: float, why: str) -> Alerts:
    rate = np.float32(max(threshold, forecast.floor))
    setting = f"Alert where the chance is above {_chance(rate)}, {why}."
    return Alerts(forecast.period, forecast.rate > rate, np.full((1, 1), rate), setting)


def _chance(rate: float | np.float32) -> str:
    return f"{100 * chance_of(rate):.2g}%" if rate >= 1e-6 else "nearly 0%"


@dataclass(frozen=True)
class Budget:
    """A rule that alerts `cells_a_day` on average: more on dangerous days, none on safe ones.

    No 365 days spend over twice the budget: on a day that would, only the riskiest cells alert.
    """

    cells_a_day: float = 10.0

    def __post_init__(self) -> None:
        if not 0 < self.cells_a_day < np.inf:
            raise WildfireError("The budget must be more than 0 cells a day.")

    def alerts(self, study: Study, forecast: Forecast, validation: Forecast) -> Alerts:
        threshold = _spending(validation, self.cells_a_day * len(validation.period))
        why = (
            f"which alerted {self.cells_a_day:g} cells a day on average {validation.period.phrase}"
        )
        alerts = _above(forecast, threshold, why)
        before = (validation.rate > alerts.threshold).sum(axis=1)
        return self._capped(alerts, forecast.rate, before)

    def _capped(self, alerts: Alerts, rate: np.ndarray, before: np.ndarray) -> Alerts:
        """Raise the threshold on any day that would take a year's alerts over twice the budget.

        `before` is what the validation days would have spent, which paces the first year.
        """
        allowed, earlier = MOST_OVERSPEND * self.cells_a_day * WHOLE_YEAR_DAYS, WHOLE_YEAR_DAYS - 1
        spent = np.r_[np.full(earlier, self.cells_a_day), before][-earlier:].tolist()
        threshold = np.repeat(alerts.threshold, len(rate), axis=0)
        for day, today in enumerate(rate):
            room = max(int(allowed - sum(spent[-earlier:])), 0)
            if alerts.raised[day].sum() > room:
                threshold[day] = np.sort(today)[-room - 1]
            spent.append(int((today > threshold[day]).sum()))
        held = int((threshold > alerts.threshold).sum())
        note = f" It was higher on {count(held, 'day')}, to keep within twice the budget."
        setting = alerts.setting + (note if held else "")
        return Alerts(alerts.period, rate > threshold, threshold, setting)


@dataclass(frozen=True)
class CostRatio:
    """A rule that alerts above the threshold that cost least in validation.

    A fire with no alert costs `ratio` times as much as alerting one cell for one day.
    """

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
    """A rule that moves each cell's threshold by Algorithm 3's feedback.

    Thresholds start from an anchor learnt in validation or, if `published`, from each cell's first
    day. Settings left as None are chosen by pooled validation F1. Only the published form screens
    by default.
    """

    a1: float | None = None
    a2: float | None = None
    delta: float = 0.05
    screening: bool | None = None
    published: bool = False
    anchor: Budget | CostRatio | None = None

    def __post_init__(self) -> None:
        if any(a is not None and not 0 < a < np.inf for a in (self.a1, self.a2)):
            raise WildfireError("a₁ and a₂ must be more than 0.")
        if not 0 <= self.delta < np.inf:
            raise WildfireError("δ must be 0 or more.")
        if self.published and self.anchor:
            raise WildfireError(
                "The published rule starts from each cell's first day, so it takes no budget or "
                "cost ratio. Use --rule dynamic."
            )

    def alerts(self, study: Study, forecast: Forecast, validation: Forecast) -> Alerts:
        burnt = study.counts(validation.period) > 0
        earlier = study.counts(study.for_validation().learning)[-len(burnt) :] > 0
        screening = self.published if self.screening is None else self.screening

        def run(
            rate: np.ndarray, truth: np.ndarray, past: np.ndarray, knobs: _Knobs
        ) -> tuple[np.ndarray, np.ndarray]:
            a1, a2, anchor = knobs
            screen = past if screening else None
            return run_dynamic_threshold(
                rate,
                truth,
                a1,
                a2,
                self.delta,
                screen,
                forecast.floor,
                anchor,
                study.counted.days_unknown,
            )

        def pooled_f1(knobs: _Knobs) -> float:
            raised, _ = run(validation.rate, burnt, earlier, knobs)
            return 2 * (raised & burnt).sum() / max(raised.sum() + burnt.sum(), 1)

        fixed = self.anchor.alerts(study, forecast, validation) if self.anchor else None
        anchors: list[float | None] = [None]
        if fixed:
            anchors = [min(float(fixed.threshold.min()), NEVER_REACHED)]
        elif not self.published:
            anchors = [_spending(validation, n * burnt.sum()) for n in ALERTS_A_FIRE]
        knobs = self._best(anchors, pooled_f1)
        truth = study.counts(study.scored) > 0 if study.scored else burnt[:0]
        raised, threshold = run(forecast.rate, truth, burnt, knobs)
        if fixed:
            raised, threshold = raised & fixed.raised, np.maximum(threshold, fixed.threshold)
        return Alerts(forecast.period, raised, threshold, self._setting(knobs, validation))

    def _best(self, anchors: list[float | None], merit: Callable[[_Knobs], float]) -> _Knobs:
        a1s, a2s = [self.a1] if self.a1 else A1_CHOICES, [self.a2] if self.a2 else A2_CHOICES
        *_, anchor = max(product(a1s[-1:], a2s[:1], anchors), key=merit)
        return max(product(a1s, a2s, [anchor]), key=merit)

    def _setting(self, knobs: _Knobs, validation: Forecast) -> str:
        a1, a2, anchor = knobs
        given = {"the start": self.published, "a₁": self.a1, "a₂": self.a2}
        learnt = listing(name for name, value in given.items() if not value)
        start = "each cell's first day" if anchor is None else f"a chance of {_chance(anchor)}"
        origin = f"; {learnt} chosen on {validation.period}" if learnt else ""
        return f"Thresholds start from {start}, with a₁ = {a1:g} and a₂ = {a2:g}{origin}."


Policy = DynamicThreshold | Budget | CostRatio


def policy_of(
    rule: str | None = None,
    budget: float | None = None,
    cost_ratio: float | None = None,
    screening: bool | None = None,
) -> Policy:
    """Build the alert policy that a user's options describe.

    A budget or a cost ratio alone is one fixed threshold. With a rule, it is that rule's anchor.
    """
    if budget is not None and cost_ratio is not None:
        raise WildfireError("Give --budget or --cost-ratio, not both.")
    if rule is not None and rule not in RULES:
        raise WildfireError(f"The rule must be {listing(RULES, 'or')}, not {rule!r}.")
    fixed = Budget(budget) if budget is not None else None
    anchor = CostRatio(cost_ratio) if cost_ratio is not None else fixed
    if anchor and rule is None:
        return anchor
    return DynamicThreshold(screening=screening, published=rule == "published", anchor=anchor)
