"""The time and memory needed to read made-up files, each in a process of its own."""

import gzip
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Rows
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.tables.source import files_at
from wildfire_engine.data.weather_files.reader import read_weather

BLOCK = 100_000


def _fires(rows: int, rng: np.random.Generator) -> dict[str, object]:
    minutes = pd.to_timedelta(rng.integers(0, 25 * WHOLE_YEAR_DAYS * 1440, rows), "min")
    return {
        "time": pd.Timestamp("1995-01-01") + minutes,
        "lon": rng.uniform(-120, -85, rows).round(5),
        "lat": rng.uniform(34, 42, rows).round(5),
        "acres": np.exp(rng.normal(0, 2, rows)).round(2),
    }


def _national(rows: int, rng: np.random.Generator) -> dict[str, object]:
    """Make up a table like the FPA FOD: as wide, and with no time of day in a third of rows."""
    fires = pd.DataFrame(_fires(rows, rng))
    clock = (fires["time"].dt.hour * 100 + fires["time"].dt.minute).mask(rng.random(rows) < 1 / 3)
    return {
        **{f"NOTE_{i}": f"Some text {i}" for i in range(32)},
        "DISCOVERY_DATE": fires["time"].dt.strftime("%m/%d/%Y"),
        "DISCOVERY_TIME": clock,
        "FIRE_SIZE": fires["acres"],
        "LATITUDE": fires["lat"],
        "LONGITUDE": fires["lon"],
    }


def _site(rows: int, rng: np.random.Generator) -> dict[str, object]:
    return {"lon": round(rng.uniform(-120, -85), 3), "lat": round(rng.uniform(34, 42), 3)}


def _hourly(rows: int, rng: np.random.Generator) -> dict[str, object]:
    hours = pd.date_range("2010-01-01", periods=rows, freq="h")
    readings = {name: rng.gamma(4, size=rows).round(1) for name in ("temp_c", "wind_ms", "rain_mm")}
    return {"time": hours.strftime("%Y-%m-%dT%H:%MZ"), **_site(rows, rng), **readings}


def _plain(rows: int, rng: np.random.Generator) -> dict[str, object]:
    sites = pd.DataFrame([_site(rows, rng) for _ in range(rows // 2000)]).to_numpy().repeat(2000, 0)
    days = np.tile(pd.date_range("2010-01-01", periods=2000), rows // 2000)
    names = ("tmax_c", "rh_min", "wind_ms", "precip_mm")
    readings = {name: rng.gamma(4, size=rows).round(1) for name in names}
    return {"date": days, "lon": sites[:, 0], "lat": sites[:, 1], **readings}


Maker = Callable[[int, np.random.Generator], dict[str, object]]
FILES: dict[str, tuple[Maker, int]] = {
    "Incidents, plain": (_fires, 100_000),
    "Incidents, 37 columns": (_national, 2_000_000),
    "Incidents, 37 columns, at the limit": (_national, 5_000_000),
    "Weather, hourly in UTC": (_hourly, 1_000_000),
    "Weather, plain": (_plain, 5_000_000),
}


def write(path: Path, make: Maker, rows: int) -> None:
    rng = np.random.default_rng(0)
    for done in range(0, rows, BLOCK):
        pd.DataFrame(make(BLOCK, rng)).to_csv(path, mode="a", header=not done, index=False)


def measure(name: str, path: Path) -> tuple[str, str]:
    start = time.perf_counter()
    try:
        (read_weather if name.startswith("Weather") else read_incidents)(files_at([path]))
        outcome = ""
    except WildfireError:
        outcome = ", refused"
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2
    return f"{time.perf_counter() - start:.1f} s{outcome}", f"{gigabytes:.1f} GB"


def rows() -> Rows:
    yield "File", "Rows", "Size", "Reading", "Peak memory"

    def row(name: str, count: int, path: Path) -> tuple[str, ...]:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
            measured = apart.submit(measure, name, path).result()
        return name, f"{count:,}", f"{path.stat().st_size / 1e6:,.0f} MB", *measured

    for name, (make, count) in FILES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder) / "file.csv", make, count)
            yield row(name, count, path)
    with tempfile.TemporaryDirectory() as folder:
        with gzip.open(path := Path(folder) / "file.csv.gz", "wb") as stream:
            stream.write(b"time,lon,lat\n")
            for _ in range(63):
                stream.write(b"2021-07-13 14:30,-121.4,39.5\n" * 1_000_000)
        yield row("Incidents, gzipped, over the limit", 63_000_000, path)
