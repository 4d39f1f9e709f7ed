"""The level that adapts, the excitation carried through an outlook, and the bound."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import sparse

from tests.made_up import MIDSUMMER, small_study, with_events
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.evaluation.scores import bits_per_fire
from wildfire_engine.geo.sphere import in_space
from wildfire_engine.risk.calibrated.bound import HEADROOM, Bound
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.explain import BOUND, explain
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.calibrated.place import SPILL_CELLS, spill
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.level import Level, Memory
from wildfire_engine.risk.simulate import simulate
from wildfire_engine.risk.trend import TrendClimatology
from wildfire_engine.whatif.apply import apply_scenario
from wildfire_engine.whatif.scenario import Edit, Scenario


def test_the_level_by_a_brute_force_sum(small):
    rng, cells = np.random.default_rng(0), len(small.grid)
    expected = rng.gamma(2, 0.01, (40, cells))
    fires, level = rng.poisson(3 * expected), Level(Memory(45, 10, 4), small.grid)
    for day in range(40):
        level.learn(fires[day], expected[day])
    points = in_space(small.grid.lon, small.grid.lat)
    near = np.exp(-0.5 * (np.linalg.norm(points[:, None] - points, axis=2) / 45) ** 2)
    kept = 0.5 ** (np.arange(40)[::-1] / 10)
    wanted = (4 + kept @ fires @ near) / (4 + kept @ expected @ near)
    np.testing.assert_allclose(level.today(reporting=True), wanted, rtol=0.01)


def with_daily_rates(study, rates):
    return with_events(study, *simulate(np.ones(len(study.grid)), [], rates, seed=1))


def test_the_level_follows_a_shift_that_training_never_saw(small):
    rates = np.full((2191, 36), 0.02)
    rates[1826:] *= 2
    study = with_daily_rates(small, rates)
    following, fixed = (
        model.fit(study).forecast(study).rate[90:].mean()
        for model in (Calibrated(), Calibrated(("level", "excitation")))
    )
    assert following == pytest.approx(0.04, rel=0.12)
    assert fixed == pytest.approx(0.02, rel=0.12)


def test_growing_reporting_is_no_skill_against_the_trends_climatology(small):
    study = with_daily_rates(small, np.outer(np.geomspace(0.002, 0.06, 2191), np.ones(36)))
    ours, trend, usual = (
        model.fit(study).forecast(study).rate
        for model in (Calibrated(), TrendClimatology(), Climatology())
    )
    counts = study.counts(study.test)
    assert bits_per_fire(ours, counts, usual) > 0.8
    assert abs(bits_per_fire(ours, counts, trend)) < 0.1


def test_an_outlook_expects_what_the_fitted_process_goes_on_to_produce(small):
    events = simulate(
        np.full(36, 0.03), [(sparse.csr_array(0.45 * np.eye(36)), 0.1)], np.ones((2191, 36))
    )
    study = with_events(small, *events).as_outlook()
    fitted = Calibrated(("level",)).fit(study)
    # With no past, a simulation and an outlook start from the same state.
    blank = with_events(small, np.zeros(1), np.zeros(1, int)).as_outlook()
    factor = fitted.factor(Conditions(small.marks, small.grid, small.test))
    totals = [len(simulate(fitted.mu, fitted.kernels, factor, seed)[0]) for seed in range(40)]
    assert np.mean(totals) > 1.4 * (fitted.mu * factor).sum()
    assert fitted.forecast(blank).rate.sum() == pytest.approx(np.mean(totals), rel=0.08)


def test_cutting_a_file_short_moves_nothing_up_to_the_cut():
    """A file states no end, so its last incident must not give the end away."""
    dataset = replace(load_dataset("demo"), span=None)
    cut = dataset.incidents.within(Period(date(2014, 1, 1), date(2019, 2, 10)))
    whole, short = (small_study(replace(dataset, incidents=i)) for i in (dataset.incidents, cut))
    assert short.reported_until < date(2019, 2, 11) < whole.reported_until
    one, other = (Calibrated().fit(s).forecast(s).rate for s in (whole, short))
    np.testing.assert_array_equal(one[:42], other[:42])
    assert other[180:].sum() == pytest.approx(one[180:].sum(), rel=0.25)  # silence is no lull


def test_the_bound_is_smooth_rising_and_idle_below_its_knee():
    x = np.linspace(-3, 30, 3301)
    y = Bound(1.0)(x)
    np.testing.assert_array_equal(y[x <= 1], x[x <= 1])
    assert (np.diff(y) >= 0).all()
    assert np.abs(np.diff(y, 2)).max() < 1e-4
    assert y[-1] == pytest.approx(1 + HEADROOM)


def test_the_parts_give_the_whole_where_the_bound_acts(small):
    fitted, day = results.calibrated(small), Period.of(MIDSUMMER)
    gale = apply_scenario(
        small, Scenario((Edit("wind_ms", "scale", 20.0),), period=day), day
    ).during
    (found,) = explain(fitted, gale, day, [7])
    assert found.factors[BOUND] < 0.5
    assert found.rate == pytest.approx(fitted.forecast(gale, day).rate[0, 7], rel=1e-4)


def test_spill_by_throwing_points(small):
    rows, rng = small.during(small.learning), np.random.default_rng(0)
    lon, lat, own = (
        np.repeat(v[rows], 400) for v in (small.incidents.lon, small.incidents.lat, small.cell)
    )
    east, north = rng.normal(0, SPILL_CELLS * small.grid.cell_size, (2, len(own)))
    landed = small.grid.locate(lon + east, lat + north)
    wanted = np.bincount(landed[(landed >= 0) & (landed != own)], minlength=36) / 400
    np.testing.assert_allclose(spill(small), wanted, atol=0.25)
    assert wanted.max() > 2
