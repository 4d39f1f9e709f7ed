"""Simulated circuits for the demo. None of them exists."""

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from wildfire_engine.data.circuits import LONGEST_REACH_KM, Circuits
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.geo.places import settlement
from wildfire_engine.geo.regions import Region

CIRCUITS, PIXEL_DEGREES, TOWN_REACH_KM = 1200, 0.04, 5.0
# With this much line, the centre of a pixel reaches nearly every fire in the pixel.
LEAST_KM_A_PIXEL = 2 * LONGEST_REACH_KM


def _pixel_centres(region: Region) -> np.ndarray:
    """Return the longitude and latitude of each pixel in the region, from north to south."""
    west, south, east, north = np.floor(np.array(region.shape.bounds) / PIXEL_DEGREES)
    rows, columns = np.mgrid[north : south - 1 : -1, west : east + 1].reshape(2, -1)
    centres = ((np.column_stack([columns, rows]) + 0.5) * PIXEL_DEGREES).round(5)
    shapely.prepare(region.shape)
    return centres[shapely.intersects_xy(region.shape, *centres.T)]


def simulated_circuits(region: Region, rng: np.random.Generator) -> Circuits:
    """Share the region's pixels among circuits, with more line and customers near towns.

    They are drawn without looking at any fire, so they tell a model nothing of the test days.
    A pixel is held as its centre, which is far quicker to place on a grid than its square.
    """
    centres = _pixel_centres(region)
    built_up = settlement(centres[:, 0], centres[:, 1], TOWN_REACH_KM)
    demand = 1 + built_up
    substations = np.sort(rng.choice(len(centres), CIRCUITS, False, demand / demand.sum()))
    _, circuit = KDTree(centres[substations]).query(centres)
    km = np.bincount(circuit, LEAST_KM_A_PIXEL + built_up) * rng.uniform(1, 1.4, CIRCUITS)
    customers = np.bincount(circuit, 8 * demand**2.5) * rng.lognormal(0, 0.5, CIRCUITS)
    numbers = np.arange(1, CIRCUITS + 1)
    table = pd.DataFrame(
        {
            "circuit": [f"Simulated {number:04}" for number in numbers],
            "km": km.round(1),
            "customers": np.ceil(customers),
            "file": "demo",
            "row": numbers,
        }
    )
    order = np.argsort(circuit, kind="stable")
    shapes = shapely.multipoints(centres[order], indices=circuit[order])
    report = CleaningReport(CIRCUITS, notes=("These circuits are simulated.",))
    return Circuits("the simulated circuits", table, shapes, report, PIXEL_DEGREES)
