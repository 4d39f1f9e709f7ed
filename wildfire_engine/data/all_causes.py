"""The two built-in records of fires from every cause: FPA FOD in California, and WUMI."""

import io
from dataclasses import replace
from datetime import date

import pandas as pd

from wildfire_engine.base import store
from wildfire_engine.base.period import Period
from wildfire_engine.data import california, download, land_cover
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.geo.regions import named_region

FPA_FILE, WUMI_FILE = "fpa_fod_2010_2015.csv", "wumi_1984_2020.txt"
FPA_CREDIT = (
    "Ignitions: Fire Program Analysis fire-occurrence database (FPA FOD), US Forest Service, "
    "compiled by Short, 2010-2015."
)
WUMI_CREDIT = (
    "Fires: Western US MTBS-Interagency record (WUMI), by Juang, Williams and others, 1984-2020."
)
WUMI_NOTE = (
    "This record holds only fires of about 100 hectares (247 acres) or more, and does not give "
    "their causes. A position is often the middle of the burn, not where the fire began."
)
WUMI_LEAST_ACRES = 247


def california_all_causes() -> Dataset:
    """Load California's fires of every size and cause, 2010-2015, with weather from 2013."""
    wanted = download.sources_named(FPA_FILE)

    def build() -> Dataset:
        file = SourceFile(FPA_FILE, download.fetch(wanted)[FPA_FILE])
        return _record("California fires of all causes", file, "acres", (2010, 2015), FPA_CREDIT)

    return store.remember("all-causes", wanted, build)


def large_fires() -> Dataset:
    """Load the western states' large fires, 1984-2020, with California's weather from 2013."""
    wanted = download.sources_named(WUMI_FILE)

    def build() -> Dataset:
        file = SourceFile(WUMI_FILE, _final_columns(download.fetch(wanted)[WUMI_FILE]))
        record = _record(
            "Large fires of the western states", file, "hectares", (1984, 2020), WUMI_CREDIT
        )
        return replace(record, notes=(WUMI_NOTE,), recorded_from_acres=WUMI_LEAST_ACRES)

    return store.remember("large-fires", wanted, build)


def beyond_california(record: Dataset) -> Dataset:
    """Drop California's stations and tiers from the record, since they tell nothing elsewhere."""
    layers = tuple(layer for layer in record.layers if layer.name == "land_cover")
    return replace(record, weather=None, layers=layers, credits=(WUMI_CREDIT, land_cover.CREDIT))


def _final_columns(content: bytes) -> bytes:
    """Keep the values that WUMI's authors chose for each fire, not those of its two sources."""
    final = pd.read_csv(io.BytesIO(content), dtype=str).filter(like="final_")
    final = final.rename(columns=lambda name: name.removeprefix("final_"))
    days = pd.to_datetime(final[["year", "month", "day"]], errors="coerce")
    return final[["lon", "lat", "area_ha"]].assign(date=days).to_csv(index=False).encode()


def _record(
    label: str, file: SourceFile, size_unit: str, years: tuple[int, int], credit: str
) -> Dataset:
    # Neither record has a time of day, so rows that agree may be separate fires.
    reading = read_incidents([file], ReadOptions(size_unit=size_unit, keep_duplicates=True))
    first_year, last_year = years
    weather, layers = california.surroundings(last_year)
    return Dataset(
        label,
        reading.incidents,
        reading.report,
        weather,
        layers,
        named_region("california"),
        Period(date(first_year, 1, 1), date(last_year, 12, 31)),
        credits=(credit, california.WEATHER_CREDIT, *california.LAYER_CREDITS),
    )
