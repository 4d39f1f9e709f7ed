"""GeoJSON, GeoPackage, shapefile and Parquet."""

import contextlib
import io
import json
import re
import sqlite3
import tempfile
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio
import pyproj
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import (
    GEOMETRY_X,
    GEOMETRY_Y,
    Table,
    check_shape,
    table_from_frame,
)

DAMAGED = "is damaged or cut short. Download or export it again."
MALFORMED = (ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError)


def parse_crs(text: str) -> pyproj.CRS:
    """From an authority code or WKT. PROJ strings are refused, since they can name files."""
    text = text.strip()
    with contextlib.suppress(pyproj.exceptions.CRSError):
        if text.endswith("CRS84"):
            return pyproj.CRS.from_epsg(4326)
        if code := re.fullmatch(r"(?i)(?:urn:ogc:def:crs:)?(?:(epsg|esri)[:.\d]*:)?(\d+)", text):
            return pyproj.CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        if not re.search(r"(?i)parameterfile|proj4|grids", text):
            return pyproj.CRS.from_wkt(text)
    raise WildfireError(f"{text[:60]!r} is not a known coordinate system. Give one like EPSG:2154.")


def read_json(file: SourceFile, text: str) -> pd.DataFrame:
    """GeoJSON, an ArcGIS feature set of points, or a list of records."""
    try:
        document = json.loads(text)
        if isinstance(document, list):
            return pd.DataFrame([dict(record) for record in document])
        if "features" in document:
            features = document["features"]
        else:
            features = [document if "geometry" in document else {"geometry": document}]
        check_shape(file.name, len(features))
        records = pd.DataFrame([f.get("properties") or f.get("attributes") or {} for f in features])
        shapes = [_json_shape(feature.get("geometry")) for feature in features]
        if not any(shapes):
            raise file.error("is JSON, but holds no GeoJSON features with a geometry.")
        named = (document.get("crs") or {}).get("properties", {}).get("name")
        reference = document.get("spatialReference", {})
        crs = named or reference.get("latestWkid") or reference.get("wkid")
    except MALFORMED as error:
        raise file.error(DAMAGED) from error
    records = records.drop(columns="geometry", errors="ignore")
    return gpd.GeoDataFrame(records, geometry=shapes, crs=parse_crs(str(crs)) if crs else None)


def _json_shape(geometry: Any) -> shapely.Geometry | None:
    with contextlib.suppress(*MALFORMED, shapely.errors.ShapelyError):
        if "x" in geometry:
            return shapely.Point(geometry["x"], geometry["y"])
        return shapely.geometry.shape(geometry)
    return None  # the row is then dropped for having no position


def read_parquet(file: SourceFile) -> pd.DataFrame:
    try:
        source = pq.ParquetFile(io.BytesIO(file.content))
        check_shape(file.name, source.metadata.num_rows, source.metadata.num_columns)
        if b"geo" in (source.schema_arrow.metadata or {}):
            return gpd.read_parquet(io.BytesIO(file.content))
        return source.read().to_pandas(ignore_metadata=True)
    except (pa.ArrowException, OSError, *MALFORMED) as error:
        raise file.error(DAMAGED) from error


def _refuse_virtual_tables(file: SourceFile, path: Path) -> None:
    """A virtual table or a view can read other files. The spatial index is the one exception."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        definitions = database.execute("SELECT type, sql FROM sqlite_master").fetchall()
    for kind, sql in definitions:
        modules = re.findall(r"(?is)\busing\b\W*(\w*)", sql or "") if kind == "table" else []
        if kind == "view" or any(module.lower() != "rtree" for module in modules):
            raise file.error("holds a view or a virtual table. Export the layer alone.")


def read_layers(file: SourceFile) -> dict[str, pd.DataFrame]:
    """Each layer of a GeoPackage, or a shapefile's one, from a private copy under a fixed name."""
    if file.kind == "shapefile" and not {".shx", ".dbf"} <= {c.suffix for c in file.companions}:
        raise file.error("needs its .shx and .dbf files. Give them with it, or zip them together.")
    if file.kind == "shapefile" and int.from_bytes(file.content[24:28]) * 2 > len(file.content):
        raise file.error(DAMAGED)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks name the private copy
        path = Path(folder) / ("layer.shp" if file.kind == "shapefile" else "layer.gpkg")
        path.write_bytes(file.content)
        for part in file.companions:
            path.with_suffix(part.suffix).write_bytes(part.content)
        try:
            if file.kind == "geopackage":
                _refuse_virtual_tables(file, path)
            layers = {}
            for name, _ in pyogrio.list_layers(path):
                check_shape(file.name, pyogrio.read_info(path, layer=name)["features"])
                layers[name] = pyogrio.read_dataframe(path, layer=name, on_invalid="ignore")
        except (DataSourceError, DataLayerError, sqlite3.Error, RuntimeError, *MALFORMED) as error:
            raise file.error(DAMAGED) from error
    if not layers:
        raise file.error("holds no layers.")
    return layers


def table_of(name: str, frame: pd.DataFrame) -> Table:
    """A perimeter or a line stands at a point inside it."""
    if not isinstance(frame, gpd.GeoDataFrame):
        return table_from_frame(name, frame)
    shapes = frame.geometry.to_numpy()
    points = shapely.point_on_surface(np.where(shapely.is_empty(shapes), None, shapes))
    plain = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    plain[GEOMETRY_X], plain[GEOMETRY_Y] = shapely.get_x(points), shapely.get_y(points)
    crs = frame.crs and (":".join(frame.crs.to_authority() or ()) or frame.crs.to_wkt())
    return table_from_frame(name, plain, crs)
