"""Power lines, grouped as a utility patrols, hardens and switches them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.store import remember
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.geo import tracing
from wildfire_engine.geo.grid import Grid

# Km of overhead line in a km² that a distribution network serves, in round figures.
USUAL_DENSITY = 0.7
# A fire this near a shape is taken to be on it. A point that stands for much line reaches further.
REACH_KM, LONGEST_REACH_KM = 0.25, 2.5
# Lines with less than this share of their cells' ignitions are taken for a part of a network.
WHOLE_SHARE = 0.8
SHUTOFF_COLUMNS = {"date": "datetime64[s]", "circuit": int, "customers": float, "hours": float}
OPTIONAL_COLUMNS = ("hardened_km", "consequence")


def _no_shutoffs() -> pd.DataFrame:
    return pd.DataFrame(columns=list(SHUTOFF_COLUMNS)).astype(SHUTOFF_COLUMNS)


@dataclass(frozen=True)
class Circuits:
    """A set of circuits, with their figures and their geometry.

    `table` has each circuit's name as `circuit`, its overhead `km` and its `customers`, which are
    NaN where unknown, and the `file` and `row` where it first stands. `hardened_km` is the part of
    `km` that is already hardened, and `consequence` the loss from each fire, in the user's own
    unit. Both are NaN where not given. Any further column is a trait that may bear on its risk.

    `shapes` holds each one's lines, polygons or points, in WGS 84 degrees. If `pixel` is not 0,
    they are not routes, but the squares of that size that the circuit crosses. `shutoffs` has a row
    for each day on which a circuit, by its number, was switched off.
    """

    label: str
    table: pd.DataFrame
    shapes: np.ndarray
    report: CleaningReport
    pixel: float = 0.0
    shutoffs: pd.DataFrame = field(default_factory=_no_shutoffs)

    def __post_init__(self) -> None:
        absent = [name for name in OPTIONAL_COLUMNS if name not in self.table]
        object.__setattr__(self, "table", self.table.assign(**dict.fromkeys(absent, np.nan)))

    @cached_property
    def digest(self) -> str:
        return digest(field_values(self))

    @cached_property
    def _wkb(self) -> np.ndarray:
        return shapely.to_wkb(self.shapes)

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the shapes together, since one by one they are most of a study's pickling."""
        return vars(self) | {"shapes": None, "_wkb": self._wkb, "digest": self.digest}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, shapes=shapely.from_wkb(state["_wkb"]))

    def __len__(self) -> int:
        return len(self.table)

    @property
    def pieces(self) -> pd.DataFrame:
        return remember("pieces", self, lambda: tracing.trace(self.shapes))

    @property
    def _latitude(self) -> float:
        return float(np.median(shapely.bounds(self.shapes)[:, 1]))

    @cached_property
    def assumed_km(self) -> np.ndarray:
        """Return each circuit's km, guessed from its area or its number of points if unknown."""
        km, area = self.table["km"].to_numpy(), shapely.area(self._flat())
        size = np.where(area > 0, area, shapely.get_num_geometries(self.shapes))
        alike = (km > 0) & (shapely.get_dimensions(self.shapes) != tracing.LINES)
        density = np.median(km[alike] / size[alike]) if alike.any() else USUAL_DENSITY
        return np.where(np.isnan(km), density * size, km)

    def _flat(self) -> np.ndarray:
        return tracing.in_km(self.shapes, self._latitude)

    def shares_in(self, grid: Grid) -> sparse.csr_array:
        """Return the share of each circuit that lies in each cell, as cells × circuits."""
        pieces = self.pieces
        cell = grid.locate(pieces["lon"].to_numpy(), pieces["lat"].to_numpy())
        inside = pieces[cell >= 0]
        where = cell[cell >= 0], inside["shape"]
        return sparse.csr_array((inside["share"], where), shape=(len(grid), len(self)))

    def near(self, lon: np.ndarray, lat: np.ndarray) -> sparse.csr_array:
        """Return how densely each circuit's line lies at each position, in km a km².

        The result is positions × circuits. A fire's row is empty if it is on no circuit, and
        otherwise gives the odds of each.
        """
        flat, km = self._flat(), self.assumed_km
        parts, kind = shapely.get_num_geometries(flat), shapely.get_dimensions(flat)
        reach = np.where(kind == tracing.POINTS, km / parts / 2, 0).clip(REACH_KM, LONGEST_REACH_KM)
        blur = reach / 2
        footprint = shapely.area(flat) + blur * shapely.length(flat) + np.pi * blur**2 * parts
        points = tracing.in_km(shapely.points(lon, lat), self._latitude)
        circuit, point = shapely.STRtree(points).query(flat, "dwithin", reach)
        away = shapely.distance(flat[circuit], points[point]) / blur[circuit]
        density = (km / footprint)[circuit] * np.exp(-(away**2))
        return sparse.csr_array((density, (point, circuit)), shape=(len(points), len(self)))
