from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.power_lines.made_up_lines import feeders, risk_of, shutoffs_on, study_with, whole_network
from wildfire_engine import WildfireError, results
from wildfire_engine.base.period import Period
from wildfire_engine.figures.circuit_calendar import calendar
from wildfire_engine.figures.circuit_shutoffs import named_days, replay_finding
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.power_lines.fire_weather import FireWeather
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.rates import past_of
from wildfire_engine.power_lines.replay import replay_of, reported_fires
from wildfire_engine.power_lines.shutoffs import plan_shutoffs
from wildfire_engine.risk.calibrated.model import Calibrated

MODEL = Calibrated()
JUNE, OCTOBER = 160, 280  # days of the year, from 0


def planned(past, coming, settings, start=date(2019, 1, 1), **columns):
    """Plan shutoffs from one past year, taking each circuit-day with a rate as fire weather."""

    def listed(rate):
        day, circuit = rate.nonzero()
        return pd.DataFrame({"day": day, "circuit": circuit, "rate": rate[day, circuit]})

    season = np.r_[past.sum(axis=1), 0] / past.sum()
    weather = FireWeather(listed(past), listed(coming), 1, season, (), 0)
    return plan_shutoffs(risk_of(coming, start, **columns), weather, settings)


def two_storms():
    """Give ten circuits of 100 customers one bad day in June, and one in October."""
    past = np.zeros((365, 10))
    past[[JUNE, OCTOBER]] = 0.1
    return past


def spending(plan):
    return plan.days.groupby(plan.days["date"].dt.strftime("%b %Y"))["customers"].sum().to_dict()


def test_a_bad_june_leaves_most_of_what_october_usually_needs():
    coming = np.zeros((730, 10))
    for start in (0, 365):
        coming[start + JUNE : start + JUNE + 5] = coming[start + OCTOBER + 1] = 0.2
    plan = planned(two_storms(), coming, PlanSettings(customer_days=2000))
    # October needed 1,000 in the past, and four fifths of that is kept back.
    assert spending(plan) == {"Jun 2019": 1200, "Oct 2019": 800, "Jun 2020": 1200, "Oct 2020": 800}
    assert plan.held_back == 2 * (60 - 20)


def test_the_threshold_spends_the_limit_in_the_past_and_nothing_could_do_better():
    rng = np.random.default_rng(0)
    customers = rng.integers(10, 500, 30).astype(float)
    rate = rng.lognormal(-8, 1.5, (365, 30))
    settings = PlanSettings(customer_days=50_000, max_days=365)
    plan = planned(rate, rate, settings, customers=customers)
    assert 49_000 < plan.spent <= 50_000 and not plan.held_back
    order = np.argsort(-rate / customers, axis=None)[: len(plan.days)]
    assert plan.avoided == pytest.approx(rate.ravel()[order].sum())


def test_a_day_that_does_not_fit_gets_the_best_set_and_consequence_changes_it():
    past, coming = np.zeros((2, 365, 4))
    past[0], coming[10] = 1e-6, [0.7, 0.5, 0.5, 0.9]
    settings, customers = PlanSettings(customer_days=100), [60, 50, 50, np.nan]
    plan = planned(past, coming, settings, customers=customers)
    assert (plan.days.index.tolist(), plan.held_back, plan.left_out) == ([1, 2], 1, 1)
    plan = planned(past, coming, settings, customers=customers, consequence=[10, 2, 2, 2])
    assert (plan.days.index.tolist(), plan.avoided, plan.loss_avoided) == ([0], 0.7, 7)


@pytest.mark.parametrize(("most", "in_june"), [(14, 11), (4, 3), (1, 1), (0, 0)])
def test_no_circuit_is_off_too_long_and_it_keeps_days_for_the_autumn(most, in_june):
    coming = np.zeros((365, 10))
    coming[JUNE : JUNE + 20, 0] = coming[OCTOBER : OCTOBER + 20, 0] = 0.2
    plan = planned(two_storms(), coming, PlanSettings(customer_days=1e6, max_days=most))
    assert len(plan.days) == most and (plan.days["date"].dt.month == 6).sum() == in_june


@pytest.mark.parametrize(
    ("spent", "before", "off"), [(None, 1000, 200), (0, 0, 1200), (700, 700, 500), (9000, 9000, 0)]
)
def test_a_week_gets_what_the_year_has_left_and_can_spare(spent, before, off):
    settings = PlanSettings(customer_days=2000, spent=spent)
    plan = planned(two_storms(), np.full((7, 10), 0.2), settings, date(2019, 8, 1))
    assert (plan.spent_before, plan.spent) == (before, off)


def test_a_week_across_the_new_year_gets_the_new_limit():
    settings = PlanSettings(customer_days=2000, spent=2000)
    plan = planned(two_storms(), np.full((7, 10), 0.2), settings, date(2019, 12, 29))
    assert spending(plan) == {"Jan 2020": 400}


def test_a_trigger_needs_its_weather():
    with pytest.raises(WildfireError, match="has no wind"):
        planned(two_storms(), two_storms(), PlanSettings(min_wind=5))


@pytest.fixture(scope="module")
def study():
    return study_with(whole_network())


def test_a_circuit_is_off_only_in_its_own_fire_weather(study):
    plan = results.shutoffs(study, MODEL, PlanSettings(customer_days=1e12))
    circuit = plan.days.index[0]
    cell = study.grid.locate(*np.array(study.circuits.shapes[circuit].centroid.coords).T)[0]

    def known(period):
        marks = {n: study.marks.value(n, period)[:, cell] for n in ("fosberg", "rh_min", "wind_ms")}
        rate = results.fitted(study, MODEL).forecast(study, period).rate[:, cell]
        return pd.DataFrame(marks | {"rate": rate}, period.dates)

    past, days = known(past_of(study)), known(study.test)
    days = days[
        (days["rate"] >= past["rate"].quantile(0.97))
        & (days["fosberg"] >= past["fosberg"].quantile(0.9))
        & (days["rh_min"] <= past["rh_min"].median())
    ]
    found = plan.weather.coming.query(f"circuit == {circuit}")
    assert study.test.dates[found["day"]].equals(days.index)
    np.testing.assert_allclose(found["wind_ms"], days["wind_ms"], rtol=1e-5)
    assert set(plan.days.loc[[circuit], "date"]) <= set(days.index)


def test_both_triggers_must_hold(study):
    free = results.shutoffs(study, MODEL, PlanSettings()).days
    wind, humidity = free["wind_ms"].median(), free["rh_min"].median()
    days = results.shutoffs(study, MODEL, PlanSettings(min_wind=wind, max_humidity=humidity)).days
    assert len(days) and days["wind_ms"].min() >= wind and days["rh_min"].max() <= humidity


def test_the_replay_counts_the_fires_on_the_plan_and_on_the_real_shutoffs():
    study, settings = study_with(feeders(3)), PlanSettings(customer_days=1e9)
    plan, network = results.shutoffs(study, MODEL, settings), results.network(study)
    last, circuit = plan.days["date"].iat[-1], plan.days.index[-1]
    middle = feeders(3).geometry[circuit].interpolate(0.5, normalized=True)
    fires = study.incidents.frame[: study.during(study.train).stop + 3].copy()
    # Two fires on its last day off, and one on a winter's day when the real shutoff was.
    added = {"time": [pd.Timestamp("2019-01-02"), last, last], "size_class": ["A", "C", "A"]}
    for column, values in (added | {"lon": middle.x, "lat": middle.y}).items():
        fires.loc[fires.index[-3:], column] = values
    filed = replace(study.circuits, shutoffs=shutoffs_on(["2019-01-02"], circuit))
    study = replace(study.with_ignitions(replace(study.incidents, frame=fires)), circuits=filed)
    replay = replay_of(study, network, reported_fires(study, network), plan)
    assert (replay.plan.fires, replay.plan.large_fires, replay.all.fires) == (2, 1, 3)
    assert replay.real == (1, 1, 50, 1, 0) and replay.fires["date"].tolist() == [last, last]
    scope = Scope.of(study, network)
    assert "about 2 of the 3 ignitions and 1 of the 1 fire of 10 acres" in replay_finding(
        replay, scope
    )
    squares = np.array(calendar(plan, replay, scope).data[0].z)
    assert np.isfinite(squares).sum() == 365 and np.nansum(squares) == plan.spent
    assert squares[last.month - 1, last.day - 1] == plan.by_day["customers"].iat[-1]


def test_days_are_named_in_runs():
    days = [date(2019, 10, day) for day in (8, 9, 10, 27, 31)] + [date(2019, 11, 1)]
    assert named_days(days, Period.year(2019)) == "8–10, 27, 31 Oct; 1 Nov"
    assert named_days(days[-1:], Period(days[0], date(2020, 1, 1))) == "1 Nov 2019"
