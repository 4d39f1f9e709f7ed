"""GeoJSON, KML, GeoPackage, file geodatabase, shapefile and Parquet."""

import contextlib
import io
import re
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from wildfire_engine.base.files import disk_error
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables import json_files
from wildfire_engine.data.tables.crs import parse_crs
from wildfire_engine.data.tables.encoding import whole_text
from wildfire_engine.data.tables.json_files import MALFORMED
from wildfire_engine.data.tables.kml import read_kml
from wildfire_engine.data.tables.source import DAMAGED, SourceFile
from wildfire_engine.data.tables.table import (
    GEOMETRY_X,
    GEOMETRY_Y,
    Blocks,
    Table,
    check_shape,
    distinct_names,
    table_of,
)

ROWS_PER_BLOCK = 100_000
PRIVATE_NAMES = {"shapefile": "layer.shp", "geopackage": "layer.gpkg", "geodatabase": "layer.gdb"}
GDB_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")


def read_json(file: SourceFile, text: str) -> pd.DataFrame:
    """Read GeoJSON, an ArcGIS feature set, or plain records."""
    try:
        document = json_files.document_of(text)
        if (features := json_files.features_of(document)) is None:
            return json_files.records_of(file, document)
        check_shape(file.name, len(features))
        records = pd.DataFrame(list(map(json_files.attributes_of, features)))
        shapes = [json_files.shape_of(feature.get("geometry")) for feature in features]
        if not any(shapes):
            if records.empty:
                raise file.error("is JSON, but holds no GeoJSON features with a geometry.")
            return json_files.records_of(file, features) if document is features else records
        about = document if isinstance(document, dict) else {}
        named = (about.get("crs") or {}).get("properties", {}).get("name")
        reference = about.get("spatialReference", {})
        crs = named or reference.get("latestWkid") or reference.get("wkid")
    except MALFORMED as error:
        raise file.error(DAMAGED) from error
    records = records.drop(columns="geometry", errors="ignore")
    return gpd.GeoDataFrame(records, geometry=shapes, crs=parse_crs(str(crs)) if crs else None)


def _parquet_frames(file: SourceFile) -> Iterator[pd.DataFrame]:
    try:
        source = pq.ParquetFile(io.BytesIO(file.content))
        check_shape(file.name, source.metadata.num_rows, source.metadata.num_columns)
        if b"geo" in (source.schema_arrow.metadata or {}):
            yield gpd.read_parquet(io.BytesIO(file.content))
        elif not source.metadata.num_rows:
            yield source.read().to_pandas(ignore_metadata=True)
        else:
            for batch in source.iter_batches(ROWS_PER_BLOCK):
                yield batch.to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError, *MALFORMED) as error:
        raise file.error(DAMAGED) from error


def _refuse_virtual_tables(file: SourceFile, path: Path) -> None:
    """Refuse a GeoPackage with a view or a virtual table, since those can read other files.

    The spatial index is the one exception.
    """
    with contextlib.closing(sqlite3.connect(path)) as database:
        definitions = database.execute("SELECT type, sql FROM sqlite_master").fetchall()
    for kind, sql in definitions:
        modules = re.findall(r"(?is)\busing\b\W*(\w*)", sql or "") if kind == "table" else []
        if kind == "view" or any(module.lower() != "rtree" for module in modules):
            raise file.error("holds a view or a virtual table. Export the layer alone.")


def _places(file: SourceFile, folder: Path) -> tuple[Path, dict[Path, SourceFile]]:
    """Return the path to open in `folder`, and the path of each part.

    A name from the user's file is used only after it has been checked.
    """
    path = folder / PRIVATE_NAMES[file.kind]
    if file.kind == "geodatabase":
        path.mkdir()
        named = {PurePosixPath(part.name).name.lower(): part for part in file.companions}
        return path, {path / name: p for name, p in named.items() if GDB_PART.fullmatch(name)}
    return path, {path: file} | {path.with_suffix(part.suffix): part for part in file.companions}


@contextlib.contextmanager
def _private_copy(file: SourceFile) -> Iterator[Path]:
    """Copy a GeoPackage, a geodatabase or a shapefile to a temporary folder, under a fixed name."""
    if file.kind == "shapefile" and not {".shx", ".dbf"} <= {c.suffix for c in file.companions}:
        raise file.error("needs its .shx and .dbf files. Give them with it, or zip them together.")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks name the private copy
        path, parts = _places(file, Path(folder))
        for target, part in parts.items():
            try:
                with part.open() as stream, target.open("wb") as copy:
                    shutil.copyfileobj(stream, copy)
            except OSError as error:
                raise disk_error("write", target, error) from error
        if file.kind == "shapefile" and int.from_bytes(file.head[24:28]) * 2 > path.stat().st_size:
            raise file.error(DAMAGED)
        try:
            if file.kind == "geopackage":
                _refuse_virtual_tables(file, path)
            yield path
        except (DataSourceError, DataLayerError, sqlite3.Error, RuntimeError, *MALFORMED) as error:
            raise file.error(DAMAGED) from error


def _layer_names(file: SourceFile, path: Path, options: ReadOptions) -> dict[str, str]:
    """Return the layers that are wanted, keyed by the names that their tables get."""
    names = [str(name) for name, _ in pyogrio.list_layers(path)]
    if not names:
        raise file.error("holds no layers.")
    names = [options.sheet] if options.sheet in names else names
    return {f"{file.name} [{name}]" if len(names) > 1 else file.name: name for name in names}


def _frames_at(file: SourceFile, path: Path, layer: str) -> Iterator[pd.DataFrame]:
    features = pyogrio.read_info(path, layer=layer)["features"]
    check_shape(file.name, features)
    for done in range(0, max(features, 1), ROWS_PER_BLOCK):
        yield pyogrio.read_dataframe(
            path, layer, skip_features=done, max_features=ROWS_PER_BLOCK, on_invalid="ignore"
        )


def _layer_frames(file: SourceFile, layer: str) -> Iterator[pd.DataFrame]:
    with _private_copy(file) as path:
        yield from _frames_at(file, path, layer)


def typed_layers(file: SourceFile, options: ReadOptions) -> dict[str, Blocks]:
    """Return each layer of a Parquet, JSON or spatial file by name. Other kinds have none."""
    if file.kind == "parquet":
        return {file.name: Blocks(partial(_parquet_frames, file))}
    if read := {"JSON": read_json, "KML": read_kml}.get(file.kind):
        frame = read(file, whole_text(file, options.encoding))
        return {file.name: Blocks(lambda: [frame])}
    if file.kind not in PRIVATE_NAMES:
        return {}
    with _private_copy(file) as path:
        layers = _layer_names(file, path, options)
    return {name: Blocks(partial(_layer_frames, file, layer)) for name, layer in layers.items()}


def read_frames(file: SourceFile, options: ReadOptions) -> dict[str, pd.DataFrame]:
    """Read the layers that `typed_layers` gives, each as one whole frame."""
    if file.kind not in PRIVATE_NAMES:
        layers = typed_layers(file, options)
        return {name: pd.concat(frames, ignore_index=True) for name, frames in layers.items()}
    with _private_copy(file) as path:  # one copy serves a geodatabase's many layers
        return {
            name: pd.concat(_frames_at(file, path, layer), ignore_index=True)
            for name, layer in _layer_names(file, path, options).items()
        }


def table_of_layer(name: str, frames: Blocks) -> Table:
    """Make a table of a layer, with its records numbered from 1.

    A perimeter or a line is placed at a point on it.
    """
    systems, beside = [], {}

    def numbered() -> Iterator[pd.DataFrame]:
        done = 0
        for frame in frames:
            check_shape(name, done + len(frame), frame.shape[1])
            beside.update(frame.attrs.get(json_files.BESIDE, {}))
            if isinstance(frame, gpd.GeoDataFrame):
                systems.append(frame.crs)
                frame = _with_points(frame)
            frame = frame.set_axis(distinct_names([str(c) for c in frame.columns]), axis=1)
            yield frame.set_axis(pd.RangeIndex(done + 1, (done := done + len(frame)) + 1))

    table = table_of(name, Blocks(numbered))
    crs = next(filter(None, systems), None)
    table = replace(table, notes=beside.get("notes", ()), preamble=beside.get("preamble", ()))
    return replace(table, crs=crs and (":".join(crs.to_authority() or ()) or crs.to_wkt()))


def _with_points(frame: gpd.GeoDataFrame) -> pd.DataFrame:
    shapes = frame.geometry.to_numpy()
    points = shapely.point_on_surface(np.where(shapely.is_empty(shapes), None, shapes))
    plain = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    return plain.assign(**{GEOMETRY_X: shapely.get_x(points), GEOMETRY_Y: shapely.get_y(points)})
