"""When each row's fire started, on the clock of its place."""

import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.incident_files.layouts import Layout
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.dates import parse_clocks
from wildfire_engine.data.tables.moments import read_stamps
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import UTC_WORDS
from wildfire_engine.geo.places import time_zones

# What a zero or a blank becomes in Unix and in Excel.
PLACEHOLDER_DAYS = np.array(
    ["1969-12-31", "1970-01-01", "1899-12-30", "1899-12-31", "1900-01-01"], "datetime64[D]"
)


@dataclass(frozen=True)
class Timing:
    """`repair` and `fault` give a reason for each row, or "". A row with a fault is unusable."""

    time: np.ndarray
    has_hour: np.ndarray
    repair: np.ndarray
    fault: np.ndarray
    notes: tuple[str, ...]


def _offsets(zone: str, written: np.ndarray) -> np.ndarray:
    """Seconds east of UTC of a named clock, at times written on it."""
    try:
        clock = zoneinfo.ZoneInfo("UTC" if zone.upper() == "UTC" else zone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise WildfireError(
            f"{zone!r} is not a time zone. Use local, UTC or a name like Europe/Lisbon."
        ) from None
    times = pd.DatetimeIndex(written)
    aware = times.tz_localize(clock, np.zeros(len(times), bool), "shift_forward")
    return (times - aware.tz_convert(None)).total_seconds().to_numpy()


def _faults(day: np.ndarray, blank: np.ndarray) -> np.ndarray:
    placeholder = np.isin(day, PLACEHOLDER_DAYS)
    if (day[~placeholder] < np.datetime64("1971-01-01")).sum() > placeholder.sum():
        placeholder &= day < np.datetime64("1901-01-01")  # a record that really goes back so far
    future = day > np.datetime64(date.today()) + 1
    faults = {
        "no date": blank,
        "unreadable date": np.isnat(day),
        "placeholder date (such as 1969-12-31)": placeholder,
        "date in the future": future & (future.mean() < 0.2),
    }
    return np.select(list(faults.values()), list(faults), "")


def read_timing(
    table: Table,
    columns: Mapping[str, str],
    layout: Layout,
    options: ReadOptions,
    position: tuple[np.ndarray, np.ndarray],
) -> Timing:
    """`position` is NaN for rows without a usable one."""
    dated_by = columns.get("time") or columns["year"]
    written = table.cells[dated_by]
    borrowed = np.zeros(len(written), bool)
    if {"time", "other_time"} <= columns.keys():
        other = table.cells[columns["other_time"]]
        borrowed = ((written == "") & (other != "")).to_numpy()
        written = written.mask(borrowed, other)
        table = replace(table, cells=table.cells.assign(**{dated_by: written}))
    stamps = read_stamps(table, columns, options.date_order, layout.date_order)
    seconds, offset, notes = stamps.seconds, stamps.offset, stamps.notes
    if "clock" in columns:
        clock, clock_offset = parse_clocks(table.cells[columns["clock"]])
        seconds = np.where(np.isnan(clock), seconds, clock)
        offset = np.where(np.isnan(clock), offset, clock_offset)
    has_hour = np.isfinite(seconds)
    time = stamps.day + np.nan_to_num(seconds).astype("timedelta64[s]")

    says_utc = any(table.words(columns[r]) & UTC_WORDS for r in ("time", "clock") if r in columns)
    zone = options.timezone or ("UTC" if says_utc else layout.timezone)
    if layout.ignore_offsets or options.timezone == "local":
        offset = np.full(len(time), np.nan)
    if zone != "local":
        offset = np.where(np.isnan(offset), _offsets(zone, time), offset)
    moving = has_hour & np.isfinite(offset) & ~np.isnat(time) & np.isfinite(position[0])
    if moving.any():
        universal = pd.Series(time[moving] - offset[moving].astype("timedelta64[s]"))
        zones = time_zones(position[0][moving], position[1][moving])
        local = universal.groupby(zones).transform(
            lambda times: times.dt.tz_localize("UTC").dt.tz_convert(times.name).dt.tz_localize(None)
        )
        time[moving] = local.to_numpy()
        clocks = zones[0] if len(set(zones)) == 1 else "each place"
        notes += (f"{table.name}: times were moved to the clock of {clocks}.",)

    repair = np.select(
        [borrowed, stamps.year_repaired, ~has_hour & has_hour.any()],
        [
            f"no date, so {columns.get('other_time')!r} was used",
            "the year was mistyped",
            "no time of day, so 00:00 was used",
        ],
        "",
    )
    blank = (written == "").to_numpy()
    return Timing(time, has_hour, repair, _faults(stamps.day, blank), notes)
