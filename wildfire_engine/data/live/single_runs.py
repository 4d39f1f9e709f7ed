"""Forecasts as they were issued on past days, from Open-Meteo's archive of single runs.

See https://open-meteo.com/en/docs/single-runs-api. It gives days only for a run that starts at
local midnight, so hours are asked for and the days are made here.
"""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.data.live import kept, open_meteo, service
from wildfire_engine.data.live.open_meteo import IFS, NAME, SINGLE_RUNS
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.data.weather import Weather

FIRST_RUN_DAY = date(2024, 3, 14)
RUN_DAYS = 10
# Only the runs of 00:00 and 12:00 UTC go the whole ten days.
HOURS_BETWEEN_RUNS = 12
HOURLY: dict[str, tuple[str, Callable[..., np.ndarray]]] = {
    "tmax_c": ("temperature_2m", np.max),
    "rh_min": ("relative_humidity_2m", np.min),
    "wind_ms": ("wind_speed_10m", np.mean),
    "precip_mm": ("precipitation", np.sum),
}


def _midnight(sites: Sites, day: date) -> datetime:
    """Return the moment, in UTC, at which the day begins at the sites."""
    return datetime.combine(day, time()) - timedelta(hours=sites.clock.winter_hours)


def run_before(sites: Sites, day: date) -> datetime:
    """Return the start, in UTC, of the last run that covers the whole day.

    A run's first hour has no rain, so it must start before midnight.
    """
    latest = _midnight(sites, day) - timedelta(hours=1)
    return latest - timedelta(hours=latest.hour % HOURS_BETWEEN_RUNS)


def kept_forecast(sites: Sites, day: date) -> Weather | None:
    """Return the forecast that `forecast_of` kept for this day, if there is one."""
    stored = kept.read(kept.path_for(sites, SINGLE_RUNS, day), sites)
    return stored[0] if stored else None


def forecast_of(sites: Sites, day: date) -> Weather:
    """Fetch a day's forecast and keep it. It is all NaN if the archive lacks the run."""
    try:
        weather = fetch(sites, day)
    except open_meteo.RunMissingError:
        return kept.blank(sites, Period.of(day, RUN_DAYS))
    kept.write(kept.path_for(sites, SINGLE_RUNS, day), weather, {})
    return weather


def fetch(sites: Sites, day: date) -> Weather:
    """Fetch the weather that was forecast on a day's morning. A day that lacks an hour is NaN."""
    query = open_meteo.site_query(IFS, sites) | {
        "run": f"{run_before(sites, day):%Y-%m-%dT%H:%M}",
        "hourly": ",".join(asked for asked, _ in HOURLY.values()),
        "forecast_days": RUN_DAYS + 1,
        "timezone": "GMT",
    }
    places = service.patiently(lambda: open_meteo.ask(SINGLE_RUNS, query, sites, RUN_DAYS))
    return _days_from_hours(places, sites, Period.of(day, RUN_DAYS))


def _days_from_hours(places: list[Any], sites: Sites, period: Period) -> Weather:
    first = np.datetime64(_midnight(sites, period.start), "h")
    hours = {name: np.full((24 * len(period), len(sites)), np.nan) for name in HOURLY}
    try:
        for site, place in enumerate(places):
            row = (np.array(place["hourly"]["time"], "datetime64[h]") - first).astype(int)
            asked = (row >= 0) & (row < 24 * len(period))
            for name, (variable, _) in HOURLY.items():
                readings = open_meteo.readings(place, "hourly", variable, name)
                hours[name][row[asked], site] = readings[asked]
    except (KeyError, IndexError, TypeError, ValueError):
        message = f"{NAME}'s reply does not hold the hourly weather asked for."
        raise service.ServiceError(message) from None
    values = {
        name: of_the_day(hours[name].reshape(len(period), 24, -1), axis=1).astype(np.float32)
        for name, (_, of_the_day) in HOURLY.items()
    }
    return sites.weather(period, values)
