"""Send a small request to each real service, for `make check-live`. Tests meet stand-ins only.

It uses the addresses that the product would, so the WILDFIRE_* variables apply, and keeps nothing.
"""

import sys
from collections.abc import Callable
from datetime import date

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.data import download
from wildfire_engine.data.live import open_meteo, single_runs, wfigs
from wildfire_engine.data.live.clock import Clock
from wildfire_engine.data.live.kept import days_known
from wildfire_engine.data.live.open_meteo import ARCHIVE, FORECAST, IFS, REANALYSIS
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.data.weather import Weather

# Sacramento and Los Angeles.
SITES = Sites(np.array([-121.49, -118.24]), np.array([38.58, 34.05]), Clock("America/Los_Angeles"))


def california() -> str:
    size = sum(len(download.download(source)) for source in download.sources())
    return f"{count(len(download.sources()), 'file')}, {size / 1e6:.0f} MB, match their checksums"


def weather(endpoint: str, model: str, first: date) -> str:
    return _first_week(open_meteo.daily(endpoint, model, SITES, Period.of(first, 7)))


def past_run(day: date) -> str:
    return _first_week(single_runs.fetch(SITES, day))


def _first_week(fetched: Weather) -> str:
    week = Period.of(fetched.period.start, 7)
    if missing := int((~days_known(fetched, week)).sum()):
        raise WildfireError(f"{count(missing, 'day')} of {week} came without weather.")
    return f"{week}, with a highest temperature of {np.nanmax(fetched.values['tmax_c']):.0f} °C"


def fires() -> str:
    since = days_after(SITES.clock.today(), -730)  # enough for several pages
    rows = wfigs.wildfires("OR", since)
    whole = rows[["discovered", "lon", "lat"]].notna().all(axis=1) & (rows["id"] != "")
    if not len(rows) or whole.mean() < 0.9:
        raise WildfireError(
            f"Only {whole.sum():,} of {len(rows):,} have an id, a time and a place."
        )
    return f"{count(len(rows), 'fire')} in Oregon since {since}"


CHECKS: dict[str, Callable[[], str]] = {
    "The California record": california,
    "Open-Meteo's forecast": lambda: weather(FORECAST, IFS, SITES.clock.today()),
    "Open-Meteo's archive": lambda: weather(ARCHIVE, IFS, date(2017, 7, 1)),
    "Open-Meteo's reanalysis": lambda: weather(ARCHIVE, REANALYSIS, date(2016, 7, 1)),
    "Open-Meteo's past forecasts": lambda: past_run(date(2024, 7, 1)),
    "WFIGS": fires,
}


def main() -> int:
    failures = 0
    for name, check in CHECKS.items():
        try:
            print(f"ok      {name}: {check()}.", flush=True)
        except WildfireError as error:
            failures += 1
            print(f"FAILED  {name}: {error}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
