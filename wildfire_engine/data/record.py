"""Which days a list of incidents really covers, and where its reporting changes."""

from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.incidents import Incidents

STRAY_SHARE = 0.01
STRAY_GAP_DAYS = 400
# A shorter silence sets dates apart only if it would usually have held this many incidents.
STRAY_GAP_INCIDENTS = 50
SHORTEST_HOLE_DAYS = 90
MAJOR_REPORTER_SHARE = 0.1
# A month that usually has at least SHORT_USUAL reports is short if it has under this share of them.
SHORT_SHARE, SHORT_USUAL = 0.25, 8
JUMP_FACTOR = 1.8


def bulk_period(days: np.ndarray, shortest_gap: int = 60) -> Period:
    """Return the period that sorted days span, leaving out a few that lie far from the rest."""
    spare = min(max(int(STRAY_SHARE * len(days)), 3), len(days) // 8)
    gaps = np.diff(days).astype(int)
    longest_usual = gaps[spare : len(gaps) - spare].max(initial=0)
    telling = STRAY_GAP_INCIDENTS * gaps[spare : len(gaps) - spare].sum() / len(days)
    far = max(3 * longest_usual, shortest_gap, min(telling, STRAY_GAP_DAYS))
    far = min(far, max(telling, STRAY_GAP_DAYS))
    breaks = np.flatnonzero(gaps > far) + 1
    first = max([0, *breaks[breaks <= spare]])
    stop = min([len(days), *breaks[breaks >= len(days) - spare]])
    return Period(days[first].item(), days[stop - 1].item())


def longest_likely_silence(days: np.ndarray) -> int:
    """Return the most days without a fire that are plausible in a record of these sorted days."""
    gaps = np.diff(days[days >= np.datetime64(bulk_period(days).start)]).astype(int)
    return max(2 * int(gaps.max(initial=0)), SHORTEST_HOLE_DAYS)


def _monthly(frame: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return each month's count, and the median count of that month of the year."""
    counts = frame.resample("MS", on="time").size()
    return counts, counts.groupby(counts.index.month).transform("median")


def reporting_start(incidents: Incidents, span: Period) -> date:
    """Find the day from which the record looks complete. The days before are not fire-free."""
    frame = incidents.within(span).frame
    if frame.empty:
        return span.start
    starts = [span.start]
    for _, times in frame[frame["utility"] != ""].groupby("utility")["time"]:
        wait = span.index(times.min().date())
        overdue = wait * len(times) / len(span) > 2 * SHORT_USUAL  # fires it should have filed
        if len(times) >= MAJOR_REPORTER_SHARE * len(frame) and overdue and wait < len(span) / 3:
            starts.append(times.min().date())
    counts, usual = _monthly(frame)
    normal = np.flatnonzero((counts >= SHORT_SHARE * usual) & (usual >= SHORT_USUAL))
    if len(normal) and 1 < normal[0] < len(counts) / 3:
        missing = (usual - counts).iloc[: normal[0]].sum()
        if missing > 2 * SHORT_USUAL:
            starts.append(counts.index[normal[0]].date())
    return max(starts)


def reporting_warnings(incidents: Incidents, span: Period | None = None) -> list[str]:
    """Warn where reporting starts late, stops or jumps."""
    span = span or bulk_period(incidents.days)
    frame = incidents.within(span).frame
    warnings = []
    if strays := len(incidents) - len(frame):
        warnings.append(f"{count(strays, 'incident')} far outside {span} will not be modelled.")
    start = reporting_start(incidents, span)
    if start > span.start:
        warnings.append(
            f"Reporting looks incomplete before {Period.of(start)}; the calibrated model and "
            "climatology learn from then on."
        )
    counts, usual = _monthly(frame[frame["time"] >= pd.Timestamp(start)])
    silent = counts.index[1:-1][((counts == 0) & (usual >= SHORT_USUAL)).iloc[1:-1]]
    if len(silent):
        warnings.append(
            f"Reporting may have stopped: {count(len(silent), 'usually busy month')} with no "
            f"incident, from {silent[0]:%B %Y}. Such months count as fire-free."
        )
    for utility, times in frame[frame["utility"] != ""].groupby("utility")["time"]:
        overdue = (span.end - times.max().date()).days * len(times) / len(span) > 50
        if overdue and len(times) >= MAJOR_REPORTER_SHARE * len(frame):
            warnings.append(f"Reports from {utility} stop on {Period.of(times.max().date())}.")
    years = counts.groupby(counts.index.year).agg(["sum", "size"]).query("size == 12")["sum"]
    jumps = [
        f"from {before:,} in {year - 1} to {after:,} in {year}"
        for (_, before), (year, after) in pairwise(years.items())
        if max(before, after) >= 50 and max(before, after) > JUMP_FACTOR * min(before, after)
    ]
    if jumps:
        warnings.append(
            f"Incidents jump {listing(jumps)}. If reporting changed, train on the later years only."
        )
    return warnings
