"""The paper's record: CPUC ignitions, CIMIS weather, fire-threat tiers and land cover."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from typing import TypeVar

import pandas as pd
import pyarrow
import shapely

from wildfire_engine.base import progress, store
from wildfire_engine.base.errors import DownloadError
from wildfire_engine.base.period import Period
from wildfire_engine.data import download, land_cover
from wildfire_engine.data.circuit_files import pge
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layers import TIERS, Layer, PolygonLayer
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.record import reporting_warnings
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.tables.spatial import read_frames
from wildfire_engine.data.weather import Weather
from wildfire_engine.data.weather_files import cimis
from wildfire_engine.geo.regions import named_region

T = TypeVar("T")
Contents = dict[str, bytes]
FIRST_YEAR, PAPERS_LAST_YEAR, LAST_YEAR = 2014, 2019, 2021
UTILITIES = {"pge": "PG&E", "sce": "SCE", "sdge": "SDG&E"}
SUPPLEMENTED_FILE = "pge_2014_2019.xlsx"
IGNITION_CREDIT = (
    "Ignitions: fire incident reports of PG&E, SCE and SDG&E to the California Public Utilities "
    "Commission (CPUC), {first}-{last}."
)
WEATHER_CREDIT = "Weather: CIMIS stations, California Department of Water Resources."
LAYER_CREDITS = ("Fire-threat tiers: the CPUC's fire-threat map, 2018.", land_cover.CREDIT)
SURROUNDINGS = ("cimis", "fire_threat", land_cover.FILE)
LAND_COVER_BOX = (-126, 30, -100, 50)
TIER_TOLERANCE_METRES = 100


class _NoCircuitsError(DownloadError):
    """The ignitions and the weather are at hand, but the circuits are not."""


def california(last_year: int = PAPERS_LAST_YEAR, *, paper: bool = False) -> Dataset:
    """Open the utilities' ignitions to the end of `last_year`, with PG&E's circuits.

    `paper` leaves out the circuits, and the rows that PG&E filed after the paper's data were drawn.
    """
    wanted = sources_until(last_year)

    def without_circuits() -> tuple[Dataset, Dataset]:
        return store.remember("california", wanted, lambda: _build(last_year))

    def with_circuits() -> Dataset:
        whole = without_circuits()[False]
        try:
            network = circuits()
        except DownloadError as error:
            raise _NoCircuitsError(str(error)) from error
        return replace(whole, network=network, credits=(*whole.credits, pge.CREDIT))

    def as_far_as_possible() -> Dataset:
        try:
            return store.remember("california-circuits", wanted, with_circuits)
        except _NoCircuitsError as error:
            lacking = f"PG&E's circuits are not available. {error}"
            return replace(without_circuits()[False], notes=(lacking,))

    if paper:
        return without_circuits()[True]
    if last_year > PAPERS_LAST_YEAR:
        return store.remember("california-circuits", wanted, with_circuits)
    # A folder that an earlier release filled may lack the circuits. They are tried once a process.
    return store.remember("california-at-hand", wanted, as_far_as_possible, on_disk=False)


def sources_until(last_year: int) -> list[download.Source]:
    """List the files of the ignitions, the weather and the layers, to the end of a year."""
    return _sources(last_year, *UTILITIES, *SURROUNDINGS)


def at_hand(last_year: int) -> bool:
    """Say whether the record to the end of a year can be opened with no download."""
    return download.at_hand([*sources_until(last_year), *download.sources_named(*pge.FILES)])


def is_read(last_year: int) -> bool:
    """Say whether the record to the end of a year has been read and stored before."""
    return store.is_on_disk("california-circuits", sources_until(last_year))


def _sources(last_year: int, *prefixes: str) -> list[download.Source]:
    return [
        source
        for source in download.sources()
        if source.file.startswith(prefixes)
        and source.file not in pge.FILES
        and (
            source.file == land_cover.FILE
            or all(int(year) <= last_year for year in re.findall(r"\d{4}", source.file))
        )
    ]


def _files(contents: Contents, *prefixes: str) -> list[SourceFile]:
    return [SourceFile(name, data) for name, data in contents.items() if name.startswith(prefixes)]


def surroundings(last_year: int) -> tuple[Weather, tuple[Layer, ...]]:
    """Give California's weather from 2013 to the end of a year, and its tiers and land cover."""
    return weather(last_year), layers()


def _part(name: str, wanted: list[download.Source], read: Callable[[Contents], T]) -> T:
    """Read one part once. Records share their parts, and two processes can each read one."""
    return store.remember(f"california-{name}", wanted, lambda: read(download.fetch(wanted)))


def ignitions(last_year: int) -> tuple[pd.DataFrame, CleaningReport]:
    def read(contents: Contents) -> tuple[pd.DataFrame, CleaningReport]:
        return _ignitions(_files(contents, *UTILITIES))

    return _part("ignitions", _sources(last_year, *UTILITIES), read)


def weather(last_year: int) -> Weather:
    def read(contents: Contents) -> Weather:
        stations = cimis.listed_stations(contents[cimis.STATION_LIST])
        days, _ = cimis.read_cimis(unpack(_files(contents, "cimis_daily")), stations)
        pyarrow.default_memory_pool().release_unused()
        return days

    return _part("weather", _sources(last_year, "cimis"), read)


def layers() -> tuple[Layer, ...]:
    def read(contents: Contents) -> tuple[Layer, ...]:
        cover = land_cover.land_cover_within(contents[land_cover.FILE], LAND_COVER_BOX)
        return _tiers(_files(contents, "fire_threat")), cover

    return _part("layers", _sources(FIRST_YEAR, "fire_threat", land_cover.FILE), read)


def circuits() -> Circuits:
    return _part("lines", download.sources_named(*pge.FILES), pge.read_pge)


def _build(last_year: int) -> tuple[Dataset, Dataset]:
    """Put together the whole record, and the record as the paper had it."""
    download.fetch(sources_until(last_year))  # all at once, under one bar of progress
    with ThreadPoolExecutor(1) as beside:  # Arrow and GEOS work without the interpreter
        around = beside.submit(surroundings, last_year)
        rows, report = ignitions(last_year)
        progress.report("Reading the weather stations and the maps", 0.8)
    incidents, span = Incidents.of(rows), Period(date(FIRST_YEAR, 1, 1), date(last_year, 12, 31))
    filings = IGNITION_CREDIT.format(first=FIRST_YEAR, last=last_year)
    until = f" to {last_year}" if last_year != PAPERS_LAST_YEAR else ""
    whole = Dataset(
        f"California utility ignitions{until}",
        incidents,
        report.noting(*reporting_warnings(incidents, span)),
        *around.result(),
        named_region("california"),
        span,
        credits=(filings, WEATHER_CREDIT, *LAYER_CREDITS),
    )
    late = rows["supplemental"]
    return whole, replace(
        whole,
        label="California utility ignitions, as in the paper",
        incidents=Incidents.of(rows[~late]),
        report=whole.report.dropping(rows[late], "filed in 2022, so not in the paper"),
    )


def _ignitions(files: list[SourceFile]) -> tuple[pd.DataFrame, CleaningReport]:
    # The paper's count includes the three rows that repeat another.
    reading = read_incidents(files, ReadOptions(keep_duplicates=True))
    rows = reading.rows.assign(utility=reading.rows["file"].str.split("_").str[0].map(UTILITIES))
    table = next(read.table for read in reading.tables if read.table.name == SUPPLEMENTED_FILE)
    cells = table.read(table.columns)[table.columns]
    marked = cells.index[cells.apply(lambda c: c.str.startswith("Supplemental")).any(axis=1)]
    rows["supplemental"] = (rows["file"] == SUPPLEMENTED_FILE) & rows["row"].isin(marked)
    hourless = rows["supplemental"] & (rows["time"].dt.hour == 0)
    rows.loc[hourless, "has_hour"] = False
    rows.loc[hourless, "time"] = rows.loc[hourless, "time"].dt.normalize()
    repairs = rows[hourless].assign(outcome="repaired", reason="hour 00 was not the real hour")
    entries = pd.concat([reading.report.entries, repairs[reading.report.entries.columns]])
    return rows, CleaningReport(reading.report.rows_read, entries.reset_index(drop=True))


def _tiers(files: list[SourceFile]) -> PolygonLayer:
    shapes = []
    for file in sorted(unpack(files), key=lambda file: file.name):
        (layer,) = read_frames(file, ReadOptions()).values()
        outline = layer.geometry.simplify(TIER_TOLERANCE_METRES, preserve_topology=False)
        shapes.append(shapely.union_all(outline.to_crs(4326).make_valid().to_numpy()))
    return PolygonLayer("tier", "Fire-threat tier", TIERS, tuple(shapes))
