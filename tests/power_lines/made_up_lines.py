"""Made-up circuits over the small study."""

from dataclasses import replace
from datetime import date

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from tests import made_up
from wildfire_engine.base.period import Period
from wildfire_engine.data.circuit_files.reader import read_circuits
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Network

LINE = shapely.LineString([(-121.3, 38.6), (-121.0, 38.7), (-120.9, 39.0)])


def layer(shapes, crs=4326, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def read(content, name="lines.geojson", **options):
    if isinstance(content, gpd.GeoDataFrame):
        content = content.to_json()
    return read_circuits([made_up.file_of(content, name)], ReadOptions(**options), name)


def feeders(number=40):
    """Make straight lines across the region, two with names that careless code would change."""
    rng = np.random.default_rng(0)
    start = rng.uniform((-121.5, 38.5), (-120.4, 39.6), (number, 2))
    ends = np.stack([start, start + rng.uniform(-0.15, 0.15, (number, 2))], axis=1)
    return layer(
        shapely.linestrings(ends),
        name=["0012", made_up.HOSTILE, *(f"Feeder {n}" for n in range(2, number))],
        customers=rng.integers(50, 3000, number),
    )


def whole_network():
    """Cover the region with a chessboard, each square of which two circuits share."""
    west, south = (np.mgrid[0:12, 0:12].reshape(2, -1) * 0.12 + [[-121.66], [38.32]]).repeat(2, 1)
    rng = np.random.default_rng(1)
    return layer(
        shapely.box(west, south, west + 0.12, south + 0.12),
        name=[f"Area {n}" for n in range(len(west))],
        miles=rng.uniform(5, 60, len(west)).round(1),
        customers=rng.integers(50, 3000, len(west)),
    )


def with_lines(lines, dataset=None):
    return replace(dataset or made_up.plain_demo(), own_lines=read(lines))


def study_with(lines, dataset=None):
    return made_up.small_study(with_lines(lines, dataset))


def shutoffs_on(days, circuit=0, customers=100.0, hours=12.0):
    return pd.DataFrame(
        {"date": pd.to_datetime(days), "circuit": circuit, "customers": customers, "hours": hours}
    )


def risk_of(rate, start=date(2019, 1, 1), **columns):
    """Build a `CircuitRisk` from days × circuits of rates, with a cell for each circuit."""
    days, circuits = np.shape(rate)
    usual = {"km": 1.0, "customers": 100.0, "hardened_km": 0.0, "consequence": np.nan}
    table = pd.DataFrame({"number": range(circuits)} | usual | columns)
    table = table.assign(circuit=table["number"].astype("str"), place="here")
    own = sparse.eye_array(circuits, format="csc")
    return CircuitRisk(Network(table, own, own), Period.of(start, days), np.array(rate, float))
