"""Where a table of weather was measured, when no column of its own says so."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas import preamble, when, where
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    MissingColumnError,
    Rule,
    Sources,
    naming,
    played,
    says,
    stated_sources,
)
from wildfire_engine.data.schemas.layout import Layout
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_USER, Source, texts_of
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.values.positions import read_positions
from wildfire_engine.data.weather_files.layouts import weather_layout_of
from wildfire_engine.data.weather_files.quantities import weather_columns

STATION = Rule(("station", "id"), ("name",), never=("elevation", "lon", "lat", "flag", "unit"))


@dataclass(frozen=True)
class StationList:
    """A table of stations and their positions.

    `cells` has the columns that may name a station, and `places` its `lon` and `lat`.
    """

    name: str
    cells: pd.DataFrame
    places: pd.DataFrame

    def by(self, column: str) -> pd.DataFrame:
        """Index the places by the names in a column.

        Excel drops leading zeros, so a name without them will do, where that confuses no two
        stations.
        """
        places = self.places.set_axis(self.cells[column]).dropna()
        places = places[~places.index.duplicated() & (places.index != "")]
        bare = places.set_axis(places.index.str.lstrip("0"))
        bare = bare[~bare.index.duplicated(keep=False) & ~bare.index.isin(places.index)]
        return pd.concat([places, bare])


@dataclass(frozen=True)
class Sites:
    """Where a table was measured: by its columns, at one `position`, or at stations' `places`."""

    sources: Sources
    position: tuple[float, float] | None = None
    places: pd.DataFrame | None = None


def _place_sources(table: Table, options: ReadOptions) -> Sources:
    stated = stated_sources(table, Layout(), options)
    return played(where.choose_place(table, stated), [*where.PLACE_ROLES, *where.ANGLE_ROLES])


def station_list(table: Table, options: ReadOptions) -> StationList:
    sources = _place_sources(table, options)
    cells = table.read(table.columns)[table.columns]
    texts = texts_of(cells, sources)
    with naming(table):
        lon, lat = read_positions(texts, where.settle_place(table, texts, sources, options)[0])
    names = cells.drop(columns=[source.column for source in sources.values()])
    return StationList(table.name, names, pd.DataFrame({"lon": lon, "lat": lat}))


def names_weather(table: Table) -> bool:
    """Say whether its header is a publisher's, or plainly names a reading."""
    layout = weather_layout_of(table)
    return bool((layout.name and not layout.is_partial) or weather_columns(table))


def is_station_list(table: Table, options: ReadOptions) -> bool:
    """Say whether a table has positions and no weather. It may date each station's opening."""
    if names_weather(table):
        return False
    try:
        _place_sources(table, options)
    except MissingColumnError:
        return False
    if any(table.sample[column].is_unique for column in STATION.candidates(table, {})):
        return True
    try:
        when.choose_time(table, {}, [])
    except MissingColumnError:
        return True
    return False


def choose_sites(
    table: Table, sources: Sources, lists: Sequence[StationList], options: ReadOptions
) -> Sites:
    """Find the sites in the table's columns, else its preamble, a station list or `--position`."""
    try:
        return Sites(where.choose_place(table, sources))
    except MissingColumnError:
        if any(sources[role].column for role in where.PLACE_ROLES.keys() & sources.keys()):
            raise

    def one_site(position: tuple[float, float], evidence: str) -> Sites:
        placed = dict.fromkeys(("lon", "lat"), Source("", evidence, "degrees"))
        return Sites(sources | placed, position)

    if position := preamble.stated_position(table):
        return one_site(position, preamble.BY_PREAMBLE)
    if above := preamble.listed_sites(table):
        lists = [station_list(above, options), *lists]
        if above.length == 1:
            return one_site(tuple(lists[0].places.iloc[0]), preamble.BY_PREAMBLE)
    named = sources.get("station")
    columns = [named.column] if named and named.column else STATION.candidates(table, sources)
    for listed in lists:
        keys = sorted(listed.cells, key=lambda key: not any(key == c for c in columns))
        for column, places in ((c, listed.by(key)) for key in keys for c in columns):
            if np.isfinite(look_up(places, table.filled(column))[0]).mean() > ENOUGH:
                evidence = f"the stations listed in {listed.name}"
                placed = dict.fromkeys(("lon", "lat"), Source("", evidence, "degrees"))
                station = named or Source(column, BY_HEADER)
                return Sites(sources | placed | {"station": station}, places=places)
    stations = max(
        (table.filled(c, 20_000).nunique() for c in columns if _names_sites(table, c)), default=1
    )
    if stations > 1:
        raise table.error(
            f"the weather has {stations:,} stations, and no position for each. Add columns of "
            "longitude and latitude, or give a list of the stations with their positions as "
            "another weather file."
        )
    if options.position:
        return one_site(options.position, BY_USER)
    raise AmbiguityError(
        f"{table.name}: the weather has no position, in its columns or above them. Where was it "
        "measured?",
        "position",
        example="LON,LAT",
    )


def _names_sites(table: Table, column: str) -> bool:
    """Say whether a column names stations, and is not a weather code or a number for each row."""
    numbers_rows = table.sample[column].is_unique and not says(table, column, "station")
    return STATION.is_plain(table, column) and not numbers_rows


def look_up(places: pd.DataFrame, names: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Return each named station's longitude and latitude, or NaN if it is not listed."""
    row, distinct = pd.factorize(names)
    known = distinct.where(distinct.isin(places.index), distinct.str.lstrip("0"))
    lon, lat = places.reindex(known).to_numpy(float)[row].T
    return lon, lat
