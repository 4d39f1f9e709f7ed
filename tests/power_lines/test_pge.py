"""PG&E's real circuits."""

import numpy as np
import pytest

from wildfire_engine import open_study, results
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.power_lines.capture import fires_on
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.risk.calibrated.model import Calibrated


@pytest.fixture(scope="module")
def study(data_dir):
    return open_study("california-2021")


def test_the_papers_record_alone_has_none(data_dir):
    assert len(load_dataset("california").circuits) == 3076
    assert load_dataset("california-paper").circuits is None


def test_the_published_totals(study):
    table, filed = study.circuits.table, study.circuits.shutoffs
    assert (len(results.network(study)), table["customers"][table["km"] > 0].count()) == (
        3076,
        2895,
    )
    assert table["km"].sum() / 1.609344 == pytest.approx(80_435, abs=1)
    assert not {"saidi", "saifi", "maifi"} & set(table)
    years = results.shutoff_comparisons(study, Calibrated())
    millions = {str(y.period): round(y.real.customer_days * 24e-6, 1) for y in years}
    assert millions == {"2021": 2.9, "2020": 26.0, "2019": 111.7, "2018": 1.5}
    assert filed["hours"].max() == 24
    assert results.shutoffs(study, Calibrated(), PlanSettings()).spent <= PlanSettings.customer_days


def test_other_utilities_cells_are_unknown_and_keep_their_risk(study):
    paradise, riverside = study.grid.locate(np.array([-121.6, -117.4]), np.array([39.76, 33.95]))
    assert study.marks.line_km[paradise] > 300 and np.isnan(study.marks.line_km[riverside])
    listed = results.network(study).listed
    assert listed[paradise] > 0.95 and listed[riverside] == 0


def test_pges_ignitions_lie_on_its_circuits_and_the_forecast_ranks_them_high(study):
    """The filings name no circuit, so a fire is shared among those on whose pixels it lies."""
    risk, fires = results.circuit_risk(study, Calibrated()), study.incidents.within(study.test)
    pges = fires.where((fires.frame["utility"] == "PG&E").to_numpy())
    assert (study.circuits.near(pges.lon, pges.lat).sum(axis=1) > 0).mean() > 0.99
    burnt = fires_on(study, risk.network, study.test)
    rate = risk.rate
    quieter = np.searchsorted(np.sort(rate, axis=None), rate[burnt["day"], burnt["circuit"]])
    assert np.average(quieter / rate.size, weights=burnt["chance"]) > 0.85


def test_a_circuit_is_named_from_its_own_line(study):
    places = results.network(study).table.set_index("circuit")["place"]
    assert places["HALF MOON BAY 1101"] == "near Half Moon Bay, San Mateo County"
    assert places["HALF MOON BAY 1103"].endswith("San Mateo County")
    assert places["PARADISE 1104"] == "near Paradise, Butte County"


def test_the_shutoffs_of_2021_last_into_the_autumn(study):
    plan = results.shutoffs(study.of_size(10), Calibrated(), PlanSettings())
    autumn = plan.days[plan.days["date"].dt.month >= 10]
    assert autumn["customers"].sum() / plan.spent > 0.2
    assert plan.by_circuit["days_off"].max() <= 14 and plan.spent <= 500_000
    assert plan.avoided > 0.8
