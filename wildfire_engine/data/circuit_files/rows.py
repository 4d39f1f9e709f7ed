"""The rows of one layer or table of circuits, each with its name, figures and geometry."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.data.circuit_files import columns, shapes
from wildfire_engine.data.cleaning import Reasons
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.plans import where
from wildfire_engine.data.plans.choosing import BLANKS, ENOUGH, Sources, naming, played
from wildfire_engine.data.plans.plan import texts_of
from wildfire_engine.data.tables import spatial
from wildfire_engine.data.tables.reader import read_tables
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import OVERFULL, Blocks, Table
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.values.positions import read_positions

WELL_KNOWN_TEXT = r"(?i)(?:multi)?(?:linestring|polygon|point)\s*(?:z|m|zm)?\s*\("
MOST_KM, MOST_CUSTOMERS, MOST_LOSS = 1e6, 1e9, 1e18


@dataclass(frozen=True)
class Sheet:
    """A table, and its own geometry if it comes from a map file."""

    table: Table
    geometry: gpd.GeoSeries | None = None


@dataclass(frozen=True)
class Rows:
    """`frame` has the columns of the circuits' table, and each row's `shape`."""

    frame: pd.DataFrame
    faults: Reasons
    repairs: Reasons
    notes: list[str]


def _map_sheet(name: str, frame: pd.DataFrame) -> Sheet:
    geometry = frame.geometry if isinstance(frame, gpd.GeoDataFrame) else None
    plain = pd.DataFrame(frame if geometry is None else frame.drop(columns=geometry.name))
    # One blank turns a column of whole numbers into floats, and circuit 1101 into "1101.0".
    floats = plain.select_dtypes(float)
    whole = floats.columns[((floats % 1 == 0) & (floats.abs() < 2**53) | floats.isna()).all()]
    plain = plain.astype(dict.fromkeys(whole, "Int64"))
    return Sheet(spatial.table_of_layer(name, Blocks(lambda: [plain])), geometry)


def sheets_of(file: SourceFile, options: ReadOptions, notes: list[str]) -> list[Sheet]:
    if layers := spatial.read_frames(file, options):
        return [_map_sheet(name, frame) for name, frame in layers.items()]
    return [Sheet(table) for table in read_tables(file, options, notes)]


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
    """The numbers, and the rows on which something else was written."""
    if role not in sources:
        return np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    text = cells[sources[role].column]
    numbers = parse_numbers(text, sources[role].decimal)
    usable = (numbers >= 0) & (numbers <= most)
    return np.where(usable, numbers, np.nan), ~usable & ~text.str.fullmatch(BLANKS).to_numpy()


def rows_of(sheet: Sheet, options: ReadOptions) -> Rows:
    table, notes = sheet.table, list(sheet.table.notes)
    with naming(table):
        stated = columns.choose_columns(table, options)
        geometry, faults, repairs = shapes.checked(_geometry(sheet, stated, options, notes))
        sources = columns.with_decimal_marks(table, played(stated, columns.ROLES), options)
    cells = table.read(source.column for source in sources.values())
    in_miles = "miles" in sources
    length, bad_length = _amount(cells, sources, "miles" if in_miles else "km", MOST_KM)
    customers, bad_customers = _amount(cells, sources, "customers", MOST_CUSTOMERS)
    unit = "miles" if "hardened_miles" in sources else "km"
    hardened, bad_hardened = _amount(cells, sources, f"hardened_{unit}", MOST_KM)
    consequence, bad_consequence = _amount(cells, sources, "consequence", MOST_LOSS)
    names = cells[sources["circuit"].column] if "circuit" in sources else pd.Series("", cells.index)
    frame = pd.DataFrame(
        {
            "file": table.name,
            "row": cells.index,
            "circuit": names,
            "km": length * (KM_PER_MILE if in_miles else 1),
            "customers": customers,
            "hardened_km": hardened * (KM_PER_MILE if unit == "miles" else 1),
            "consequence": consequence,
            "shape": geometry,
        }
    )
    return Rows(
        frame,
        {"more cells than the header has": cells[OVERFULL].to_numpy(bool), **faults},
        {
            **repairs,
            "no name, so named by its row": (names == "").to_numpy() & ("circuit" in sources),
            "an unreadable length was left out": bad_length,
            "an unreadable number of customers was left out": bad_customers,
            "an unreadable hardened length was left out": bad_hardened,
            "an unreadable consequence was left out": bad_consequence,
        },
        [*notes, *_about_columns(table, sources)],
    )


def _about_columns(table: Table, sources: Sources) -> list[str]:
    notes = []
    if read := [f"{role} is {source.column!r}" for role, source in sources.items()]:
        notes.append(f"{table.name}: {', '.join(read)}.")
    if "circuit" not in sources:
        notes.append(
            f"{table.name}: no column tells the circuits apart by name, so each row is one, named "
            "by its number. --column circuit=NAME chooses a column."
        )
    if column := columns.unused_length(table, sources):
        notes.append(
            f"{table.name}: {column!r} was not used, as it says neither miles nor km. "
            f'--column "miles={column}" would use it.'
        )
    return notes
