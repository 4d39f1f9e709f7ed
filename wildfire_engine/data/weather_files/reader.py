"""The one reader of weather files, behind the Data page, `inspect --weather` and `--weather`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import count
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import (
    MissingColumnError,
    check_choices,
    column_called,
    left_out,
    refusal_of_longest,
    which_column,
    with_length,
)
from wildfire_engine.data.schemas.schema import ReadTable
from wildfire_engine.data.tables.reader import each_file, read_tables
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather import CORE_VARIABLES, Weather
from wildfire_engine.data.weather_files import cimis, grids, inference, netcdf, sites
from wildfire_engine.data.weather_files.checks import climate_warnings, far_clock_warnings
from wildfire_engine.data.weather_files.days import days_of, worked_out
from wildfire_engine.data.weather_files.inference import NoWeatherError
from wildfire_engine.data.weather_files.layouts import weather_layout_of
from wildfire_engine.data.weather_files.plain import PlainFile, open_plain
from wildfire_engine.data.weather_files.quantities import INGREDIENTS, LABELS, of_unknown_meaning
from wildfire_engine.data.weather_files.rows import Readings, read_rows
from wildfire_engine.data.weather_files.schema import KEY_ROLES, ROLES, WeatherSchema, in_words
from wildfire_engine.geo.outlines import Bounds

DAY_KEYS = ["date", "lon", "lat"]
NO_KNOWN_NAME = "no column has a known name for temperature, humidity, wind or rain."


@dataclass(frozen=True)
class WeatherReading:
    """The weather that was read, and how.

    `warnings` are those of the report's notes that doubt the values. The weather's own notes also
    say which column was read as what, since it is often shown without its schemas.
    """

    weather: Weather
    report: CleaningReport
    tables: tuple[ReadTable, ...]
    warnings: tuple[str, ...]

    @property
    def remarks(self) -> list[str]:
        return [note for note in self.report.notes if note not in self.warnings]


@dataclass
class OpenedWeather:
    """The files by kind. `sheets` has the tables of each file that holds any."""

    sheets: list[list[Table]] = field(default_factory=list)
    plain: dict[Table, PlainFile] = field(default_factory=dict)
    netcdf: list[SourceFile] = field(default_factory=list)
    cimis: list[SourceFile] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [table for tables in self.sheets for table in tables]


def read_weather(
    files: Iterable[SourceFile], options: ReadOptions | None = None, bounds: Bounds | None = None
) -> Weather:
    options = options or ReadOptions()
    return weather_in(open_weather(files, options), options, bounds).weather


def open_weather(files: Iterable[SourceFile], options: ReadOptions) -> OpenedWeather:
    opened = OpenedWeather()
    keys_as_usual = not options.column.keys() & KEY_ROLES.keys()
    for file in each_file(files):
        if file.kind == "netcdf":
            opened.netcdf.append(file)
        elif cimis.is_cimis(file):
            opened.cimis.append(file)
        elif keys_as_usual and (plain := open_plain(file)):
            opened.plain[plain.table] = plain
            opened.sheets.append([plain.table])
        elif tables := read_tables(file, options, opened.notes):
            opened.sheets.append(tables)
    return opened


def weather_in(
    opened: OpenedWeather, options: ReadOptions, bounds: Bounds | None = None
) -> WeatherReading:
    """Read the opened files into daily weather. `bounds` is the area wanted from gridded files."""
    check_choices(options, ROLES, [] if opened.netcdf else opened.tables)
    notes = list(opened.notes)
    lists = [table for table in opened.tables if sites.is_station_list(table, options)]
    tabled = _read_tables(opened, lists, options, notes)
    gridded = _read_grids(opened.netcdf, options, bounds, notes)
    tables_read = [table for table, _, _ in tabled] + [grid.read_table for grid in gridded]
    if opened.netcdf:
        check_choices(options, ROLES, [*opened.tables, *(read.table for read in tables_read)])
    if not (gridded or opened.cimis):
        _ask_for_a_role(tabled, options)

    parts, warnings = _as_days(tabled, gridded)
    reports = [readings.report for _, _, readings in tabled]
    reports += [CleaningReport(grid.read_table.table.length, notes=grid.notes) for grid in gridded]
    if opened.cimis:
        stations = cimis.stations_in(lists[0]) if lists else cimis.published_stations()
        archived, report = cimis.read_cimis(opened.cimis, stations)
        parts.append(archived)
        reports.append(report)
        tables_read.append(cimis.as_read_table(opened.cimis, archived, report.rows_read))
    if not parts:
        raise WildfireError("The weather files hold no dated readings.")
    weather = _finished(Weather.joined(parts))
    warnings += climate_warnings(weather)
    notes += _unused_answers(options, tables_read)
    report = CleaningReport.joined(reports).noting(*weather.notes, *notes, *warnings)
    schemas = [schema for _, schema, _ in tabled] + [grid.schema for grid in gridded]
    told = dict.fromkeys(line for schema in schemas for line in in_words(schema))
    weather = replace(weather, notes=(*told, *report.notes))
    return WeatherReading(weather, report, tuple(tables_read), tuple(warnings))


Tabled = tuple[ReadTable, WeatherSchema, Readings]


def _ask_for_a_role(tabled: Sequence[Tabled], options: ReadOptions) -> None:
    """Ask which column holds each usual reading, if no column has a known name.

    Such weather is accepted only once the user has declined each role.
    """
    if not tabled or any(schema.readings.keys() & LABELS.keys() for _, schema, _ in tabled):
        return
    first, schema, _ = tabled[0]
    marks = [source.column for source in schema.readings.values()]
    marks = of_unknown_meaning(first.table, marks) or marks
    for role in CORE_VARIABLES:
        if role not in options.column:
            what = f"the {LABELS[role].lower()}"
            doubt = which_column(first.table, role, what, marks, optional=True)
            question = doubt.question.replace(": which", f": {NO_KNOWN_NAME} Which", 1)
            raise AmbiguityError(question, doubt.option, doubt.choices)


def _read_tables(
    opened: OpenedWeather, lists: Sequence[Table], options: ReadOptions, notes: list[str]
) -> list[Tabled]:
    """Read every sheet with dated readings. A file must have one, unless it came in an archive."""
    stations = [sites.station_list(table, options) for table in lists]
    lists_or_notes = {*lists, *_about_the_readings(opened.tables, options)}
    read, unused = [], [table for table in opened.tables if table in lists_or_notes - {*lists}]
    passed_over: dict[Table, WildfireError] = {}
    for tables in opened.sheets:
        refusals: dict[Table, WildfireError] = {}
        for table in (readings := [table for table in tables if table not in lists_or_notes]):
            try:
                schema, cells = inference.weather_schema(table, stations, options)
            except (MissingColumnError, NoWeatherError) as refusal:
                refusals[table] = refusal
                continue
            plain = opened.plain.get(table)
            rows = plain.read(schema) if plain else read_rows(cells, schema)
            if len(readings) > 1 and _is_one_moment(cells, schema):
                unused.append(table)
            else:
                read.append((ReadTable(table, schema, rows.ranges), schema, rows))
        if refusals and len(refusals) == len(tables) and not tables[0].from_archive:
            raise refusal_of_longest(refusals)
        unused += refusals
        passed_over |= refusals
    if passed_over and not (read or opened.netcdf or opened.cimis):
        raise refusal_of_longest(passed_over)
    notes += left_out(list(map(with_length, unused)), "weather")
    return read


def _about_the_readings(tables: Sequence[Table], options: ReadOptions) -> list[Table]:
    """List an archive's text files that name no weather, where another of its files does."""
    others = [
        table
        for table in tables
        if table.from_archive
        and table.name.lower().endswith(".txt")
        and not weather_layout_of(table).name
        and not sites.names_weather(table)
        and not any(column_called(table.columns, name) for name in options.column.values())
    ]
    return others if others and any(map(sites.names_weather, tables)) else []


def _is_one_moment(cells: pd.DataFrame, schema: WeatherSchema) -> bool:
    """Say whether a table holds one moment only, as the present conditions above a forecast do.

    Its readings would pass for those of the whole day.
    """
    stamps = cells[schema.columns["time"]].unique() if "time" in schema.columns else []
    return len(stamps) == 1 and ":" in stamps[0]


def _read_grids(
    files: Sequence[SourceFile], options: ReadOptions, bounds: Bounds | None, notes: list[str]
) -> list[grids.GridReadings]:
    read, refusals = [], []
    for file in files:
        try:
            with netcdf.opened(file, bounds) as cube:
                read.append(grids.read_grid(cube, options))
        except NoWeatherError as refusal:
            refusals.append(refusal)
    if refusals and not read:
        raise refusals[0]
    notes += [f"Passed over: {refusal}" for refusal in refusals]
    return read


def _as_days(
    tabled: Sequence[Tabled], gridded: Sequence[grids.GridReadings]
) -> tuple[list[Weather], list[str]]:
    """Make daily weather of what was read, and return its parts and any warnings.

    Stand-ins come last, so that they only fill gaps.
    """
    warnings: list[str] = []
    daily = [
        (schema, _one_a_day(schema, rows.frame))
        for _, schema, rows in tabled
        if "time" not in rows.frame
    ]
    for schema, weather in daily:
        warnings += far_clock_warnings(schema.table, schema.day_clock, weather)
    daily += [(grid.schema, grid.as_days()) for grid in gridded if grid.is_daily]
    combined = []
    if timed := [rows.frame for _, _, rows in tabled if "time" in rows.frame]:
        combined.append(days_of([pd.concat(timed, ignore_index=True)], warnings))
    if timed_grids := [grid for grid in gridded if not grid.is_daily]:
        combined.append(days_of(grids.batches(timed_grids), warnings))
    if len(daily) + len(combined) == 1:
        return [weather for _, weather in daily] + combined, warnings

    def only(stand_ins: bool) -> list[Weather]:
        return [
            replace(weather, values=values)
            for schema, weather in daily
            if (
                values := {
                    n: v for n, v in weather.values.items() if (n in schema.stand_ins) == stand_ins
                }
            )
        ]

    return only(stand_ins=False) + combined + only(stand_ins=True), warnings


def _one_a_day(schema: WeatherSchema, frame: pd.DataFrame) -> Weather:
    frame = frame.rename(columns={"local": "date"})
    if not (repeats := int(frame.duplicated(DAY_KEYS).sum())):
        return Weather.of(frame)
    days = frame.groupby(DAY_KEYS)
    if (days.max() > days.min()).any(axis=1).mean() > 0.5:
        raise WildfireError(
            f"{schema.table} has several different rows for each site and day, and no time of day. "
            "Name its column with --column clock=NAME, or give each site its own position."
        )
    note = f"{schema.table}: {count(repeats, 'row')} repeat a site and day; the first stands."
    return Weather.of(days.first().reset_index(), [note])


def _finished(weather: Weather) -> Weather:
    """Work out humidity and wind, put the usual variables first, and drop any that is all blank."""
    values = worked_out(weather.values)
    names = [n for n in dict.fromkeys([*CORE_VARIABLES, *values]) if n in values]
    values = {name: values[name] for name in names if np.isfinite(values[name]).any()}
    if not values:
        raise WildfireError(
            "The weather files hold no usable reading. Humidity needs a temperature beside its dew "
            "point, and wind both of its components."
            if weather.values.keys() & INGREDIENTS.keys()
            else "The weather files hold no usable reading: every value is missing."
        )
    return replace(weather, values=values)


def _unused_answers(options: ReadOptions, tables_read: Sequence[ReadTable]) -> list[str]:
    read = [name for table in tables_read for pair in table.schema.columns.items() for name in pair]
    notes = [
        f"The unit of {name!r} was given, but no such column was read."
        for name in options.unit
        if not column_called(read, name)
    ]
    placed = [getattr(table.schema, "position", None) for table in tables_read]
    if options.position and options.position not in placed:
        notes.append("The position that was given was not used: the weather states its own.")
    return notes
