"""When each row happened, and what that is on the clock of its place."""

import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.data.options import DATE_ORDERS
from wildfire_engine.data.values.clocks import ZONE_HOURS, parse_clocks
from wildfire_engine.data.values.dates import Stamps, parse_stamps
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.geo.zones import time_zones

LOCAL = "local"
BY_OFFSETS = "the times themselves"
Texts = Mapping[str, pd.Series]  # a table's columns, by role


@dataclass(frozen=True)
class TimeFormat:
    """How a table writes its dates and times.

    `zone` is the clock of times that state no offset: LOCAL, `UTC` or an IANA name.
    """

    order: str = "dmy"
    clock_form: str = ""
    zone: str = LOCAL
    zone_evidence: str = ""
    trusts_offsets: bool = True
    midnight_is_no_time: bool = False

    def label(self, *, ordered: bool) -> str:
        """Describe the format for the user, with the order of the date if `ordered`.

        Dates with no time of day are on no clock, and have no `zone_evidence`.
        """
        clock = "stated offsets" if self.zone_evidence == BY_OFFSETS else f"{self.zone} clock"
        order = DATE_ORDERS[self.order].lower() if ordered else ""
        return ", ".join(filter(None, [order, clock if self.zone_evidence else ""]))


@dataclass(frozen=True)
class Moments:
    """The time of each row.

    `written` is on the file's clock, which is `offset` seconds east of UTC, or local if NaN.
    """

    written: np.ndarray
    has_hour: np.ndarray
    offset: np.ndarray
    year_repaired: np.ndarray

    @property
    def universal(self) -> np.ndarray:
        """Return the times in UTC, or as written where the offset is not known."""
        return self.written - np.nan_to_num(self.offset).astype("timedelta64[s]")

    def local(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """Return the times on each row's own clock, and the zones that rows were moved to."""
        placed = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
        moving = np.isfinite(self.offset) & ~np.isnat(self.written) & placed
        if not moving.any():
            return self.written, []
        zones = time_zones(lon[moving], lat[moving])
        times = self.written.copy()
        times[moving] = on_clocks(self.universal[moving], zones)
        return times, list(zones.categories)


def on_clocks(universal: np.ndarray, zones: pd.Categorical) -> np.ndarray:
    local = np.empty_like(universal)
    for code, zone in enumerate(zones.categories):
        rows = zones.codes == code
        times = pd.DatetimeIndex(universal[rows], tz="UTC")
        local[rows] = times.tz_convert(clock_named(zone)).tz_localize(None)
    return local


def clock_named(zone: str) -> zoneinfo.ZoneInfo:
    try:
        return zoneinfo.ZoneInfo("UTC" if zone.upper() == "UTC" else zone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise WildfireError(
            f"{zone!r} is not a time zone. Use local, UTC or a name like Europe/Lisbon."
        ) from None


def offsets_of(zone: str, written: np.ndarray) -> np.ndarray:
    """Return a zone's seconds east of UTC at times written on it, or NaN for the local clock."""
    if zone == LOCAL:
        return np.full(len(written), np.nan)
    times = pd.DatetimeIndex(written)
    aware = times.tz_localize(clock_named(zone), np.zeros(len(times), bool), "shift_forward")
    return (times - aware.tz_convert(None)).total_seconds().to_numpy()


def dates_of(texts: Texts) -> pd.Series:
    """Return the column of dates, with the other date standing in where it is blank."""
    dates = texts["time"]
    return dates.mask(dates == "", texts["other_time"]) if "other_time" in texts else dates


def _stamps(texts: Texts, order: str) -> Stamps:
    if "time" in texts:
        return parse_stamps(dates_of(texts), order)
    year, day = (texts[role].str.removesuffix(".0") for role in ("year", "day"))
    if "month" in texts:
        return parse_stamps(day + "/" + texts["month"].str.removesuffix(".0") + "/" + year, "dmy")
    new_year = parse_stamps(year + "-01-01", "ymd")
    ordinal = pd.Series(parse_numbers(day)).where(lambda n: n.between(1, WHOLE_YEAR_DAYS + 1))
    days = (new_year.day + pd.to_timedelta(ordinal - 1, unit="D").to_numpy()).astype(
        "datetime64[D]"
    )
    days[days.astype("datetime64[Y]") != new_year.day] = np.datetime64("NaT", "D")
    return Stamps(days, new_year.seconds, new_year.offset, np.zeros(len(days), bool))


def read_moments(texts: Texts, form: TimeFormat) -> Moments:
    stamps = _stamps(texts, form.order)
    seconds, offset = stamps.seconds, stamps.offset
    if form.midnight_is_no_time:
        seconds = np.where(seconds == 0, np.nan, seconds)
    if "clock" in texts:
        clock, clock_offset = parse_clocks(texts["clock"], form.clock_form)
        if "minute" in texts:
            clock = clock + 60 * np.nan_to_num(parse_numbers(texts["minute"]))
        seconds = np.where(np.isnan(clock), seconds, clock)
        offset = np.where(np.isnan(clock), offset, clock_offset)
    has_hour = np.isfinite(seconds)
    written = stamps.day + np.nan_to_num(seconds).astype("timedelta64[s]")

    if "zone" in texts:
        named = 3600 * texts["zone"].str.lower().map(ZONE_HOURS).to_numpy(float)
        offset = np.where(np.isnan(offset), named, offset)
    if not form.trusts_offsets:
        offset = np.full(len(written), np.nan)
    offset = np.where(np.isnan(offset), offsets_of(form.zone, written), offset)
    # No change of clock may move a date that has no time.
    return Moments(written, has_hour, np.where(has_hour, offset, np.nan), stamps.year_repaired)
