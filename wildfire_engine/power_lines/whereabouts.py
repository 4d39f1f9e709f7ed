"""Where each circuit lies, in words."""

import pandas as pd
import shapely

from wildfire_engine.data.circuits import Circuits
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.places import SHORE_DEGREES, place_names

# A circuit is "near" the largest town in a square of this many degrees around its middle.
NEAR_DEGREES = 0.1


def pieces_in(grid: Grid, circuits: Circuits) -> pd.DataFrame:
    """Return the pieces of the circuits that lie in the grid's cells."""
    pieces = circuits.pieces
    return pieces[grid.locate(pieces["lon"].to_numpy(), pieces["lat"].to_numpy()) >= 0]


def circuit_places(
    pieces: pd.DataFrame, land: shapely.Geometry, shore: float = SHORE_DEGREES
) -> pd.Series:
    """Name each circuit's place, by its number, from its piece nearest to its centre.

    Towns on `land`, or within `shore` degrees of it, are preferred.
    """
    points, owner = pieces[["lon", "lat"]], pieces["shape"]
    centre = points.mul(pieces["share"], axis=0).groupby(owner).transform("sum")
    centre = centre.div(pieces["share"].groupby(owner).transform("sum"), axis=0)
    nearest = ((points - centre) ** 2).sum(axis=1).groupby(owner).idxmin()
    spot = points.loc[nearest].to_numpy()
    names = place_names(spot[:, 0], spot[:, 1], NEAR_DEGREES, spot, land, shore)
    return pd.Series(names, nearest.index)
