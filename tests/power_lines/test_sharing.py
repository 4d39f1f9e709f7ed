from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from tests.made_up import MIDSUMMER, plain_demo, small_study
from tests.power_lines.made_up_lines import LINE, feeders, layer, study_with, whole_network
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.capture import WATCHED, fires_on
from wildfire_engine.power_lines.sharing import Sharing
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.calibrated.place import line_columns

MODEL = Calibrated()


@pytest.fixture(scope="module")
def whole():
    return study_with(whole_network())


@pytest.mark.parametrize(
    ("lines", "low", "high"), [(whole_network(), 0.97, 1), (layer([LINE]), 0.001, 0.02)]
)
def test_circuits_and_the_rest_add_up_to_the_map(lines, low, high):
    study = study_with(lines)
    risk, cells = results.circuit_risk(study, MODEL), results.forecast(study, MODEL).rate
    assert risk.rate.sum() + risk.left_over == pytest.approx(cells.sum(dtype=float))
    assert low < risk.rate.sum() / cells.sum(dtype=float) <= high + 1e-9
    assert risk.network.listed.max() <= 1 + 1e-9
    assert ("only a part" in account.meaning(risk)) == (high < 1)


def test_a_few_lines_leave_the_map_as_it_was_and_a_whole_network_is_a_mark(whole):
    few, none = study_with(feeders()), small_study(plain_demo())
    assert few.marks.line_km is None
    np.testing.assert_array_equal(*(results.forecast(s, MODEL).rate for s in (few, none)))
    assert whole.marks.line_km.sum() == pytest.approx(whole_network()["miles"].sum() * 1.609344)
    assert "lines=length" in results.fitted(whole, MODEL).summary()["gamma"]


def test_unknown_length_is_not_zero_length():
    marks = study_with(whole_network().cx[:-120.95, :]).marks
    unknown, (length, known) = np.isnan(marks.line_km), line_columns(marks).values()
    assert unknown.sum() == 18 and not known[unknown].any()
    assert length[known > 0].min() < length[unknown].min() == 0


def test_by_length_alone_circuits_of_one_square_share_as_their_miles(whole):
    shares = Sharing(record_prior=None).learn(whole).shares.sum(axis=0)
    miles = whole_network()["miles"].to_numpy()
    np.testing.assert_allclose(shares[::2] / shares[1::2], miles[::2] / miles[1::2])


def test_a_circuits_own_record_counts_but_is_shrunk():
    twins = shapely.linestrings([[(-121.1, y), (-121.0, y)] for y in (38.85, 38.95)])
    times = pd.date_range("2015-01-01", periods=24, freq="30D")
    added = Incidents.of(pd.DataFrame({"time": times, "lon": -121.05, "lat": 38.85}))
    demo = plain_demo()
    elsewhere = demo.incidents.where(np.abs(demo.incidents.lat - 38.9) > 0.06)
    fires = Incidents.of(pd.concat([elsewhere.frame, added.frame]))
    table = results.network(study_with(layer(twins), replace(demo, incidents=fires))).table
    assert table["record"].tolist() == pytest.approx([24, 0])
    # The fixed point of (8 + seen) / (8 + expected) for two equal lines.
    assert table["weight"][0] / table["weight"][1] == pytest.approx((8 + 24) / 8, rel=0.01)


def test_lines_outside_the_region_are_accounted_for():
    far, across = shapely.linestrings([[(2, 48), (3, 48)], [(-121.76, 39), (-121.56, 39)]])
    study = study_with(layer([LINE, far, across], name=["In", "Paris", "Half"]))
    network = results.network(study)
    assert dict(network.table[["circuit", "inside"]].to_numpy()) == {"In": 1, "Half": 0.5}
    assert account.entries(study.circuits, network)["values"].tolist() == ["Paris"]
    assert "Left out 1 circuit outside the region." in account.notes(study.circuits, network)


@pytest.mark.parametrize("period", [Period.of(MIDSUMMER), Period.year(2019)], ids=str)
def test_the_drivers_multiply_to_the_rate(whole, period):
    risk = results.circuit_risk(whole, MODEL).during(period)
    explanation = results.circuit_drivers(whole, period).explain(risk.network, 77)
    assert explanation.rate == pytest.approx(risk.rate[:, 77].mean(), rel=1e-4)


def test_the_capture_curve_agrees_with_sorting(whole):
    risk, capture = results.circuit_risk(whole, MODEL), results.circuit_capture(whole, MODEL)
    km, held = np.broadcast_to(risk.network.table["km"], risk.rate.shape), np.zeros(risk.rate.shape)
    fires = fires_on(whole, risk.network, whole.test)
    np.add.at(held, (fires["day"], fires["circuit"]), fires["chance"])
    order = np.argsort(-(risk.rate / km), axis=None)
    watched, caught = (values.ravel()[order].cumsum() / values.sum() for values in (km, held))
    assert capture.fires == whole.counts(whole.test).sum()
    np.testing.assert_allclose(capture.by_forecast, np.interp(WATCHED, watched, caught), atol=0.03)


def test_a_study_without_fires_on_its_lines_has_no_capture_curve():
    stub = layer([shapely.LineString([(-121.001, 39), (-121, 39)])])
    assert results.circuit_capture(study_with(stub), MODEL) is None
    assert small_study(plain_demo()).circuits is None
