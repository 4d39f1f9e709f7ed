"""An outlook comes out when the archive is down or has gaps, and no gap is paid for twice."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests import made_up
from tests.stand_ins import distorted, refusal
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.live import archive
from wildfire_engine.data.live.clock import Clock
from wildfire_engine.data.live.kept import days_known
from wildfire_engine.data.live.matching import matched_by_means
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.outlooks.outlook import fetch_outlook, last_outlook
from wildfire_engine.risk.calibrated.model import Calibrated

DOWN = refusal("Internal error", 500)
SETTINGS = StudySettings("demo", made_up.SMALL)


@pytest.fixture(autouse=True)
def _a_summer_noon(set_clock):
    set_clock("2021-08-12T19:00")


def outlook_of(dataset=None):
    return fetch_outlook(Setup(SETTINGS, dataset or load_dataset("demo")))


def total(outlook):
    return results.forecast(outlook.study, Calibrated()).rate.sum()


@pytest.fixture
def good_day(provider, monkeypatch):
    """Return the total when nothing is wrong, and start the provider again with nothing kept."""
    expected = total(outlook_of())
    monkeypatch.setenv("WILDFIRE_WEATHER_URL", f"{provider.url}/afresh/{id(provider)}")
    provider.asked.clear()
    provider.spent.clear()
    return expected


def null_before(day, models=("ecmwf_ifs",)):
    """Blank the forecast model before a day, and make the reanalysis calmer and cooler."""

    def edit(name, values, dates, query):
        values = distorted(name, values)
        if query["models"] == "era5_seamless":
            values = {"wind_ms": 0.6 * values, "tmax_c": values - 3}.get(name, values)
        lacking = query["path"] == "archive" and query["models"] in models
        return np.where((dates < day) & lacking, np.nan, values)

    return edit


def test_the_forecasts_own_past_days_stand_in_for_an_archive_that_is_down(
    provider, set_clock, waited
):
    outlook_of()
    set_clock("2021-09-20T19:00")
    provider.archive_fault = DOWN
    provider.asked.clear()
    without = outlook_of()
    assert [a["start_date"] for a in provider.asked if a["path"] == "forecast"] == ["2021-08-05"]
    assert sum(waited) == 13, "the archive is given up after one round of tries"
    assert not without.warnings and "archive failed" in " ".join(without.study.notes)
    provider.archive_fault = None
    assert total(without) == pytest.approx(total(outlook_of()))


def test_a_first_outlook_with_no_archive_is_matched_roughly_and_says_so(provider, good_day):
    provider.archive_fault = DOWN
    rough = outlook_of()
    assert total(rough) == pytest.approx(good_day, rel=0.2)
    assert "only roughly" in rough.warnings[0]
    assert last_outlook(rough.record).warnings == rough.warnings


def test_with_no_archive_and_no_weather_of_its_own_an_outlook_says_what_it_lacks(provider):
    provider.archive_fault = DOWN
    blind = outlook_of(replace(load_dataset("demo"), weather=None))
    assert "does not follow the forecast" in blind.warnings[0] and not blind.study.marks.weather


def test_a_replay_beyond_the_forecasts_reach_names_the_archives_failure(provider):
    provider.archive_fault = DOWN
    with pytest.raises(ServiceError, match="Internal error"):
        fetch_outlook(Setup.of(replace(SETTINGS, as_of=date(2019, 8, 1))))


@pytest.mark.parametrize("first_day", ["2020-01-01", "2021-01-01"])
def test_the_reanalysis_fills_null_years_and_a_retry_costs_nothing(
    provider, good_day, set_clock, first_day
):
    provider.edit = null_before(first_day)
    filled = outlook_of()
    assert total(filled) == pytest.approx(good_day, rel=0.03)
    assert not filled.warnings and "reanalysis stands in" in " ".join(filled.study.notes)
    provider.asked.clear()
    outlook_of()
    assert [asked["path"] for asked in provider.asked] == ["forecast"]
    set_clock("2021-08-13T19:00")
    outlook_of()
    assert min(asked["start_date"] for asked in provider.asked) == "2021-08-05"


def test_null_years_in_both_models_leave_the_months_that_there_are(provider, good_day):
    provider.edit = null_before("2021-01-01", ("ecmwf_ifs", "era5_seamless"))
    rough = outlook_of()
    assert total(rough) == pytest.approx(good_day, rel=0.2) and "roughly" in rough.warnings[0]


def test_a_reanalysis_with_nothing_to_match_it_to_is_a_warning(provider):
    provider.edit = null_before("2021-07-01")
    assert "no year in common" in outlook_of().warnings[0]


def test_a_gap_costs_little_to_find_and_is_looked_at_again_after_a_month(provider, set_clock):
    sites = Sites(
        provider.weather.lon[:24], provider.weather.lat[:24], Clock("America/Los_Angeles")
    )
    years = Period(date(2018, 1, 1), date(2019, 12, 31))
    provider.edit = null_before("2021-01-01", ("ecmwf_ifs", "era5_seamless"))

    def known():
        provider.spent.clear()
        return days_known(archive.past_weather(sites, years, date(2021, 8, 12)), years).sum()

    whole_price = 24 * 730 / 35
    assert known() == 0 and provider.calls < whole_price * 0.6
    set_clock("2021-09-10T19:00")
    assert (known(), provider.calls) == (0, 0)
    set_clock("2021-09-11T19:00")
    assert known() == 0 and 0 < provider.calls < whole_price / 5
    set_clock("2021-10-11T19:00")
    provider.edit = null_before("2017-01-01")
    assert known() == 730


def test_rough_matching_undoes_a_shift_and_a_factor_on_shared_days():
    own, months = load_dataset("demo").weather, Period.of(date(2019, 5, 1), 90)
    true = {name: own.during(name, months) for name in own.values}
    theirs = replace(own, period=months, values={n: distorted(n, v) for n, v in true.items()})
    ours = matched_by_means(theirs, theirs, own)
    for name in ("tmax_c", "wind_ms", "precip_mm"):
        np.testing.assert_allclose(ours.values[name], true[name], atol=1e-3)
