"""One table's rows, each kept, repaired or dropped with a reason."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wildfire_engine.base.text import count, words
from wildfire_engine.data.cleaning import ENTRY_COLUMNS, CleaningReport
from wildfire_engine.data.incident_files.layouts import Layout
from wildfire_engine.data.incident_files.local_time import read_timing
from wildfire_engine.data.incident_files.placement import place
from wildfire_engine.data.incident_files.sizes import letter_class, parse_sizes, unit_named
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.columns import is_late
from wildfire_engine.data.tables.numbers import decimal_mark
from wildfire_engine.data.tables.positions import read_degrees
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import IBERIAN_WORDS, NOT_A_FIRE, PRESCRIBED

BLANKS = ("", "na", "n/a", "nan", "null", "none", "-", "--", "?", "#n/a", "unknown")


def _without_filler(table: Table, columns: Mapping[str, str]) -> Table:
    """Templates are padded at the end with rows that have no date, position or size."""
    telling = [column for role, column in columns.items() if role not in ("utility", "kind")]
    real = np.flatnonzero((table.cells[telling] != "").any(axis=1))
    filler = len(table.cells) - (real[-1] + 1 if len(real) else 0)
    if not filler:
        return table
    note = f"{table.name}: {count(filler, 'filler row')} after the last incident, not counted."
    cells = table.cells.iloc[:-filler]
    return Table(table.name, cells, table.hints, table.crs, table.overfull, (*table.notes, note))


def _kind_faults(kinds: pd.Series) -> np.ndarray:
    def fault(kind: str) -> str:
        name = set(words(kind.lower()))
        if name & PRESCRIBED and not name & {"escaped", "escape", "wildfire"}:
            return "prescribed burn"
        return "not a fire of its own" if name & NOT_A_FIRE else ""

    return kinds.map({kind: fault(kind) for kind in kinds.unique()}).to_numpy(object)


def _sizes(
    table: Table, columns: Mapping[str, str], unit: str | None, decimal: str | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Acres, classes and repairs."""
    cells = table.cells
    blank = pd.Series("", cells.index, dtype="str")
    values = cells[columns["size"]] if "size" in columns else blank
    if decimal is None:
        coordinates = [
            cells[columns[role]].head(2000) for role in ("lon", "lat") if role in columns
        ]
        padded = pd.concat([blank, *coordinates]).str.replace(
            r"([.,]\d{3})$", r"\g<1>0", regex=True
        )
        decimal = decimal_mark(padded)
    acres, classes, mangled = parse_sizes(values, unit, decimal)
    letters = cells[columns["size_class"]] if "size_class" in columns else blank
    stated = letters.map({text: letter_class(text) for text in letters.unique()}).to_numpy(object)
    classes = np.where((classes == "") | (stated == "structure"), stated, classes)
    written = ~values.str.lower().isin(BLANKS) | ~letters.str.lower().isin(BLANKS)
    repair = np.select(
        [mangled, (classes == "") & written.to_numpy()],
        ["the size was a range that Excel had turned into a date", "unreadable size, left blank"],
        "",
    )
    return acres, classes, repair


def clean_rows(
    table: Table, columns: Mapping[str, str], layout: Layout, options: ReadOptions
) -> tuple[pd.DataFrame, CleaningReport]:
    """The kept rows, with their `file`, `row` and `values`, and the account of all of them."""
    table = _without_filler(table, columns)
    cells = table.cells
    unit = options.size_unit or layout.size_unit
    if "size" in columns:
        unit = options.size_unit or unit_named(table.words(columns["size"])) or unit
    acres, classes, size_repair = _sizes(table, columns, unit, options.decimal)
    degrees = read_degrees(table, columns, options.crs)
    iberian = any(table.words(column) & IBERIAN_WORDS for column in cells)
    placed = place(
        *degrees,
        options.hemisphere,
        in_acres=unit == "acres",
        iberian=iberian,
        typed=not layout.detections,
    )
    position = np.where(placed.fault == "", [placed.lon, placed.lat], np.nan)
    timing = read_timing(table, columns, layout, options, (position[0], position[1]))

    quoted = [cells[column] for role, column in columns.items() if role != "utility"]
    utility = cells[columns["utility"]] if "utility" in columns else pd.Series("", cells.index)
    rows = pd.DataFrame(
        {
            "time": timing.time,
            "lon": placed.lon,
            "lat": placed.lat,
            "size_class": classes,
            "acres": acres,
            "utility": utility.mask(utility.str.lower().isin(BLANKS), ""),
            "has_hour": timing.has_hour,
            "file": table.name,
            "row": cells.index,
            "values": sum((" | " + column for column in quoted[1:]), quoted[0]),
        },
        cells.index,
    )
    first = next(iter(columns.values()))
    faults = [
        np.where(cells[first] == first, "repeated header", ""),
        np.where(cells.index.isin(table.overfull), "more cells than the header has", ""),
        *([_kind_faults(cells[columns["kind"]])] if "kind" in columns else []),
        timing.fault,
        placed.fault,
    ]
    fault = np.select([reasons != "" for reasons in faults], [f.astype(object) for f in faults], "")
    kept = fault == ""
    entries = [rows[~kept].assign(outcome="dropped", reason=fault[~kept])]
    for reasons in (timing.repair, placed.repair, size_repair):
        repaired = kept & (reasons != "")
        entries.append(rows[repaired].assign(outcome="repaired", reason=reasons[repaired]))

    notes = table.notes + timing.notes
    if "time" in columns and "time" not in options.column and is_late(table, columns["time"]):
        notes += (f"{table.name}: {columns['time']!r} is the only date, and may not be the start.",)
    return rows[kept], CleaningReport(len(cells), pd.concat(entries)[ENTRY_COLUMNS], notes)
