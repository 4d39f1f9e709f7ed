"""The one door from a file of any supported kind to its tables."""

import re

import pandas as pd

from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables import spatial
from wildfire_engine.data.tables.delimited import decode, read_delimited
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.workbook import read_workbook


def read_frames(file: SourceFile, options: ReadOptions) -> dict[str, pd.DataFrame]:
    """The typed layers of a Parquet or spatial file; none for other kinds."""
    if file.kind == "parquet":
        return {file.name: spatial.read_parquet(file)}
    if file.kind in ("geopackage", "shapefile"):
        layers = spatial.read_layers(file)
        if options.sheet in layers:
            layers = {options.sheet: layers[options.sheet]}
        return {
            f"{file.name} [{name}]" if len(layers) > 1 else file.name: frame
            for name, frame in layers.items()
        }
    opening = re.sub(rb"[\s\x00\xef\xbb\xbf\xff\xfe]", b"", file.content[:400])
    if file.kind == "text" and opening.startswith((b'{"', b"[{", b"{}", b"[]")):
        return {file.name: spatial.read_json(file, decode(file, options.encoding)[0])}
    return {}


def read_tables(file: SourceFile, options: ReadOptions) -> list[Table]:
    """The sheets or layers of an unpacked file."""
    if frames := read_frames(file, options):
        return [spatial.table_of(name, frame) for name, frame in frames.items()]
    if file.kind == "workbook":
        return read_workbook(file, options.sheet)
    if file.kind == "netcdf":
        raise file.error("is gridded NetCDF, which can only be given as weather.")
    if file.kind != "text":
        raise file.error(f"is {file.kind}, not a table or a map file.")
    return [read_delimited(file, *decode(file, options.encoding))]
