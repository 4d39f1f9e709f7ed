"""The ways in which files count rain, and the amount that fell at each reading."""

import numpy as np
import pandas as pd

EACH = "amount of each reading"
RATE = "rate"
RUNNING = "running total"
PAST_HOUR = "total since the last hourly report"
SINCE_MIDNIGHT_UTC = "total since 00 UTC"
# ERA5 gives the last hour's rain, and ERA5-Land the total since 00 UTC, under the same name.
FORECAST = "as ECMWF's forecasts count it"
FORMS = (EACH, RATE, RUNNING, PAST_HOUR, SINCE_MIDNIGHT_UTC)

# A weighing gauge's total wavers by less than the first. After a reset, it starts under the second.
WAVER_MM, MOST_AFTER_RESET_MM = 2.0, 25.0
LONGEST_GAP = np.timedelta64(36, "h")


def share_of_drops(series: pd.Series) -> float:
    """Return how often a wet reading is followed by one under half its size. A total seldom is."""
    values = series.dropna().to_numpy()
    wet = values[:-1] > 0
    return float((values[1:] < values[:-1] / 2)[wet].mean()) if wet.any() else 0.0


def looks_like_a_total(series: pd.Series) -> bool:
    """Say whether a series behaves as a running total.

    A total stands still above zero for long spells, rises, and falls seldom but far.
    """
    values = series.dropna().to_numpy()
    steps = np.diff(values)[values[:-1] > 0]
    if len(steps) < 20 or (steps == 0).mean() <= 0.3 or not (steps > 0).any():
        return False
    drops = share_of_drops(series)
    return bool(drops < 0.12 and (steps < 0).mean() - drops < 0.02)


def _forecast_day(time: np.ndarray) -> np.ndarray:
    """Return the UTC day that each reading belongs to. That at 00 UTC closes the day before."""
    return (time - np.timedelta64(1, "s")).astype("datetime64[D]")


def never_falls_within_a_day(series: pd.Series) -> bool:
    """Say whether a series, indexed by UTC, hardly ever falls between one midnight and the next."""
    series = series.dropna()
    values, day = series.to_numpy(), _forecast_day(series.index.to_numpy())
    telling = (day[1:] == day[:-1]) & (values[:-1] > values.max(initial=0) / 100)
    falls = (values[1:] < 0.9 * values[:-1])[telling]
    return bool(telling.any() and np.ptp(values) > 0 and falls.mean() < 0.02)


def amounts(form: str, site: np.ndarray, time: np.ndarray, mm: np.ndarray) -> np.ndarray:
    """Return the rain that fell since each previous reading. Rows are in order of site and time."""
    if form == PAST_HOUR:
        mm = _with_dry_hours(site, mm)
    result, known = np.full(len(mm), np.nan), np.isfinite(mm)
    if known.any():
        rises = {RUNNING: _rises, PAST_HOUR: _once_an_hour, SINCE_MIDNIGHT_UTC: _since_midnight}
        result[known] = rises[form](site[known], time[known], mm[known])
    return result


def _starts(*keys: np.ndarray) -> np.ndarray:
    """Mark the rows on which any of the keys differs from the row before."""
    return np.r_[True, np.any([key[1:] != key[:-1] for key in keys], axis=0)]


def _rises_within(starts: np.ndarray, total: np.ndarray) -> np.ndarray:
    """Return the rises of a total that begins again at each of `starts`.

    They are counted from the highest value so far, so a total that wavers gives no rain.
    """
    highest = pd.Series(total).groupby(starts.cumsum()).cummax().to_numpy()
    return np.where(starts, total, np.diff(highest, prepend=0))


def _rises(site: np.ndarray, time: np.ndarray, total: np.ndarray) -> np.ndarray:
    unknown = _starts(site) | (np.diff(time, prepend=time[0]) > LONGEST_GAP)
    before, after = np.roll(total, 1), np.roll(total, -1)
    # A total that drops out for one reading, and is back at the next, was not reset.
    dropout = ~unknown & (before > MOST_AFTER_RESET_MM) & (total < before / 2) & (after >= before)
    total = np.where(dropout, before, total)
    before = np.roll(total, 1)
    emptied = total < before / 2
    starts = unknown | emptied | (total < before - WAVER_MM)
    rises = _rises_within(starts, total)
    rises[starts & ~(emptied & (total <= MOST_AFTER_RESET_MM))] = 0
    return np.where(unknown, np.nan, rises)


def _with_dry_hours(site: np.ndarray, mm: np.ndarray) -> np.ndarray:
    """Fill blanks with 0 at stations that report rain but never a zero, as those are dry hours."""
    least = pd.Series(mm).groupby(site).transform("min").to_numpy()
    return np.where(np.isnan(mm) & (least > 0), 0, mm)


def _once_an_hour(site: np.ndarray, time: np.ndarray, total: np.ndarray) -> np.ndarray:
    """Turn totals since the last routine hourly report into amounts.

    Special reports repeat the rain since the routine one, whose minute is the commonest.
    """
    minutes = time.astype("datetime64[m]").astype(np.int64)
    tally = np.zeros((site.max() + 1, 60))
    np.add.at(tally, (site, minutes % 60), 1)
    tally[:, ::5] *= 0.8  # five-minute data must not outvote a routine report at :53
    hour = -((tally.argmax(axis=1)[site] - minutes) // 60)
    return _rises_within(_starts(site, hour), total)


def _since_midnight(site: np.ndarray, time: np.ndarray, total: np.ndarray) -> np.ndarray:
    rises = _rises_within(_starts(site, _forecast_day(time)), total)
    # A first reading holds the rain of hours that the file does not cover.
    first_hour = time - _forecast_day(time) <= np.timedelta64(1, "h")
    return np.where(_starts(site) & ~first_hour, np.nan, rises)
