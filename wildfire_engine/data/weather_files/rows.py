"""A schema applied to a table of weather: readings in the product's units, with time and place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.cleaning import CleaningReport, Reasons, account, quoted
from wildfire_engine.data.record import STRAY_GAP_DAYS, bulk_period
from wildfire_engine.data.schemas.choosing import BLANKS
from wildfire_engine.data.schemas.schema import range_of, ranges_of, texts_of
from wildfire_engine.data.tables.table import OVERFULL
from wildfire_engine.data.values.moments import Moments, read_moments
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.values.positions import read_positions
from wildfire_engine.data.weather_files import measures, past_day, rain, units
from wildfire_engine.data.weather_files.quantities import NEARLY_NONE
from wildfire_engine.data.weather_files.schema import KEY_ROLES, WeatherSchema
from wildfire_engine.data.weather_files.sites import look_up

# Instruments and packed grids overshoot their limits by up to this much.
SLACK = {"rh_min": 3.0, "precip_mm": 0.01}
HOUR = np.timedelta64(1, "h")


@dataclass(frozen=True)
class Readings:
    """The clean rows of one table of weather.

    `frame` has `local` time, `lon`, `lat` and a column for each role. Where the day's values are
    still to be made, it also has the `time` that puts a site's readings in order.
    """

    frame: pd.DataFrame
    report: CleaningReport
    ranges: Mapping[str, str]


def converted(schema: WeatherSchema, role: str, values: np.ndarray, notes: list[str]) -> np.ndarray:
    """Convert readings to the product's unit, with NaN where they are missing or impossible."""
    source, present = schema.sources[role], int(np.isfinite(values).sum())
    values = units.in_own_unit(role, source.unit, units.without_codes(values, source.missing))
    is_total = schema.rain == rain.RUNNING
    low, high = measures.limits_of(
        role, source.unit if schema.within_day else "", is_total=is_total
    )
    slack = SLACK.get(role, 0)
    values[(values < low - slack) | (values > high + slack)] = np.nan
    if lost := present - int(np.isfinite(values).sum()):
        notes.append(
            f"{source.column!r}: {lost:,} impossible or placeholder values count as missing."
        )
    return values.clip(low, high, out=values)


def reading_ranges(schema: WeatherSchema, values: Mapping[str, np.ndarray]) -> dict[str, str]:
    def unit(role: str) -> str:
        own = units.label_of(role, units.own_unit(role)) if role in units.UNITS else ""
        return f"{own}/day" if role == "precip_mm" and schema.rain == rain.RATE else own

    return {role: range_of(readings, unit(role)) for role, readings in values.items()}


def _numbers(cells: pd.DataFrame, schema: WeatherSchema, role: str, notes: list[str]) -> np.ndarray:
    source = schema.sources[role]
    text = cells[source.column]
    text = text.str.removesuffix(schema.suffixes[role]) if schema.suffixes.get(role) else text
    values = parse_numbers(text, source.decimal)
    unread = np.isnan(values) & (text != "").to_numpy()
    trace = text[unread].str.fullmatch(NEARLY_NONE.get(role, ""), case=False).to_numpy()
    values[np.flatnonzero(unread)[trace]] = 0
    if role == "precip_mm":
        values[values == schema.trace] = 0
    if bad := int((~trace & ~text[unread].str.fullmatch(BLANKS)).sum()):
        notes.append(f"{source.column!r}: {count(bad, 'unreadable value')} count as missing.")
    if role in schema.flags:
        column, pattern = schema.flags[role]
        if (failed := cells[column].str.match(pattern).to_numpy()).any():
            values[failed] = np.nan
            notes.append(f"{source.column!r}: {failed.sum():,} flagged as bad count as missing.")
    return values


def read_rows(cells: pd.DataFrame, schema: WeatherSchema) -> Readings:
    texts, notes = texts_of(cells, schema.sources), list(schema.notes)
    if schema.position:
        lon, lat = (np.full(len(cells), degrees, float) for degrees in schema.position)
    elif schema.places is not None:
        lon, lat = look_up(schema.places, texts["station"])
    else:
        lon, lat = read_positions(texts, schema.place)
    keys = [column for role, column in schema.columns.items() if role in KEY_ROLES]
    faults = {"more cells than the header has": cells[OVERFULL].to_numpy(bool)}
    if schema.last_column:
        short = (cells[schema.last_column] == "").to_numpy()
        faults["a value is missing, and spaces do not show which; export with commas"] = short
    return clean_readings(
        schema,
        read_moments(texts, schema.time),
        (lon, lat),
        {role: _numbers(cells, schema, role, notes) for role in schema.readings},
        lambda rows: quoted(schema.table, cells.loc[rows, keys]),
        faults,
        notes,
    )


def _days(moments: Moments, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return the day of each row of a daily table.

    It is the date as written, unless the stamps are each place's midnight on another clock.
    """
    if np.isfinite(moments.offset).any():
        local = moments.local(lon, lat)[0]
        near_midnight = local + HOUR - (local + HOUR).astype("datetime64[D]") <= 2 * HOUR
        if near_midnight.mean() > 0.9 and (local != moments.written).mean() > 0.5:
            return (local + HOUR).astype("datetime64[D]")
    return moments.written.astype("datetime64[D]")


def clean_readings(
    schema: WeatherSchema,
    moments: Moments,
    position: tuple[np.ndarray, np.ndarray],
    numbers: Mapping[str, np.ndarray],
    about: Callable[[np.ndarray], pd.DataFrame],
    faults: Reasons,
    notes: list[str],
) -> Readings:
    lon, lat = position
    if (around := (lon > 180) & (lon <= 360)).any():
        lon = np.where(around, (lon - 360).round(9), lon)
    if schema.within_day:
        local, clocks = moments.local(lon, lat)
        which = (
            f", on the clock of {clocks[0] if len(clocks) == 1 else 'each site'}" if clocks else ""
        )
        notes.append(
            f"{schema.table}: readings within a day were combined into daily values{which}."
        )
    else:
        local = _days(moments, lon, lat)
    day = local.astype("datetime64[D]")
    faults = {
        **faults,
        "no usable date": np.isnat(day),
        "no usable position": ~((np.abs(lon) <= 180) & (np.abs(lat) <= 90)),
    }
    usable = ~np.any(list(faults.values()), axis=0)
    if usable.any():
        span = bulk_period(np.sort(day[usable]), STRAY_GAP_DAYS)
        stray = (day < np.datetime64(span.start)) | (day > np.datetime64(span.end))
        faults["date far from all the others"] = stray
    values = {role: converted(schema, role, column, notes) for role, column in numbers.items()}
    kept, report = account(len(day), about, faults, {}, notes)
    reasons = listing(f"{reason} ({n:,})" for reason, n in report.reasons("dropped").items())
    if not kept.any():
        raise WildfireError(
            f"{schema.table} has no row of weather with a date and a position: {reasons}."
        )
    if not kept.all():
        report = report.noting(
            f"{schema.table}: left out {count((~kept).sum(), 'row')}: {reasons}."
        )

    columns = {"local": local.astype("datetime64[s]"), "lon": lon, "lat": lat, **values}
    if schema.within_day or schema.rain != rain.EACH:
        columns["time"] = moments.universal
    frame = pd.DataFrame(columns, copy=False)
    frame = frame if kept.all() else frame[kept]
    ranges = ranges_of(schema, frame["local"], frame["lon"], frame["lat"])
    ranges |= reading_ranges(schema, {role: frame[role].to_numpy() for role in values})
    if schema.rain != rain.EACH:
        frame = frame.rename(columns={"precip_mm": schema.rain})
    frame = frame.rename(columns={role: past_day.column_of(role) for role in schema.looking_back})
    return Readings(frame, report, ranges)
