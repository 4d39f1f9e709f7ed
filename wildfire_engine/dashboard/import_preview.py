"""The preview of an unsaved upload: a map, a time series and how each column was read."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from wildfire_engine.base.text import count, listing
from wildfire_engine.dashboard import show, words
from wildfire_engine.dashboard.import_answers import Answers, kept, slots
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.incident_files import inference as incident_inference
from wildfire_engine.data.incident_files.reader import Reading, incidents_in, open_incidents
from wildfire_engine.data.record import bulk_period
from wildfire_engine.data.schemas.schema import ReadTable
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather import CORE_VARIABLES, variable
from wildfire_engine.data.weather_files import measures, quantities, units
from wildfire_engine.data.weather_files import schema as weather_schema
from wildfire_engine.data.weather_files.reader import WeatherReading, open_weather, weather_in
from wildfire_engine.figures import record
from wildfire_engine.figures.maps import BaseMap, MapView, base_map
from wildfire_engine.figures.pictures import Caption
from wildfire_engine.geo.outlines import Bounds
from wildfire_engine.geo.regions import bulk_bounds

HEIGHT = 300
MOST_SCHEMAS = 3
MARGIN_DEGREES = 0.4


def cleaning_summary(report: CleaningReport, name: str, simulated: bool = False) -> None:
    words.plain(
        f"Read {count(report.rows_read, 'row')}: kept {report.rows_kept:,}, of which "
        f"{report.rows_repaired:,} were repaired, and dropped {report.rows_dropped:,}."
    )
    with st.container(gap=None):
        for outcome in ("dropped", "repaired"):
            for reason, rows in report.reasons(outcome).items():
                words.small(f"{outcome.title()} {rows:,}: {reason}")
    words.warn(report.notes)
    _download_entries(report, name, simulated)


def _download_entries(report: CleaningReport, name: str, simulated: bool = False) -> None:
    if len(report.entries):
        show.downloads(
            name,
            lambda: report.entries.sort_values(["outcome", "file", "row"]),
            simulated,
            {"Dropped and repaired rows (CSV)": ".csv"},
        )


def map_around(lon: np.ndarray, lat: np.ndarray) -> BaseMap:
    bounds = np.add(bulk_bounds(lon, lat), MARGIN_DEGREES * np.array([-1, -1, 1, 1]))
    return base_map(tuple(bounds.tolist()))


def _pictures(
    name: str, lon: np.ndarray, lat: np.ndarray, drawn: MapView, series: go.Figure
) -> None:
    left, right = st.columns([2, 3])
    with left:
        show.any_map(map_around(lon, lat), drawn, f"map-preview-{name}", HEIGHT, None)
    with right:
        show.any_chart(series, f"preview-{name}", Caption(f"The {name} in your files, by date"))


def _show_schemas(tables: Sequence[ReadTable], roles: Mapping[str, str]) -> None:
    """Show how each table's columns were read, once for all the tables that share a schema."""
    alike: dict[str, list[ReadTable]] = {}
    for table in tables:
        alike.setdefault(repr(table.schema.sources), []).append(table)
    for first, *others in list(alike.values())[:MOST_SCHEMAS]:
        more = f", and {count(len(others), 'more table')} read the same way" if others else ""
        words.small(first.title + more)
        columns = first.described()
        columns["role"] = [
            roles.get(role, role.replace("_", " ").capitalize()) for role in columns["role"]
        ]
        shown = columns.map(words.escaped).rename(columns=str.capitalize)
        st.table(shown, border="horizontal", hide_index=True)
    if len(alike) > MOST_SCHEMAS:
        words.small(
            f"{len(alike) - MOST_SCHEMAS} more readings are not shown; wildfire inspect prints all."
        )


def _columns_of(tables: Sequence[Table]) -> list[str]:
    return list(dict.fromkeys(name for table in tables for name in table.columns))


def _found(tables: Sequence[ReadTable]) -> dict[str, str]:
    return {role: name for table in reversed(tables) for role, name in table.schema.columns.items()}


def incident_preview(files: Sequence[SourceFile], answers: Answers) -> Reading:
    """Read and preview uploaded fires. The controls to correct them show even if that fails."""
    result, corrections, found = st.container(), st.container(), {}
    try:
        options = answers.options
        opening = answers.key, options.encoding, options.sheet
        opened = kept("incident-tables", opening, lambda: open_incidents(files, options))
        answers.columns = _columns_of(opened.tables)
        reading = kept("incidents", (answers.key, options), lambda: incidents_in(opened, options))
        found = _found(reading.tables)
    finally:
        if answers.columns or answers.given:
            with corrections.expander("Correct the columns and formats"):
                answers.choose_columns(incident_inference.ROLES, found)
                answers.choose_formats("position")
                answers.ask(st.checkbox, "Keep rows that repeat another", "keep_duplicates", False)
    incidents = reading.incidents
    sizes = record.grouped(incidents, "Size")
    with result:
        drawn = record.incident_map(incidents, sizes, "Size")
        bulk = incidents.within(bulk_period(incidents.days))
        series = record.monthly_counts(bulk, record.grouped(bulk, "Size"), HEIGHT)
        series.update_layout(showlegend=False)  # the map's legend serves both
        _pictures("incidents", incidents.lon, incidents.lat, drawn, series)
        cleaning_summary(reading.report, "import cleaning")
        if reading.has_detections or options.merge_detections:
            label = "Merge satellite detections into ignitions"
            answers.ask(st.toggle, label, "merge_detections", False)
        _show_schemas(reading.tables, incident_inference.ROLES)
    return reading


def _choose_units(answers: Answers, tables: Sequence[ReadTable]) -> None:
    sources = {
        source.column: (role, source.unit)
        for table in tables
        for role, source in table.schema.sources.items()
        if role in units.UNITS and source.column in answers.columns
    }
    for slot, (column, (role, unit)) in zip(slots(len(sources)), sources.items(), strict=True):
        choices = {unit: units.label_of(role, unit)} | measures.unit_answers(role)
        with slot:
            answers.choose(f"Unit of {column}", f"unit:{column}", choices, unit)


def _correct_weather(answers: Answers, tables: Sequence[ReadTable]) -> None:
    readings, keys, others = st.tabs(["Readings and units", "Time and place", "Other readings"])
    found, labels = _found(tables), quantities.LABELS
    with readings:
        answers.choose_columns({role: labels[role] for role in CORE_VARIABLES}, found)
        _choose_units(answers, tables)
    with keys:
        answers.choose_columns(weather_schema.KEY_ROLES, found)
        answers.choose_formats("size_unit", "hemisphere")
    with others:
        answers.choose_columns({r: labels[r] for r in labels if r not in CORE_VARIABLES}, found)


def weather_preview(
    files: Sequence[SourceFile], answers: Answers, bounds: Bounds
) -> WeatherReading:
    result, corrections = st.container(), st.container()
    tables: Sequence[ReadTable] = ()
    try:
        options = answers.options
        opening = answers.key, options.encoding, options.sheet, options.column
        opened = kept("weather-tables", opening, lambda: open_weather(files, options))
        answers.columns = _columns_of(opened.tables)
        reading = kept(
            "weather", (answers.key, options, bounds), lambda: weather_in(opened, options, bounds)
        )
        tables = reading.tables
        answers.columns = _columns_of([*opened.tables, *(read.table for read in tables)])
    finally:
        if answers.columns or answers.given:
            with corrections.expander("Correct the weather's columns, units and clock"):
                _correct_weather(answers, tables)
    weather = reading.weather
    with result:
        names = listing(variable(name).label.lower() for name in weather.values)
        words.plain(f"Weather for {weather.period} at {count(len(weather.lon), 'site')}: {names}.")
        words.warn(reading.warnings)
        series = record.weather_series(weather, HEIGHT, words.units())
        _pictures("weather", weather.lon, weather.lat, record.site_map(weather), series)
        _show_schemas(tables, weather_schema.ROLES)
        with st.container(gap=None):
            for note in reading.remarks:
                words.small(note)
        _download_entries(reading.report, "weather cleaning")
    return reading
