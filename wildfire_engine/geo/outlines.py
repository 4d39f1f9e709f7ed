"""The outlines of states, provinces, counties and countries, and the land they make up."""

from functools import cache

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.folders import ASSETS

Bounds = tuple[float, float, float, float]


@cache
def outlines(kind: str) -> pd.DataFrame:
    """Load the names and shapes (degrees) of `states`, `provinces`, `counties` or `countries`."""
    frame = pd.read_parquet(ASSETS / f"{kind}.parquet")
    return frame.assign(geometry=shapely.from_wkb(frame["geometry"].to_numpy()))


@cache
def _areas() -> pd.DataFrame:
    """Return all land: the United States by its finer state outlines, and the rest by country."""
    countries = outlines("countries")
    return pd.concat([outlines("states"), countries[countries["code"] != "US"]], ignore_index=True)


def shapes_meeting(kind: str, bounds: Bounds) -> np.ndarray:
    """Return the outlines of a kind, or of all `land`, that reach into a box."""
    shapes = (_areas() if kind == "land" else outlines(kind))["geometry"].to_numpy()
    return shapes[shapely.STRtree(shapes).query(shapely.box(*bounds))]


def shapes_within(kind: str, bounds: Bounds) -> np.ndarray:
    cut = shapely.intersection(shapes_meeting(kind, bounds), shapely.box(*bounds))
    return cut[shapely.area(cut) > 0]


def land_within(bounds: Bounds) -> shapely.Geometry:
    return shapely.union_all(shapes_within("land", bounds))


def _rows_at(frame: pd.DataFrame, lon: np.ndarray, lat: np.ndarray, reach: float) -> np.ndarray:
    """Find the row whose outline holds each point or lies within `reach` degrees, or else -1."""
    shapes, points = frame["geometry"].to_numpy(), shapely.points(lon, lat)
    rows = np.full(len(points), -1)
    shape, point = shapely.STRtree(points).query(shapes, predicate="intersects")
    rows[point] = shape
    left = np.flatnonzero(rows < 0)
    if reach and len(left):
        point, shape = shapely.STRtree(shapes).query_nearest(points[left], max_distance=reach)
        rows[left[point]] = shape
    return rows


def names_at(kind: str, lon: np.ndarray, lat: np.ndarray, reach: float = 0.0) -> np.ndarray:
    """Name the outline that holds each point or lies within `reach` degrees; "" if none does."""
    frame = _areas() if kind == "land" else outlines(kind)
    return np.append(frame["name"].to_numpy(object), "")[_rows_at(frame, lon, lat, reach)]


def county_names(lon: np.ndarray, lat: np.ndarray, reach: float) -> np.ndarray:
    """Name each point's county, or its country outside the United States."""
    county = names_at("counties", lon, lat, reach)
    if (abroad := county == "").any():
        county[abroad] = names_at("land", lon[abroad], lat[abroad], reach)
    return county


def counties_of(
    land: shapely.Geometry, lon: np.ndarray, lat: np.ndarray, reach: float
) -> tuple[np.ndarray, dict[str, shapely.Geometry]]:
    """Name each point's county, and return the outlines of those and of all others on `land`.

    Outside the United States, the country stands for the county. Where two counties share a name,
    each gets its state's as well: "Lake County, Oregon".
    """
    counties, areas = outlines("counties"), _areas()
    frame = pd.concat([counties, areas], ignore_index=True)
    rows = _rows_at(counties, lon, lat, reach)
    if (abroad := rows < 0).any():
        found = _rows_at(areas, lon[abroad], lat[abroad], reach)
        rows[abroad] = np.where(found < 0, -1, found + len(counties))
    shapely.prepare(land)
    within = shapely.contains(land, shapely.point_on_surface(counties["geometry"].to_numpy()))
    used = frame.loc[np.union1d(rows[rows >= 0], np.flatnonzero(within))]
    shared = used["name"].duplicated(keep=False) & used["state"].notna()
    names = used["name"].mask(shared, used["name"] + ", " + used["state"])
    shapes = dict(zip(names, used["geometry"], strict=True))
    return names.reindex(rows, fill_value="").to_numpy(object), shapes


def near_land(lon: np.ndarray, lat: np.ndarray, reach: float) -> np.ndarray:
    """Say whether each point is on land or within about `reach` degrees of it."""
    valid = (np.abs(lon) <= 180) & (np.abs(lat) <= 90)
    step = reach / 4
    spot, spots = pd.factorize(np.round((lon + 1j * lat)[valid] / step) * step)
    near = np.zeros(len(lon), dtype=bool)
    near[valid] = (names_at("land", spots.real, spots.imag, reach) != "")[spot]
    return near


def mostly_in_united_states(lon: np.ndarray, lat: np.ndarray, reach: float = 0.1) -> bool:
    sample = slice(None, None, len(lon) // 50 + 1)
    states = names_at("states", lon[sample], lat[sample], reach)
    return bool(2 * (states != "").sum() > len(states))
