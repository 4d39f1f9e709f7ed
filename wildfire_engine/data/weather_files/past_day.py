"""Columns that look back 24 hours from each reading, told by how their values behave.

Taken for readings of the hour, they count each shower 24 times and carry a hot day into the next.
Every series here holds one site's values, indexed by time in order.
"""

import numpy as np
import pandas as pd

LABEL = "of the last 24 hours"
# How each kind of reading is summed up over a day.
SUMMARIES = {"tmax_c": "max", "rh_min": "min", "wind_ms": "mean", "precip_mm": "sum"}
# A value stays in such a column for about a day, give or take a few missed readings.
SHORTEST_STAY, LONGEST_STAY = np.timedelta64(20, "h"), np.timedelta64(27, "h")
# A reading from this hour on covers nearly the same hours as its calendar day.
EVENING = 18


def column_of(role: str) -> str:
    """Name a role's column of such readings, before they are made into days."""
    return f"{role} {LABEL}"


def sums_up(role: str, series: pd.Series, other: pd.Series) -> bool:
    """Say whether `series` is much more like the last 24 hours of `other` than like `other`."""
    if other.count() < 0.8 * series.count():
        return False
    summary = other.rolling("24h").agg(SUMMARIES[role])
    return bool((series - summary).abs().mean() < 0.5 * (series - other).abs().mean())


def _runs(values: np.ndarray, time: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the value, the duration and the number of readings of each run of equal values."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    lasted = np.diff(np.r_[time[starts], time[-1:]])
    return values[starts], lasted, np.diff(np.r_[starts, len(values)])


def _mostly_a_day(lasted: np.ndarray) -> bool:
    return len(lasted) > 0 and bool((lasted >= SHORTEST_STAY).mean() >= 0.8)


def looks_back(role: str, series: pd.Series) -> bool:
    """Say whether each reading of a series covers the last 24 hours.

    If so, each peak of an extreme, and each spell of rain, lasts a day and mostly stands still.
    """
    series = series.dropna()
    if len(series) < 4 or role == "wind_ms":
        return False
    values, time = series.to_numpy(), series.index.to_numpy()
    level, lasted, readings = _runs(-values if role == "rh_min" else values, time)
    if role != "precip_mm":
        peaks = (level[1:-1] > level[:-2]) & (level[1:-1] > level[2:])
        return _mostly_a_day(lasted[1:-1][peaks]) and len(level) <= len(values) / 2
    wet = level > 0
    is_wet, spells, _ = _runs(values > 0, time)
    # A running total stands still for many days on end.
    stuck = readings[wet & (lasted > LONGEST_STAY)].sum()
    return (
        _mostly_a_day(spells[1:-1][is_wet[1:-1]])
        and wet.sum() <= 0.7 * readings[wet].sum()
        and stuck <= 0.2 * readings[wet].sum()
    )


def last_of_each_day(
    site: np.ndarray, day: np.ndarray, hour: np.ndarray, readings: np.ndarray
) -> np.ndarray:
    """Find the rows that close their day, among rows in order of site and time.

    Such a row is of the evening, unless its site is never read so late.
    """
    rows = np.flatnonzero(np.isfinite(readings))
    latest = pd.Series(hour[rows]).groupby(site[rows]).transform("max").to_numpy()
    rows = rows[hour[rows] >= np.minimum(latest, EVENING)]
    is_last = np.ones(len(rows), bool)
    is_last[:-1] = (np.diff(site[rows]) != 0) | (day[rows][1:] != day[rows][:-1])
    return rows[is_last]
