from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.random import default_rng

from wildfire_engine.geo.grid import build_grid
from wildfire_engine.geo.regions import bulk_bounds, extent_region, named_region, region_for


@pytest.mark.parametrize("name", ["British Columbia", "New South Wales", "Oregon", "Portugal"])
def test_points_that_fill_a_province_a_state_or_a_country_get_it_as_their_region(name):
    shape = max(shapely.get_parts(named_region(name).shape), key=shapely.area)
    points = default_rng(0).uniform(shape.bounds[:2], shape.bounds[2:], (600, 2))
    lon, lat = points[shapely.contains_xy(shape, *points.T)].T
    assert region_for(lon, lat, 0.24).label == name


def test_a_province_abroad_does_not_take_a_name_that_was_in_use():
    assert named_region("Florida").label == "Florida"
    assert named_region("Florida, Uruguay").shape.centroid.y < -30
    assert named_region("quebec").label == "Québec, Canada"


@pytest.mark.parametrize("cell_size", [0.1, 0.24, 0.3])
def test_a_point_on_any_edge_of_a_cell_is_within_its_extent(cell_size):
    for edge in (np.arange(-290, 290, 7) * cell_size).round(6):
        lon, lat = np.array([edge - 34.08]).round(6), np.array([edge])
        assert extent_region(lon, lat, cell_size).holds(lon, lat).all(), edge
    lon, lat = np.array([-121.2]), np.array([39.1])
    assert extent_region(lon, lat, cell_size).holds(lon, lat).all()


def test_the_outermost_of_a_few_points_are_within_their_extent():
    lon, lat = np.r_[np.linspace(-117, -116.6, 27), -115, -118.5], np.full(29, 33.0)
    assert extent_region(lon, lat, 0.24).holds(lon, lat).all()


def test_fires_on_both_sides_of_180_get_a_small_region_that_holds_them_all():
    lon, lat = pd.read_csv(Path(__file__).with_name("across-180.csv"))[["lon", "lat"]].T.to_numpy()
    for region in (region_for(lon, lat, 0.24), extent_region(lon, lat, 0.24)):
        assert region.holds(lon, lat).all() and region.shape.area < 10
        assert len(build_grid(region, 0.24, lon, lat)) < 200
    assert bulk_bounds(lon, lat)[::2] == (177.6, 179.3)


@pytest.mark.parametrize(("name", "busiest"), [("Chile", -37), ("Norway", 60), ("Vietnam", 21)])
def test_a_long_thin_country_keeps_its_quiet_ends_and_not_its_distant_islands(name, busiest):
    shape, rng = max(shapely.get_parts(named_region(name).shape), key=shapely.area), default_rng(0)
    points = rng.uniform(shape.bounds[:2], shape.bounds[2:], (20_000, 2))
    points = points[shapely.contains_xy(shape, *points.T)]
    busy = points[np.abs(points[:, 1] - busiest) < 2]
    lon, lat = np.concatenate([np.tile(busy, (3, 1)), points[:15]]).T
    region = region_for(lon, lat, 0.24)
    assert region.holds(lon, lat).all()
    assert region.shape.envelope.area < 2 * shape.envelope.area


def test_a_few_strays_do_not_turn_a_county_into_its_state():
    lon, lat = default_rng(0).uniform((-122, 39.3), (-121.2, 40.1), (300, 2)).T
    region = region_for(np.r_[lon, -116.5, -117, -123.5], np.r_[lat, 33, 34, 41.5], 0.24)
    assert region.is_box and region.shape.area < 2
