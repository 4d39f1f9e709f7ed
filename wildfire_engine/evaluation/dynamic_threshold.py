"""The paper's Algorithm 3, for all cells at once."""

import numpy as np

THRESHOLD_SPAN = 1.8


def run_dynamic_threshold(
    rate: np.ndarray,
    burning: np.ndarray,
    a1: float,
    a2: float,
    delta: float,
    past_rate: np.ndarray | None = None,
    floor: float = 0.0,
) -> tuple[np.ndarray, np.ndarray]:
    """The alerts, and the threshold that each day's decision met, as days × cells.

    `burning` is revealed after each decision, and may stop short of the last day. `past_rate`,
    each cell's fire days per day in the validation period, turns the screening questions on.
    A rate at the `floor` never alerts.
    """
    days, cells = rate.shape
    low, high = rate[0] / THRESHOLD_SPAN, rate[0] * THRESHOLD_SPAN
    step = (high - low) / days**1.5
    raised, met = np.zeros(rate.shape, bool), np.empty(rate.shape, np.float32)
    threshold, detections, last = low, np.zeros(cells), np.full(cells, -np.inf)
    for day, today in enumerate(rate):
        before = rate[max(day - 1, 0)]
        met[day] = threshold
        alert = (today > threshold) & (today > np.float32(floor))
        if day:
            alert &= np.abs(today - before) >= delta * before
        if past_rate is not None:
            # Has the cell burnt? Are its alerts still no more than its fires? Is another due?
            alert &= (past_rate > 0) & (detections <= past_rate * days + 1e-9)
            alert &= (day - last) * past_rate.clip(1e-12) >= 1 - 1e-9
        raised[day] = alert
        detections += alert
        last[alert] = day
        if day < len(burning):
            wrong = alert & ~burning[day] if day else alert != burning[day]
            moved = (threshold + np.where(alert, step, -step)).clip(low, high)
            threshold = np.where(wrong, np.maximum(moved, before / a1), threshold)
        if day:
            threshold = np.where(today <= before / a2, today, threshold)
    return raised, met
