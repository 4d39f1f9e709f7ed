import numpy as np
import pytest

from wildfire_engine import WildfireError
from wildfire_engine.geo.grid import build_grid
from wildfire_engine.geo.regions import Region, extent_region, named_region
from wildfire_engine.geo.stations import onto_cells

NONE = np.empty(0), np.empty(0)


def grid_of(name, size=0.24):
    return build_grid(named_region(name), size, *NONE)


def cell_at(grid, lon, lat):
    return int(grid.locate(np.array([lon]), np.array([lat]))[0])


@pytest.mark.parametrize(
    ("name", "cells"), [("sierra-foothills", 36), ("central-california", 453), ("california", 834)]
)
def test_the_named_regions_have_about_the_papers_cells(name, cells):
    assert len(grid_of(name)) == pytest.approx(cells, rel=0.012)


def test_a_box_starts_at_its_corner_and_a_state_snaps_to_multiples():
    box, state = grid_of("sierra-foothills"), grid_of("california")
    assert (box.lon[0], box.lat[0]) == pytest.approx((-121.54, 38.44))
    np.testing.assert_allclose(state.lon / 0.24 % 1, 0.5, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "land", "sea"),
    [
        ("california", (-121.6, 39.76), (-123.5, 36.0)),
        ("Oregon", (-123.0, 44.0), (-124.7, 45.5)),
        ("Portugal", (-8.0, 40.0), (-9.8, 40.5)),
        ("150,-36,153,-33", (150.3, -33.7), (152.5, -35.0)),
    ],
)
def test_the_sea_is_masked_worldwide(name, land, sea):
    grid = grid_of(name)
    assert cell_at(grid, *land) >= 0 > cell_at(grid, *sea)
    assert len(grid.sea)


def test_a_cell_at_sea_stays_if_it_holds_an_incident():
    grid = build_grid(Region.box((-124, 36, -121, 38)), 0.24, np.array([-123.8]), np.array([36.2]))
    assert grid.land_share[cell_at(grid, -123.8, 36.2)] == 0


def test_places_have_names():
    grid = grid_of("Butte County, CA")
    assert grid.places["place"][cell_at(grid, -121.62, 39.76)] == "near Paradise, Butte County"
    abroad = grid_of("Portugal")
    assert abroad.places["place"][cell_at(abroad, -8.42, 40.21)] == "near Coimbra, Portugal"


@pytest.mark.parametrize(
    ("name", "size", "message"),
    [
        ("Georgia", 0.24, "2 regions are called"),
        ("Oregn", 0.24, "Did you mean Oregon"),
        ("1,2,3", 0.24, "four numbers"),
        ("5,5,1,1", 0.24, "not a box"),
        ("-140,10,-139,11", 0.24, "no land"),
        ("Brazil", 0.01, "the limit is"),
        ("california", 0.0, "cell size"),
    ],
)
def test_mistakes_are_named(name, size, message):
    with pytest.raises(WildfireError, match=message):
        grid_of(name, size)


def test_stray_points_do_not_stretch_the_extent():
    lon, lat = np.r_[np.linspace(-4, -3, 60), 100], np.r_[np.linspace(40, 41, 60), -20]
    assert extent_region(lon, lat, 0.5).shape.bounds == (-4, 40, -2.5, 41.5)


def test_stations_are_blended_by_inverse_squared_distance_and_fill_each_others_gaps():
    grid = grid_of("-120,38,-119.76,38.24")
    readings = np.array([[10, 20, 99], [np.nan, 20, 99], [np.nan, np.nan, 99]], np.float32)
    found = onto_cells(
        readings, np.full(3, grid.lon[0]), grid.lat[0] + np.array([0.5, -1, 9]), grid
    )
    np.testing.assert_allclose(found[:, 0], [(4 * 10 + 20) / 5, 20, np.nan], rtol=1e-4)
