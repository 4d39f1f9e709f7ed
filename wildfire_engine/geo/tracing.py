"""Lines, polygons and points, measured on the Earth and cut into small tiles."""

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.geo.sphere import KM_PER_DEGREE

POINTS, LINES, POLYGONS = 0, 1, 2  # as `shapely.get_dimensions` numbers them
# The usual cell sizes are multiples of this, so a tile lies wholly in one cell.
FINEST_TILE = 0.01
MOST_TILES = 2_000_000
SHAPES_PER_BLOCK = 2000


def _segments(lines: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return each straight segment's line, start, step in degrees, and geodesic length in km."""
    import pyproj

    parts, line = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    first = np.flatnonzero(part[1:] == part[:-1])
    start, end = points[first], points[first + 1]
    metres = pyproj.Geod(ellps="WGS84").inv(*start.T, *end.T)[2]
    step = end - start
    step[:, 0] -= 360 * np.round(step[:, 0] / 360)  # the short way across the date line
    return line[part[first]], start, step, metres / 1000


def length_km(shapes: np.ndarray) -> np.ndarray:
    """Measure each line on the WGS 84 ellipsoid. Points and polygons get NaN."""
    is_line = shapely.get_dimensions(shapes) == LINES
    line, _, _, km = _segments(shapes[is_line])
    lengths = np.full(len(shapes), np.nan)
    lengths[is_line] = np.bincount(line, km, is_line.sum())
    return lengths


def in_km(shapes: np.ndarray, latitude: float) -> np.ndarray:
    """Project shapes onto a flat map in km, whose scale is true at this latitude."""
    scale = KM_PER_DEGREE * np.array([np.cos(np.radians(latitude)), 1])
    return shapely.transform(shapes, lambda points: points * scale)


def _counting(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each item's group and place in it: [2, 3] gives [0, 0, 1, 1, 1], [0, 1, 0, 1, 2]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def _along(lines: np.ndarray, tile: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut lines at the edges of tiles, and return each piece's line, middle and length in km."""
    line, start, step, km = _segments(lines)
    every = np.arange(len(line))
    segments, cuts = [every, every], [np.zeros(len(line)), np.ones(len(line))]
    for origin, span in zip(start.T, step.T, strict=True):
        low, high = np.floor(np.sort([origin, origin + span], axis=0) / tile)
        crossing, nth = _counting((high - low).astype(int))
        segments.append(crossing)
        cuts.append(((low[crossing] + nth + 1) * tile - origin[crossing]) / span[crossing])
    segment, cut = np.concatenate(segments), np.concatenate(cuts).clip(0, 1)
    order = np.lexsort((cut, segment))
    segment, cut = segment[order], cut[order]
    first = np.flatnonzero((segment[1:] == segment[:-1]) & (np.diff(cut) > 1e-9))
    segment, begins, ends = segment[first], cut[first], cut[first + 1]
    middle = start[segment] + step[segment] * ((begins + ends) / 2)[:, None]
    return line[segment], middle, km[segment] * (ends - begins)


def _within(polygons: np.ndarray, tile: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sample polygons at the centres of tiles, and return each sample's polygon, point and area.

    A polygon that holds no tile's centre gets one point of its own.
    """
    parts, polygon = shapely.get_parts(polygons, return_index=True)
    corners = np.floor(shapely.bounds(parts) / tile).astype(int)
    across, along = (corners[:, 2:] - corners[:, :2] + 1).T
    part, nth = _counting(across * along)
    centres = (corners[part, :2] + np.column_stack(np.divmod(nth, along[part])) + 0.5) * tile
    shapely.prepare(parts)
    inside = shapely.intersects_xy(parts[part], *centres.T)
    missed = np.setdiff1d(np.arange(len(parts)), part[inside])
    part = np.r_[part[inside], missed]
    points = np.r_[
        centres[inside], shapely.get_coordinates(shapely.point_on_surface(parts[missed]))
    ]
    return polygon[part], points, (shapely.area(parts) / np.bincount(part))[part]


def _at(points: np.ndarray, _tile: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    positions, owner = shapely.get_coordinates(points, return_index=True)
    return owner, positions, np.ones(len(owner))


def _tile_for(shapes: np.ndarray) -> float:
    """Choose the finest tile, in degrees, that cuts the shapes into about `MOST_TILES` at most."""
    polygons = shapely.get_parts(shapes[shapely.get_dimensions(shapes) == POLYGONS])
    length, area = shapely.length(shapes).sum(), shapely.area(shapely.envelope(polygons)).sum()
    tile = FINEST_TILE
    while length / tile + area / tile**2 > MOST_TILES:
        tile *= 2
    return tile


def trace(shapes: np.ndarray) -> pd.DataFrame:
    """Cut shapes into tiles, and return a row for each `shape` and tile that it lies in.

    A row has the tile's `lon` and `lat`, and the `share` of the shape's length, area or points that
    is there.
    """
    tile, kind, blocks = _tile_for(shapes), shapely.get_dimensions(shapes), []
    for wanted, cut in ((POINTS, _at), (LINES, _along), (POLYGONS, _within)):
        numbers = np.flatnonzero(kind == wanted)
        for first in range(0, len(numbers), SHAPES_PER_BLOCK):
            block = numbers[first : first + SHAPES_PER_BLOCK]
            owner, points, amount = cut(shapes[block], tile)
            east, north = np.floor(points / tile + 1e-9).astype(int).T
            blocks.append(pd.Series(amount).groupby([block[owner], east, north]).sum())
    pieces = pd.concat(blocks).rename_axis(["shape", "lon", "lat"]).reset_index(name="share")
    return pieces.assign(
        lon=((pieces["lon"] + 0.5) * tile + 180) % 360 - 180,
        lat=(pieces["lat"] + 0.5) * tile,
        share=pieces["share"] / pieces.groupby("shape")["share"].transform("sum"),
    )
