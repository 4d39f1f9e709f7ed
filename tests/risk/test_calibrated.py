from dataclasses import replace

import numpy as np
import pytest

from tests.made_up import MIDSUMMER, small_study, with_events
from wildfire_engine import open_study, results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog import demo
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.evaluation.goodness import information_gain
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.excitation import Rings
from wildfire_engine.risk.calibrated.explain import explain
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.calibrated.terms import TERMS
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.simulate import simulate


def simulated(study, per_day, rings):
    whole = Period(study.train.start, study.test.end)
    conditions = Conditions(study.marks, study.grid, whole)
    factor = np.exp(sum(w * TERMS[n].compute(conditions) for n, w in demo.TRUE_WEIGHTS.items()))
    factor /= factor.mean()
    mu = per_day * np.random.default_rng(3).gamma(3, 1 / 3, len(study.grid))
    kernels = [(Rings.of(study.grid).alpha(np.array(rings)), 0.1)]
    events = simulate(mu, kernels, factor, seed=3)
    return with_events(study, *events), mu, factor[whole.rows(study.train)]


def test_it_recovers_the_marks_the_places_and_the_excitation(small):
    study, mu, factor = simulated(small, 0.15, [0.15, 0.1, 0.0])
    fitted = Calibrated().fit(study)
    found = np.log(fitted.factor(Conditions(study.marks, study.grid, study.train)))
    slope, _ = np.polyfit(np.log(factor).ravel(), found.ravel(), 1)
    assert np.corrcoef(np.log(factor).ravel(), found.ravel())[0, 1] > 0.99
    assert slope == pytest.approx(1, abs=0.1)
    assert np.corrcoef(mu, fitted.mu)[0, 1] > 0.95
    assert fitted.influence.alpha.sum() / len(mu) == pytest.approx(0.25, abs=0.1)
    assert fitted.theta.sum(axis=1).argmax() == 1  # the delay of ten days


def test_it_finds_no_excitation_where_there_is_none(small):
    study, _, _ = simulated(small, 0.15, [0.0, 0.0, 0.0])
    assert Calibrated().fit(study).excited_share < 0.06


def test_it_recovers_the_demos_excited_share():
    share = results.calibrated(open_study("demo")).excited_share
    assert share == pytest.approx(demo.TRUE_RINGS.sum(), abs=0.06)


def test_training_rates_add_up_to_the_training_fires(small):
    expected = results.calibrated(small).forecast(small, small.learning).rate.sum()
    assert expected == pytest.approx(len(small.fires(small.learning)[0]), rel=0.002)


def test_sampling_the_cell_days_gives_nearly_the_same_fit(small, monkeypatch):
    whole = Calibrated().fit(small).forecast(small).rate
    monkeypatch.setattr("wildfire_engine.risk.calibrated.sample.MOST_CELL_DAYS", 20_000)
    ratio = Calibrated().fit(small).forecast(small).rate / whole
    assert 0 < np.abs(np.log(ratio)).mean() < 0.1


def test_weights_keep_their_physical_sign_against_the_data(small):
    damp = small.marks.value("rh_min", small.train)
    events = simulate(np.full(len(small.grid), 0.03), [], (damp / 40) ** 3)
    terms = Calibrated().fit(with_events(small, *events)).terms
    assert (terms["gamma"] * terms["sign"] >= 0).all()
    assert terms.set_index("name")["gamma"]["dryness"] == pytest.approx(0, abs=1e-6)


def test_a_few_dozen_fires_shrink_toward_the_simple_answer(small):
    many, _, _ = simulated(small, 0.05, [0.0, 0.0, 0.0])
    few = with_events(small, many.time[::130], many.cell[::130])
    assert 24 < len(few.incidents) < 48
    rich, poor = (Calibrated().fit(study) for study in (many, few))
    assert np.log(poor.mu).std() < 0.6 * np.log(rich.mu).std()
    # What it does say is nearer the truth than the record's own counts by month and cell.
    ours, counted = (fitted.forecast(few).rate * 130 for fitted in (poor, Climatology().fit(few)))
    assert information_gain(ours, counted, many.counts(many.test)) > 0.2
    assert poor.excited_share < 0.05


def test_it_runs_with_no_weather_or_layers_and_says_so():
    study = small_study(replace(load_dataset("demo"), weather=None, layers=()))
    by_day = Calibrated().fit(study).forecast(study).rate.sum(axis=1)
    assert by_day[180:240].mean() > 1.5 * by_day[:60].mean()
    assert "no weather" in " ".join(study.notes)
    assert "no static layers" in " ".join(study.notes)


@pytest.mark.parametrize("days", [1, 40])
def test_the_parts_of_an_explanation_give_the_whole(small, days):
    fitted, period = results.calibrated(small), Period.of(MIDSUMMER, days)
    explanations = explain(fitted, small, period, [0, 17])
    rates = fitted.forecast(small, period).rate.mean(axis=0)[[0, 17]]
    assert [e.rate for e in explanations] == pytest.approx(rates, rel=1e-4)
    assert {"Place", "Season", "Heat", "Wind", "Recent fires nearby"} <= set(
        explanations[0].factors
    )


def test_mark_effects_lie_within_their_intervals(small):
    effects = results.calibrated(small).effects
    assert (effects["low"] <= effects["gamma"]).all()
    assert (effects["gamma"] < effects["high"] + 1e-12).all()
    assert (effects["low"] < effects["high"]).all()
