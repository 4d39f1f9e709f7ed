import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wildfire_engine as wf
from tests.made_up import MIDSUMMER
from wildfire_engine import WildfireError, results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.units import US
from wildfire_engine.catalog.scenarios import scenario_from_text, scenario_to_text
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.territory import Territory
from wildfire_engine.whatif.apply import apply_scenario
from wildfire_engine.whatif.cautions import cautions
from wildfire_engine.whatif.effect import response_curve
from wildfire_engine.whatif.limits import possible_part
from wildfire_engine.whatif.ready_made import ready_made
from wildfire_engine.whatif.scenario import Area, Edit, Ignition, Scenario

WEEK, OCTOBER = Period.of(MIDSUMMER, 7), Period.of(date(2019, 10, 1), 31)
DRY_WIND = Edit("rh_min", "add", -10.0), Edit("wind_ms", "add", 2.2)
RAIN = (Edit("precip_mm", "add", 10.0),)
SMALL = "--dataset demo --region sierra-foothills"
PLACER = Area("county", ("Placer",))


def made_everywhere(study, edits, period):
    """Make these edits in every cell, for a forecast without what-if's own splicing."""
    return apply_scenario(study, Scenario(edits, period=period), period).during


@pytest.mark.parametrize("name", ["calibrated", "index-climatology", "gradient-boosting"])
@pytest.mark.parametrize("edits", [DRY_WIND, RAIN], ids=["dry wind", "rain"])
@pytest.mark.parametrize("area", [PLACER, Area("tier", ("3",)), Area("cells", ("7",))], ids=str)
def test_edited_cells_get_what_the_edit_gives_everywhere_and_no_other_moves(
    small, name, edits, area
):
    model, inside = MODELS[name](), area.mask(small)
    found = results.effect(small, model, Scenario(edits, area, WEEK))
    wanted = results.fitted(small, model).forecast(made_everywhere(small, edits, WEEK), WEEK).rate
    np.testing.assert_allclose(found.after.during(WEEK).rate[:, inside], wanted[:, inside], 1e-5)
    np.testing.assert_array_equal(found.after.rate[:, ~inside], found.before.rate[:, ~inside])


def test_butte_in_october(california):
    butte, edited = Area("county", ("Butte",)), made_everywhere(california, DRY_WIND, OCTOBER)
    found = results.effect(california, Calibrated(), Scenario(DRY_WIND, butte, OCTOBER))
    rate = results.calibrated(california).forecast(edited, OCTOBER).rate
    large = rate * results.large_fire_model(california).chance(edited, OCTOBER)
    assert found.ignitions[1].mean > 5 * found.ignitions[0].mean
    assert found.ignitions[1].mean == pytest.approx(rate[:, found.inside].sum(), rel=1e-4)
    assert found.large_fires[1].mean == pytest.approx(large[:, found.inside].sum(), rel=1e-4)


def test_neighbours_with_different_edits_each_get_their_own(small):
    winds = {6: 2.0, 7: 9.0}
    own = tuple(Edit("wind_ms", "set", wind, cell) for cell, wind in winds.items())
    found = results.effect(small, Calibrated(), Scenario((DRY_WIND[0], *own), period=WEEK))
    for cell, wind in winds.items():
        edited = made_everywhere(small, (DRY_WIND[0], Edit("wind_ms", "set", wind)), WEEK)
        wanted = results.calibrated(small).forecast(edited, WEEK).rate[:, cell].sum()
        assert found.totals()[1][cell] == pytest.approx(wanted, rel=1e-5)


def test_a_local_replay_and_an_added_fire(small):
    replay = Scenario(period=WEEK, replay=days_after(MIDSUMMER, -300))
    whole, local, burning = (
        results.effect(small, Calibrated(), scenario)
        for scenario in (
            replay,
            replace(replay, area=PLACER),
            Scenario(area=Area("cells", ("7",)), period=WEEK, ignitions=(Ignition(7, MIDSUMMER),)),
        )
    )
    assert local.counts[1].mean == pytest.approx(whole.totals()[1][local.inside].sum(), rel=1e-5)
    assert str(Period.of(replay.replay, 7)) in local.sentence
    assert burning.cell_changes()[~burning.inside].sum() > 0


def test_a_replay_brings_readings_to_days_that_had_none(small):
    measured = small.marks.measured.copy()
    measured[small.marks.period.rows(WEEK)] = False
    blind = replace(small, marks=replace(small.marks, measured=measured))
    found = results.effect(blind, Calibrated(), Scenario(period=WEEK, replay=date(2018, 7, 1)))
    assert found.altered.marks.measured[found.altered.marks.period.rows(WEEK)].all()
    assert "not measured on 7 days" in " ".join(cautions(blind, Calibrated(), found))


def test_a_local_response_curve_passes_through_the_scenario(small):
    scenario = Scenario(DRY_WIND, PLACER, Period.of(MIDSUMMER))
    curve = response_curve(small, results.calibrated(small), scenario, "wind_ms", MIDSUMMER)
    wanted = results.effect(small, Calibrated(), scenario).counts[1].mean
    assert curve.query("shift == 0")["expected"].item() == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize("name", ["climatology", "trend-climatology"])
def test_a_calendar_of_large_fires_keeps_its_ignitions_apart(small, name):
    study, model = small.of_size(10), MODELS[name]()
    found = results.effect(study, model, Scenario(DRY_WIND, period=WEEK))
    wanted = [results.forecast(own, model).during(WEEK).rate.sum() for own in (study, small)]
    assert [found.counts[1].mean, found.ignitions[1].mean] == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize("acres", [10, 100])
def test_it_follows_the_size(small, acres):
    study, scenario = small.of_size(acres), Scenario(DRY_WIND, PLACER, WEEK)
    found, every = (results.effect(own, Calibrated(), scenario) for own in (study, small))
    fitted, edited = results.fitted(study, Calibrated()), made_everywhere(study, DRY_WIND, WEEK)
    wanted = [fitted.forecast(own, WEEK).rate[:, found.inside].sum() for own in (study, edited)]
    assert [count.mean for count in found.counts] == pytest.approx(wanted, rel=1e-4)
    assert found.ignitions == every.ignitions
    assert found.large_fires[1].mean == pytest.approx(every.large_fires[1].mean, rel=1e-4)
    assert f"expected fires of {acres} acres or more in Placer County" in found.sentence


@pytest.mark.parametrize(
    "edit",
    [
        ("wind_ms", "add", 4470.0),
        ("wind_ms", "add", -100.0),
        ("wind_ms", "scale", 100.0),
        ("wind_ms", "set", -1.0),
        ("rh_min", "add", -500.0),
        ("rh_min", "set", 101.0),
        ("rh_min", "scale", 50.0),
        ("tmax_c", "add", 50.0),
        ("tmax_c", "set", 99.0, 3),
        ("precip_mm", "add", 5000.0),
    ],
    ids=str,
)
def test_an_impossible_edit_is_refused(small, edit):
    scenario = Scenario((Edit(*edit), Edit("tmax_c", "add", 1.0)), period=WEEK)
    with pytest.raises(WildfireError, match="is impossible"):
        results.effect(small, Calibrated(), scenario)
    assert possible_part(small, scenario)[0].edits == scenario.edits[1:]


def test_a_refusal_is_in_the_readers_units(small):
    gale = Scenario((Edit.typed("wind_ms", "add", 9999, US),))
    assert possible_part(small, gale, US)[1] == [
        "Mean wind +9,999 mph is impossible: it runs from 0 to 134 mph. It is left out."
    ]


def test_an_edit_that_only_reaches_a_natural_limit_runs_and_says_so(small):
    edits = Edit("rh_min", "add", -60.0), Edit("precip_mm", "add", -5.0)
    found = results.effect(small, Calibrated(), Scenario(edits, period=WEEK))
    assert "Minimum humidity stops at 0%" in " ".join(cautions(small, Calibrated(), found))


def test_the_command_refuses_a_flag_and_still_opens_an_old_file(wildfire):
    assert "is impossible" in wildfire(f"what-if {SMALL} --add rh_min=-500", status=2)
    saved = json.loads((Path(__file__).parents[1] / "catalog/scenario-v1.json").read_text())
    Path("sound.json").write_text(json.dumps(saved))
    saved["scenario"]["edits"].append({"mark": "wind_ms", "operation": "add", "value": 4470})
    Path("old.json").write_text(json.dumps(saved))
    sound, old = (wildfire(f"what-if --json --scenario {name}.json") for name in ("sound", "old"))
    assert old["counted"] == sound["counted"]
    assert old["cautions"][0].startswith("Mean wind +4,470 m/s is impossible")


def test_several_areas_combine_alike_in_the_command_and_in_python(wildfire, small):
    where, when = ["county=Placer", "tier=2"], "2019-07-15:2019-07-21"
    line = f"what-if {SMALL} --add rh_min=-10 --when {when} --json --out w.csv"
    result = wildfire(line, *(f"--where={text}" for text in where))
    table = wf.what_if(small, add={"rh_min": -10}, where=where, when=when)
    wanted = np.flatnonzero(PLACER.mask(small) & Area("tier", ("2",)).mask(small))
    assert table.query("probability != scenario_probability")["cell"].unique().tolist() == [*wanted]
    written = pd.read_csv("w.csv")["scenario_probability"]
    np.testing.assert_allclose(written, table["scenario_probability"], rtol=1e-4)
    assert "in the Tier 2 cells of Placer County" in result["sentence"]


def test_the_command_draws_its_maps(wildfire):
    wildfire(f"what-if {SMALL} --add rh_min=-10 --where Placer --when 2019-07-15 --out map.svg")
    drawing = Path("map.svg").read_text(encoding="utf-8")
    for words in ("What if: minimum humidity", "Placer County", "Before", "Change", "Simulated"):
        assert words in drawing


def test_an_area_is_narrowed_to_a_territory_and_survives_a_link(small):
    placer, tier = Territory.parse("county=Placer"), Area("tier", ("2",))
    assert Area().within(placer, small) == PLACER
    assert PLACER.within(Territory(), small) == PLACER
    assert Area("county", ("Nevada",)).within(placer, small) is None
    both = Area("county", ("Nevada", "Placer")).within(Territory.parse("Placer|El Dorado"), small)
    np.testing.assert_array_equal(both.mask(small), PLACER.mask(small))
    narrowed = scenario_from_text(scenario_to_text(Scenario(area=tier.within(placer, small)))).area
    np.testing.assert_array_equal(narrowed.mask(small), PLACER.mask(small) & tier.mask(small))


def test_ready_made_scenarios_keep_the_users_dates(small):
    for own in (OCTOBER, small.test):
        offered = ready_made(small, MIDSUMMER, Area(), 0, own).values()
        assert {scenario.period for scenario in offered} == {own}
        assert all(apply_scenario(small, scenario, own) for scenario in offered)
