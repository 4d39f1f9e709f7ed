"""The simulated record offers all that a real one does."""

import pytest

from wildfire_engine import results
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.incidents import CAUSES


def test_it_offers_both_sizes_and_every_cause():
    setup = Setup.of(StudySettings("demo"))
    assert results.sizes_on_offer(setup.study) == (10, 100)
    assert setup.causes_on_offer == CAUSES


def test_its_circuits_have_lengths_and_customers_and_hold_most_fires():
    demo = load_dataset("demo")
    assert (demo.circuits.table[["km", "customers"]] > 0).all(axis=None)
    on_lines = demo.circuits.near(demo.incidents.lon, demo.incidents.lat).sum(axis=1) > 0
    assert on_lines.mean() > 0.9


def test_its_fires_are_those_that_users_have_saved_scenarios_on():
    fires = load_dataset("demo").incidents.frame
    assert len(fires) == 3722
    assert fires[["lon", "lat", "acres"]].mean().tolist() == pytest.approx(
        [-119.753496, 36.565974, 1.873968]
    )
