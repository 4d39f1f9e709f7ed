"""The skill of the forecast by circuit, how the two plans did, and the speed of both."""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from sklearn.metrics import roc_auc_score

from benchmarks.stopwatch import median_lap, next_day
from benchmarks.timing import Rows, peak_megabytes, seconds
from benchmarks.years import YEARS, row, studies
from tests.browser.driver import Visitor, chromium, serving
from wildfire_engine import open_study, results
from wildfire_engine.catalog.datasets import save_dataset
from wildfire_engine.catalog.opening import open_setup
from wildfire_engine.catalog.settings import StudySettings
from wildfire_engine.evaluation.scores import bits_per_fire
from wildfire_engine.figures.circuit_files import daily_parts
from wildfire_engine.power_lines.capture import fires_on
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Sharing
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study

MODEL = Calibrated()
WEIGHTS = {
    "own record": Sharing(()),
    "underground share": Sharing(record_prior=None),
}
LINES, VERTICES = 50_000, 40
SIERRA_COUNTIES = (
    "(?:Plumas|Butte|Sierra|Yuba|Nevada|Placer|El Dorado|Amador|Calaveras|Tuolumne|Mariposa) County"
)


def checked_ignitions(study: Study) -> pd.DataFrame | None:
    """List each test ignition's `day` and the `circuit` that PG&E named, if that file is here."""
    path = Path(os.environ.get("WILDFIRE_DATA_DIR", "")).parent / "checks"
    if not (path := path / "pge_ignitions_by_circuit.csv").is_file():
        return None
    named = pd.read_csv(path, parse_dates=["time"])
    named["day"] = (named["time"] - pd.Timestamp(study.test.start)).dt.days
    named["circuit"] = pd.Index(results.network(study).table["circuit"]).get_indexer(
        named["circuit"]
    )
    return named[named["day"].between(0, len(study.test) - 1) & (named["circuit"] >= 0)]


def circuit_day_auc(rate: np.ndarray, named: pd.DataFrame) -> float:
    burnt = np.zeros(rate.shape, bool)
    burnt[named["day"], named["circuit"]] = True
    return float(roc_auc_score(burnt.ravel(), rate.ravel()))


def _bits(model: Calibrated, study: Study) -> float:
    ours, usual = (results.forecast(study, each).rate for each in (model, Climatology()))
    return bits_per_fire(ours, study.counts(study.test), usual)


def _shared(sharing: Sharing, study: Study) -> np.ndarray:
    return CircuitRisk(sharing.learn(study), study.test, results.forecast(study, MODEL).rate).rate


def _miles_by_month(study: Study) -> np.ndarray:
    by_day = results.forecast(study, Climatology()).rate.sum(axis=1)
    return np.outer(by_day, results.network(study).table["assumed_km"])


def skill_rows() -> Rows:
    def yearly(score: Callable[[Study], float]) -> np.ndarray:
        return np.array(list(map(score, studies())))

    def auc(rate: Callable[[Study], np.ndarray]) -> np.ndarray:
        return yearly(lambda study: circuit_day_auc(rate(study), checked_ignitions(study)))

    def held(study: Study, curve: str) -> float:
        return getattr(results.circuit_capture(study, MODEL), curve)[10]

    yield row("Bits a fire, with overhead line", yearly(partial(_bits, MODEL)))
    yield row("Bits a fire, without", yearly(partial(_bits, Calibrated(("lines",)))))
    yield row("Top tenth of mile-days holds", yearly(partial(held, curve="by_forecast")), ".0%")
    yield row("The same by miles and month", yearly(partial(held, curve="by_month")), ".0%")
    if checked_ignitions(studies()[0]) is not None:
        yield row("AUC over circuit-days", auc(partial(_shared, Sharing())), ".3f")
        yield row("AUC of miles × month", auc(_miles_by_month), ".3f")
        by_miles = auc(partial(_shared, Sharing((), None)))
        yield row("AUC, sharing by miles alone", by_miles, ".3f")
        for name, sharing in WEIGHTS.items():
            yield row(f"Adding {name}", auc(partial(_shared, sharing)) - by_miles, "+.4f")


def shutoff_figures(study: Study) -> dict[str, float]:
    """Measure the default shutoff plan for large fires, and count the real fires on its days."""
    large, settings = study.of_size(LARGE_ACRES), PlanSettings()
    plan = results.shutoffs(large, MODEL, settings)
    replay = results.shutoff_replay(large, MODEL, settings)
    assert replay
    month, customers = plan.days["date"].dt.month, plan.days["customers"]
    return {
        "Large fires avoided, expected": plan.avoided,
        "Customer-days": plan.spent,
        "Share of them after July": customers[month > 7].sum() / plan.spent,
        "Share of them from October on": customers[month >= 10].sum() / plan.spent,
        "Most days off for a circuit": plan.by_circuit["days_off"].max(),
        "Real ignitions on its circuit-days": replay.plan.fires,
        "Real large fires on its circuit-days": replay.plan.large_fires or 0,
        "Real large fires on all circuits": replay.all.large_fires or 0,
        "PG&E's own customer-days": replay.real.customer_days if replay.real else 0,
    }


def hardening_figures(study: Study) -> dict[str, float]:
    """Measure the default hardening plan for large fires against the next year's real ones."""
    large = study.of_size(LARGE_ACRES)
    chosen, network = results.hardening(large, MODEL, PlanSettings()).chosen, results.network(study)
    fires = fires_on(large, network, study.test)
    foothills = chosen["place"].str.contains(SIERRA_COUNTIES)
    return {
        "Share of PG&E's miles hardened": chosen["km"].sum() / network.table["km"].sum(),
        "Share of those in Sierra counties": chosen["km"][foothills].sum() / chosen["km"].sum(),
        "Share of real large fires on them": np.average(
            fires["circuit"].isin(chosen.index), weights=fires["chance"]
        ),
    }


def plan_rows() -> Rows:
    for figures in (shutoff_figures, hardening_figures):
        for name, values in pd.DataFrame(map(figures, studies())).items():
            style = ".1%" if name.startswith("Share") else ".2f" if "fires" in name else ",.0f"
            yield row(str(name), values.to_numpy(float), ".1f" if "ignitions" in name else style)


def _a_year(study: Study) -> None:
    """Turn a fitted model into a year's CSV of all circuits, caching nothing on the way."""
    forecast = results.fitted(study, MODEL).forecast(study)
    risk = CircuitRisk(Sharing().learn(study), study.test, forecast.rate)
    b"".join(daily_parts(risk, ".csv", study))


def _write_lines(path: Path) -> None:
    """Write simulated lines of about 10 km, scattered over central California."""
    rng = np.random.default_rng(0)
    start = rng.uniform((-122, 36), (-119, 39), (LINES, 1, 2))
    routes = shapely.linestrings(start + rng.normal(0, 0.002, (LINES, VERTICES, 2)).cumsum(axis=1))
    names = {"name": [f"Simulated {number}" for number in range(LINES)]}
    gpd.GeoDataFrame(names, geometry=routes, crs=4326).to_crs(3310).to_file(path)


def _import_lines(path: Path) -> tuple[float, float]:
    start = time.perf_counter()
    setup = open_setup(StudySettings("california-2021"), circuits=[path])
    results.network(setup.study)
    save_dataset("Simulated lines", setup.dataset)
    return time.perf_counter() - start, peak_megabytes()


def _clicks(folder: Path) -> dict[str, float]:
    def median(click: Callable[[int], object]) -> float:
        return median_lap(user, [partial(click, turn) for turn in range(3)])

    def more(name: str) -> float:
        button = user.page.locator(f".st-key-in-plan-{name}").get_by_test_id("stNumberInputStepUp")
        return median(lambda _: button.click())

    with chromium() as browser, serving(folder) as server:
        user = Visitor(browser, server.url, intercept=False)
        user.open("circuits", dataset="california-2021", span="day")
        table = user.page.get_by_test_id("stDataFrame")
        times = {
            "Choosing a circuit": median(
                lambda n: table.click(position={"x": 60, "y": 75 + 27 * n})
            ),
            "Moving the day": next_day(user),
        }
        user.press("Hardening", "tab")
        times["Raising the budget"] = more("budget")
        user.press("Shutoffs", "tab")
        return times | {"Raising the limit on shutoffs": more("customer_days")}


def speed_rows() -> Rows:
    study = open_study("california-2021")
    results.fitted(study, MODEL)
    took = seconds(partial(_a_year, study))
    yield "A year of all circuits as CSV, after the fit", f"{took:.1f} s"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WILDFIRE_HOME"] = folder
        _write_lines(path := Path(folder) / "lines.shp")
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
            took, megabytes = apart.submit(_import_lines, path).result()
        yield f"Importing {LINES:,} simulated lines", f"{took:.0f} s, {megabytes:,.0f} MB"
        for click, took in _clicks(Path(folder)).items():
            yield click, f"{took:.2f} s"


def rows() -> Rows:
    yield "Circuits", *map(str, YEARS), "Mean"
    yield from skill_rows()
    yield from plan_rows()
    for work, measured in speed_rows():
        yield work, *[""] * len(YEARS), measured
