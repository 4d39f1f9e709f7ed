"""The paper's Algorithm 3, for all cells at once."""

import numpy as np

THRESHOLD_SPAN = 1.8


def _screening(past: np.ndarray, days: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's number of fire days, scaled to `days`, and the mean gap between them.

    With one fire, the gap is the whole period.
    """
    fires = past.sum(axis=0)
    span = len(past) - 1 - past[::-1].argmax(axis=0) - past.argmax(axis=0)
    return fires * days / len(past), np.where(fires > 1, span / (fires - 1).clip(1), len(past))


def run_dynamic_threshold(
    rate: np.ndarray,
    burning: np.ndarray,
    a1: float,
    a2: float,
    delta: float,
    past: np.ndarray | None = None,
    floor: float = 0.0,
    anchor: float | None = None,
    delay: int = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the alerts, and the threshold in force for each decision, both as days × cells.

    `burning` is revealed `delay` days after each decision, and may stop short of the last day.
    `past` marks the fire days of the validation period, and turns the screening questions on. A
    rate at the `floor` never alerts. As published, each cell's threshold starts from its first
    day's rate. With an `anchor`, every threshold starts there and never falls below it.
    """
    days, cells = rate.shape
    low = rate[0] / THRESHOLD_SPAN if anchor is None else np.full(cells, anchor, np.float32)
    high = low * THRESHOLD_SPAN**2
    step = (high - low) / days**1.5
    raised, met = np.zeros(rate.shape, bool), np.empty(rate.shape, np.float32)
    threshold, detections, last = low, np.zeros(cells), np.full(cells, -np.inf)
    quota, gap = (None, None) if past is None else _screening(past, days)
    for day, today in enumerate(rate):
        before = rate[max(day - 1, 0)]
        met[day] = threshold
        alert = (today > threshold) & (today > np.float32(floor))
        if day:
            alert &= np.abs(today - before) >= delta * before
        if quota is not None:
            # Has the cell burnt? Are its alerts still no more than its fires? Is another due?
            alert &= (quota > 0) & (detections <= quota) & (day - last >= gap)
        raised[day] = alert
        detections += alert
        last[alert] = day
        if 0 <= (judged := day - delay) < len(burning):
            said, came = raised[judged], burning[judged]
            wrong = said & ~came if judged else said != came
            moved = (threshold + np.where(said, step, -step)).clip(low, high)
            threshold = np.where(wrong, np.maximum(moved, before / a1), threshold)
        if day:
            threshold = np.where(today <= before / a2, np.maximum(today, anchor or 0), threshold)
    return raised, met
