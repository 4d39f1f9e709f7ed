"""What the product claims of California, held on the real record."""

from datetime import date

import numpy as np
import pytest

from wildfire_engine import alerts, evaluate, results, totals
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.evaluation.policies import Budget, DynamicThreshold
from wildfire_engine.reproduction import reproduce
from wildfire_engine.risk.baselines import FireWeatherIndex
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.whatif.scenario import PRESETS, Scenario


@pytest.fixture(scope="module")
def six_years(data_dir):
    return Setup.of(StudySettings("california-2021"))


def test_rolling_skill(six_years):
    years = results.backtest([six_years], {"calibrated": Calibrated()})
    assert years["year"].tolist() == list(range(2016, 2022))
    assert years["bits_per_fire"].mean() > 0.45


def test_ranges_hold_and_large_fires_come_as_expected(six_years):
    ranges, sizes = results.calibration(six_years, Calibrated())
    sums = ranges.groupby("by").sum()
    assert (sums["held"] / sums["ranges"])[["county", "month"]].between(0.86, 0.97).all()
    assert sizes["expected"].sum() == pytest.approx(sizes["observed"].sum(), rel=0.1)
    highest = sizes.query("band == '10-100%'")
    assert highest["expected"].sum() == pytest.approx(highest["observed"].sum(), rel=0.15)
    assert sizes.query("year == 2019")["expected"].sum() < 32  # 24 came


def test_only_californias_counties_have_totals(california):
    names = set(totals(california, by="county")["name"])
    assert "Butte County" in names
    assert not names & {"Washoe County", "Mexico", "Yuma County"}
    assert not california.grid.places["place"].str.contains("Tijuana|Reno").any()


def test_dry_wind_on_the_worst_day_stays_within_reason(california):
    scenario = Scenario(PRESETS["Dry offshore wind"].edits, period=Period.of(date(2019, 10, 27), 2))
    effect = results.effect(california, Calibrated(), scenario)
    before, after = (forecast.rate[0].sum() for forecast in (effect.before, effect.after))
    assert 2.5 * before < after < 90
    assert "limit on extremes" in effect.sentence


def test_a_years_outlook_is_not_low(california):
    fitted = Calibrated().fit(california)
    known, blind = (fitted.forecast(s).rate.sum() for s in (california, california.as_outlook()))
    assert blind == pytest.approx(known, rel=0.05)


def test_the_dynamic_rule_detects_and_tells_models_apart(california):
    ours, theirs = (
        results.alert_skill(california, MODELS[name](), DynamicThreshold())
        for name in ("calibrated", "index-climatology")
    )
    assert ours.scores["f1"] > 0.05
    assert (ours.cells["f1"] != theirs.cells["f1"]).sum() > 40
    table = alerts(california)
    assert (table["fires"] > 0).sum() == ours.cells["hits"].sum()
    assert (table["probability"] > table["threshold"]).all()
    assert (alerts(california, rule="published")["fires"] > 0).sum() < 10


def test_an_index_keeps_its_budget(california):
    spent = results.alerts(california, FireWeatherIndex(), Budget(10)).raised.sum()
    assert spent == pytest.approx(3650, rel=0.4)


def test_rivals_get_their_best_and_the_lead_is_over_the_best(california):
    names = ["calibrated", "gradient-boosting", "index-climatology", "linear", "climatology"]
    board = results.scoreboard(california, ModelSettings(), None, names)
    bits = {name: entry.scores["bits_per_fire"] for name, entry in board.entries.items()}
    assert bits["gradient-boosting"] > 0.18
    assert bits["index-climatology"] > 0.1
    assert board.leads()["bits_per_fire"].value == bits["calibrated"] - bits["gradient-boosting"]
    assert "over Gradient boosting" in board.verdict


def test_the_papers_model_is_scored_through_the_baselines_curve(california):
    row = evaluate(california, ["linear"]).iloc[0]
    np.testing.assert_allclose(
        row[["bits_per_fire", "bits_as_issued"]].tolist(), [-0.89, -1.57], atol=0.03
    )


def test_the_papers_claim_holds_only_with_hindsight(data_dir):
    agrees = reproduce().set_index(["experiment", "quantity"])["agrees"]
    small = agrees["Small region, 2018"]
    assert small["Cells; fires in 2014-17; in 2018"]
    assert small["γ of tiers 1; 2; 3"]
    assert small["F1 of Linear, set with hindsight"]
    assert not small["F1 of Linear, set on the year before"]
