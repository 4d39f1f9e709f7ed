"""Where and when an alert threshold moves, and why it is flat when it does not."""

import numpy as np

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.policies import Budget, DynamicThreshold, Policy
from wildfire_engine.risk.model import Forecast
from wildfire_engine.study.study import Study

# A smaller change from one day to the next cannot be seen on the chart's logarithmic axis.
VISIBLE_RATIO = 1.1
STRETCH_DAYS, MARGIN_DAYS = 90, 7


def moves(alerts: Alerts) -> np.ndarray:
    """Mark, as days × cells, where the threshold differs visibly from the day before's."""
    level = np.log(np.broadcast_to(alerts.threshold, alerts.raised.shape).clip(1e-30))
    return np.abs(np.diff(level, axis=0, prepend=level[:1])) >= np.log(VISIBLE_RATIO)


def busiest_cell(alerts: Alerts, inside: np.ndarray) -> int | None:
    """Find the cell `inside` whose threshold moves on most days, or None if none moves."""
    days = moves(alerts).sum(axis=0) * inside
    return int(days.argmax()) if days.any() else None


def busiest_stretch(alerts: Alerts, cell: int) -> Period | None:
    """Find the stretch of days in which the cell's threshold moves most.

    Return None if it never moves, or if the whole period is no longer than a stretch.
    """
    moved = moves(alerts)[:, cell]
    if not moved.any() or len(moved) <= STRETCH_DAYS:
        return None
    held = np.convolve(moved, np.ones(STRETCH_DAYS - 2 * MARGIN_DAYS, int), "valid")
    best = np.flatnonzero(held == held.max())
    first = np.clip(best[len(best) // 2] - MARGIN_DAYS, 0, len(moved) - STRETCH_DAYS)
    return Period.of(days_after(alerts.period.start, int(first)), STRETCH_DAYS)


def threshold_note(
    study: Study, forecast: Forecast, alerts: Alerts, policy: Policy, cell: int
) -> str:
    """Say how often the cell's threshold moved, or why it did not."""
    moved = count(int(moves(alerts)[:, cell].sum()), "day")
    is_flat = not moves(alerts)[:, cell].any()
    if not isinstance(policy, DynamicThreshold):
        rule = "A daily budget" if isinstance(policy, Budget) else "A cost ratio"
        if is_flat:
            return f"The threshold is flat. {rule} sets one level for every cell and day."
        return "One threshold serves every cell. It rises only to keep within twice the budget."
    if not is_flat:
        return (
            f"The threshold moved on {moved} {alerts.period.phrase}. It rises after a false "
            "alarm, and resets when the risk falls sharply."
        )
    threshold, raised = alerts.threshold[:, cell], int(alerts.raised[:, cell].sum())
    if not study.scored:
        why = "no day of an outlook is yet known to be a false alarm, which is what raises it"
    elif raised:
        why = (
            f"the {count(raised, 'alert')} left it no higher: a false alarm lifts it only to the "
            "day before's risk ÷ a₁, and a sharp fall undoes that"
        )
    elif (forecast.rate[:, cell] > threshold).any():
        why = "δ or the screening held back every alert, so no false alarm raised it"
    else:
        why = "the risk never reached it, so no false alarm raised it"
    return f"The threshold is flat here because {why}."
