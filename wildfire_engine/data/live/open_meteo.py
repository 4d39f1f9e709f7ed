"""Daily weather from Open-Meteo, or from any server that speaks its API.

See https://open-meteo.com/en/docs and https://open-meteo.com/en/docs/historical-weather-api.
"""

import os
import re
from datetime import date
from typing import Any
from urllib.parse import quote_plus

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.data.live import credit, service
from wildfire_engine.data.live.allowance import ALLOWANCE, calls
from wildfire_engine.data.live.service import BusyError, Reply, ServiceError
from wildfire_engine.data.live.sites import DECIMALS, Sites
from wildfire_engine.data.weather import CORE_VARIABLES, Weather

NAME = "Open-Meteo"
ARCHIVE, FORECAST, SINGLE_RUNS = "archive", "forecast", "single runs"
# Each service's host and path.
SERVICES = {
    ARCHIVE: ("archive-api.open-meteo.com", "archive"),
    FORECAST: ("api.open-meteo.com", "forecast"),
    SINGLE_RUNS: ("single-runs-api.open-meteo.com", "forecast"),
}
# One model for the past and the forecast keeps them alike. Only the reanalysis goes further back.
IFS, REANALYSIS, FIRST_IFS_DAY = "ecmwf_ifs", "era5_seamless", date(2017, 1, 1)
DAILY = {
    "tmax_c": "temperature_2m_max",
    "rh_min": "relative_humidity_2m_min",
    "wind_ms": "wind_speed_10m_mean",
    "precip_mm": "precipitation_sum",
}
# For a server that answers in other units than were asked: ours = (theirs - zero) × size.
UNITS: dict[str, dict[str, tuple[float, float]]] = {
    "tmax_c": {"°C": (0, 1), "°F": (32, 5 / 9)},
    "rh_min": {"%": (0, 1)},
    "wind_ms": {"m/s": (0, 1), "km/h": (0, 1 / 3.6), "mp/h": (0, 0.44704), "kn": (0, 0.514444)},
    "precip_mm": {"mm": (0, 1), "inch": (0, 25.4)},
}
ALLOWED_RANGE = re.compile(r"range\D+(\d{4}-\d\d-\d\d)\D+(\d{4}-\d\d-\d\d)")
CREDIT = credit.CREDIT


class RangeRefusedError(ServiceError):
    def __init__(self, message: str, allowed: Period) -> None:
        super().__init__(message)
        self.allowed = allowed


class LimitError(ServiceError):
    """The allowance of the hour or of the day is used up, so nothing more may be asked."""


class RunMissingError(ServiceError):
    """The archive of past forecasts does not hold the run asked for."""


def _key() -> str:
    return os.environ.get("WILDFIRE_WEATHER_KEY", "").strip()


def _own_server() -> str:
    return os.environ.get("WILDFIRE_WEATHER_URL", "").strip().rstrip("/")


def address(endpoint: str) -> str:
    """Return a service's URL. A key without a server of the user's own goes to the paid hosts."""
    host, path = SERVICES[endpoint]
    public = f"https://customer-{host}" if _key() else f"https://{host}"
    return f"{_own_server() or public}/v1/{path}"


def archive_name() -> str:
    """Return a name that tells one server's archive from another's, with no key or password."""
    return _own_server().rpartition("@")[2].partition("?")[0] or NAME


def terms() -> str:
    """Return what a user must be told before anything is sent."""
    to = f"your own {NAME} server" if _own_server() else NAME
    sent = f"Only a list of positions and dates is sent to {to}, never your fires."
    if _key():
        return f"{sent} Your key goes with it."
    return (
        f"{sent} {NAME}'s free service is for non-commercial use: a utility needs a paid key, on "
        "a plan that includes the archive, or its own server."
    )


def daily(endpoint: str, model: str, sites: Sites, period: Period) -> Weather:
    """Fetch one model's daily weather.

    It is NaN where the server has no value, and on days that it refuses while it allows others.
    """

    def weather(days: Period) -> Weather:
        query = site_query(model, sites) | {
            "start_date": days.start,
            "end_date": days.end,
            "daily": ",".join(DAILY.values()),
            "timezone": sites.clock.fixed_zone,
        }
        return _weather(ask(endpoint, query, sites, len(days)), sites, period)

    try:
        return service.patiently(lambda: weather(period))
    except RangeRefusedError as refusal:
        if (allowed := period.overlap(refusal.allowed)) in (None, period):
            raise
    assert allowed
    return service.patiently(lambda: weather(allowed))


def site_query(model: str, sites: Sites) -> dict[str, Any]:
    """Build the part of a query that all the services share."""
    return {
        "latitude": ",".join(f"{lat:.{DECIMALS}f}" for lat in sites.lat),
        "longitude": ",".join(f"{lon:.{DECIMALS}f}" for lon in sites.lon),
        "models": model,
        "wind_speed_unit": "ms",
        "apikey": _key() or None,
    }


def ask(endpoint: str, query: dict[str, Any], sites: Sites, days: int) -> list[Any]:
    """Send a query, and return one answer for each site.

    Answers are matched by their order, since positions come back snapped to the model's grid.
    """
    with ALLOWANCE.spending(calls(len(sites), days)):
        reply = service.get(NAME, address(endpoint), query)
    places = document if isinstance(document := _accepted(reply), list) else [document]
    if len(places) != len(sites):
        raise ServiceError(f"{NAME} answered for {len(places)} of the {len(sites)} positions.")
    return places


def _accepted(reply: Reply) -> Any:
    """Return the document of a good reply, or raise the error that tells the caller what to do."""
    refusal = reply.document if isinstance(reply.document, dict) else {}
    if reply.status == 200 and not refusal.get("error"):
        if reply.document is None:  # replies are streamed, so the status comes before a failure
            raise BusyError(f"{NAME}'s reply was cut off, or was not weather.")
        return reply.document
    reason = _without_key(str(refusal.get("reason", "")))
    said = f": {service.quoted(reason)}" if reason else "."
    message, kind = f"{NAME} answered {reply.status}{said}", reason.lower()
    if reply.status == 429 and ("hourly" in kind or "daily" in kind):
        span, later = ("hourly", "in an hour") if "hourly" in kind else ("daily", "tomorrow")
        raise LimitError(
            f"{NAME}'s {span} limit is used up. Try again {later}: what has arrived is kept."
        )
    if reply.status >= 500 or "concurrent" in kind or "overloaded" in kind:
        raise BusyError(message, reply.retry_after)
    if reply.status == 429:
        raise BusyError(message, reply.retry_after or service.MINUTE_SECONDS)
    if allowed := _allowed_range(reason):
        raise RangeRefusedError(message, allowed)
    if re.search(r"\brun\b.*\bnot available", kind):
        raise RunMissingError(message)
    if "plan" not in kind and ("key" in kind or reply.status in (401, 403)):
        raise ServiceError(f"{message} Check WILDFIRE_WEATHER_KEY.")
    raise ServiceError(f"{message} Check WILDFIRE_WEATHER_URL." if reply.status == 404 else message)


def _allowed_range(reason: str) -> Period | None:
    found = ALLOWED_RANGE.search(reason)
    try:
        return Period(*sorted(map(date.fromisoformat, found.groups()))) if found else None
    except ValueError:
        return None


def _without_key(text: str) -> str:
    """Remove the key from a server's message, which may quote the request."""
    return text.replace(_key(), "…").replace(quote_plus(_key()), "…") if _key() else text


def _weather(places: list[Any], sites: Sites, period: Period) -> Weather:
    values = {name: np.full((len(period), len(sites)), np.nan, np.float32) for name in DAILY}
    try:
        for site, place in enumerate(places):
            days = np.array(place["daily"]["time"], "datetime64[D]")
            row = (days - np.datetime64(period.start)).astype(int)
            asked = (row >= 0) & (row < len(period))
            for name in DAILY:
                values[name][row[asked], site] = readings(place, "daily", DAILY[name], name)[asked]
    except (KeyError, IndexError, TypeError, ValueError):
        raise ServiceError(f"{NAME}'s reply does not hold the daily weather asked for.") from None
    return sites.weather(period, values)


def readings(place: dict[str, Any], block: str, theirs: str, name: str) -> np.ndarray:
    """Read the variable `theirs` from the "daily" or "hourly" block, in the unit of our `name`.

    A null, or an impossible value, is NaN.
    """
    values, about = np.array(place[block][theirs], float), CORE_VARIABLES[name]
    if np.isnan(values).all():  # the server gives its unit as "undefined"
        return values
    unit = place[f"{block}_units"][theirs]
    if unit not in UNITS[name]:
        unknown = service.quoted(_without_key(str(unit)))
        raise ServiceError(f"{NAME} gave {theirs} in {unknown}, which is not a known unit.")
    zero, size = UNITS[name][unit]
    values = (values - zero) * size
    return np.where((about.low <= values) & (values <= about.high), values, np.nan)
