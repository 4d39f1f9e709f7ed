"""Yearly archives of California's CIMIS stations: a CSV a station, no header, English units."""

import io
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count
from wildfire_engine.data import download
from wildfire_engine.data.cleaning import CleaningReport, account
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.schema import (
    BY_LAYOUT,
    ReadTable,
    Schema,
    Source,
    range_of,
    ranges_of,
)
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.workbook import read_workbook
from wildfire_engine.data.values.moments import TimeFormat
from wildfire_engine.data.weather import CORE_VARIABLES, Weather
from wildfire_engine.data.weather_files.layouts import UNUSABLE_CIMIS_FLAGS
from wildfire_engine.data.weather_files.sites import STATION, station_list

STATION_LIST = "cimis_stations.xlsx"
COLUMN_COUNT = 31
# Columns of the value and its flag, counted from 0. Up to 2013 the flag came first.
FLAG_AFTER = {"tmax_c": (11, 12), "rh_min": (19, 20), "wind_ms": (25, 26), "precip_mm": (5, 6)}
FLAG_BEFORE = {"tmax_c": (8, 7), "rh_min": (22, 21), "wind_ms": (16, 15), "precip_mm": (18, 17)}
LAST_YEAR_OF_FLAG_BEFORE = 2013
OFFSET_AND_SCALE = {
    "tmax_c": (-32, 5 / 9),
    "rh_min": (0, 1),
    "wind_ms": (0, 0.44704),
    "precip_mm": (0, 25.4),
}
UNITS = {"tmax_c": "°F", "rh_min": "%", "wind_ms": "mph", "precip_mm": "inches"}
FAULTY_RAIN_STATION, FAULTY_RAIN_UNTIL = 224, pd.Timestamp("2016-10-04")
FIRST_LINE = re.compile(rb"\s*\d{1,4},\d\d?/\d\d?/\d{4},\s*\d{1,3}(,[^,\r\n]*){28}\s*(\n|$)")


def is_cimis(file: SourceFile) -> bool:
    return bool(FIRST_LINE.match(file.head))


def stations_in(table: Table) -> pd.DataFrame:
    """Read a list of stations into `lon` and `lat`, indexed by station number."""
    named = STATION.candidates(table, {})
    numbered = [c for c in named if table.filled(c).str.fullmatch(r"\d{1,4}").mean() > 0.8]
    if not numbered:
        raise table.error("the list of CIMIS stations has no column of station numbers.")
    listed = station_list(table, ReadOptions())
    stations = listed.places.set_axis(_numbers(listed.cells[numbered[0]])).dropna()
    return stations[stations.index.notna() & ~stations.index.duplicated()]


def listed_stations(workbook: bytes) -> pd.DataFrame:
    return stations_in(read_workbook(SourceFile(STATION_LIST, workbook), None)[0])


def published_stations() -> pd.DataFrame:
    wanted = download.sources_named(STATION_LIST)
    return listed_stations(download.fetch(wanted)[STATION_LIST])


def read_cimis(
    files: Sequence[SourceFile], stations: pd.DataFrame
) -> tuple[Weather, CleaningReport]:
    """Read CIMIS files into daily weather. `stations` has `lon` and `lat` by station number."""
    text = b"\n".join(file.content for file in files).replace(b" ", b"")
    try:
        raw = _columns(text)
    except ValueError as error:
        raise WildfireError(
            f"A CIMIS file is damaged or cut short: a line has not {COLUMN_COUNT} columns."
        ) from error
    station = _numbers(raw[0])
    written = raw[1].cat
    day = pd.Series(
        pd.to_datetime(written.categories, format="%m/%d/%Y", errors="coerce")[written.codes]
    )
    frame = stations.reindex(station)[["lon", "lat"]].reset_index(drop=True).assign(date=day)
    old = day.dt.year <= LAST_YEAR_OF_FLAG_BEFORE
    unusable = 0
    for name, (offset, scale) in OFFSET_AND_SCALE.items():
        (old_value, old_flagged), (value, flagged) = (
            (_numbers(raw[value_at]), raw[flag_at].isin(UNUSABLE_CIMIS_FLAGS))
            for value_at, flag_at in (FLAG_BEFORE[name], FLAG_AFTER[name])
        )
        reading = (old_value.where(old, value) + offset) * scale
        bad = old_flagged.where(old, flagged) | _faulty(name, reading, station, day)
        unusable += int((bad & reading.notna()).sum())
        frame[name] = reading.mask(bad)
    faults = {"no usable date": day.isna(), "station is not listed": frame["lon"].isna()}
    kept, report = account(
        len(frame),
        lambda rows: _row_numbers(files)[rows].assign(
            values=raw[0][rows].astype("str") + " | " + raw[1][rows].astype("str")
        ),
        {reason: rows.to_numpy() for reason, rows in faults.items()},
        {},
        (),
    )
    placed = frame[kept]
    if placed.empty:
        raise WildfireError("None of the stations in the CIMIS files is in the station list.")
    notes = [f"CIMIS: left out {count(unusable, 'reading')} flagged as unusable or impossible."]
    if lost := len(frame) - len(placed):
        notes.append(f"CIMIS: left out {count(lost, 'row')} with no date or no listed station.")
    # A replacement station can stand on the spot of the old one.
    return Weather.of(placed.groupby(["date", "lon", "lat"], as_index=False).mean(), notes), report


def _columns(text: bytes) -> pd.DataFrame:
    """Read only the columns that are used, as categories of text, since their values repeat."""
    names = [str(column) for column in range(COLUMN_COUNT)]
    used = sorted({0, 1}.union(*FLAG_AFTER.values(), *FLAG_BEFORE.values()))
    as_text = csv.ConvertOptions(
        column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string())),
        include_columns=[names[c] for c in used],
    )
    table = csv.read_csv(io.BytesIO(text), csv.ReadOptions(column_names=names), None, as_text)
    return table.to_pandas().set_axis(used, axis=1)


def _row_numbers(files: Sequence[SourceFile]) -> pd.DataFrame:
    lines = [
        (file.name, number)
        for file in files
        for number, line in enumerate(file.content.splitlines(), 1)
        if line.strip(b" ")
    ]
    return pd.DataFrame(lines, columns=["file", "row"])


def as_read_table(files: Sequence[SourceFile], weather: Weather, rows: int) -> ReadTable:
    """Describe how the CIMIS files were read, as one table to list beside the other files."""
    name = count(len(files), "CIMIS file")
    sources = {"time": Source("column 2", BY_LAYOUT), "station": Source("column 1", BY_LAYOUT)}
    sources |= dict.fromkeys(("lon", "lat"), Source("", "the list of stations", "degrees"))
    for role, unit in UNITS.items():
        after, before = FLAG_AFTER[role][0] + 1, FLAG_BEFORE[role][0] + 1
        column = f"column {after} ({before} up to {LAST_YEAR_OF_FLAG_BEFORE})"
        sources[role] = Source(column, BY_LAYOUT, unit)
    schema = Schema(name, "CIMIS", sources, TimeFormat("mdy"))
    ends = [weather.period.start, weather.period.end]
    ranges = ranges_of(schema, pd.Series(pd.to_datetime(ends)), weather.lon, weather.lat)
    ranges |= {n: range_of(v, CORE_VARIABLES[n].unit) for n, v in weather.values.items()}
    return ReadTable(Table(name, rows, pd.DataFrame(), list), schema, ranges)


def _numbers(values: pd.Series) -> pd.Series:
    """Parse each distinct text once. One that is not a plain number gives NaN."""
    code, distinct = pd.factorize(values, use_na_sentinel=False)
    texts = pd.Series(distinct).astype("str")
    numbers = texts.where(texts.str.fullmatch(r"-?(\d+\.?\d*|\.\d+)")).astype("float64[pyarrow]")
    return pd.Series(numbers.to_numpy(float, na_value=np.nan)[code])


def _faulty(name: str, reading: pd.Series, station: pd.Series, day: pd.Series) -> pd.Series:
    impossible = ~reading.between(CORE_VARIABLES[name].low, CORE_VARIABLES[name].high)
    if name == "rh_min":
        return impossible | (reading == 0)
    if name == "precip_mm":
        return impossible | ((station == FAULTY_RAIN_STATION) & (day <= FAULTY_RAIN_UNTIL))
    return impossible
