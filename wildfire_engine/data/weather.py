"""Daily weather at stations or grid points, in the product's own units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_READINGS
from wildfire_engine.base.period import Period


@dataclass(frozen=True)
class Variable:
    label: str
    unit: str = ""
    low: float = -np.inf
    high: float = np.inf
    # +1 where more of it can only raise the risk, -1 where it can only lower it, 0 if unknown.
    sign: int = 0


CORE_VARIABLES = {
    "tmax_c": Variable("Maximum temperature", "°C", -60, 60, +1),
    "rh_min": Variable("Minimum humidity", "%", 0, 100, -1),
    "wind_ms": Variable("Mean wind", "m/s", 0, 60, +1),
    "precip_mm": Variable("Rain", "mm", 0, 1000, -1),
}
FIRE_INDICES = {
    "fpi": Variable("Fire potential index", low=0, sign=+1),
    "lfp": Variable("Large-fire probability", low=0, sign=+1),
    "erc": Variable("Energy release component", low=0, sign=+1),
    "bi": Variable("Burning index", low=0, sign=+1),
    "fwi": Variable("Canadian fire weather index", low=0, sign=+1),
    "kbdi": Variable("Keetch-Byram drought index", low=0, sign=+1),
    "fm100": Variable("100-hour fuel moisture", "%", 0, 100, -1),
    "fm1000": Variable("1000-hour fuel moisture", "%", 0, 100, -1),
}


def variable(name: str) -> Variable:
    return CORE_VARIABLES.get(name) or FIRE_INDICES.get(name) or Variable(name.replace("_", " "))


@dataclass(frozen=True)
class Weather:
    """Daily readings at sites. `values[name]` is days × sites in float32, NaN where missing."""

    period: Period
    lon: np.ndarray
    lat: np.ndarray
    values: Mapping[str, np.ndarray]
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, frame: pd.DataFrame, notes: Sequence[str] = ()) -> "Weather":
        """Make weather from rows of `date`, `lon`, `lat` and variables, one for a site and day."""
        days = frame["date"].to_numpy().astype("datetime64[D]")
        period = Period(days.min().item(), days.max().item())
        sites, site = distinct_sites(frame["lon"].to_numpy(), frame["lat"].to_numpy())
        names = [name for name in frame if name not in ("date", "lon", "lat")]
        values = _blank(period, len(sites), names)
        for name in names:
            values[name][(days - days.min()).astype(int), site] = frame[name].to_numpy(float)
        return cls(period, sites.real, sites.imag, values, tuple(notes))

    @classmethod
    def joined(cls, parts: Sequence["Weather"]) -> "Weather":
        """Join parts into one. Where two give the same reading, the first stands, with a note."""
        if len(parts) == 1:
            return parts[0]
        period = Period(min(p.period.start for p in parts), max(p.period.end for p in parts))
        sites, site = distinct_sites(
            np.concatenate([p.lon for p in parts]), np.concatenate([p.lat for p in parts])
        )
        values = _blank(period, len(sites), list(dict.fromkeys(n for p in parts for n in p.values)))
        notes = list(dict.fromkeys(note for part in parts for note in part.notes))
        repeats = 0
        columns_of = np.split(site, np.cumsum([len(p.lon) for p in parts])[:-1])
        for part, columns in zip(parts, columns_of, strict=True):
            for name, new in part.values.items():
                old = values[name][period.rows(part.period), columns]
                repeats += int((np.isfinite(old) & np.isfinite(new)).sum())
                values[name][period.rows(part.period), columns] = np.where(np.isnan(old), new, old)
        if repeats:
            notes.append(f"{repeats:,} weather readings are in several files; the first stands.")
        return cls(period, sites.real, sites.imag, values, tuple(notes))

    def to_frame(self) -> pd.DataFrame:
        """Return the plain weather file's table: a row for each day and site with a reading."""
        day, site = np.nonzero(np.any([np.isfinite(v) for v in self.values.values()], axis=0))
        dates = self.period.dates.date
        columns = {"date": dates[day], "lon": self.lon[site], "lat": self.lat[site]}
        for name in dict.fromkeys([*CORE_VARIABLES, *self.values]):
            values = (
                self.values[name][day, site] if name in self.values else np.full(len(day), np.nan)
            )
            columns[name] = np.round(values, 3) if name in CORE_VARIABLES else values
        return pd.DataFrame(columns)

    def noting(self, *notes: str) -> "Weather":
        return replace(self, notes=self.notes + notes)

    def during(self, name: str, period: Period) -> np.ndarray:
        result = np.full((len(period), len(self.lon)), np.nan, dtype=np.float32)
        if shared := period.overlap(self.period):
            result[period.rows(shared)] = self.values[name][self.period.rows(shared)]
        return result


def distinct_sites(lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    site, sites = pd.factorize(lon + 1j * lat, sort=True)
    return sites, site


def check_readings(days: int, sites: int, variables: int) -> None:
    if days * sites * variables > MAX_READINGS:
        raise WildfireError(
            f"The weather has {days:,} days × {sites:,} sites × {variables} variables; the limit "
            f"is {MAX_READINGS:,} readings. Give fewer years or a smaller area."
        )


def _blank(period: Period, sites: int, names: list[str]) -> dict[str, np.ndarray]:
    check_readings(len(period), sites, len(names))
    return {name: np.full((len(period), sites), np.nan, dtype=np.float32) for name in names}
