"""The one reader of weather files."""

from collections.abc import Iterable

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.reader import read_tables
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather import Weather
from wildfire_engine.data.weather_files import cimis
from wildfire_engine.data.weather_files.netcdf import read_netcdf
from wildfire_engine.data.weather_files.station_tables import (
    is_station_list,
    read_plain,
    read_station_table,
)
from wildfire_engine.geo.outlines import Bounds


def read_weather(
    files: Iterable[SourceFile],
    options: ReadOptions | None = None,
    bounds: Bounds | None = None,
) -> Weather:
    """`bounds` is the area wanted from gridded files."""
    options = options or ReadOptions()
    parts, archives, notes = [], [], []
    tables: list[Table] = []
    for file in unpack(files):
        progress.report(f"Reading {file.name}")
        if file.kind == "netcdf":
            parts.append(read_netcdf(file, bounds, options))
        elif cimis.is_cimis(file):
            archives.append(file)
        elif file.from_archive and file.is_documentation and b"," not in file.content[:100]:
            notes.append(f"Passed over: {file.name}.")
        elif plain := read_plain(file, options):
            parts.append(plain)
        else:
            first, *others = read_tables(file, options.for_weather())
            wanted = [t for t in others if set(t.cells) == set(first.cells) or is_station_list(t)]
            notes += [
                f"Not read, as not weather: {t.name}."
                for t in others
                if not any(t is w for w in wanted)
            ]
            tables += [first, *wanted]
    listing = [is_station_list(table) for table in tables]
    lists = [table for table, is_list in zip(tables, listing, strict=True) if is_list]
    for table, is_list in zip(tables, listing, strict=True):
        if not is_list:
            parts.append(read_station_table(table, lists, options))
    if archives:
        stations = cimis.stations_in(lists[0]) if lists else cimis.published_stations()
        parts.append(cimis.read_cimis(archives, stations))
    if not parts:
        raise WildfireError("The weather files hold no dated readings.")
    return Weather.joined(parts).noting(*notes)
