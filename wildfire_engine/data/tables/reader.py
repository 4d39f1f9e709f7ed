"""The one door from files of any supported kind to their tables."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.delimited import read_delimited
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.workbook import read_workbook

TYPED_KINDS = ("parquet", "JSON", "KML", "shapefile", "geopackage", "geodatabase")


def each_file(files: Iterable[SourceFile]) -> Iterator[SourceFile]:
    """Yield the files with their archives unpacked, each under a distinct name."""
    seen: Counter[str] = Counter()
    for file in unpack(files):
        progress.report(f"Reading {file.name}")
        seen[file.name] += 1
        copy = seen[file.name]
        yield file if copy == 1 else replace(file, name=f"{file.name} ({copy})")


def read_tables(file: SourceFile, options: ReadOptions, notes: list[str]) -> list[Table]:
    """Read the sheets or layers of an unpacked file. An archive's read-me gets a note instead."""
    try:
        return [replace(t, from_archive=file.from_archive) for t in _tables(file, options)]
    except WildfireError as error:
        if not (file.from_archive and file.is_documentation):
            raise
        notes.append(f"Passed over: {error}")
        return []


def _tables(file: SourceFile, options: ReadOptions) -> list[Table]:
    if file.kind in TYPED_KINDS:
        from wildfire_engine.data.tables import spatial  # only these need geopandas and GDAL

        layers = spatial.typed_layers(file, options)
        return [spatial.table_of_layer(name, frames) for name, frames in layers.items()]
    if file.kind == "workbook":
        return read_workbook(file, options.sheet)
    if file.kind == "netcdf":
        raise file.error("is gridded NetCDF, which can only be given as weather.")
    if file.kind != "text":
        raise file.error(f"is {file.kind}, not a table or a map file.")
    return read_delimited(file, options.encoding)
