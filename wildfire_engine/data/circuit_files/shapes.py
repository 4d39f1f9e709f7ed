"""Each row's geometry, in degrees, as valid lines, polygons or points."""

import numpy as np
import pyproj
import shapely

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.cleaning import Reasons
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.crs import parse_crs
from wildfire_engine.geo.tracing import LINES, POINTS, POLYGONS

# A circuit of mixed parts, such as a line with a point for its label, keeps the first kind here.
GATHERERS = {
    LINES: shapely.multilinestrings,
    POLYGONS: shapely.multipolygons,
    POINTS: shapely.multipoints,
}


def in_degrees(
    name: str, shapes: np.ndarray, crs: pyproj.CRS | None, options: ReadOptions, notes: list[str]
) -> np.ndarray:
    """Convert shapes to WGS 84 degrees. `crs` is the system that the file states, if any."""
    given = parse_crs(options.crs) if options.crs else None
    sizes = np.abs(shapely.bounds(shapes)).max(axis=1)
    projected = (sizes > 360).sum() > (sizes <= 360).sum()
    if projected and (crs is None or not crs.is_projected):
        if given is None or given.is_geographic:
            raise AmbiguityError(
                f"{name} is not in degrees, and does not say what it is in. Which coordinate "
                "system is it (an EPSG code, such as EPSG:3310)?",
                "crs",
            )
        crs = given
        notes.append(f"{name} was read in {given.name}, as you chose.")
    if crs is None or not (crs.is_projected or crs.is_geographic):
        notes.append(f"{name} names no coordinate system, so it was read as degrees of WGS 84.")
        return shapes
    to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    return shapely.transform(shapes, to_degrees.transform, interleaved=False)


def checked(shapes: np.ndarray) -> tuple[np.ndarray, Reasons, Reasons]:
    """Return the shapes, mended where they can be, with the faults and the repairs."""
    missing = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    points, row = shapely.get_coordinates(shapes, return_index=True)
    astray = ~(np.abs(points) <= (180, 90)).all(axis=1) | (points == 0).all(axis=1)
    impossible = np.bincount(row, astray, len(shapes)) > 0
    shapes = shapes.copy()
    shapes[missing | impossible] = None
    shapes = shapely.force_2d(shapes)
    invalid = ~shapely.is_valid(shapes) & ~missing & ~impossible
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    faults = {
        "empty or unreadable geometry": missing,
        "impossible position": impossible,
        "invalid geometry, with no length or area": shapely.is_empty(shapes),
    }
    return shapes, faults, {"invalid geometry was mended": invalid}


def joined(shapes: np.ndarray, circuit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join the rows' shapes into one for each circuit, and mark the rows that lose a part.

    `circuit` numbers each row's circuit from 0.
    """
    parts, row = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, outer = shapely.get_parts(parts, return_index=True)
        row = row[outer]
    order = np.argsort(circuit[row], kind="stable")
    order = order[~shapely.is_empty(parts[order])]
    parts, row = parts[order], row[order]
    result, unused = np.full(circuit.max() + 1, None), np.ones(len(parts), bool)
    for kind, gather in GATHERERS.items():
        wanted = (shapely.get_dimensions(parts) == kind) & shapely.is_missing(result)[circuit[row]]
        if wanted.any():
            gather(parts[wanted], indices=circuit[row[wanted]], out=result)
        unused &= ~wanted
    return result, np.bincount(row, unused, len(shapes)) > 0
