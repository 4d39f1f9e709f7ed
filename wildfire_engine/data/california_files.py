"""Reading the published files of the California record into its parts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd
import pyarrow
import shapely

from wildfire_engine.base.late import IMPORTING
from wildfire_engine.data import land_cover
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.incident_files import reader
from wildfire_engine.data.layers import TIERS, Layer, PolygonLayer
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.weather import Weather
from wildfire_engine.data.weather_files import cimis

Contents = dict[str, bytes]
UTILITIES = {"pge": "PG&E", "sce": "SCE", "sdge": "SDG&E"}
SUPPLEMENTED_FILE = "pge_2014_2019.xlsx"
LAND_COVER_BOX = (-126, 30, -100, 50)
TIER_TOLERANCE_METRES = 100
# The paper's count includes the three rows that repeat another.
EVERY_ROW = ReadOptions(keep_duplicates=True)


@dataclass(frozen=True)
class Filing:
    """One utility's workbook, cleaned, and the numbers of the rows that it filed late."""

    cleaned: reader.CleanedFiles
    supplemental: tuple[int, ...]


def _files(contents: Contents, prefix: str = "") -> list[SourceFile]:
    return [SourceFile(name, data) for name, data in contents.items() if name.startswith(prefix)]


def read_filing(contents: Contents) -> Filing:
    cleaned = reader.clean_tables(reader.open_incidents(_files(contents), EVERY_ROW), EVERY_ROW)
    late: tuple[int, ...] = ()
    if (table := cleaned.tables[0].table).name == SUPPLEMENTED_FILE:
        cells = table.read(table.columns)[table.columns]
        marked = cells.apply(lambda column: column.str.startswith("Supplemental")).any(axis=1)
        late = tuple(cells.index[marked])
    # The tables hold the whole file, with its names and addresses, and must not be stored.
    return Filing(replace(cleaned, tables=()), late)


def ignitions_in(filings: Sequence[Filing]) -> tuple[pd.DataFrame, CleaningReport]:
    """Join the filings' rows, and mark in `supplemental` those that were filed late."""
    reading = reader.joined([filing.cleaned for filing in filings], EVERY_ROW)
    rows = reading.rows.assign(utility=reading.rows["file"].str.split("_").str[0].map(UTILITIES))
    late = [row for filing in filings for row in filing.supplemental]
    rows["supplemental"] = (rows["file"] == SUPPLEMENTED_FILE) & rows["row"].isin(late)
    hourless = rows["supplemental"] & (rows["time"].dt.hour == 0)
    rows.loc[hourless, "has_hour"] = False
    rows.loc[hourless, "time"] = rows.loc[hourless, "time"].dt.normalize()
    repairs = rows[hourless].assign(outcome="repaired", reason="hour 00 was not the real hour")
    entries = pd.concat([reading.report.entries, repairs[reading.report.entries.columns]])
    return rows, CleaningReport(reading.report.rows_read, entries.reset_index(drop=True))


def read_weather(contents: Contents) -> Weather:
    stations = cimis.listed_stations(contents[cimis.STATION_LIST])
    weather, _ = cimis.read_cimis(unpack(_files(contents, "cimis_daily")), stations)
    pyarrow.default_memory_pool().release_unused()
    return weather


def read_layers(contents: Contents) -> tuple[Layer, ...]:
    cover = land_cover.land_cover_within(contents[land_cover.FILE], LAND_COVER_BOX)
    return _tiers(_files(contents, "fire_threat")), cover


def _tiers(files: list[SourceFile]) -> PolygonLayer:
    with IMPORTING:  # GDAL, which a record that is stored already never needs
        from wildfire_engine.data.tables.spatial import read_frames

    shapes = []
    for file in sorted(unpack(files), key=lambda file: file.name):
        (layer,) = read_frames(file, ReadOptions()).values()
        outline = layer.geometry.simplify(TIER_TOLERANCE_METRES, preserve_topology=False)
        shapes.append(shapely.union_all(outline.to_crs(4326).make_valid().to_numpy()))
    return PolygonLayer("tier", "Fire-threat tier", TIERS, tuple(shapes))
