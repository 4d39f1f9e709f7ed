"""The time and memory needed to fit simulated records, each in a process of its own."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from pathlib import Path

import numpy as np
import shapely

from benchmarks.stopwatch import next_day
from benchmarks.timing import Rows, peak_megabytes, seconds
from tests.browser.driver import Visitor, chromium, serving
from wildfire_engine import LinearSTHawkes, open_study
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import save_dataset
from wildfire_engine.catalog.demo import simulated_incidents, simulated_weather
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE, build_grid
from wildfire_engine.geo.outlines import shapes_within
from wildfire_engine.geo.regions import Region, named_region
from wildfire_engine.risk.calibrated.excitation import Rings
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.simulate import simulate

# The eastern edge of the area (None for California), the first year, and the fires.
SIZES = {
    "Size of California": (None, 2014, 3200),
    "Ten times that": (-94.0, 2014, 32_000),
    "Contiguous United States": (-66.0, 2009, 550_000),
}
EXCITED_SHARE = 0.15


def simulate_record(name: str) -> None:
    east, first_year, fires = SIZES[name]
    region = named_region("california")
    if east:
        region = Region(name, shapely.union_all(shapes_within("states", (-125, 24, east, 50))))
    span, rng = Period(date(first_year, 1, 1), date(2019, 12, 31)), np.random.default_rng(0)
    grid = build_grid(region, DEFAULT_CELL_SIZE, np.empty(0), np.empty(0))
    weather = simulated_weather(grid, span, len(grid) // 10, rng)
    heat = np.exp(0.06 * weather.values["tmax_c"].mean(axis=1, keepdims=True))
    factor = np.broadcast_to(heat / heat.mean(), (len(span), len(grid)))
    mu = rng.gamma(2, size=len(grid)) * grid.land_share
    mu *= fires * (1 - EXCITED_SHARE) / len(span) / mu.sum()
    kernel = Rings.of(grid).alpha(np.full(3, EXCITED_SHARE / 3)), 0.1
    incidents = simulated_incidents(grid, span, *simulate(mu, [kernel], factor), factor, rng)
    report = CleaningReport(len(incidents))
    save_dataset(name, Dataset(name, incidents, report, weather, (), region, span, simulated=True))


def _measure(name: str) -> tuple[str, ...]:
    start = time.perf_counter()
    study = open_study(name)
    built = time.perf_counter() - start
    fitted = seconds(lambda: Calibrated().fit(study).forecast(study), 1)
    memory = peak_megabytes() / 1024
    linear = seconds(lambda: LinearSTHawkes(0.76).fit(study), 1)
    size = f"{len(study.grid):,} × {len(study.train):,}", f"{len(study.fires(study.train)[0]):,}"
    return name, *size, f"{built:.1f} s", f"{fitted:.1f} s", f"{memory:.1f} GB", f"{linear:.1f} s"


def rows() -> Rows:
    yield (
        "Simulated record",
        "Cells × training days",
        "Training fires",
        "Grid and marks",
        "Calibrated fit and forecast",
        "Peak memory",
        "Linear fit at one β",
        "Moving the day",
    )
    spawn = multiprocessing.get_context("spawn")
    for name in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["WILDFIRE_HOME"] = str(Path(folder) / "home")
            with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as apart:
                apart.submit(simulate_record, name).result()
                row = apart.submit(_measure, name).result()
            with serving(Path(folder)) as server, chromium() as browser:
                user = Visitor(browser, server.url, intercept=False)
                user.open(dataset=name, day="2019-07-01")
                user.map.wait_for()
                yield *row, f"{next_day(user):.2f} s"
