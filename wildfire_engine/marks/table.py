"""The named marks of every cell and day."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import listing
from wildfire_engine.data.weather import Variable, variable
from wildfire_engine.marks import indices
from wildfire_engine.marks.seasons import normal_on, season_of

# No derived mark remembers further back, so a window with this lead gives the same values.
MEMORY_DAYS = 120
CALMEST_MEAN_MS = 0.3


@dataclass(frozen=True)
class StaticMark:
    """A mark that never changes, such as land cover.

    `shares` is cells × levels: how much of each cell has each level.
    """

    label: str
    levels: tuple[str, ...]
    shares: np.ndarray

    @property
    def dominant(self) -> np.ndarray:
        return self.shares.argmax(axis=1)


@dataclass(frozen=True)
class Marks:
    """The weather and the static marks of every cell, over a period.

    `weather[name]` is days × cells with no gaps, and `measured` is false where every variable is
    only its normal. `normals[name]` holds each cell's harmonics, from training days. `day` is the
    day of the year, days × 1 unless a scenario has moved the season of some cells. Derived marks
    are computed when asked for, so they always follow the weather.
    """

    period: Period
    lat: np.ndarray
    day: np.ndarray
    weather: Mapping[str, np.ndarray]
    measured: np.ndarray
    normals: Mapping[str, np.ndarray]
    static: Mapping[str, StaticMark]
    line_km: np.ndarray | None = None  # of overhead line in each cell, and NaN where unknown

    @cached_property
    def digest(self) -> str:
        return digest(field_values(self))

    @property
    def numeric(self) -> dict[str, Variable]:
        """Describe every mark that `value` can give, measured ones first."""
        derived = {n: d.variable for n, d in DERIVED.items() if self.has(*d.needs)}
        return {name: variable(name) for name in self.weather} | derived

    def has(self, *names: str) -> bool:
        return all(name in self.weather for name in names)

    def value(self, name: str, period: Period) -> np.ndarray:
        """Return a measured or derived mark as days × cells, in its own unit."""
        if name in self.weather:
            return self.weather[name][self.period.rows(period)]
        if name not in DERIVED:
            raise WildfireError(f"There is no mark {name!r}. Choose {listing(self.numeric, 'or')}.")
        return DERIVED[name].compute(self, period)

    def day_of_year(self, period: Period) -> np.ndarray:
        return self.day[self.period.rows(period)]

    def season(self, period: Period) -> np.ndarray:
        return season_of(self.day_of_year(period), self.lat)

    def normal(self, name: str, period: Period) -> np.ndarray:
        limits = variable(name)
        return normal_on(self.normals[name], self.day_of_year(period)).clip(limits.low, limits.high)

    def readings(self, name: str, period: Period, cell: int) -> np.ndarray:
        """Return one cell's weather by day, with NaN where its normal stands in for a reading."""
        values, limits = self.value(name, period)[:, cell], variable(name)
        normal = self.normal(name, period)[:, cell]
        # `measured` is true if any variable was read. A normal at a limit, such as no rain, is
        # also what a real reading would be.
        filled = np.isclose(values, normal, rtol=1e-6, atol=1e-5)
        filled &= (normal > limits.low) & (normal < limits.high)
        return np.where(self.measured[self.period.rows(period), cell] & ~filled, values, np.nan)

    def running_sum(self, name: str, period: Period, days: int) -> np.ndarray:
        """Sum a mark over each day and the `days - 1` before it."""
        values = self.value(name, period.with_lead(days - 1))
        # Doubling adds the same numbers in the same order wherever the window starts.
        total, span, done = np.zeros_like(values[: len(period)]), 1, 0
        while done < days:
            if days & span:
                total += values[done : done + len(period)]
                done += span
            values, span = values[:-span] + values[span:], span * 2
        return total

    def window(self, period: Period) -> "Marks":
        """Cut the marks down to the days that are needed to give every mark over the period."""
        period = period.with_lead(MEMORY_DAYS)
        rows = self.period.rows(period)
        weather = {name: values[rows] for name, values in self.weather.items()}
        return replace(
            self, period=period, day=self.day[rows], weather=weather, measured=self.measured[rows]
        )


@dataclass(frozen=True)
class Derived:
    variable: Variable
    needs: tuple[str, ...]
    compute: Callable[[Marks, Period], np.ndarray]


def _formula(about: Variable, formula: Callable[..., np.ndarray], *needs: str) -> Derived:
    return Derived(about, needs, lambda m, period: formula(*(m.value(n, period) for n in needs)))


def _rain_over(days: int) -> Derived:
    about = Variable(f"Rain in {days} days", "mm", 0, sign=-1)
    return Derived(about, ("precip_mm",), lambda m, p: m.running_sum("precip_mm", p, days))


DERIVED = {
    "fosberg": _formula(
        Variable("Fosberg fire-weather index", sign=+1),
        indices.fosberg,
        *("tmax_c", "rh_min", "wind_ms"),
    ),
    "vapour_deficit": _formula(
        Variable("Vapour-pressure deficit", "kPa", sign=+1),
        indices.vapour_deficit,
        *("tmax_c", "rh_min"),
    ),
    "heat_anomaly": Derived(
        Variable("Temperature above normal", "°C", sign=+1),
        ("tmax_c",),
        lambda m, period: m.value("tmax_c", period) - m.normal("tmax_c", period),
    ),
    "wind_ratio": Derived(
        Variable("Wind over the cell's mean", "×", sign=+1),
        ("wind_ms",),
        lambda m, p: m.value("wind_ms", p) / m.normals["wind_ms"][0].clip(CALMEST_MEAN_MS),
    ),
    "rain_3d": _rain_over(3),
    "rain_30d": _rain_over(30),
}
