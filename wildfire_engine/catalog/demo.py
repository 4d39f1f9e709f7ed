"""A simulated record on the real California grid. Nothing in it happened."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.late import Late
from wildfire_engine.base.period import YEAR_DAYS, Period
from wildfire_engine.catalog.demo_circuits import simulated_circuits
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.sizes import classes_of
from wildfire_engine.data.incidents import (
    LIGHTNING,
    OTHER_HUMAN,
    POWER_LINE,
    UNKNOWN_CAUSE,
    Incidents,
)
from wildfire_engine.data.layers import LAND_COVERS, TIERS, Layer, PolygonLayer, RasterLayer
from wildfire_engine.data.weather import Weather
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE, Grid, build_grid
from wildfire_engine.geo.regions import named_region
from wildfire_engine.marks.build import build_marks
from wildfire_engine.marks.table import MEMORY_DAYS
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.excitation import Rings
from wildfire_engine.risk.calibrated.place import towns
from wildfire_engine.risk.calibrated.terms import TERMS
from wildfire_engine.risk.simulate import simulate

signal = Late("scipy.signal")

SPAN = Period(date(2014, 1, 1), date(2019, 12, 31))
SEED = 2019
# The truth, in the calibrated model's terms: log rate for one unit of each.
TRUE_WEIGHTS = {
    "season_cos1": -0.5,
    "heat_anomaly": 0.06,
    "dryness": 1.5,
    "wind_ratio": 0.9,
    "rain_30d": -0.15,
}
TRUE_RINGS, TRUE_DELAY_DAYS = np.array([0.05, 0.07, 0.05]), 10.0
BACKGROUND_FIRES_A_YEAR = 480
# Like a utility's record, it is mostly of power lines. No other cause has the 100 fires that would
# give it terms of its own in the calibrated model, since the truth above has none.
FIRES_BY_CAUSE = {LIGHTNING: 90, OTHER_HUMAN: 90, UNKNOWN_CAUSE: 200}


def simulated_weather(grid: Grid, period: Period, sites: int, rng: np.random.Generator) -> Weather:
    """Simulate seasons, and spells of a few days that span some degrees of latitude."""
    chosen = rng.choice(len(grid), min(sites, len(grid)), replace=False)
    lon, lat = grid.lon[chosen], grid.lat[chosen]
    summer = -np.cos(
        2 * np.pi * (period.dates.day_of_year.to_numpy()[:, None] - 20) / YEAR_DAYS
    ) * np.sign(lat)
    bands = np.exp(-((lat - np.linspace(lat.min(), lat.max(), 4)[:, None]) ** 2) / 18)

    def spells(memory: float) -> np.ndarray:
        shocks = rng.normal(size=(len(period), 4)) @ (bands / np.linalg.norm(bands, axis=0))
        shocks += 0.3 * rng.normal(size=shocks.shape)
        return signal.lfilter([(1 - memory**2) ** 0.5], [1, -memory], shocks, axis=0)

    heat, wind, storm = spells(0.75), spells(0.45), spells(0.5)
    rain = 9 * (storm - 1.5 - summer).clip(0)
    values = {
        "tmax_c": 24 + 9 * summer - 0.7 * (np.abs(lat) - 37) + 3.5 * heat - 0.2 * rain,
        "rh_min": (34 - 12 * summer - 7 * heat - 3 * wind + 6 * storm + rain).clip(3, 100),
        "wind_ms": rng.uniform(1.5, 3, len(lon)) * np.exp(0.33 * wind),
        "precip_mm": rain,
    }
    return Weather(period, lon, lat, {name: v.astype(np.float32) for name, v in values.items()})


def simulated_incidents(
    grid: Grid,
    period: Period,
    time: np.ndarray,
    cell: np.ndarray,
    danger: np.ndarray,
    rng: np.random.Generator,
) -> Incidents:
    """Place events in their cells, with larger sizes where `danger` (days × cells) is high."""
    east, north = rng.uniform(-0.49, 0.49, (2, len(cell))) * grid.cell_size
    acres = np.exp(rng.normal(-3.2, 2.6, len(cell))) * danger[time.astype(int), cell] ** 0.7
    frame = pd.DataFrame(
        {
            "time": np.datetime64(period.start) + (time * 86_400).astype("timedelta64[s]"),
            "lon": (grid.lon[cell] + east).round(5),
            "lat": (grid.lat[cell] + north).round(5),
            "acres": acres.round(3),
            "size_class": np.where(acres < 0.0003, "structure", classes_of(acres.round(3))),
        }
    )
    return Incidents.of(frame)


def _layers(grid: Grid, rng: np.random.Generator) -> tuple[Layer, ...]:
    centres = shapely.points(grid.lon, grid.lat)[rng.choice(len(grid), 40, replace=False)]
    extreme = shapely.union_all(shapely.buffer(centres[:14], 0.3))
    elevated = shapely.union_all(shapely.buffer(centres, 0.5)) - extreme
    patches = rng.integers(len(LAND_COVERS), size=(22, 24)).astype(np.int8)
    return (
        PolygonLayer("tier", "Fire-threat tier", TIERS, (elevated, extreme)),
        RasterLayer("land_cover", "Land cover", LAND_COVERS, patches, (-125.0, 43.0), 0.5),
    )


def _causes(fires: int, rng: np.random.Generator) -> np.ndarray:
    others = np.repeat(list(FIRES_BY_CAUSE), list(FIRES_BY_CAUSE.values()))
    return rng.permutation(np.r_[others, [POWER_LINE] * (fires - len(others))])


def demo() -> Dataset:
    rng, region = np.random.default_rng(SEED), named_region("california")
    grid = build_grid(region, DEFAULT_CELL_SIZE, np.empty(0), np.empty(0))
    weather, layers = (
        simulated_weather(grid, SPAN.with_lead(MEMORY_DAYS), 60, rng),
        _layers(grid, rng),
    )
    conditions = Conditions(build_marks(weather, {}, grid, SPAN, SPAN)[0], grid, SPAN)
    factor = np.exp(
        np.asarray(sum(w * TERMS[name].compute(conditions) for name, w in TRUE_WEIGHTS.items()))
    )
    factor /= factor.mean()
    mu = grid.land_share * rng.gamma(3, size=len(grid))
    mu *= np.exp(0.6 * towns(grid) + layers[0].shares(grid) @ [0, 0.6, 1.0])
    mu *= BACKGROUND_FIRES_A_YEAR / YEAR_DAYS / mu.sum()
    kernel = Rings.of(grid).alpha(TRUE_RINGS), 1 / TRUE_DELAY_DAYS
    incidents = simulated_incidents(grid, SPAN, *simulate(mu, [kernel], factor, SEED), factor, rng)
    incidents = incidents.where(region.holds(incidents.lon, incidents.lat))
    utility = np.where(incidents.lat > 35.5, "Simulated North", "Simulated South")
    # These have generators of their own, so that a change to one leaves all the rest as it is.
    cause = _causes(len(incidents), np.random.default_rng([SEED, 1]))
    network = simulated_circuits(region, np.random.default_rng([SEED, 2]))
    return Dataset(
        "Simulated demo",
        replace(incidents, frame=incidents.frame.assign(utility=utility, cause=cause)),
        CleaningReport(len(incidents)),
        weather,
        layers,
        region,
        SPAN,
        simulated=True,
        credits=("Fires, weather, tiers, land cover and circuits are simulated.",),
        network=network,
    )
