from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.made_up import MIDSUMMER
from wildfire_engine import LinearSTHawkes, WildfireError, results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.marks.indices import fosberg
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.whatif.cautions import cautions
from wildfire_engine.whatif.effect import compare_places, response_curve
from wildfire_engine.whatif.scenario import PRESETS, Area, Edit, Ignition, Scenario

DAY = Period.of(MIDSUMMER)
WORSE = [
    ("tmax_c", "add", 4.0),
    ("rh_min", "add", -10.0),
    ("wind_ms", "scale", 1.5),
    ("precip_mm", "set", 0.0),
]


def effect(study, *edits, model=None, **more):
    scenario = Scenario(tuple(Edit(*edit) for edit in edits), **{"period": DAY} | more)
    return results.effect(study, model or Calibrated(), scenario)


@pytest.mark.parametrize("name", MODELS)
def test_no_change_changes_nothing_and_an_edit_moves_every_model_with_marks(small, name):
    model = MODELS[name]()
    for same in (effect(small, model=model), effect(small, ("tmax_c", "add", 0.0), model=model)):
        np.testing.assert_array_equal(same.after.rate, same.before.rate)
    usual = results.forecast(small, model).during(same.before.period).rate
    np.testing.assert_allclose(same.before.rate, usual, rtol=1e-3)
    assert effect(small, *WORSE, model=model).cell_changes().any() == model.uses_marks


def test_the_linear_models_delta_by_hand(small):
    model = LinearSTHawkes(0.76, nonnegative=True)
    fitted, found = (
        results.fitted(small, model),
        effect(small, ("precip_mm", "add", 5.0), model=model),
    )
    process, midnight = fitted.influence, small.train.index(MIDSUMMER)
    ground = process.mu + sum(
        process.alpha.toarray()[cell]
        * (np.exp(-0.76 * (midnight - t)) - np.exp(-0.76 * (midnight + 1 - t)))
        for t, cell in zip(small.time, small.cell, strict=True)
        if t < midnight
    )
    gamma = fitted.effects.set_index("name")["gamma"]["precip_mm"]
    wanted = (
        ground * gamma * 5 / np.ptp(small.marks.value("precip_mm", small.train)) / fitted.mean_score
    )
    above_floor = found.before.rate[0] > 2 * fitted.floor
    assert above_floor.sum() > 10
    change = (found.after.rate - found.before.rate)[0]
    np.testing.assert_allclose(change[above_floor], wanted[above_floor], rtol=0.02)


@pytest.mark.parametrize("period", [DAY, None], ids=["a day", "the year"])
@pytest.mark.parametrize("edit", WORSE[:3], ids=lambda edit: edit[0])
def test_worse_weather_never_lowers_a_risk_in_california(california, edit, period):
    found = effect(california, edit, period=period)
    assert (found.after.rate >= found.before.rate).all()
    assert found.ignitions[1].mean > 1.05 * found.ignitions[0].mean
    assert found.large_fires[1].mean > found.large_fires[0].mean


@given(st.floats(0, 20), st.floats(0, 1), st.floats(1, 9), st.integers(0, 35), st.integers(1, 60))
def test_nor_does_any_mix_of_it_anywhere(small, heat, drier, windier, cell, days):
    edits = ("tmax_c", "add", heat), ("rh_min", "scale", drier), ("wind_ms", "scale", windier)
    found = effect(
        small, *edits, area=Area("cells", (str(cell),)), period=Period.of(MIDSUMMER, days)
    )
    assert (found.after.rate >= found.before.rate).all()
    assert np.isfinite(found.after.rate).all()


def test_what_an_edit_cannot_reach_is_unchanged(california):
    edits = *WORSE[:3], ("precip_mm", "add", 9.0), ("tier", "set", "3")
    found = effect(california, *edits, area=Area("cells", ("400",)))
    moved = found.after.rate != found.before.rate
    assert moved[0, 400]
    assert np.flatnonzero(moved.any(axis=0)).tolist() == [400]
    assert not moved[30].any()


def test_derived_marks_follow_and_values_stay_physical(small):
    marks = effect(
        small, ("rh_min", "add", -99.0), ("tmax_c", "add", 3.0), ("precip_mm", "add", 7.0)
    ).altered.marks
    assert (marks.value("rh_min", DAY) == 0).all()
    readings = (marks.value(name, DAY) for name in ("tmax_c", "rh_min", "wind_ms"))
    np.testing.assert_allclose(marks.value("fosberg", DAY), fosberg(*readings))
    for name, days, more in (
        ("heat_anomaly", 0, 3),
        ("rain_3d", 2, 7),
        ("rain_3d", 3, 0),
        ("rain_30d", 29, 7),
    ):
        later = Period.of(days_after(MIDSUMMER, days))
        np.testing.assert_allclose(
            marks.value(name, later) - small.marks.value(name, later), more, atol=1e-3
        )


def test_an_added_ignition_excites_from_the_next_day_and_fades(small):
    model = LinearSTHawkes(0.5, nonnegative=True)
    source = int(results.fitted(small, model).influence.alpha.sum(axis=1).argmax())
    found = effect(small, model=model, ignitions=(Ignition(source, MIDSUMMER),))
    added = (found.after.rate - found.before.rate).sum(axis=1)
    assert added[0] == 0
    assert added[1] > added[4] > added[8] > 0


def test_replay_season_and_single_cells(small):
    past = days_after(MIDSUMMER, -400)
    replayed = effect(small, ("wind_ms", "set", 9.0, 5), replay=past).altered.marks
    np.testing.assert_array_equal(
        replayed.value("tmax_c", DAY), small.marks.value("tmax_c", Period.of(past))
    )
    assert np.flatnonzero(replayed.value("wind_ms", DAY)[0] == 9).tolist() == [5]
    assert (effect(small, ("season", "set", "winter")).altered.marks.season(DAY) == 0).all()


def test_two_places_under_the_same_marks_differ_by_their_ground_rate(small):
    fitted = results.fitted(small, LinearSTHawkes(0.76, nonnegative=True))
    ground = fitted.ground.rates(small, DAY)[0]
    first, second = np.argsort(-ground)[:2].tolist()
    here, there = compare_places(small, fitted, DAY, first, second)
    assert here / there == pytest.approx(ground[first] / ground[second], rel=1e-4)


def test_a_response_curve_rises_with_wind_and_passes_through_the_scenario(small):
    found = effect(small, WORSE[0])
    curve = response_curve(small, results.calibrated(small), found.scenario, "wind_ms", MIDSUMMER)
    assert curve["expected"].is_monotonic_increasing
    assert curve.query("shift == 0")["expected"].item() == pytest.approx(
        found.ignitions[1].mean, rel=1e-4
    )


def test_a_gale_is_bounded_and_the_sentence_says_so(small):
    gale, storm = (effect(small, ("wind_ms", "scale", times)) for times in (12.0, 18.0))
    assert "limit on extremes" in gale.sentence
    assert gale.ignitions[1].mean <= storm.ignitions[1].mean < 1.05 * gale.ignitions[1].mean
    assert "limit" not in effect(small, ("wind_ms", "scale", 1.1)).sentence


def test_boosting_is_not_given_the_papers_caution(small):
    model = MODELS["gradient-boosting"]()
    found = effect(small, ("rh_min", "add", -3.0), model=model)
    assert (found.after.rate >= found.before.rate).all()
    assert "fire days alone" not in " ".join(cautions(small, model, found))


def test_cautions(small):
    assert (
        "keeps the weather"
        in cautions(small, Calibrated(), effect(small, ("season", "set", "Winter")))[0]
    )
    assert (
        "does not respond"
        in cautions(small, Calibrated(), effect(small, ("tmax_c", "add", 0.0)))[0]
    )
    assert cautions(small, Calibrated(), effect(small, ("tmax_c", "add", 0.1))) == []
    assert (
        "extrapolation" in cautions(small, Calibrated(), effect(small, ("tmax_c", "set", 59.0)))[0]
    )
    assert "physical sign" in cautions(small, LinearSTHawkes(), effect(small, WORSE[1]))[-1]


@pytest.mark.parametrize("name", PRESETS)
def test_presets_move_the_risk_the_way_their_name_says(small, name):
    scenario = replace(effect(small).scenario, edits=PRESETS[name].edits)
    sentence = results.effect(small, Calibrated(), scenario).sentence
    assert ("fall from" if name == "First rain" else "rise from") in sentence


@pytest.mark.parametrize(
    ("edit", "more", "message"),
    [
        (("fosberg", "add", 1.0), {}, "is computed"),
        (("snow", "add", 1.0), {}, "no mark 'snow'"),
        (("tier", "add", 1.0), {}, "can only be set"),
        (("tmax_c", "add", float("nan")), {}, "must be a number"),
        (("tmax_c", "add", 1.0, 99), {}, "no cell 99"),
        (WORSE[0], {"area": Area("county", ("Atlantis",))}, "no county"),
        (WORSE[0], {"period": Period.year(2015)}, "not within the forecast"),
    ],
)
def test_mistakes_are_named(small, edit, more, message):
    with pytest.raises(WildfireError, match=message):
        effect(small, edit, **more)
