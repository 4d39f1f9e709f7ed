"""Readings within a day made into the day's values, on each site's own clock."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count
from wildfire_engine.data.weather import CORE_VARIABLES, Weather, check_readings, distinct_sites
from wildfire_engine.data.weather_files import past_day, rain
from wildfire_engine.data.weather_files.quantities import INGREDIENTS

# A day is whole if three of its four quarters have readings, and this quarter is one of them.
AFTERNOON = 2
# A site with a smaller share of whole days is only read at set hours, and keeps all its days.
WHOLE_DAYS_SHARE = 1 / 3
WARMEST_HOURS = range(11, 19)
LOOKING_BACK = {past_day.column_of(role): role for role in past_day.SUMMARIES}


def _saturation_pa(celsius: np.ndarray) -> np.ndarray:
    """Return the saturation vapour pressure in Pa at a temperature.

    This is equation 11 of Allen et al. (1998), FAO Irrigation and Drainage Paper 56.
    """
    return 610.8 * np.exp(17.27 * celsius / (celsius + 237.3))


def worked_out(values: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Replace dew point and vapour pressure by humidity, and a wind's components by its speed.

    For daily values, the humidity is that of the day's mean moisture at its highest temperature.
    """
    made = {}
    vapour = [_saturation_pa(values["dew-point"])] if "dew-point" in values else []
    vapour += [values["vapour-pressure"]] if "vapour-pressure" in values else []
    if vapour and "tmax_c" in values:
        humidity = 100 * np.fmax.reduce(vapour) / _saturation_pa(values["tmax_c"])
        made["rh_min"] = humidity.clip(0, 100)
    if {"wind-east", "wind-north"} <= values.keys():
        made["wind_ms"] = np.hypot(values["wind-east"], values["wind-north"])
    result = {name: readings for name, readings in values.items() if name not in INGREDIENTS}
    for name, readings in made.items():
        result[name] = _first_known(result.get(name), readings)
    return result


def _first_known(first: np.ndarray | None, second: np.ndarray) -> np.ndarray:
    return second if first is None else np.where(np.isnan(first), second, first)


@dataclass
class _Tally:
    repeats: int = 0
    partial_days: int = 0
    warmth: np.ndarray = field(default_factory=lambda: np.zeros((2, 24)))  # sums and counts

    def notes(self) -> list[str]:
        notes = []
        if self.repeats:
            notes.append(f"{count(self.repeats, 'row')} repeat a site and time; the first stands.")
        if self.partial_days:
            days = count(self.partial_days, "day")
            notes.append(f"Readings cover only part of {days} at a site, which count as missing.")
        return notes

    def warnings(self) -> list[str]:
        sums, counts = self.warmth
        by_hour = pd.Series(sums / np.maximum(counts, 1))[counts >= max(counts.max() / 2, 3)]
        if len(by_hour) < 8 or np.ptp(by_hour) < 3 or by_hour.idxmax() in WARMEST_HOURS:
            return []
        return [
            f"The weather is warmest at {by_hour.idxmax():02}:00 local time, so its times may be "
            "on another clock. Name that with --timezone."
        ]


def days_of(batches: Iterable[pd.DataFrame], warnings: list[str]) -> Weather:
    """Combine readings within a day into daily weather.

    Each batch has all the readings of its sites, as `Readings.frame` holds them.
    """
    tally = _Tally()
    weather = Weather.joined([_days_of(frame, tally) for frame in batches])
    warnings += tally.warnings()
    return weather.noting(*tally.notes())


def _in_order(frame: pd.DataFrame, tally: _Tally) -> pd.DataFrame:
    """Sort the readings into one row for each site and time, whichever files they came from."""
    frame = frame.sort_values(["site", "time"], kind="stable")
    site, time = frame["site"].to_numpy(), frame["time"].to_numpy()
    if ((site[1:] == site[:-1]) & (time[1:] == time[:-1])).any():
        merged = frame.groupby(["site", "time"], as_index=False, sort=False).first()
        tally.repeats += int((frame.count() - merged.count()).drop(["site", "time", "local"]).max())
        return merged
    return frame


def _days_of(frame: pd.DataFrame, tally: _Tally) -> Weather:
    sites, site = distinct_sites(frame["lon"].to_numpy(), frame["lat"].to_numpy())
    frame = _in_order(frame.drop(columns=["lon", "lat"]).assign(site=site), tally)
    site, time, local = (frame.pop(name).to_numpy() for name in ("site", "time", "local"))
    day = local.astype("datetime64[D]")
    hour = ((local - day) // np.timedelta64(1, "h")).astype(np.uint8)
    period = Period(day.min().item(), day.max().item())
    check_readings(len(period), len(sites), frame.shape[1])
    shape = len(period), len(sites)
    slot = (day - day.min()).astype(int) * len(sites) + site

    values: dict[str, np.ndarray] = {}
    partial = np.zeros(shape, bool)
    for name, readings in worked_out({name: frame[name].to_numpy() for name in frame}).items():
        if role := LOOKING_BACK.get(name):
            last = past_day.last_of_each_day(site, day, hour, readings)
            daily = _combined(role, slot[last], readings[last], shape)
            partial.flat[slot[np.isfinite(readings) & np.isnan(daily.flat[slot])]] = True
            values[role] = _first_known(values.get(role), daily)
            continue
        if name in rain.FORMS and name != rain.RATE:
            readings = rain.amounts(name, site, time, readings)
        known = np.isfinite(readings)
        daily = _combined(name, slot[known], readings[known], shape)
        short = _partly_covered(slot[known], hour[known], shape)
        daily[short], partial = np.nan, partial | short
        if name == "tmax_c":
            tally.warmth += [np.bincount(hour[known], w, 24) for w in (readings[known], None)]
        if name in (*rain.FORMS, "precip_mm"):
            name = "precip_mm"
            daily[daily > CORE_VARIABLES[name].high] = np.nan
        values[name] = _first_known(values.get(name), daily)
    tally.partial_days += int(partial.sum())
    return Weather(period, sites.real, sites.imag, values)


def _combined(
    name: str, slot: np.ndarray, readings: np.ndarray, shape: tuple[int, int]
) -> np.ndarray:
    size = shape[0] * shape[1]
    counts = np.bincount(slot, minlength=size)
    if name in ("tmax_c", "rh_min"):
        extreme, start = (np.maximum, -np.inf) if name == "tmax_c" else (np.minimum, np.inf)
        extreme.at(daily := np.full(size, start, readings.dtype), slot, readings)
    else:
        daily = np.bincount(slot, readings, size).astype(float)
        if name == rain.RATE or name not in (*rain.FORMS, "precip_mm"):
            daily /= np.maximum(counts, 1)
    return np.where(counts > 0, daily, np.nan).astype(np.float32).reshape(shape)


def _partly_covered(slot: np.ndarray, hour: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Mark each site's days whose readings cover too little of the day.

    A night's readings alone would pass for a cool, damp day.
    """
    quarters = np.zeros((shape[0] * shape[1], 4), bool)
    quarters[slot, hour // 6] = True
    read = quarters.any(axis=1).reshape(shape)
    whole = ((quarters.sum(axis=1) >= 3) & quarters[:, AFTERNOON]).reshape(shape)
    return read & ~whole & (whole.sum(axis=0) >= WHOLE_DAYS_SHARE * read.sum(axis=0))
