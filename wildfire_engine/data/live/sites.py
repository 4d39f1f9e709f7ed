"""The few positions whose weather is asked for. They are all that a provider learns of a study."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live.clock import Clock
from wildfire_engine.data.weather import Weather
from wildfire_engine.geo.regions import Region
from wildfire_engine.geo.sphere import KM_PER_DEGREE, in_space
from wildfire_engine.geo.stations import REACH_KM, STATIONS_PER_CELL

LAND_POINTS, FIRE_POINTS, MOST_LATTICE_POINTS = 700, 1400, 400_000
DECIMALS = 3  # about 100 m
# The land that one site stands for, in km²: as a rule, at the least, and at the very most.
USUAL_KM2, LEAST_KM2, MOST_KM2 = 6_500, 400, 120_000
FEWEST_SITES, USUAL_SITES, MOST_SITES = 12, (20, 60), 150


@dataclass(frozen=True)
class Sites:
    lon: np.ndarray
    lat: np.ndarray
    clock: Clock

    def __len__(self) -> int:
        return len(self.lon)

    def weather(self, period: Period, values: dict[str, np.ndarray]) -> Weather:
        return Weather(period, self.lon, self.lat, values)


@dataclass(frozen=True)
class Land:
    """Evenly spaced points over a region's land, and its area."""

    lon: np.ndarray
    lat: np.ndarray
    km2: float

    @classmethod
    @lru_cache(maxsize=8)
    def of(cls, region: Region) -> "Land":
        land = region.land()
        if not land.area:
            raise WildfireError(f"There is no land in {region.label}.")
        west, south, east, north = land.bounds
        step = max(land.area / LAND_POINTS, land.envelope.area / MOST_LATTICE_POINTS) ** 0.5
        lon, lat = np.mgrid[west + step / 2 : east : step, south + step / 2 : north : step]
        shapely.prepare(land)
        points = np.stack([lon, lat], axis=-1)[shapely.contains_xy(land, lon, lat)]
        if not len(points):
            points = shapely.get_coordinates(land.point_on_surface())
        lon, lat = points.round(DECIMALS).T
        return cls(lon, lat, land.area * KM_PER_DEGREE**2 * float(np.cos(np.radians(lat)).mean()))

    def __len__(self) -> int:
        return len(self.lon)

    @cached_property
    def clock(self) -> Clock:
        return Clock.at(self.lon, self.lat)

    def sites_wanted(self, affordable: float) -> int:
        """Choose how many sites to use: as many as help and are `affordable`.

        There are always enough to reach every cell.
        """
        useful = np.clip(self.km2 / USUAL_KM2, *USUAL_SITES)
        needed = np.clip(self.km2 / MOST_KM2, FEWEST_SITES, MOST_SITES)
        return int(max(min(useful, affordable), needed))

    def even_sites(self, affordable: float) -> Sites:
        number = min(self.sites_wanted(affordable), int(self.km2 / LEAST_KM2) + 1)
        points = in_space(self.lon, self.lat)
        chosen = _nearest_to_all(points, points, number)
        return Sites(self.lon[chosen], self.lat[chosen], self.clock)

    def best_stations(
        self, lon: np.ndarray, lat: np.ndarray, fires: Incidents, affordable: float
    ) -> np.ndarray:
        """Return the indices of the stations nearest to the land and, above all, to its fires.

        The result is empty if no station is within reach.
        """
        some = np.linspace(0, len(fires) - 1, FIRE_POINTS if len(fires) else 0).astype(int)
        served = in_space(np.r_[self.lon, fires.lon[some]], np.r_[self.lat, fires.lat[some]])
        stations = in_space(lon, lat)
        km, nearest = KDTree(stations).query(served, k=range(1, STATIONS_PER_CELL + 1))
        near = np.unique(nearest[km <= REACH_KM])
        return near[_nearest_to_all(served, stations[near], self.sites_wanted(affordable))]


def _nearest_to_all(served: np.ndarray, candidates: np.ndarray, number: int) -> np.ndarray:
    """Pick candidates one by one, each to bring the served points closest to one that is picked."""
    if len(candidates) <= number:
        return np.arange(len(candidates))
    km = cdist(served, candidates).astype(np.float32)
    chosen: list[int] = []
    for _ in range(number):
        total = km.sum(axis=0)
        total[chosen] = np.inf
        chosen.append(int(total.argmin()))
        km = np.minimum(km, km[:, chosen[-1:]])
    return np.sort(chosen)
