"""Tables of readings by station and day, or by station and hour."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_PLAIN_WEATHER_ROWS, MAX_WEATHER_VARIABLES
from wildfire_engine.base.text import count, listing, words
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.record import STRAY_GAP_DAYS, bulk_period
from wildfire_engine.data.tables.columns import ENOUGH, find_clock
from wildfire_engine.data.tables.mapping import (
    MissingColumnError,
    describe_missing,
    with_position,
    with_time,
)
from wildfire_engine.data.tables.moments import read_stamps
from wildfire_engine.data.tables.numbers import parse_numbers
from wildfire_engine.data.tables.positions import read_degrees
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import STATION_STEMS, has_stem
from wildfire_engine.data.weather import Weather
from wildfire_engine.data.weather_files.names import name_variables
from wildfire_engine.data.weather_files.units import converted

KEYS = ["date", "lon", "lat"]
OVER_A_DAY = {"tmax_c": "max", "rh_min": "min", "precip_mm": "sum"}
WITH_UNIT = r"^(-?[\d.,]+)\s*([°º]?[A-Za-z/]{1,5})$"
MISSING_WORDS = r"(?i)|-+|m|t|na|n/a|nan|null|none|ip|tr|trace"


def read_plain(file: SourceFile, options: ReadOptions) -> Weather | None:
    """The plain weather file, at ten times the speed. None for anything else."""
    header = re.match(rb"date,lon,lat(,\w+)+\r?\n", file.content)
    if not header or not file.content.endswith(b"\n"):
        return None
    if file.content.count(b"\n") > MAX_PLAIN_WEATHER_ROWS:
        raise file.error(f"has over {MAX_PLAIN_WEATHER_ROWS:,} rows, the limit. Give fewer years.")
    names = header[0].decode().strip().split(",")
    types = dict.fromkeys(names, pa.float64()) | {"date": pa.date32()}
    try:
        table = csv.read_csv(
            io.BytesIO(file.content), None, None, csv.ConvertOptions(column_types=types)
        )
    except pa.ArrowException:
        return None
    frame = table.to_pandas(date_as_object=False)
    if len(set(names)) < len(names) or not frame["lon"].abs().median() <= 360:
        return None
    return _weather_of(file.name, frame[KEYS], frame[names[3:]], {}, options, hourly=False)


def _station_column(table: Table) -> list[str]:
    return [c for c in table.samples if has_stem(words(c), STATION_STEMS) or words(c) == ["id"]]


def _positions(
    table: Table, lists: Sequence[Table], options: ReadOptions
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """From the table itself, or from a list of stations given beside it; and the columns used."""
    try:
        columns = with_position(table, {})
        if not lists or any("lat" in c.lower() or "geometry" in c for c in columns.values()):
            return *read_degrees(table, columns, options.crs), list(columns.values())
    except MissingColumnError:
        pass
    for listed in lists:
        where = np.transpose(read_degrees(listed, with_position(listed, {}), options.crs))
        for key in _station_column(listed) or listed.samples:
            first = ~listed.cells[key].duplicated().to_numpy()
            for own in _station_column(table):
                row = pd.Index(listed.cells[key][first]).get_indexer(table.cells[own])
                if (row >= 0).mean() > ENOUGH:
                    lon, lat = np.where(row >= 0, where[first][row].T, np.nan)
                    return lon, lat, [own]
    raise table.error(
        "the weather has no longitude and latitude. Add those columns, or give a list of the "
        "stations with their positions as another weather file."
    )


def is_station_list(table: Table) -> bool:
    """Positions, and no weather."""
    try:
        with_position(table, {})
    except MissingColumnError:
        return False
    try:
        with_time(table, {})
    except MissingColumnError:
        return True
    # A list may date each station's opening.
    stations = _station_column(table)
    return (
        bool(stations)
        and not name_variables({c: c for c in table.samples}, keep_rest=False)
        and table.cells[stations[0]].is_unique
    )


def _with_units_in_hints(table: Table, skip: tuple[str | None, ...]) -> Table:
    """A column of "12 mph" becomes one of 12, with mph as its hint."""
    cells, hints = table.cells.copy(deep=False), dict(table.hints)
    for column, sample in table.samples.items():
        units = sample.str.extract(WITH_UNIT)[1].dropna()
        if column not in skip and len(units) > ENOUGH * len(sample) and units.nunique() == 1:
            cells[column] = cells[column].str.removesuffix(units.iloc[0]).str.strip()
            hints[column] = f"{hints.get(column, '')} {units.iloc[0]}"
    return replace(table, cells=cells, hints=hints)


def read_station_table(table: Table, lists: Sequence[Table], options: ReadOptions) -> Weather:
    try:
        when = with_time(table, {})
    except MissingColumnError:
        raise WildfireError(describe_missing(table, "time").partition(" Name it")[0]) from None
    stamps = read_stamps(table, when, options.date_order)
    clock = find_clock(table, when.get("time") or when["day"])
    lon, lat, placed_by = _positions(table, lists, options)
    readings, notes = {}, [*table.notes, *stamps.notes]
    table = _with_units_in_hints(table, skip=(*when.values(), clock, *placed_by))
    for column, sample in table.samples.items():
        filled = sample[~sample.str.fullmatch(MISSING_WORDS)]
        if column in (*when.values(), clock, *placed_by) or not len(filled):
            continue
        if np.isfinite(parse_numbers(filled, "point")).mean() > ENOUGH:
            cells = table.cells[column]
            readings[column] = parse_numbers(cells, options.decimal)
            readings[column][cells.str.fullmatch(r"(?i)t|ip|tr|trace").to_numpy()] = 0
            if bad := (np.isnan(readings[column]) & ~cells.str.fullmatch(MISSING_WORDS)).sum():
                notes.append(f"{column!r}: {count(bad, 'unreadable value')} count as missing.")
        elif name_variables({column: column}, keep_rest=False):
            notes.append(f"{table.name}: {column!r} was not read, as it does not hold numbers.")
    keys = pd.DataFrame({"date": stamps.day, "lon": lon, "lat": lat})
    keys[table.cells.index.isin(table.overfull)] = None
    hourly = bool(clock) or bool(np.isfinite(stamps.seconds).any())
    frame = pd.DataFrame(readings, index=keys.index)
    return _weather_of(table.name, keys, frame, table.hints, options, hourly=hourly, notes=notes)


def _weather_of(
    source: str,
    keys: pd.DataFrame,
    readings: pd.DataFrame,
    hints: dict[str, str],
    options: ReadOptions,
    *,
    hourly: bool,
    notes: Sequence[str] = (),
) -> Weather:
    described = {c: f"{hints.get(c, '')} {c}" for c in readings if readings[c].notna().any()}
    variables, said = name_variables(described), list(notes)
    if not variables:
        raise WildfireError(
            f"{source} has no weather: no numeric column such as tmax_c, rh_min, wind_ms or "
            "precip_mm."
        )
    if len(variables) > MAX_WEATHER_VARIABLES:
        raise WildfireError(
            f"{source} has {len(variables)} numeric columns; the limit is {MAX_WEATHER_VARIABLES}. "
            "Remove those that should not become marks."
        )
    if unused := [repr(column) for column in readings if column not in variables.values()]:
        said.append(f"{source}: not read as weather: {listing(unused)}.")
    frame = keys.assign(
        lon=keys["lon"].mask(keys["lon"].between(180, 360, "right"), keys["lon"] - 360)
    )
    for name, column in variables.items():
        values = readings[column].to_numpy()
        frame[name], more = converted(
            name, column, described[column], values, options.unit.get(column)
        )
        said += more
    usable = frame["date"].notna() & (frame["lon"].abs() <= 180) & (frame["lat"].abs() <= 90)
    if not usable.any():
        raise WildfireError(f"{source} has no row with both a date and a position.")
    dates = np.sort(frame["date"][usable].to_numpy().astype("datetime64[D]"))
    span = bulk_period(dates, STRAY_GAP_DAYS)
    usable &= frame["date"].between(pd.Timestamp(span.start), pd.Timestamp(span.end))
    if not usable.all():
        said.append(
            f"{source}: left out {count((~usable).sum(), 'row')} with no usable date or position."
        )
    frame = frame[usable]
    if repeats := int(frame.duplicated(KEYS).sum()):
        days = frame.groupby(KEYS)
        if hourly:
            daily = days.agg({name: OVER_A_DAY.get(name, "mean") for name in variables})
            frame = daily.where(days.count() > 0).reset_index()
            said.append(f"{source}: readings within a day were combined into daily values.")
        else:
            frame = days.first().reset_index()
            said.append(
                f"{source}: {count(repeats, 'row')} repeat a site and day; the first stands."
            )
    return Weather.of(frame, said)
