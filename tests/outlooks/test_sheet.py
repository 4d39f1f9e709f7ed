"""The morning sheet's sentences are true of the outlook, whatever it counts and wherever it is."""

import json
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import wildfire_engine as wf
from tests import made_up
from tests.stand_ins import distorted
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import credit
from wildfire_engine.figures.outlook_sheet import morning_sheet, on
from wildfire_engine.figures.risk import times
from wildfire_engine.outlooks.issued import keep, read_issued
from wildfire_engine.outlooks.outlook import fetch_outlook, outlook_of
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.territory import Territory

SMALL = f"--dataset demo --region {made_up.SMALL}"
MODEL, FRIDAY = ModelSettings(), date(2020, 8, 14)


@pytest.fixture(autouse=True)
def _a_summer_noon(set_clock):
    set_clock("2020-08-12T19:00")


def fetched(dataset=None, **settings):
    chosen = StudySettings("demo", made_up.SMALL, **settings)
    return fetch_outlook(Setup(chosen, dataset or load_dataset("demo")))


def sheet_of(outlook, where=None):
    return morning_sheet(outlook, MODEL, Territory.of(where))


def calm_but_for(*gale_days):
    """Make a forecast of calm, humid days, with a dry gale on those given."""

    def edit(name, values, dates, query):
        values = distorted(name, values)
        calm, gale = {"wind_ms": (2.0, 14.0), "rh_min": (45, 12)}.get(name, (values, values))
        forecast = np.where(dates.isin(pd.to_datetime(gale_days)), gale, calm)
        return forecast if query["path"] == "forecast" else values

    return edit


def test_a_quiet_week_is_told_plainly(provider):
    provider.edit = calm_but_for()
    sheet = sheet_of(fetched())
    assert sheet.standing_out == "No day stands out: none reaches 1.5× normal."
    assert {watch.reason for watch in sheet.places} == {"Its fire history and land, not the day"}
    assert "nothing to compare" in sheet.changes[0] and not sheet.beside
    assert [day.less_sure for day in sheet.days] == [False] * 5 + [True] * 2
    assert "1 minute ago, on 12 Aug 2020 at 12:00" in sheet.sources[0]
    assert "(demo)" in sheet.sources[1] and "ends on 31 Dec 2019, 7 months" in sheet.sources[1]


def test_a_gale_stands_out_with_its_reason_its_weather_and_what_it_changed(provider, set_clock):
    provider.edit = calm_but_for()
    keep(fetched(), MODEL)
    set_clock("2020-08-13T13:00")
    provider.edit = calm_but_for(FRIDAY)
    keep(outlook := fetched(), MODEL)
    sheet, rate = sheet_of(outlook), results.forecast(outlook.study, Calibrated()).rate
    ratio = rate[1].sum() / outlook.normal[1].sum()
    assert sheet.standing_out == f"Friday ({times(ratio)} normal) stands out."
    assert sheet.key_days == [FRIDAY]
    first = on(sheet.places, FRIDAY)[0]
    assert first.cell == rate[1].argmax() and "wind" in first.reason.lower()
    wind = outlook.study.marks.value("wind_ms", Period.of(FRIDAY))[0, first.cell]
    assert f"wind {wind:.1f}" in first.weather
    assert "recent fires" not in " ".join(watch.reason.lower() for watch in sheet.places)
    total, day, place = sheet.changes
    assert "outlook of 12 Aug at 12:00" in total and "6 days" in total and "have risen" in total
    assert "on Friday" in day and day.endswith(f"to {times(ratio)} normal.")
    assert first.place in place

    set_clock("2020-08-13T13:30")
    assert sheet_of(fetched()).changes == sheet.changes, "the same forecast again is no news"
    assert "ignitions expected" in sheet_of(outlook.of_size(10)).changes[0]


def test_twice_a_winter_normal_does_not_stand_out(provider, monkeypatch):
    provider.edit = calm_but_for(FRIDAY)
    normal = results.normal_rates(fetched().study)
    quiet_august = normal * np.where(np.arange(12) == 7, 1, 1000)[:, None]
    monkeypatch.setattr(results, "normal_rates", lambda _: quiet_august)
    sheet = sheet_of(fetched())
    assert sheet.standing_out.startswith("No day stands out: the risk is")
    assert sheet.standing_out.endswith("on Friday, but normal for August is low.")


def test_a_size_is_named_and_has_all_ignitions_beside_it(provider):
    every = fetched()
    large, ignitions = sheet_of(outlook_of(every.setup.of_size(10))), sheet_of(every)
    assert "fires of 10 acres or more" in large.headline and "ignitions" in large.beside
    assert [day.ignitions for day in large.days] == [day.expected for day in ignitions.days]
    assert all(0 < day.expected < day.ignitions / 2 for day in large.days)
    assert "Chance of any 10+ acre fires" in large.days_table()
    widths = [(day.weather_range[1] - day.weather_range[0]) / day.expected for day in large.days]
    assert widths[0] < 0.001 and (np.diff(widths) > 0).all()


def test_the_sizes_of_the_last_weeks_fires_do_not_shape_an_outlook(provider):
    demo, as_of = load_dataset("demo"), date(2019, 8, 1)

    def rates(grown_from):
        frame = demo.incidents.frame.copy()
        frame.loc[frame["time"] >= grown_from, ["size_class", "acres"]] = "D+", 5000.0
        outlook = fetched(replace(demo, incidents=Incidents(frame)), as_of=as_of, min_acres=10)
        return results.forecast(outlook.study, Calibrated()).rate

    assert len(made_up.small_study().fires(Period(date(2019, 7, 26), date(2019, 7, 31)))[0])
    np.testing.assert_array_equal(rates("2019-07-26"), as_it_was := rates("2030-01-01"))
    assert rates("2019-07-01").sum() > as_it_was.sum()


def test_a_kept_outlook_of_a_size_is_scored_on_those_fires_once_sized(
    provider, wildfire, set_clock, home
):
    save_dataset("record", load_dataset("demo"))
    study = f"--dataset record --region {made_up.SMALL}"
    large = made_up.small_study().of_size(10)
    first = large.incidents.days[-1].item()
    set_clock(f"{first}T15:00")
    wildfire(f"outlook {study} --min-acres 10")
    (path,) = home.glob("outlooks/issued/*/*.zip")
    assert json.loads(zipfile.ZipFile(path).read("manifest.json"))["version"] == 2
    assert (read_issued(path).min_acres, read_issued(path).cause) == (10, None)

    def observed(days_later, flags):
        set_clock(f"{Period.of(first, days_later + 1).end}T15:00")
        scored = wildfire(f"score-outlooks {study} {flags} --json")
        return [row["observed"] for row in scored["by_lead"]]

    assert observed(6, "--min-acres 10") == [] and observed(30, "") == []
    assert observed(9, "--min-acres 10") == large.counts(Period.of(first, 3)).sum(axis=1).tolist()


def test_a_kept_outlook_of_a_cause_is_scored_on_that_cause(provider, wildfire, set_clock):
    demo, study = load_dataset("demo"), made_up.small_study()
    causes = np.where(np.arange(len(demo.incidents)) % 2, "power line", "other human")
    fires = Incidents.of(demo.incidents.frame.assign(cause=causes))
    save_dataset("record", replace(demo, incidents=fires))
    flags = f"--dataset record --region {made_up.SMALL} --json"
    set_clock("2019-08-01T15:00")
    wildfire(f"outlook {flags} --days 14 --cause power-line")
    set_clock("2019-09-01T15:00")
    scored = wildfire(f"score-outlooks {flags} --cause power-line")["by_lead"]
    came = fires.within(Period.of(date(2019, 8, 1), 14))
    came = came.frame["cause"][study.grid.locate(came.lon, came.lat) >= 0]
    assert sum(row["observed"] for row in scored) == (came == "power line").sum() < len(came)
    assert wildfire(f"score-outlooks {flags}")["days_issued"] == 0


def test_a_territorys_outlook_is_its_part_of_the_regions(provider, wildfire, tmp_path):
    whole, study = wf.outlook("demo", region=made_up.SMALL), made_up.small_study()
    county = study.grid.places["county"].mode()[0]
    cells = np.flatnonzero(study.grid.places["county"] == county)
    part = wf.outlook("demo", region=made_up.SMALL, where=f"county={county}")
    pd.testing.assert_frame_equal(part, whole[whole["cell"].isin(cells)].reset_index(drop=True))
    told = wildfire(f"outlook {SMALL} --out map.svg --json --where", f"county={county}")
    assert told["expected"]["mean"] == pytest.approx(part["rate"].sum())
    assert {row["cell"] for row in told["places"] + told["places_by_day"]} <= set(cells)
    picture = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert county in picture and credit.ADDRESS in picture

    provider.asked.clear()
    assert "Atlantis" in wildfire(f"outlook {SMALL} --where county=Atlantis", status=2)
    assert not provider.asked


def test_the_credit_is_a_link_and_all_else_stays_text():
    linked = credit.as_html(f"<b> {credit.CREDIT}")
    assert linked.startswith('&lt;b&gt; Weather: <a href="https://open-meteo.com/"')
    assert credit.runs("CIMIS") == [("CIMIS", "")] and credit.with_address("CIMIS") == "CIMIS"
