"""Towns: names for cells, labels for maps and the clock of a position."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wildfire_engine.base.folders import ASSETS
from wildfire_engine.geo.outlines import Bounds, names_at
from wildfire_engine.geo.sphere import in_space

COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
ONE_CLOCK_SHARE = 0.9


@cache
def _towns() -> tuple[pd.DataFrame, KDTree]:
    towns = pd.read_parquet(ASSETS / "places.parquet")
    return towns, KDTree(in_space(towns["lon"].to_numpy(), towns["lat"].to_numpy()))


def towns_within(bounds: Bounds) -> pd.DataFrame:
    """Largest first."""
    west, south, east, north = bounds
    towns, _ = _towns()
    inside = towns["lon"].between(west, east) & towns["lat"].between(south, north)
    return towns[inside].sort_values("population", ascending=False)


def describe_cells(lon: np.ndarray, lat: np.ndarray, cell_size: float) -> pd.DataFrame:
    """A `name` such as "near Paradise" (a cell's largest town) or "45 km NE of Bishop", and the
    `lon` and `lat` that it speaks of: that town's, or else the cell's."""
    towns, tree = _towns()
    km, nearest = tree.query(in_space(lon, lat), k=32)
    east = lon[:, None] - towns["lon"].to_numpy()[nearest]
    north = lat[:, None] - towns["lat"].to_numpy()[nearest]
    inside = np.maximum(np.abs(east), np.abs(north)) <= cell_size / 2
    # With no town inside, argmax falls on the first column: the nearest.
    pick = np.arange(len(lon)), np.argmax(inside * (1 + towns["population"].to_numpy()[nearest]), 1)
    bearing = np.arctan2(east[pick] * np.cos(np.radians(lat)), north[pick])
    heading = np.round(bearing / (np.pi / 4)).astype(int) % 8
    names = [
        f"near {name}" if within else f"{distance:.0f} km {COMPASS[way]} of {name}"
        for name, within, distance, way in zip(
            towns["name"].to_numpy()[nearest[pick]], inside[pick], km[pick], heading, strict=True
        )
    ]
    spot = {"lon": lon - east[pick] * inside[pick], "lat": lat - north[pick] * inside[pick]}
    return pd.DataFrame({"name": names, **spot})


def time_zones(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """The clock at each point: that of the nearest town in the same state or country.

    Where nine points in ten share a clock, it is the region's and serves for all.
    """
    towns, tree = _towns()
    spots, spot = np.unique(np.round(lon + 1j * lat, 2), return_inverse=True)
    _, nearest = tree.query(in_space(spots.real, spots.imag), k=8)
    codes, names = pd.factorize(towns["timezone"])
    zones = codes[nearest]
    unsure = np.flatnonzero((zones != zones[:, :1]).any(axis=1))
    if len(unsure):
        candidates, slot = np.unique(nearest[unsure], return_inverse=True)
        theirs = names_at("land", *(towns[c].to_numpy()[candidates] for c in ("lon", "lat")))
        ours = names_at("land", spots.real[unsure], spots.imag[unsure])
        zones[unsure, 0] = zones[unsure, np.argmax(theirs[slot] == ours[:, None], axis=1)]
    zone = zones[spot, 0]
    tally = np.bincount(zone)
    if tally.max() >= ONE_CLOCK_SHARE * len(zone):
        zone[:] = tally.argmax()
    return names.to_numpy()[zone]


def settlement(lon: np.ndarray, lat: np.ndarray, reach_km: float) -> np.ndarray:
    """How built-up the surroundings of each point are: 0 far from any town, about 6 in a city.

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
