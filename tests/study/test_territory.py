"""A territory: how it is written, which cells it holds, and what it calls them."""

import json

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from wildfire_engine import WildfireError
from wildfire_engine.geo.grid import build_grid
from wildfire_engine.geo.polygon_text import LONGEST_TEXT, polygon_from, polygon_text
from wildfire_engine.geo.regions import Region, named_region
from wildfire_engine.study.territory import Territory


def cells(study, where):
    return np.flatnonzero(Territory.of(where).cells(study)).tolist()


def geojson(path, *shapes):
    features = [{"geometry": s and shapely.geometry.mapping(s), "properties": {}} for s in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@pytest.mark.parametrize("whole", [None, "", [], "everywhere", "everywhere="])
def test_no_area_is_the_whole_region(small, whole):
    territory = Territory.of(whole)
    assert territory.is_whole
    assert (territory.label(small), territory.cells(small).all()) == (small.region, True)


@pytest.mark.parametrize("butte", ["county=Butte", "county = butte county", "Butte", ["BUTTE"]])
def test_a_county_is_its_row_of_the_grid(small, butte):
    own = np.flatnonzero(small.grid.places["county"] == "Butte County").tolist()
    assert (cells(small, butte), Territory.of(butte).label(small)) == (own, "Butte County")


def test_areas_of_one_kind_add_up_and_different_kinds_intersect(small):
    butte, nevada = cells(small, "county=Butte"), cells(small, "county=Nevada")
    for both in (
        ["county=Butte", "county=Nevada"],
        "county=Butte;Nevada",
        ["Butte", "county=Nevada"],
    ):
        assert cells(small, both) == sorted(butte + nevada)
    assert cells(small, ["county=Butte;Nevada", f"cells=0;{butte[0]}"]) == butte[:1]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("county=Buttte", "no county 'Buttte'.*Butte County"),
        ("county=", "area is empty"),
        ("planet=Mars", "no areas by 'planet'"),
        ("Atlantis", "no area called 'Atlantis'"),
        ("cells=9999", "no cell 9999"),
        ("cells=x", "whole number"),
        (["county=Butte", "cells=0"], "No cell is common to Butte County and the cell"),
        ("polygon=mine", "must come from a file"),
        ("polygon=mine~AB!", "polygon is damaged"),
        ("missing.geojson", "missing.geojson"),
        (3, "such as 'county=Butte'"),
    ],
)
def test_mistakes_are_named(small, where, message):
    with pytest.raises(WildfireError, match=message):
        cells(small, where)


@given(st.lists(st.text(min_size=1).map(str.strip).filter(bool), min_size=1, unique=True))
def test_any_names_survive_the_address(names):
    territory = Territory((*(("circuit", name) for name in [*names, "a;b|c\\"]), ("tier", "3")))
    assert Territory.parse(territory.text) == territory


def test_a_polygon_file_holds_the_cells_whose_centres_it_holds(small, tmp_path):
    ring = shapely.Point(-120.9, 39.0).buffer(0.55) - shapely.Point(-120.82, 38.92).buffer(0.1)
    path = geojson(tmp_path / "North_district.geojson", ring, None)
    territory = Territory.of(path)
    path.unlink()
    reopened = Territory.parse(territory.text)
    held = shapely.contains_xy(ring, small.grid.lon, small.grid.lat)
    assert reopened.cells(small).tolist() == held.tolist()
    assert reopened.label(small) == "North district"
    assert (reopened.outline(small) ^ ring).area < 0.001 * ring.area
    assert "left out 1 feature" in territory.notes[0]


def test_a_corridor_that_misses_every_centre_holds_the_cells_that_it_crosses(small):
    corridor = Region("Line", shapely.box(-121.6, 38.34, -121.0, 38.35))
    assert cells(small, Territory.around(corridor)) == [0, 1, 2]


def test_an_address_never_opens_a_file(small, tmp_path):
    path = geojson(tmp_path / "here.geojson", shapely.box(-121.5, 38.5, -121, 39))
    for text in (str(path), f"polygon={path}"):
        assert cells(small, text)
        with pytest.raises(WildfireError):
            Territory.parse(text).cells(small)


def test_a_ragged_coast_is_smoothed_to_fit_an_address_and_says_so():
    norway = named_region("Norway")
    text = polygon_text(norway.shape)
    assert len(text) <= LONGEST_TEXT
    assert polygon_from(text).area == pytest.approx(norway.shape.area, rel=0.1)
    assert "was smoothed" in Territory.around(norway).notes[0]
    assert Territory.around(named_region("Oregon")).notes == ()


def test_counties_of_one_name_are_told_apart():
    box = named_region("-123.2,38.6,-119.3,43.7")
    counties = set(build_grid(box, 0.24, np.array([]), np.array([])).places["county"])
    assert {"Lake County, California", "Lake County, Oregon", "Butte County"} <= counties


def test_places_are_named_from_the_part_that_is_meant(california):
    territory = Territory.of("county=Butte;Los Angeles")
    inside, usual = territory.cells(california), california.grid.places["place"]
    assert usual[inside].str.endswith("Orange County").any()
    named = territory.places(california)
    assert named[inside].str.endswith(("Butte County", "Los Angeles County")).all()
    assert named[~inside].equals(usual[~inside])


def test_butte_and_tier_3_is_the_ridge_above_oroville(california):
    territory = Territory.of(["Butte", "tier=3"])
    assert territory.label(california) == "the Tier 3 cells of Butte County"
    assert "near Paradise, Butte County" in set(
        territory.places(california)[territory.cells(california)]
    )
    assert 0 < len(cells(california, territory)) < len(cells(california, "Butte"))


def test_a_county_too_small_for_a_cell_and_a_circuit_can_be_chosen(california):
    city = california.grid.locate(np.array([-122.44]), np.array([37.76]))[0]
    assert city in cells(california, "county=San Francisco")
    territory = Territory.of("circuit=half moon bay 1103")
    (line,) = california.circuits.shapes[territory.listed(california)]
    touched = shapely.area(shapely.intersection(california.grid.squares, line)) > 1e-6
    assert cells(california, territory) == np.flatnonzero(touched).tolist()
