"""The rows of one layer or table of circuits, each with its name, figures and geometry."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.data.circuit_files import columns, shapes
from wildfire_engine.data.circuit_files.layers import Sheet
from wildfire_engine.data.circuit_files.lengths import KM_IN, unit_that_fits
from wildfire_engine.data.circuit_files.sections import ask_what_groups_them
from wildfire_engine.data.circuit_files.underground import rows_underground
from wildfire_engine.data.cleaning import Reasons
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas import where
from wildfire_engine.data.schemas.choosing import BLANKS, ENOUGH, Sources, naming, played
from wildfire_engine.data.schemas.schema import texts_of
from wildfire_engine.data.tables.table import OVERFULL, Table
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.values.positions import read_positions
from wildfire_engine.geo.tracing import LINES, POINTS, length_km

WELL_KNOWN_TEXT = r"(?i)(?:multi)?(?:linestring|polygon|point)\s*(?:z|m|zm)?\s*\("
MOST_KM, MOST_CUSTOMERS, MOST_LOSS = 1e6, 1e9, 1e18


@dataclass(frozen=True)
class Rows:
    """The rows of one table of circuits, before they are cleaned and joined.

    `frame` has the columns of the circuits' table, and each row's `shape`.

    The rows in `underground` are among the faults, but their customers are still the circuit's.
    """

    frame: pd.DataFrame
    underground: pd.DataFrame
    faults: Reasons
    repairs: Reasons
    notes: list[str]


def _geometry(sheet: Sheet, stated: Sources, options: ReadOptions, notes: list[str]) -> np.ndarray:
    table = sheet.table
    if sheet.geometry is not None:
        own = sheet.geometry
        return shapes.in_degrees(table.name, own.to_numpy(), own.crs, options, notes)
    for column in table.columns:
        if table.filled(column).str.match(WELL_KNOWN_TEXT).mean() >= ENOUGH:
            written = shapely.from_wkt(table.read([column])[column].to_numpy(), "ignore")
            return shapes.in_degrees(table.name, written, None, options, notes)
    sources = played(where.choose_place(table, stated), [*where.PLACE_ROLES, *where.ANGLE_ROLES])
    texts = texts_of(table.read(source.column for source in sources.values()), sources)
    lon, lat = read_positions(texts, where.settle_place(table, texts, sources, options)[0])
    points = shapely.points(lon, lat)
    points[np.isnan(lon + lat)] = None
    return points


def _amount(
    cells: pd.DataFrame, sources: Sources, role: str, most: float
) -> tuple[np.ndarray, np.ndarray]:
    """Parse a role's numbers, and mark the rows on which something unusable was written."""
    if role not in sources:
        return np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    source = sources[role]
    text = columns.without_currency(cells[source.column])
    numbers = parse_numbers(text, source.decimal) * KM_IN.get(source.unit, 1)
    usable = (numbers >= 0) & (numbers <= most)
    return np.where(usable, numbers, np.nan), ~usable & ~text.str.fullmatch(BLANKS).to_numpy()


def _points_among_lines(geometry: np.ndarray, names: pd.Series, km: np.ndarray) -> np.ndarray:
    """Mark the points in a layer of lines that have no length and no line of their name."""
    kind = shapely.get_dimensions(geometry)
    labels_a_line = (names.isin(names[kind == LINES]) & (names != "")).to_numpy()
    return (kind == POINTS) & (kind == LINES).any() & ~labels_a_line & ~(km > 0)


def rows_of(sheet: Sheet, options: ReadOptions) -> Rows:
    table, notes = sheet.table, list(sheet.table.notes)
    with naming(table):
        stated = columns.choose_columns(table, options)
        geometry, faults, repairs = shapes.checked(_geometry(sheet, stated, options, notes))
        sources = columns.with_formats(table, played(stated, columns.ROLES), options)
    cells = table.read(source.column for source in sources.values())
    unit = "miles" if "miles" in sources else "km"
    km, bad_length = _amount(cells, sources, unit, MOST_KM)
    unit = "miles" if "hardened_miles" in sources else "km"
    hardened, bad_hardened = _amount(cells, sources, f"hardened_{unit}", MOST_KM)
    customers, bad_customers = _amount(cells, sources, "customers", MOST_CUSTOMERS)
    consequence, bad_consequence = _amount(cells, sources, "consequence", MOST_LOSS)
    texts, blank = texts_of(cells, sources), pd.Series("", cells.index)
    names = texts.get("circuit", blank)
    if "circuit" not in options.column:
        ask_what_groups_them(table, names, geometry)
    underground = rows_underground(texts.get("placement", blank))
    frame = pd.DataFrame(
        {
            "file": table.name,
            "row": cells.index,
            "circuit": names,
            "km": km,
            "customers": customers,
            "hardened_km": hardened,
            "consequence": consequence,
            "shape": geometry,
        }
    )
    return Rows(
        frame,
        frame[underground],
        {
            "more cells than the header has": cells[OVERFULL].to_numpy(bool),
            **faults,
            "underground, so not overhead line": underground,
            "a point among lines, such as a station": _points_among_lines(geometry, names, km),
        },
        {
            **repairs,
            "no name, so named by its row": (names == "").to_numpy() & ("circuit" in sources),
            "an unreadable length was left out": bad_length,
            "an unreadable number of customers was left out": bad_customers,
            "an unreadable hardened length was left out": bad_hardened,
            "an unreadable consequence was left out": bad_consequence,
        },
        [*notes, *_about_columns(table, sources), *_about_unused(table, stated, geometry)],
    )


def _about_columns(table: Table, sources: Sources) -> list[str]:
    read = [
        f"{'length' if role in columns.LENGTH_ROLES else role.partition('_')[0]} is "
        + (f"{source.column!r} ({source.unit})" if source.unit else repr(source.column))
        for role, source in sources.items()
    ]
    notes = [f"{table.name}: {', '.join(read)}."] if read else []
    if "circuit" not in sources:
        notes.append(
            f"{table.name}: no column tells the circuits apart by name, so each row is one, named "
            "by its number. --column circuit=NAME chooses a column."
        )
    return notes


def _about_unused(table: Table, stated: Sources, geometry: np.ndarray) -> list[str]:
    """Note the columns of lengths that were not used because they name no unit.

    A note never guesses the unit: metres that are taken for miles are 1,609 times too long.
    """
    notes = []
    if column := columns.unused_length(table, stated):
        numbers = parse_numbers(table.read([column])[column])
        if unit := unit_that_fits(numbers, length_km(geometry)):
            notes.append(
                f"{table.name}: the lines were measured, and agree with {column!r} in {unit}."
            )
        else:
            notes.append(
                f"{table.name}: {column!r} was not used, as it names no unit. If it is the "
                "overhead length, name it with --column km=NAME and give its unit with --unit."
            )
    if column := columns.unused_hardened(table, stated):
        notes.append(
            f"{table.name}: {column!r} was not used, as it names no unit. If it is the length "
            "already hardened, name it with --column hardened_km=NAME and give its unit with "
            "--unit."
        )
    return notes
