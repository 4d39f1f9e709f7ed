"""Polygon files: a layer that becomes a static mark, or the outline of a region."""

from collections.abc import Iterable
from pathlib import PurePosixPath

import geopandas as gpd
import shapely

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import count, listing, words
from wildfire_engine.data.layers import PolygonLayer
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.crs import parse_crs
from wildfire_engine.data.tables.source import SourceFile, unpack
from wildfire_engine.data.tables.spatial import read_frames
from wildfire_engine.data.tables.table import as_text
from wildfire_engine.geo.regions import Region

MOST_LEVELS = 20
WHOLE_SHAPE = "none"
RESERVED_NAMES = ("", "season", "county", "cells", "everywhere")


def _polygons(
    files: Iterable[SourceFile], options: ReadOptions, notes: list[str]
) -> dict[str, gpd.GeoDataFrame]:
    """Read each polygon layer in degrees, by its file's name. What is left out goes in `notes`."""
    found: dict[str, gpd.GeoDataFrame] = {}
    for file in unpack(files):
        frames = read_frames(file, options)
        layers = {
            name: frame[frame.geom_type.isin(["Polygon", "MultiPolygon"]) & ~frame.is_empty]
            for name, frame in frames.items()
            if isinstance(frame, gpd.GeoDataFrame)
        }
        layers = {name: frame for name, frame in layers.items() if len(frame)}
        if not layers and not file.from_archive:
            raise file.error("holds no polygons. Give GeoJSON, a GeoPackage or a zipped shapefile.")
        notes += [
            f"{name}: left out {count(lost, 'feature')} with no readable polygon."
            for name, frame in layers.items()
            if (lost := len(frames[name]) - len(frame))
        ]
        found |= {name: _in_degrees(name, frame, options) for name, frame in layers.items()}
    if not found:
        raise WildfireError("The archive holds no polygons.")
    return found


def _in_degrees(name: str, frame: gpd.GeoDataFrame, options: ReadOptions) -> gpd.GeoDataFrame:
    projected = abs(frame.total_bounds).max() > 360
    if frame.crs is None or (projected and frame.crs.is_geographic):
        if projected and not options.crs:
            question = f"{name} is not in degrees. Which coordinate system is it in?"
            raise AmbiguityError(question, "crs")
        frame = frame.set_crs(
            parse_crs(options.crs or "") if projected else 4326, allow_override=True
        )
    frame = frame.to_crs(4326)
    if not (abs(frame.total_bounds) <= [180.001, 90, 180.001, 90]).all():
        raise WildfireError(f"{name} does not lie on the Earth in its coordinate system.")
    return frame.set_geometry(frame.geometry.make_valid(method="structure", keep_collapsed=False))


def _title(file_name: str) -> str:
    return PurePosixPath(file_name).name.partition(".")[0].replace("_", " ")


def read_region(files: Iterable[SourceFile], options: ReadOptions, notes: list[str]) -> Region:
    layers = _polygons(files, options, notes)
    shape = shapely.union_all([layer.union_all() for layer in layers.values()])
    if shape.is_empty:
        raise WildfireError(f"{listing(layers)} encloses no area.")
    return Region(_title(next(iter(layers))), shape)


def read_layers(
    files: Iterable[SourceFile], options: ReadOptions, notes: list[str]
) -> tuple[PolygonLayer, ...]:
    layers = [
        _layer(n, f, options.layer_column) for n, f in _polygons(files, options, notes).items()
    ]
    if len({layer.name for layer in layers}) < len(layers):
        raise WildfireError("Two layers have the same name. Rename one of the files.")
    return tuple(layers)


def _layer(file_name: str, frame: gpd.GeoDataFrame, column: str | None) -> PolygonLayer:
    """Make a layer whose levels are one column's classes, or else just inside and outside."""
    texts = {str(c): as_text(frame[c]) for c in frame.columns if c != frame.geometry.name}
    classes = [c for c, values in texts.items() if 1 < values.nunique() <= MOST_LEVELS]
    if column not in (None, WHOLE_SHAPE, *classes):
        raise WildfireError(
            f"{file_name} has no column {column!r} with 2 to {MOST_LEVELS} classes. "
            f"Choose {listing([*classes, WHOLE_SHAPE], 'or')}."
        )
    if column is None and len(classes) > 1:
        choices = {c: c for c in classes} | {WHOLE_SHAPE: "None: just inside or outside"}
        raise AmbiguityError(
            f"Which column of {file_name} holds its classes?", "layer_column", choices
        )
    column = column or next(iter(classes), WHOLE_SHAPE)
    level = (
        texts[column].replace("", "Unnamed")
        if column in texts
        else frame.geom_type.map(lambda _: "Inside")
    )
    shapes = {name: part.union_all() for name, part in frame.geometry.groupby(level)}
    name = "_".join(words(_title(file_name)))
    outside = "Elsewhere" if "Outside" in shapes else "Outside"
    name = f"{name}_layer".lstrip("_") if name in RESERVED_NAMES else name
    return PolygonLayer(name, _title(file_name), (outside, *shapes), tuple(shapes.values()))
