"""Weather held against physics and climate, after the manner of xclim's data flags.

Each value may be possible while the whole is not: that is what a wrong unit looks like.
"""

from collections.abc import Iterator

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.data.values.moments import clock_named, offsets_of, on_clocks
from wildfire_engine.data.weather import Weather, variable
from wildfire_engine.geo.zones import time_zones

MOST_SITES = 500
# All but a few mountains get less rain in a year, and all but the driest deserts more (mm).
WETTEST_YEAR, DRIEST_YEAR = 5000, 20
# The day on which a typical millimetre falls has from 5 to 80 mm, in any climate.
HEAVIEST_RAIN = 120
# The lightest plausible rain in mm, by the number of wet days. A few can all be light by chance.
LIGHTEST_RAIN = {8: 2.5, 3: 1.0, 1: 0.1}
# One site's or year's rain is seldom this many times as heavy as another's.
ODD_RAIN_FACTOR, FEWEST_WET_DAYS = 12, 10
STRONGEST_WIND, WEAKEST_WIND = 9, 0.4
HOTTEST_MEAN, COLDEST_SUMMER, POLAR_LATITUDE = 47, 8, 65
DRIEST_AIR = 3
FEWEST_DAYS = 10
FAR_CLOCK_HOURS = 4
CHECK_UNIT = "If its unit is wrong, correct that with --unit."


def climate_warnings(weather: Weather) -> list[str]:
    sites = slice(None, None, len(weather.lon) // MOST_SITES + 1)
    values = {name: field[:, sites] for name, field in weather.values.items()}
    warnings = []
    for name, field in values.items():
        known = field[np.isfinite(field)]
        if not len(known):
            continue
        days = int(np.isfinite(field).any(axis=1).sum())
        doubts = [*_implausible(name, known, days)]
        if name == "tmax_c":
            doubts += _cold_summer(weather, field, weather.lat[sites])
        if name == "precip_mm":
            doubts += _odd_rain(weather, field)
        warnings += [f"{variable(name).label} {doubt}. {CHECK_UNIT}" for doubt in doubts[:1]]
        dry_season = name == "precip_mm" and known[0] == 0 and days < WHOLE_YEAR_DAYS
        if days >= FEWEST_DAYS and np.ptp(known) == 0 and not dry_season:
            warnings.append(
                f"{variable(name).label} is {known[0]:g} on all {days:,} days. Check its column."
            )
    dated = np.flatnonzero(np.any([np.isfinite(f).any(axis=1) for f in values.values()], axis=0))
    if len(dated) > 2 and (step := np.median(np.diff(dated))) >= 7:
        warnings.append(f"The weather has a value only every {step:.0f} days. Give daily values.")
    return warnings


def far_clock_warnings(table: str, zone: str, weather: Weather) -> list[str]:
    """Warn if a table's days are those of a clock that is far from the local one.

    A day of UTC runs from one afternoon to the next in California, and mixes the two.
    """
    try:
        clock_named(zone)
    except WildfireError:  # local, none, or a name that says nothing certain
        return []
    sites = slice(None, None, len(weather.lon) // MOST_SITES + 1)
    zones = time_zones(weather.lon[sites], weather.lat[sites])
    midnight = np.full(len(zones), np.datetime64(weather.period.start, "s"))
    universal = midnight - offsets_of(zone, midnight).astype("timedelta64[s]")
    hours = (on_clocks(universal, zones) - midnight) / np.timedelta64(1, "h")
    if abs(apart := hours[np.abs(hours).argmax()]) < FAR_CLOCK_HOURS:
        return []
    return [
        f"{table}: its days are those of {zone}, which is {abs(apart):g} hours "
        f"{'ahead of' if apart < 0 else 'behind'} the local clock, so each mixes two local days. "
        "If you can, export it by the hour or on the local clock."
    ]


def _implausible(name: str, known: np.ndarray, days: int) -> Iterator[str]:
    mean = float(known.mean(dtype=float))
    if name == "precip_mm":
        yield from _implausible_rain(known, days)
    elif name == "wind_ms" and not WEAKEST_WIND <= mean <= STRONGEST_WIND:
        yield f"averages {mean:.2g} m/s, which is hardly found anywhere"
    elif name == "rh_min" and mean < DRIEST_AIR:
        yield f"averages {mean:.2g}%, which is drier than any desert"
    elif name == "tmax_c" and mean > HOTTEST_MEAN:
        yield f"averages {mean:.0f} °C, which is hotter than any desert"


def _implausible_rain(known: np.ndarray, days: int) -> Iterator[str]:
    wet = known[known > 0].astype(float)
    if not len(wet):
        return
    yearly, typical = WHOLE_YEAR_DAYS * wet.sum() / len(known), _typical(wet)
    if (days >= 180 and yearly > WETTEST_YEAR) or (
        days >= WHOLE_YEAR_DAYS and yearly < DRIEST_YEAR
    ):
        yield f"comes to {yearly:,.1f} mm a year, which is hardly found anywhere"
    if typical > HEAVIEST_RAIN:
        yield f"falls mostly on days of about {typical:,.0f} mm, which is a deluge"
    if any(len(wet) >= wet_days and typical < mm for wet_days, mm in LIGHTEST_RAIN.items()):
        yield f"never exceeds {wet.max():.2g} mm a day, which is hardly rain"


def _odd_rain(weather: Weather, field: np.ndarray) -> Iterator[str]:
    """Yield a doubt if one site's or year's rain is far heavier than another's.

    Where files are joined, one of them alone may be in another unit.
    """
    rain = np.nan_to_num(field).astype(float)
    years = _days(weather).astype("datetime64[Y]")
    parts = {"site": list(rain.T), "year": [rain[years == year] for year in np.unique(years)]}
    for kind, each in parts.items():
        typical = np.array([_typical(part) for part in each if (part > 0).sum() >= FEWEST_WET_DAYS])
        if len(typical) < 2:
            continue
        # In a large network a few gauges are odd by nature, such as those under sprinklers.
        light, heavy = np.quantile(typical, [0.1, 0.9], method="nearest")
        if heavy > ODD_RAIN_FACTOR * light:
            yield f"is {heavy / light:.0f} times as heavy for one {kind} as for another"


def _typical(rain: np.ndarray) -> float:
    """Return the rain of the day on which an average millimetre fell. Drizzle hardly moves it."""
    return float((rain**2).sum() / rain.sum())


def _days(weather: Weather) -> np.ndarray:
    return weather.period.dates.to_numpy().astype("datetime64[D]")


def _cold_summer(weather: Weather, field: np.ndarray, lat: np.ndarray) -> list[str]:
    """Return a doubt if summer is too cold, as it is when Celsius is read as Fahrenheit."""
    month = _days(weather).astype("datetime64[M]").astype(int)[:, None] % 12 + 1
    summer = np.where(lat >= 0, np.isin(month, (6, 7, 8)), np.isin(month, (12, 1, 2)))
    known = field[summer & (np.abs(lat) < POLAR_LATITUDE) & np.isfinite(field)]
    if len(known) and known.mean() < COLDEST_SUMMER:
        return [f"averages {known.mean():.0f} °C in summer, which is too cold for these latitudes"]
    return []
