import os
import socket
import subprocess
import sys
from dataclasses import replace
from datetime import date

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import wildfire_engine as wf
from tests import made_up
from tests.stand_ins import STALL, distorted, refusal
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.outlooks.outlook import fetch_outlook
from wildfire_engine.risk.calibrated.model import Calibrated

SMALL = f"--dataset demo --region {made_up.SMALL}"
NOON = "2020-08-12T19:00"
AS_OF = date(2019, 8, 1)
COLUMNS = ["date", "cell", "lon", "lat", "rate", "probability", "normal"]


def outlook_of(dataset=None, **settings):
    chosen = StudySettings("demo", made_up.SMALL, **settings)
    return fetch_outlook(Setup(chosen, dataset or load_dataset("demo")))


def rates(outlook):
    """Fit and forecast afresh, since the store takes the absence of look-ahead on trust."""
    return Calibrated().fit(outlook.study).forecast(outlook.study).rate


@pytest.fixture
def unplug(monkeypatch):
    """Give a function that points the client at a port of this test's on which nothing listens."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        yield lambda: monkeypatch.setenv("WILDFIRE_WEATHER_URL", url)


def test_the_command_and_the_api_give_the_same_days(provider, wildfire, set_clock):
    set_clock(NOON)
    result = wildfire(f"outlook {SMALL} --days 14 --out week.csv --json")
    table = pd.read_csv("week.csv", parse_dates=["date"])
    assert list(table) == [*COLUMNS, "data"] and set(table["data"]) == {"simulated"}
    assert list(table["date"].unique()) == list(pd.date_range("2020-08-12", periods=14))
    assert (result["train_end"], result["stale"], result["replay"]) == ("2019-12-31", False, False)
    assert "ends on 31 Dec 2019" in result["notes"][0] and "Open-Meteo" in result["credits"][-1]
    assert sum(day["expected"] for day in result["days"]) == pytest.approx(table["rate"].sum())
    same = wf.outlook("demo", region=made_up.SMALL, days=14)
    np.testing.assert_allclose(same[COLUMNS[1:]], table[COLUMNS[1:]])
    assert 0.5 < table["probability"].sum() / table["normal"].sum() < 2
    wildfire(f"outlook {SMALL} --days 1 --out day.gpkg")
    assert len(gpd.read_file("day.gpkg")) == 36


def test_the_default_models_causes_are_not_lent_to_another(provider, wildfire):
    def raised(model):
        result = wildfire(f"outlook {SMALL} --as-of {AS_OF} --days 14 --model {model} --json")
        return [place["cause"] for place in result["places"] if place["times_normal"] > 1.2]

    assert any(raised("calibrated"))
    assert set(raised("index-climatology")) == {""}


def test_a_distorted_provider_gives_the_stations_own_total(provider):
    demo, week = load_dataset("demo"), Period.of(AS_OF, 7)
    settings = StudySettings("demo", made_up.SMALL, start=week.start, end=week.end)
    stations = results.forecast(Setup(settings, demo).study, Calibrated()).rate.sum()
    assert rates(outlook_of(as_of=AS_OF)).sum() == pytest.approx(stations, rel=0.15)
    raw = {name: values.copy() for name, values in demo.weather.values.items()}
    for name, values in raw.items():
        rows = demo.weather.period.rows(week)
        values[rows] = distorted(name, values[rows])
    unmatched = Setup(settings, replace(demo, weather=replace(demo.weather, values=raw))).study
    assert results.forecast(unmatched, Calibrated()).rate.sum() > 1.15 * stations


def test_californias_first_outlook_is_true_to_its_stations_within_the_free_limit(
    provider, waited, monkeypatch, data_dir
):
    monkeypatch.delenv("WILDFIRE_WEATHER_LIMIT")
    provider.weather, provider.limit = load_dataset("california-2021").weather, 600
    with pytest.warns(UserWarning, match="replay of 24 Oct 2019"):
        replay = wf.outlook(as_of="2019-10-24")
    stations = wf.forecast(wf.open_study("california-2021", start="2019-10-24", end="2019-10-30"))
    assert replay["rate"].sum() == pytest.approx(stations["rate"].sum(), rel=0.15)
    assert 40 <= len(provider.asked[0]["latitude"].split(",")) <= 70
    assert provider.refused == 0 and 60 < sum(waited) <= 122
    assert {asked["path"] for asked in provider.asked} == {"archive"}


@pytest.mark.parametrize("stated_end", [True, False])
def test_nothing_from_the_first_day_on_shapes_an_outlook(provider, monkeypatch, stated_end):
    whole = load_dataset("demo") if stated_end else replace(load_dataset("demo"), span=None)
    expected = rates(outlook_of(whole, as_of=AS_OF))
    before = Period(whole.weather.period.start, date(2019, 7, 31))
    known = {name: whole.weather.during(name, before) for name in whole.weather.values}
    cut = replace(
        whole,
        incidents=whole.incidents.within(before),
        weather=replace(whole.weather, period=before, values=known),
    )
    provider.edit = lambda name, values, dates, _: (
        distorted(name, values) * (1 - 0.5 * (dates > "2019-08-07"))
    )
    monkeypatch.setenv("WILDFIRE_WEATHER_URL", f"{provider.url}/afresh/{stated_end}")
    np.testing.assert_array_equal(rates(outlook_of(cut, as_of=AS_OF)), expected)


def test_a_record_without_weather_is_trained_on_the_providers(provider, set_clock):
    set_clock(NOON)
    study = outlook_of(replace(load_dataset("demo"), weather=None)).study
    assert study.marks.measured[study.marks.period.rows(study.train)].all()
    effects = results.calibrated(study).terms.groupby("driver")["gamma"].sum()
    assert effects["Wind"] + effects["Dry wind"] > 0.1
    assert "trained on Open-Meteo's weather" in " ".join(study.notes)


def test_a_column_that_has_no_forecast_is_left_out_and_named(provider, set_clock):
    set_clock(NOON)
    demo = load_dataset("demo")
    values = {**demo.weather.values, "erc": demo.weather.values["tmax_c"]}
    study = outlook_of(replace(demo, weather=replace(demo.weather, values=values))).study
    assert "erc" not in study.marks.weather and "Energy release" in " ".join(study.notes)


def test_fires_that_are_only_expected_excite_the_days_after_a_gap(provider, set_clock):
    set_clock(NOON)
    study = outlook_of().study
    assert results.calibrated(study).history.during(study.test)[1].min() > 0


def test_the_day_changes_at_the_regions_midnight_and_only_new_days_are_fetched(provider, set_clock):
    set_clock("2020-08-13T06:59")
    eve = outlook_of()
    provider.asked.clear()
    set_clock("2020-08-13T07:01")
    morning = outlook_of()
    assert (eve.period.start, morning.period.start) == (date(2020, 8, 12), date(2020, 8, 13))
    assert eve.is_stale and not morning.is_stale
    assert [(a["path"], a["start_date"], a["end_date"]) for a in provider.asked] == [
        ("archive", "2020-08-05", "2020-08-05"),
        ("forecast", "2020-08-06", "2020-08-26"),
    ]
    assert eve.study.training_digest == morning.study.training_digest


def test_days_without_a_forecast_are_left_off_not_filled(provider, wildfire, set_clock):
    def nulls_from(day):
        provider.edit = lambda name, values, dates, _: np.where(
            (dates >= day) & (name == "rh_min"), np.nan, distorted(name, values)
        )

    set_clock(NOON)
    nulls_from("2020-08-12")
    assert "no weather for 12 Aug 2020" in wildfire(f"outlook {SMALL}", status=2)
    nulls_from("2020-08-16")
    result = wildfire(f"outlook {SMALL} --json")
    assert result["end"] == "2020-08-15" and "4 of the 7 days" in result["notes"][0]


def test_with_no_network_the_last_outlook_is_shown_with_its_age(
    provider, wildfire, set_clock, unplug
):
    set_clock(NOON)
    first = wildfire(f"outlook {SMALL} --json")
    provider.script = [refusal("daily")]
    assert "daily limit is used up" in wildfire(f"outlook {SMALL}")
    unplug()
    set_clock("2020-08-15T19:00")
    last = wildfire(f"outlook {SMALL} --json")
    assert (last["stale"], last["age_hours"], last["days"]) == (True, 72, first["days"])
    assert "3 days old" in last["notes"][0] and "could not be reached" in last["notes"][0]
    with pytest.warns(UserWarning, match="last outlook"):
        assert wf.outlook("demo", region=made_up.SMALL).attrs["stale"]
    assert "no earlier outlook" in wildfire(f"outlook {SMALL} --as-of 2020-08-14", status=2)


def test_with_no_network_and_no_last_outlook_there_is_one_message(wildfire, unplug, tmp_path):
    unplug()
    (message,) = wildfire(f"outlook {SMALL} --out week.csv", status=2).splitlines()
    assert "could not be reached" in message and not (tmp_path / "week.csv").exists()


def test_a_killed_fetch_resumes_without_asking_twice(provider, wildfire, tmp_path):
    provider.script = [None, STALL]
    command = [sys.executable, "-m", "wildfire_engine", "outlook", *SMALL.split()]
    with subprocess.Popen(command, env=os.environ, cwd=tmp_path) as process:
        stalled = provider.stalling.wait(120)
        process.kill()
    assert stalled
    assert len(wildfire(f"outlook {SMALL} --json")["days"]) == 7
    arrived, lost, *resumed = provider.asked
    assert resumed[0] == lost and arrived not in resumed


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("outlook --days 15", "1 to 14 days"),
        ("outlook --days 0", "1 to 14 days"),
        ("outlook --as-of 2190-01-01", "today is"),
        ("outlook --as-of 0001-01-01", "between 1800"),
        ("outlook --as-of 2001-01-01", "no fire before"),
        ("outlook --as-of 2014-01-20", "too short"),
        ("outlook --as-of soon", "not a date"),
        ("outlook --start 2019-01-01", "--as-of and --days"),
        ("outlook --model psychic", "psychic"),
        ("outlook --out week.xls", "must end in"),
        ("report --days 3", "Add --outlook"),
    ],
)
def test_a_mistake_is_named_before_anything_is_sent(provider, wildfire, line, cause):
    assert cause in wildfire(f"{line} {SMALL}", status=2)
    assert not provider.asked


def test_what_if_and_the_briefing_work_on_the_outlook(provider, wildfire, set_clock, tmp_path):
    set_clock(NOON)
    expected = wildfire(f"outlook {SMALL} --json")["expected"]["mean"]
    windier = wildfire(f"what-if {SMALL} --outlook --scale wind_ms=1.5 --json")["ignitions"]
    assert windier["before"]["mean"] == pytest.approx(expected, rel=1e-4)
    assert windier["after"]["mean"] > 1.2 * expected
    wildfire(f"report {SMALL} --outlook")
    page = (tmp_path / "briefing.html").read_text(encoding="utf-8")
    for words in ("18 Aug 2020", "Open-Meteo.com", "lead time", "--outlook --as-of=2020-08-12"):
        assert words in page
