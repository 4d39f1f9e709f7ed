"""The paper's record: CPUC ignitions, CIMIS weather, fire-threat tiers and land cover."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from typing import TypeVar

from wildfire_engine.base import progress, store
from wildfire_engine.base.errors import DownloadError
from wildfire_engine.base.period import Period
from wildfire_engine.data import download, land_cover
from wildfire_engine.data.california_files import (
    UTILITIES,
    Contents,
    Filing,
    ignitions_in,
    read_filing,
    read_layers,
    read_weather,
)
from wildfire_engine.data.circuit_files import pge
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layers import Layer
from wildfire_engine.data.record import reporting_warnings
from wildfire_engine.data.weather import Weather
from wildfire_engine.geo.regions import named_region

T = TypeVar("T")
FIRST_YEAR, PAPERS_LAST_YEAR, LAST_YEAR = 2014, 2019, 2021
IGNITION_CREDIT = (
    "Ignitions: fire incident reports of PG&E, SCE and SDG&E to the California Public Utilities "
    "Commission (CPUC), {first}-{last}."
)
WEATHER_CREDIT = "Weather: CIMIS stations, California Department of Water Resources."
LAYER_CREDITS = ("Fire-threat tiers: the CPUC's fire-threat map, 2018.", land_cover.CREDIT)
SURROUNDINGS = ("cimis", "fire_threat", land_cover.FILE)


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


def surroundings(last_year: int) -> tuple[Weather, tuple[Layer, ...]]:
    """Give California's weather from 2013 to the end of a year, and its tiers and land cover."""
    return weather(last_year), layers()


def _part(name: str, wanted: list[download.Source], read: Callable[[Contents], T]) -> T:
    """Read one part once. Records share their parts, and two processes can each read one."""
    return store.remember(f"california-{name}", wanted, lambda: read(download.fetch(wanted)))


def filings(last_year: int) -> list[Filing]:
    files, found = _sources(last_year, *UTILITIES), []
    for done, file in enumerate(files):
        with progress.step("Reading the utilities' reports", done, len(files)):
            found.append(_part("filing", [file], read_filing))
    return found


def weather(last_year: int) -> Weather:
    return _part("weather", _sources(last_year, "cimis"), read_weather)


def layers() -> tuple[Layer, ...]:
    return _part("layers", _sources(FIRST_YEAR, "fire_threat", land_cover.FILE), read_layers)


def circuits() -> Circuits:
    return _part("lines", download.sources_named(*pge.FILES), pge.read_pge)


def _build(last_year: int) -> tuple[Dataset, Dataset]:
    """Put together the whole record, and the record as the paper had it."""
    download.fetch(sources_until(last_year))  # all at once, under one bar of progress
    with ThreadPoolExecutor(1) as beside:  # Arrow and GEOS work without the interpreter
        around = beside.submit(surroundings, last_year)
        rows, report = ignitions_in(filings(last_year))
        progress.report("Reading the weather stations and the maps", 0.8)
    incidents, span = Incidents.of(rows), Period(date(FIRST_YEAR, 1, 1), date(last_year, 12, 31))
    credit = IGNITION_CREDIT.format(first=FIRST_YEAR, last=last_year)
    until = f" to {last_year}" if last_year != PAPERS_LAST_YEAR else ""
    whole = Dataset(
        f"California utility ignitions{until}",
        incidents,
        report.noting(*reporting_warnings(incidents, span)),
        *around.result(),
        named_region("california"),
        span,
        credits=(credit, WEATHER_CREDIT, *LAYER_CREDITS),
    )
    late = rows["supplemental"]
    return whole, replace(
        whole,
        label="California utility ignitions, as in the paper",
        incidents=Incidents.of(rows[~late]),
        report=whole.report.dropping(rows[late], "filed in 2022, so not in the paper"),
    )
