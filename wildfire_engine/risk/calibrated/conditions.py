"""The weather of some days, in the forms that the calibrated model's terms use."""

from functools import cached_property

import numpy as np
from scipy import sparse

from wildfire_engine.base.period import Period
from wildfire_engine.data.weather import variable
from wildfire_engine.geo.grid import Grid
from wildfire_engine.marks.seasons import harmonics, normal_on
from wildfire_engine.marks.table import CALMEST_MEAN_MS, Marks

# How far, in cells east-west and north-south, a regional term looks.
REGIONAL_REACH = 7


class Conditions:
    """The weather of some days, as days × cells."""

    def __init__(self, marks: Marks, grid: Grid, period: Period) -> None:
        self.marks, self.grid, self.period = marks, grid, period

    @cached_property
    def day(self) -> np.ndarray:
        return self.marks.day_of_year(self.period)

    def value(self, name: str) -> np.ndarray:
        return self.marks.value(name, self.period)

    def total(self, name: str, days: int) -> np.ndarray:
        return self.marks.running_sum(name, self.period, days)

    def unmeasured(self) -> np.ndarray:
        return ~self.marks.measured[self.marks.period.rows(self.period)]

    def normal(self, name: str) -> np.ndarray:
        about = variable(name)
        return normal_on(self.marks.normals[name], self.day).clip(about.low, about.high)

    @cached_property
    def waves(self) -> list[np.ndarray]:
        return harmonics(self.day)

    @cached_property
    def heat(self) -> np.ndarray:
        return self.value("tmax_c") - self.normal("tmax_c")

    @cached_property
    def dryness(self) -> np.ndarray:
        return 1 - self.value("rh_min") / 100

    @cached_property
    def wind(self) -> np.ndarray:
        return self.value("wind_ms") / self.marks.normals["wind_ms"][0].clip(CALMEST_MEAN_MS)

    @cached_property
    def soaking(self) -> np.ndarray:
        return np.log1p(self.total("precip_mm", 30))

    @cached_property
    def north(self) -> np.ndarray:
        return (self.grid.lat - self.grid.lat.mean()).astype(np.float32) / 10

    @cached_property
    def east(self) -> np.ndarray:
        return (self.grid.lon - self.grid.lon.mean()).astype(np.float32) / 10

    @cached_property
    def open_land(self) -> np.ndarray:
        """The share of grass and crops, which cure earlier in the year than woods do."""
        cover = self.marks.static["land_cover"]
        return cover.shares[:, np.isin(cover.levels, ("Grass", "Crop"))].sum(axis=1, dtype="f4")

    def regional(self, field: np.ndarray) -> np.ndarray:
        """Average a field over the surrounding cells, in two passes so that it costs little."""
        across, along = self.grid.lines(REGIONAL_REACH)
        return (_averaging(along) @ (_averaging(across) @ field.T)).T


class NormalConditions(Conditions):
    """Each cell's usual weather on the given days of the year (days × 1, or days × cells)."""

    def __init__(self, marks: Marks, grid: Grid, day: np.ndarray) -> None:
        super().__init__(marks, grid, marks.period)
        self.day = day

    def value(self, name: str) -> np.ndarray:
        return self.normal(name)

    def total(self, name: str, days: int) -> np.ndarray:
        return days * self.normal(name)

    def unmeasured(self) -> np.ndarray:
        return np.zeros_like(self.day, bool)


def _averaging(links: sparse.csr_array) -> sparse.csr_array:
    sizes = np.diff(links.indptr)
    shares = np.repeat(1 / sizes, sizes).astype(np.float32)
    return sparse.csr_array((shares, links.indices, links.indptr), shape=links.shape)
