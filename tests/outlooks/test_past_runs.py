"""Past forecasts, from the stand-in. Its runs are made up, so no score here measures skill."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from tests import made_up
from tests.stand_ins import distorted, refusal
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import budget, open_meteo, single_runs
from wildfire_engine.data.live.clock import Clock
from wildfire_engine.data.live.kept import days_known
from wildfire_engine.data.live.sites import Sites

EIGHT_YEARS = timedelta(days=2922)
SCORE = f"score-outlooks --dataset later --region {made_up.SMALL} --json --past-runs"


def moved(period):
    return Period(period.start + EIGHT_YEARS, period.end + EIGHT_YEARS)


@pytest.fixture
def later(provider, set_clock):
    """Save the demo as it would be eight years on, when there are past runs."""
    demo = load_dataset("demo")
    fires = Incidents(demo.incidents.frame.assign(time=lambda f: f["time"] + EIGHT_YEARS))
    provider.weather = replace(demo.weather, period=moved(demo.weather.period))
    record = replace(demo, incidents=fires, span=moved(demo.span), weather=provider.weather)
    save_dataset("later", record)
    set_clock("2028-02-01T19:00")
    return record


def runs_asked(provider):
    return [asked["run"] for asked in provider.asked if "run" in asked]


@pytest.mark.parametrize(
    ("zone", "offset", "run", "days"),
    [
        ("America/Los_Angeles", -8, "2024-07-01T00:00", 9),
        ("Europe/Lisbon", 0, "2024-06-30T12:00", 9),
        ("Australia/Sydney", 10, "2024-06-30T12:00", 9),
    ],
)
def test_a_runs_hours_become_the_regions_own_days(provider, set_clock, zone, offset, run, days):
    set_clock("2025-01-01T00:00")
    provider.utc_offset, week = offset, Period.of(date(2024, 7, 1), days)
    sites = Sites(provider.weather.lon[:3], provider.weather.lat[:3], Clock(zone))
    made = single_runs.fetch(sites, week.start)
    assert runs_asked(provider) == [run] and days_known(made, made.period).sum() == days
    daily = open_meteo.daily(open_meteo.ARCHIVE, open_meteo.IFS, sites, week)
    for name, values in daily.values.items():
        np.testing.assert_allclose(made.during(name, week), values, atol=0.002)


def test_each_lead_is_scored_on_the_weather_that_was_forecast_for_it(provider, later, wildfire):
    def gale_foreseen_three_days_ahead(name, values, dates, query):
        wrong = "run" in query and dates == pd.Timestamp(query["run"]) + pd.Timedelta(days=3)
        return distorted(name, values) * np.where(wrong & (name == "wind_ms"), 3, 1)

    provider.edit, provider.missing_runs = gale_foreseen_three_days_ahead, {"2027-08-02T00:00"}
    scored = wildfire(SCORE, "2027-08-01:2027-08-03")
    leads = pd.DataFrame(scored["by_lead"])
    assert leads["lead_days"].tolist() == list(range(9)) and set(leads["outlooks"]) == {2}
    assert "no forecast for 1 day" in scored["notes"][-1]
    daily = made_up.small_study().counts(Period.of(date(2019, 8, 1), 11)).sum(axis=1)
    assert leads["observed"].tolist() == (daily[:9] + daily[2:]).tolist()
    expected = leads["expected"]
    assert expected[3] > 2 * expected.drop(3).median()

    provider.asked.clear()
    after = later.incidents.days >= np.datetime64("2027-08-03")
    save_dataset("later", replace(later, incidents=later.incidents.where(~after)), overwrite=True)
    unseen = pd.DataFrame(wildfire(SCORE, "2027-08-01:2027-08-03")["by_lead"])
    np.testing.assert_allclose(unseen["expected"], expected)
    assert runs_asked(provider) == ["2027-08-02T00:00"] and len(provider.asked) == 1


def test_the_runs_stay_within_the_allowance_and_a_limit_keeps_what_came(
    provider, later, wildfire, monkeypatch
):
    monkeypatch.setenv("WILDFIRE_WEATHER_LIMIT", "600")
    provider.limit, answer = 600, provider.answer
    provider.answer = lambda q: refusal("hourly") if q.get("run", "") > "2027-08-02" else answer(q)
    stopped = wildfire(SCORE, "2027-08-01:2027-08-20")
    assert stopped["days_issued"] == 1 and "hourly limit" in stopped["notes"][-1]
    provider.answer, sites = answer, len(provider.asked[-1]["latitude"].split(","))
    monkeypatch.setattr(budget, "HOURLY_CALLS", 2 * sites)
    provider.asked.clear()
    resumed = wildfire(SCORE, "2027-08-01:2027-08-20")
    assert runs_asked(provider) == ["2027-08-02T00:00", "2027-08-20T00:00"]
    assert "paid for 2 of the 19" in resumed["notes"][-1] and provider.refused == 0


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        ("2024-07-01", "START:END"),
        ("2024-07-01:soon", "not a date"),
        ("2024-07-02:2024-07-01", "before it starts"),
        ("2019-07-01:2019-07-31", "from 14 Mar 2024 on"),
        ("2024-07-01:2024-07-31", "known up to 31 Dec 2019"),
    ],
)
def test_days_that_cannot_be_scored_are_refused_before_sending(provider, wildfire, days, cause):
    assert cause in wildfire("score-outlooks --dataset demo --past-runs", days, status=2)
    assert not provider.asked
