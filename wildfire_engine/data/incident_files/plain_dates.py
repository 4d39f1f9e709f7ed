"""Dates that have no time of day, but that a GIS has written as a moment in UTC.

ArcGIS writes such a date as midnight UTC, or as the UTC time of the local midnight. Taken for a
real time, it moves a fire to another day and hides the column that has its time of day.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from wildfire_engine.data.tables.table import some
from wildfire_engine.data.values.clocks import DAY_SECONDS
from wildfire_engine.data.values.moments import Texts, TimeFormat, read_moments

HOUR = 3600
SAMPLE_ROWS = 2000
# A time of day is a filler if it is this many times as common as any real one.
EXCESS = 3
# The publisher's midnight is 23:00 or 01:00 in the next zone. A few such times may be real.
FEWEST_OFF_MIDNIGHT = 5


def _seconds_of_day(times: np.ndarray) -> np.ndarray:
    return times.astype("datetime64[s]").astype(np.int64) % DAY_SECONDS


def _commonest(seconds: np.ndarray) -> int:
    return int(np.bincount(seconds).max(initial=0))


def with_plain_dates(
    texts: Texts, form: TimeFormat, lon: np.ndarray, lat: np.ndarray
) -> tuple[Texts, int]:
    """Rewrite each moment that stands for a plain date as that date, and count them.

    A real moment is complete as it stands, so the time of day beside it is left blank.
    """
    if "time" not in texts:
        return texts, 0
    alone = {role: texts[role] for role in ("time", "other_time") if role in texts}
    form = replace(form, midnight_is_no_time=False)
    few = {role: some(values, SAMPLE_ROWS) for role, values in alone.items()}
    if np.isnan(read_moments(few, form).offset).all():  # most files, which need no second pass
        return texts, 0
    stamps = read_moments(alone, form)
    zoned = np.isfinite(stamps.offset) & ~np.isnat(stamps.written)
    local = stamps.local(lon, lat)[0]
    written, here = _seconds_of_day(stamps.written), _seconds_of_day(local)
    as_written = zoned & (written == 0)
    at_midnight = zoned & (here == 0)
    off_midnight = zoned & ~as_written & np.isin(here, (HOUR, DAY_SECONDS - HOUR))
    real = zoned & ~(as_written | at_midnight | off_midnight)
    excess = EXCESS * _commonest(written[real])

    def if_filler(rows: np.ndarray, fewest: int = 1) -> np.ndarray:
        common = _commonest(written[rows]) >= max(excess, fewest)
        return rows & (common or (rows.sum() >= fewest and rows.sum() > real.sum()))

    as_written = if_filler(as_written)
    shifted = if_filler(at_midnight) | if_filler(off_midnight, FEWEST_OFF_MIDNIGHT)
    if "clock" in texts and _commonest(written[real]) > max(0.9 * real.sum(), 1):
        as_written |= real  # one time for all, such as noon, beside the real times of day
    plain = as_written | shifted
    days = np.where(as_written, stamps.written, local + np.timedelta64(HOUR, "s"))
    dates = pd.Series(days.astype("datetime64[D]").astype(str), texts["time"].index, "str")
    own = (texts["time"] != "").to_numpy()
    rewritten = {
        role: values.mask(plain & (own if role == "time" else ~own), dates)
        for role, values in alone.items()
    }
    if "clock" in texts:
        rewritten["clock"] = texts["clock"].mask(zoned & ~plain, "")
    return {**texts, **rewritten}, int(plain.sum())
