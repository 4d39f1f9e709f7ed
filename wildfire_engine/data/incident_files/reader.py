"""The one reader of incident files, behind the Data page, `inspect` and `--incidents`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.incident_files import repeats
from wildfire_engine.data.incident_files.layouts import Layout, layout_of
from wildfire_engine.data.incident_files.roles import assign_roles
from wildfire_engine.data.incident_files.rows import clean_rows
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.record import reporting_warnings
from wildfire_engine.data.tables.mapping import MissingColumnError, column_called, describe_missing
from wildfire_engine.data.tables.reader import read_tables
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.tables.table import Table, check_shape


@dataclass(frozen=True)
class MappedTable:
    table: Table
    layout: Layout
    columns: dict[str, str]


@dataclass(frozen=True)
class Reading:
    """`rows` holds the kept rows with their `file` and `row`."""

    rows: pd.DataFrame
    report: CleaningReport
    tables: tuple[MappedTable, ...]

    @property
    def incidents(self) -> Incidents:
        return Incidents.of(self.rows)

    @property
    def has_detections(self) -> bool:
        return any(mapped.layout.detections for mapped in self.tables)


def open_tables(
    files: Iterable[SourceFile], options: ReadOptions
) -> tuple[list[list[Table]], list[str]]:
    """The tables of each file, under distinct names, and notes on archive members passed over."""
    groups, failures = [], []
    seen: Counter[str] = Counter()
    for file in unpack(files):
        progress.report(f"Reading {file.name}")
        seen[file.name] += 1
        if seen[file.name] > 1:
            file = replace(file, name=f"{file.name} ({seen[file.name]})")
        try:
            tables = read_tables(file, options)
            groups.append([replace(table, from_archive=file.from_archive) for table in tables])
        except WildfireError as error:
            if not (file.from_archive and file.is_documentation):
                raise
            failures.append(str(error))
    if not groups:
        raise WildfireError(failures[0] if failures else "No incident file was given.")
    return groups, [f"Passed over: {failure}" for failure in failures]


def _map_sheets(tables: list[Table], options: ReadOptions) -> Iterator[MappedTable]:
    """The first sheet that holds incidents, and any others with the same columns."""
    first: MappedTable | None = None
    for table in tables:
        if first and (first.layout.first_sheet_only or set(table.cells) != set(first.table.cells)):
            continue
        layout = layout_of(table)
        try:
            mapped = MappedTable(table, layout, assign_roles(table, layout, options))
        except MissingColumnError:
            continue
        first = first or mapped
        yield mapped


def _no_incidents(table: Table, options: ReadOptions) -> WildfireError:
    try:
        assign_roles(table, layout_of(table), options)
    except MissingColumnError as missing:
        return WildfireError(describe_missing(table, missing.role))
    raise AssertionError("Only called for tables that lack a column")


def map_tables(
    groups: list[list[Table]], options: ReadOptions
) -> tuple[list[MappedTable], list[str]]:
    for name in filter(None, options.column.values()):
        if not any(column_called(table, name) for tables in groups for table in tables):
            names = listing(repr(column) for column in groups[0][0].cells.columns[:40])
            raise WildfireError(f"There is no column {name!r}. {groups[0][0].name} has {names}.")
    mapped, notes = [], []
    for tables in groups:
        found = list(_map_sheets(tables, options))
        if not found and not tables[0].from_archive:  # an archive may hold a read-me too
            raise _no_incidents(tables[0], options)
        mapped += found
        used = [m.table.name for m in found]
        if unused := [table.name for table in tables if table.name not in used]:
            notes.append(f"Not read, as not incidents: {listing(unused)}.")
    if not mapped:
        raise _no_incidents(max((t[0] for t in groups), key=lambda t: len(t.cells)), options)
    check_shape("The files together", sum(len(m.table.cells) for m in mapped))
    return mapped, notes


def _clean(mapped: MappedTable, options: ReadOptions) -> tuple[pd.DataFrame, CleaningReport]:
    if not (mapped.table.cells[list(mapped.columns.values())] != "").any(axis=None):
        raise WildfireError(f"{mapped.table.name} has no rows of data.")
    try:
        return clean_rows(mapped.table, mapped.columns, mapped.layout, options)
    except AmbiguityError as doubt:
        question = f"{mapped.table.name}: {doubt.question.removeprefix(mapped.table.name + ': ')}"
        raise AmbiguityError(question, doubt.option, doubt.choices) from None


def clean_tables(
    tables: list[MappedTable], options: ReadOptions, notes: Iterable[str] = ()
) -> Reading:
    cleaned = []
    for done, mapped in enumerate(tables):
        progress.report(f"Checking {mapped.table.name}", done / len(tables))
        cleaned.append(_clean(mapped, options))
    rows = pd.concat([kept for kept, _ in cleaned], ignore_index=True)
    report = CleaningReport.joined([report for _, report in cleaned]).noting(*notes)
    if rows.empty:
        reasons = listing(f"{reason} ({n:,})" for reason, n in report.reasons("dropped").items())
        raise WildfireError(f"{tables[0].table.name} has no usable row: {reasons}.")
    twice = repeats.duplicate_reasons(rows)
    if options.keep_duplicates and len(twice):
        report = report.noting(f"Kept {count(len(twice), 'row')} that repeat an earlier one.")
    elif len(twice):
        report, rows = report.dropping(rows.loc[twice.index], twice), rows.drop(twice.index)
    if close := repeats.near_matches(rows):
        report = report.noting(
            f"Kept {count(close, 'incident')} within a kilometre and a day of one in another file. "
            "The files may overlap."
        )
    reading = Reading(rows, report, tuple(tables))
    if options.merge_detections:
        starts = repeats.first_detections(rows)
        report, rows = report.dropping(rows[~starts], "later detection of a fire"), rows[starts]
    elif reading.has_detections:
        report = report.noting(
            "These are satellite detections, many for one fire, and not ignitions until merged "
            "(on the command line, --merge-detections)."
        )
    return Reading(rows, report.noting(*reporting_warnings(Incidents.of(rows))), reading.tables)


def read_incidents(files: Iterable[SourceFile], options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    groups, passed_over = open_tables(files, options)
    tables, unused = map_tables(groups, options)
    return clean_tables(tables, options, passed_over + unused)
