"""Open-Meteo and WFIGS as their documentation describes them, on loopback, with their faults."""

import json
import re
import threading
from contextlib import contextmanager
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from time import monotonic
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.data.live import clock

VARIABLES = {
    "temperature_2m_max": ("tmax_c", "°C"),
    "relative_humidity_2m_min": ("rh_min", "%"),
    "wind_speed_10m_mean": ("wind_ms", "m/s"),
    "precipitation_sum": ("precip_mm", "mm"),
}
HOURLY = {
    "temperature_2m": "temperature_2m_max",
    "relative_humidity_2m": "relative_humidity_2m_min",
    "wind_speed_10m": "wind_speed_10m_mean",
    "precipitation": "precipitation_sum",
}
FIRST_RUN, RUN_HOURS = "2024-03-14T00:00", 240
REASONS = {
    "minutely": "Minutely API request limit exceeded. Please try again in one minute.",
    "hourly": "Hourly API request limit exceeded. Please try again in the next hour.",
    "daily": "Daily API request limit exceeded. Please try again tomorrow.",
    "concurrent": "Too many concurrent requests",
    "overloaded": "The service is overloaded",
}
# Faults for a service's `script`, beside a status with its document, and None for no fault.
STREAM_ERROR, HANG_UP, STALL = "stream error", "hang up", "stall"


def refusal(reason, status=429):
    return status, {"error": True, "reason": REASONS.get(reason, reason)}


class Service:
    """A stand-in that keeps each query in `asked`, and takes its next faults from `script`."""

    def __init__(self):
        self.asked, self.script, self.url = [], [], ""
        self.stalling, self.closing = threading.Event(), threading.Event()

    def answer(self, query):
        raise NotImplementedError

    def serve(self, handler):
        address = urlsplit(handler.path)
        self.asked.append(
            query := dict(parse_qsl(address.query), path=address.path.rpartition("/")[2])
        )
        fault = self.script.pop(0) if self.script else None
        if fault == STALL:
            self.stalling.set()
            self.closing.wait(60)
            return
        status, document = fault if isinstance(fault, tuple) else self.answer(query)
        body = json.dumps(document).encode()
        half = body[: len(body) // 2]
        body = half + b"Unexpected error while streaming data" if fault == STREAM_ERROR else body
        handler.send_response(status)
        handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        handler.wfile.write(half if fault == HANG_UP else body)


@contextmanager
def running(service, port=0):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            service.serve(self)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
        service.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield service
        finally:
            service.closing.set()
            server.shutdown()


def distorted(name, values):
    """Distort readings in the ways that a weather model differs from stations."""
    changed = {"wind_ms": 1.7 * values, "tmax_c": values - 2.5, "rh_min": (values + 8).clip(0, 100)}
    return changed.get(name, values)


class OpenMeteo(Service):
    """A stand-in that serves the nearest station of `weather`, with its years repeated for ever.

    `edit(name, values, dates, query)` may change what is served. `limit` is in calls a minute.
    A query with a `run` is for the archive of single runs, whose days are those of `utc_offset`.
    """

    def __init__(self, weather, edit=None, limit=None, seconds=monotonic):
        super().__init__()
        self.weather, self.limit, self.seconds = weather, limit, seconds
        self.edit = edit or (lambda name, values, dates, query: distorted(name, values))
        self.days_ahead, self.archive_delay, self.spent, self.refused = 15, 0, [], 0
        self.archive_fault, self.missing_runs, self.utc_offset = None, set(), -8

    @property
    def calls(self):
        return sum(cost for _, cost in self.spent)

    def answer(self, query):
        if "run" in query:
            return self._single_run(query)
        if query["path"] == "archive" and self.archive_fault:
            return self.archive_fault
        today = clock.now().date()
        allowed = {
            "archive": Period(date(1940, 1, 1), days_after(today, -self.archive_delay)),
            "forecast": Period(days_after(today, -93), days_after(today, self.days_ahead)),
        }[query["path"]]
        period = Period(*(date.fromisoformat(query[end]) for end in ("start_date", "end_date")))
        if period.overlap(allowed) != period:
            ends = f"from {allowed.start} to {allowed.end}"
            return refusal(f"Parameter 'end_date' is out of allowed range {ends}", 400)
        cost = max(1, len(query["daily"].split(",")) / 10 * max(1, len(period) / 14))
        return self._paid(query, cost, lambda x, y: self._place(x, y, period.dates, query))

    def _single_run(self, query):
        if query.keys() & {"start_date", "daily"}:
            return refusal("Parameters 'start_date' and 'daily' must not be set with 'run'", 400)
        if query["run"] < FIRST_RUN or query["run"] in self.missing_runs:
            return refusal(f"The requested model run is not available: {query['run']}", 400)
        hours = pd.date_range(query["run"], periods=24 * int(query["forecast_days"]), freq="h")
        return self._paid(query, 1, lambda x, y: self._hourly_place(x, y, hours, query))

    def _hourly_place(self, lon, lat, hours, query):
        """Make hours that give back the daily values. Those beyond the run's end are null."""
        local = hours + pd.Timedelta(hours=self.utc_offset)
        day, dates = pd.factorize(local.normalize())
        place = self._place(lon, lat, dates, query | {"daily": ",".join(HOURLY.values())})
        daily, units = place.pop("daily"), place.pop("daily_units")
        cooler = (1 - np.cos((local.hour.to_numpy() - 15) * np.pi / 12)) / 2
        shapes = {
            "temperature_2m": lambda highest: highest - 12 * cooler,
            "relative_humidity_2m": lambda lowest: lowest + (100 - lowest) * cooler,
            "wind_speed_10m": lambda mean: mean * (1.5 - cooler),
            "precipitation": lambda total: np.r_[np.nan, total[1:] / 24],
        }
        hourly = {"time": hours.strftime("%Y-%m-%dT%H:%M").tolist()}
        for asked in query["hourly"].split(","):
            values = shapes[asked](np.array(daily[HOURLY[asked]], float)[day])
            values[RUN_HOURS + 1 :] = np.nan
            hourly[asked] = [None if np.isnan(v) else v for v in values.round(4).tolist()]
        return place | {"hourly": hourly, "hourly_units": {h: units[d] for h, d in HOURLY.items()}}

    def _paid(self, query, cost_a_site, place_at):
        lon, lat = (np.array(query[axis].split(","), float) for axis in ("longitude", "latitude"))
        cost = len(lon) * cost_a_site
        lately = sum(calls for at, calls in self.spent if at > self.seconds() - 60)
        if self.limit and lately + cost > self.limit:
            self.refused += 1
            return refusal("minutely")
        self.spent.append((self.seconds(), cost))
        places = [place_at(x, y) for x, y in zip(lon, lat, strict=True)]
        places = [place | {"location_id": i} if i else place for i, place in enumerate(places)]
        return 200, places if len(places) > 1 else places[0]

    def _place(self, lon, lat, dates, query):
        known = self.weather.period
        rows = (dates - pd.Timestamp(known.start)).days.to_numpy()
        rows = np.where((rows >= 0) & (rows < len(known)), rows, rows % 1461)
        nearest = np.argsort(np.hypot(self.weather.lon - lon, self.weather.lat - lat))[:4]
        daily, units = {"time": dates.strftime("%Y-%m-%d").tolist()}, {"time": "iso8601"}
        for asked in query["daily"].split(","):
            name, units[asked] = VARIABLES[asked]
            near = self.weather.values[name][np.ix_(rows, nearest)].astype(float)
            values = near[np.arange(len(rows)), np.isfinite(near).argmax(axis=1)]
            values = self.edit(name, values, dates, query)
            if name == "wind_ms" and query.get("wind_speed_unit") != "ms":
                values, units[asked] = 3.6 * values, "km/h"
            if query.get("models") == "ecmwf_ifs":
                values = np.where(dates.year < 2017, np.nan, values)
            daily[asked] = [None if np.isnan(v) else v for v in values.round(2).tolist()]
        snapped = {"latitude": round(lat * 8) / 8, "longitude": round(lon * 8) / 8}
        return snapped | {"timezone": query["timezone"], "daily_units": units, "daily": daily}


class Wfigs(Service):
    """A stand-in for the feed. `fires` has the layer's fields, with `x` and `y`."""

    def __init__(self, fires, page_rows=2000):
        super().__init__()
        self.fires, self.page_rows = fires, page_rows

    def answer(self, query):
        where = re.fullmatch(
            r"IncidentTypeCategory='(\w+)' AND POOState='(US-\w\w)' AND "
            r"FireDiscoveryDateTime >= DATE '([\d-]+)'",
            query["where"],
        )
        if not where or query["f"] != "json":
            return 200, {"error": {"code": 400, "message": "Invalid query parameters"}}
        fires, since = self.fires, pd.Timestamp(where[3]).timestamp() * 1000
        rows = fires[
            (fires["IncidentTypeCategory"] == where[1])
            & (fires["POOState"] == where[2])
            & (fires["FireDiscoveryDateTime"] >= since)
        ]
        if query.get("returnCountOnly") == "true":
            return 200, {"count": len(rows)}
        first = int(query["resultOffset"])
        page = rows.sort_values(query["orderByFields"]).iloc[first : first + self.page_rows]
        fields = json.loads(page[query["outFields"].split(",")].to_json(orient="records"))
        points = page[["x", "y"]].to_dict("records")
        features = [
            {"attributes": values} | ({} if np.isnan(point["x"]) else {"geometry": point})
            for values, point in zip(fields, points, strict=True)
        ]
        more = {"exceededTransferLimit": True} if first + len(page) < len(rows) else {}
        return 200, {"features": features, **more}


def feed_rows(fires_by_year, until, seed=0):
    """Make up wildfires in central Oregon, mostly in summer, up to a moment."""
    rng, times = np.random.default_rng(seed), []
    for year, number in fires_by_year.items():
        days = np.where(rng.random(number) < 0.7, rng.normal(210, 35, number), 0)
        days = np.where(days == 0, rng.uniform(1, 364, number), days.clip(1, 364))
        times += list(pd.Timestamp(year, 1, 1, tz="UTC") + pd.to_timedelta(days, "D"))
    times = sorted(moment for moment in times if moment < until)
    number = np.arange(len(times))
    return pd.DataFrame(
        {
            "OBJECTID": number + 1,
            "IrwinID": [f"{{{n:08X}-0000-4000-8000-000000000000}}" for n in number],
            "FireDiscoveryDateTime": [int(moment.timestamp()) * 1000 for moment in times],
            "IncidentSize": np.exp(rng.normal(-1, 2, len(times))).round(2),
            "IncidentName": [f"Made up {n}" for n in number],
            "POOProtectingUnit": "ORXXX",
            "IncidentTypeCategory": "WF",
            "POOState": "US-OR",
            "FireCause": "Undetermined",
            "FireCauseGeneral": None,
            "x": rng.normal(-121.3, 0.7, len(times)).clip(-123.5, -118).round(5),
            "y": rng.normal(43.9, 0.5, len(times)).clip(42.3, 45.4).round(5),
        }
    )
