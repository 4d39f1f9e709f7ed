"""The one reader of incident files, behind the Data page, `inspect` and `--incidents`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count, listing, words
from wildfire_engine.data import unsized
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.incident_files import inference, lookalikes, repeats
from wildfire_engine.data.incident_files.inference import Choice
from wildfire_engine.data.incident_files.rows import clean_rows
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.record import reporting_warnings
from wildfire_engine.data.schemas.choosing import (
    MissingColumnError,
    check_choices,
    left_out,
    naming,
    refusal_of_longest,
    with_length,
)
from wildfire_engine.data.schemas.schema import ReadTable, range_of, ranges_of
from wildfire_engine.data.tables.reader import each_file, read_tables
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table, check_shape


@dataclass(frozen=True)
class Reading:
    """The incidents that were read, and how.

    `rows` holds the kept rows with their `file` and `row`.
    """

    rows: pd.DataFrame
    report: CleaningReport
    tables: tuple[ReadTable, ...]
    has_detections: bool
    from_wfigs: bool = False
    unsized_sources: tuple[unsized.UnsizedSource, ...] = ()

    @cached_property
    def incidents(self) -> Incidents:
        return Incidents.of(self.rows)


@dataclass(frozen=True)
class OpenedIncidents:
    """The tables of each file, and notes on archive members that were passed over."""

    files: list[list[Table]]
    notes: list[str]

    @property
    def tables(self) -> list[Table]:
        return [table for tables in self.files for table in tables]


@dataclass(frozen=True)
class CleanedFiles:
    """The clean rows and the report of each table, and the titles of the tables left `unused`."""

    rows: tuple[pd.DataFrame, ...]
    reports: tuple[CleaningReport, ...]
    tables: tuple[ReadTable, ...]
    notes: tuple[str, ...]
    unused: tuple[str, ...]
    has_detections: bool
    from_wfigs: bool


def read_incidents(files: Iterable[SourceFile], options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    return incidents_in(open_incidents(files, options), options)


def open_incidents(files: Iterable[SourceFile], options: ReadOptions) -> OpenedIncidents:
    notes: list[str] = []
    opened = [tables for file in each_file(files) if (tables := read_tables(file, options, notes))]
    if not opened:
        why = notes[0].removeprefix("Passed over: ") if notes else "No incident file was given."
        raise WildfireError(why)
    return OpenedIncidents(opened, notes)


def incidents_in(opened: OpenedIncidents, options: ReadOptions) -> Reading:
    return joined([clean_tables(opened, options)], options)


def clean_tables(opened: OpenedIncidents, options: ReadOptions) -> CleanedFiles:
    """Choose the tables that hold incidents, and clean the rows of each."""
    check_choices(options, inference.ROLES, opened.tables)
    choices = _choose_tables(opened.files, options)
    check_shape("The files together", sum(choice.table.length for choice in choices))
    cleaned = []
    for done, choice in enumerate(choices):
        progress.report(f"Checking {choice.table.name}", done / len(choices))
        cleaned.append(_read_table(choice, options))
    kept, reports, tables = zip(*cleaned, strict=True)
    unused = [table for table in opened.tables if all(table is not c.table for c in choices)]
    return CleanedFiles(
        kept,
        reports,
        tables,
        tuple(opened.notes),
        tuple(map(with_length, unused)),
        any(choice.layout.detections for choice in choices),
        all(choice.layout.from_wfigs for choice in choices),
    )


def joined(parts: Sequence[CleanedFiles], options: ReadOptions) -> Reading:
    """Make one record of cleaned files, and deal with the rows that repeat others."""
    tables = tuple(table for part in parts for table in part.tables)
    report = CleaningReport.joined([report for part in parts for report in part.reports]).noting(
        *(note for part in parts for note in part.notes),
        *left_out([title for part in parts for title in part.unused], "incidents"),
    )
    rows = pd.concat([rows for part in parts for rows in part.rows], ignore_index=True)
    if rows.empty:
        reasons = listing(f"{reason} ({n:,})" for reason, n in report.reasons("dropped").items())
        raise WildfireError(f"{tables[0].table.name} has no usable row: {reasons}.")
    detections = any(part.has_detections for part in parts)
    rows, report = _without_repeats(rows, report, options, detections)
    from_wfigs = all(part.from_wfigs for part in parts)
    if from_wfigs and not options.keep_duplicates:
        rows, later, grown = repeats.merge_filings(rows, repeats.large_fires_filed_twice(rows))
        report = report.repairing(rows[grown], repeats.SIZE_TAKEN)
        report, rows = report.dropping(rows[later], repeats.FILED_TWICE), rows[~later]
    sources, doubtful = unsized.unsized_sources(rows, leave_out=options.unsized_sources == "drop")
    if doubtful.any():
        report, rows = report.dropping(rows[doubtful], unsized.REASON), rows[~doubtful]
    warnings = reporting_warnings(Incidents(rows[["time", "utility"]].sort_values("time")))
    notes = *unsized.source_notes(sources), *warnings, *lookalikes.size_warnings(rows)
    return Reading(rows, report.noting(*notes), tables, detections, from_wfigs, sources)


def _choose_tables(files: Sequence[Sequence[Table]], options: ReadOptions) -> list[Choice]:
    """Choose each file's first sheet of incidents, and every other sheet with the same roles."""
    choices: list[Choice] = []
    refusals: dict[Table, WildfireError] = {}
    for tables in files:
        first: Choice | None = None
        for table in tables:
            try:
                if first is None:
                    choices.append(first := _first_sheet(table, options))
                elif further := _further_sheet(table, first, options):
                    choices.append(further)
            except MissingColumnError as missing:
                refusals[table] = missing
        if first is None and not tables[0].from_archive:  # an archive may hold a read-me too
            raise refusal_of_longest({table: refusals[table] for table in tables})
    if not choices:
        raise refusal_of_longest(refusals)
    return choices


def _first_sheet(table: Table, options: ReadOptions) -> Choice:
    if not options.column.get("time"):
        lookalikes.refuse_weather_layout(table)
    return inference.choose_the_rest(inference.choose_date_and_place(table, options))


def _further_sheet(table: Table, first: Choice, options: ReadOptions) -> Choice | None:
    """Choose the columns of a later sheet, or return None if it holds no more incidents.

    Its date and position must be named as the first sheet's are, or both must have a size.
    """
    if not table.length or not re.search(first.layout.further_sheets, table.sheet):
        return None
    choice = inference.choose_the_rest(inference.choose_date_and_place(table, options))

    def names(chosen: Choice) -> set[str]:
        roles = chosen.sources.keys() & {"time", "day", "lon", "lat", "position"}
        return {"".join(words(chosen.sources[role].column)) for role in roles}

    both_sized = "size" in choice.sources and "size" in first.sources
    return choice if both_sized or names(choice) == names(first) else None


def _read_table(
    choice: Choice, options: ReadOptions
) -> tuple[pd.DataFrame, CleaningReport, ReadTable]:
    table, columns = choice.table, [source.column for source in choice.sources.values()]
    cells = table.read(columns)
    if not any((cells[column] != "").any() for column in columns):
        raise WildfireError(f"{table.name} has no rows of data.")
    if not options.column.get("time"):
        lookalikes.refuse_weather_panel(choice, cells)
    with naming(table):
        schema = inference.settle(choice, cells, options)
    rows, report = clean_rows(cells, schema)
    ranges = ranges_of(schema, rows["time"], rows["lon"], rows["lat"])
    classes = ", ".join(sorted(filter(None, rows["size_class"].unique())))
    ranges |= {
        "size": classes if schema.sizes_are_ranges else range_of(rows["acres"], "acres"),
        "size_class": classes,
        "utility": count(len(set(rows["utility"].unique()) - {""}), "name"),
        "cause": ", ".join(f"{n:,} {c}" for c, n in rows["cause"].value_counts().items() if n),
    }
    return rows, report, ReadTable(table, schema, ranges)


def _without_repeats(
    rows: pd.DataFrame, report: CleaningReport, options: ReadOptions, detections: bool
) -> tuple[pd.DataFrame, CleaningReport]:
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
    if options.merge_detections:
        starts = repeats.first_detections(rows)
        report, rows = report.dropping(rows[~starts], "later detection of a fire"), rows[starts]
    elif detections:
        report = report.noting(
            "These are satellite detections, many for one fire, and not ignitions until merged "
            "with --merge-detections."
        )
    return rows, report
