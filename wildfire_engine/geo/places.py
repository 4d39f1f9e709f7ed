"""Towns: names for cells, labels for maps and the clock of a position."""

from functools import cache

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from wildfire_engine.base.folders import ASSETS
from wildfire_engine.geo.outlines import Bounds, county_names
from wildfire_engine.geo.sphere import in_space

# Outlines are simplified, so a harbour town can lie this far off its shore.
SHORE_DEGREES = 0.005
# A position is "near" the towns in a square of this side around it.
NEAR_DEGREES = 0.1
COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


@cache
def _towns() -> tuple[pd.DataFrame, KDTree]:
    towns = pd.read_parquet(ASSETS / "places.parquet")
    return towns, KDTree(in_space(towns["lon"].to_numpy(), towns["lat"].to_numpy()))


def towns_within(bounds: Bounds) -> pd.DataFrame:
    """Return the towns inside a box, largest first."""
    west, south, east, north = bounds
    towns, _ = _towns()
    inside = towns["lon"].between(west, east) & towns["lat"].between(south, north)
    return towns[inside].sort_values("population", ascending=False)


def towns_on(land: shapely.Geometry) -> pd.DataFrame:
    """Return the towns on the land or just off its shore, largest first."""
    towns = towns_within(tuple(np.add(land.bounds, SHORE_DEGREES * np.array([-1, -1, 1, 1]))))
    shapely.prepare(land)
    points = shapely.points(towns[["lon", "lat"]].to_numpy(float))
    return towns[shapely.dwithin(land, points, SHORE_DEGREES)]


def place_names(
    lon: np.ndarray,
    lat: np.ndarray,
    cell_size: float,
    spot: np.ndarray,
    land: shapely.Geometry,
    shore: float = SHORE_DEGREES,
) -> list[str]:
    """Name each square for its largest town, as in "near Paradise, Butte County".

    A square with no town is named for where its `spot` lies: "45 km NE of Bishop, Mono County".
    Towns on `land`, or within `shore` degrees of it, are preferred to nearer ones beyond it.
    """
    towns, tree = _towns()
    km, nearest = tree.query(in_space(*spot.T), k=32)
    x, y = (towns[name].to_numpy(float)[nearest] for name in ("lon", "lat"))
    candidates, slot = np.unique(nearest, return_inverse=True)
    shapely.prepare(land)
    points = shapely.points(towns[["lon", "lat"]].to_numpy(float)[candidates])
    ours = shapely.dwithin(land, points, shore)[slot]
    inside = ours & (
        np.maximum(np.abs(lon[:, None] - x), np.abs(lat[:, None] - y)) <= cell_size / 2
    )
    east, north = spot[:, :1] - x, spot[:, 1:] - y
    # With no town inside the square, argmax picks the nearest town on the land.
    merit = ours + inside * (1 + towns["population"].to_numpy()[nearest])
    pick = np.arange(len(lon)), np.argmax(merit, axis=1)
    bearing = np.arctan2(east[pick] * np.cos(np.radians(lat)), north[pick])
    heading = np.round(bearing / (np.pi / 4)).astype(int) % 8
    names = [
        f"near {name}" if within else f"{distance:.0f} km {COMPASS[way]} of {name}"
        for name, within, distance, way in zip(
            towns["name"].to_numpy()[nearest[pick]], inside[pick], km[pick], heading, strict=True
        )
    ]
    meant = spot - np.column_stack([east[pick], north[pick]]) * inside[pick][:, None]
    around = county_names(meant[:, 0], meant[:, 1], cell_size)
    return [", ".join(filter(None, pair)) for pair in zip(names, around, strict=True)]


def point_names(lon: np.ndarray, lat: np.ndarray, land: shapely.Geometry) -> list[str]:
    """Name positions, such as the middles of circuits, for the largest town within a few km."""
    return place_names(lon, lat, NEAR_DEGREES, np.column_stack([lon, lat]), land)


def settlement(lon: np.ndarray, lat: np.ndarray, reach_km: float) -> np.ndarray:
    """Measure how built-up each point's surroundings are: 0 far from any town, about 6 in a city.

    Towns count by a Gaussian of their distance and a low power of their population, since many
    villages have more line and road than one town of their combined size.
    """
    towns, tree = _towns()
    pairs = KDTree(in_space(lon, lat)).sparse_distance_matrix(
        tree, 4 * reach_km, output_type="ndarray"
    )
    size = towns["population"].to_numpy()[pairs["j"]] ** 0.3
    weight = size * np.exp(-0.5 * (pairs["v"] / reach_km) ** 2)
    return np.log1p(np.bincount(pairs["i"], weight, len(lon)))
