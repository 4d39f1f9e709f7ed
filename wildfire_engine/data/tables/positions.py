"""A table's positions as degrees."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyproj

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.text import fold
from wildfire_engine.data.tables.columns import COAST_REACH, PAIR
from wildfire_engine.data.tables.numbers import parse_coordinates
from wildfire_engine.data.tables.spatial import parse_crs
from wildfire_engine.data.tables.table import GEOMETRY_X, Table
from wildfire_engine.data.tables.vocabulary import MINUTES, SECONDS
from wildfire_engine.geo.outlines import near_land


def _from_pairs(table: Table, column: str) -> tuple[np.ndarray, np.ndarray]:
    parts = table.cells[column].str.extract(PAIR).fillna("")
    first, second = parse_coordinates(parts[0]), parse_coordinates(parts[1])
    name = fold(column)
    if "lon" in name and "lat" in name:
        lon_first = name.index("lon") < name.index("lat")
    else:  # WKT and JSON arrays put longitude first; people put latitude first
        lon_first = table.samples[column].str.match(r"(?i)point|\[").any()
        land = [near_land(*pair, COAST_REACH).mean() for pair in ((first, second), (second, first))]
        lon_first = lon_first if abs(land[0] - land[1]) < 0.2 else land[0] > land[1]
    return (first, second) if lon_first else (second, first)


def _angles(table: Table, column: str) -> np.ndarray:
    """With the minutes and seconds of the next columns, where a table keeps them apart."""
    values, names = parse_coordinates(table.cells[column]), list(table.cells.columns)
    size, following = np.abs(values), names[names.index(column) + 1 :]
    for name, unit, parts in zip(following, (MINUTES, SECONDS), (60, 3600), strict=False):
        if not table.words(name) & unit or np.nansum(values % 1):
            break
        size = size + np.nan_to_num(parse_coordinates(table.cells[name])) / parts
    return np.copysign(size, values)


def read_degrees(
    table: Table, columns: Mapping[str, str], crs: str | None
) -> tuple[np.ndarray, np.ndarray]:
    """Longitude and latitude as written, unchecked; projected positions are converted."""
    if "position" in columns:
        x, y = _from_pairs(table, columns["position"])
    else:
        x, y = (_angles(table, columns[role]) for role in ("lon", "lat"))
    written = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
    projected = written.any() and np.median(np.maximum(np.abs(x), np.abs(y))[written]) > 360
    own_geometry = columns.get("lon") == GEOMETRY_X
    stated = table.crs if own_geometry or (projected and not crs) else None
    system = parse_crs(stated or crs or "4326")
    if projected and system.is_geographic and crs:
        system = parse_crs(crs)
    if projected and system.is_geographic:
        example = pd.Series(x[written]).median(), pd.Series(y[written]).median()
        raise AmbiguityError(
            f"{table.name}: positions such as ({example[0]:.0f}, {example[1]:.0f}) are not "
            "degrees. Which coordinate system are they in (an EPSG code, such as EPSG:2154)?",
            "crs",
        )
    if projected:
        to_degrees = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
        x, y = np.where(written, np.round(to_degrees.transform(x, y), 7), [x, y])
    return x, y
