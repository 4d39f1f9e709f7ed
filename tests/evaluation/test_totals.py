from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.made_up import with_events
from wildfire_engine import WildfireError, open_study, results, totals
from wildfire_engine.evaluation.totals import dispersion_of, ranges_held, totals_of
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.counts import (
    SPELL_DAYS,
    Dispersion,
    Groups,
    districts,
    exposure_to_errors,
    quantile,
)
from wildfire_engine.risk.model import Forecast
from wildfire_engine.whatif.scenario import Area, Scenario


@pytest.mark.parametrize("level", [0.005, 0.05, 0.95])
def test_quantiles_are_scipys(level):
    mean = np.array([1e-9, 0.3, 4.0, 560.0, 1e5])
    np.testing.assert_array_equal(quantile(level, mean, 0 * mean), stats.poisson.ppf(level, mean))
    np.testing.assert_array_equal(
        quantile(level, mean, mean**2 / 4), stats.nbinom.ppf(level, 4, 4 / (4 + mean))
    )


def test_each_errors_variance_by_summing_over_pairs_of_cell_days(small):
    rate, area = np.random.default_rng(0).random((9, 36)), np.arange(36) % 3 - 1
    found = exposure_to_errors(small.grid, rate, Groups(np.array([0, 4]), area))[1, 1]
    day, cell = np.nonzero((np.arange(9) >= 4)[:, None] & (area == 1))
    apart, district = np.abs(day[:, None] - day), districts(small.grid)[cell]
    near = district[:, None] == district
    shared = [apart == 0, np.exp(-apart / SPELL_DAYS), apart >= 0, near & (apart == 0), near]
    shared.append(cell[:, None] == cell)
    assert found == pytest.approx([rate[day, cell] @ both @ rate[day, cell] for both in shared])


def test_ranges_hold_where_a_places_level_is_wrong_all_year():
    study, rng = open_study("demo"), np.random.default_rng(0)
    rate = np.full((365, len(study.grid)), 0.01, np.float32)
    forecast, district = Forecast(study.test, rate), districts(study.grid)

    def a_year():
        level = rng.gamma(1 / 0.15, 0.15, district.max() + 1)[district]
        counts = rng.poisson(rate * level)
        day, cell = (np.repeat(index, counts[counts > 0]) for index in counts.nonzero())
        return with_events(study, day + len(study.train) + 0.5, cell)

    learnt, years = dispersion_of(a_year(), forecast), [a_year() for _ in range(8)]

    def coverage(dispersion):
        tables = [totals_of(year, forecast, dispersion, "county") for year in years]
        return np.divide(*ranges_held(pd.concat(tables)))

    assert 0.86 <= coverage(learnt) <= 0.95
    day_by_day = Dispersion((learnt.errors[0], 0, 0, learnt.errors[3], 0, 0))
    assert coverage(day_by_day) < 0.7


@pytest.mark.parametrize(("by", "rows"), [("month", 12), ("week", 53), ("day", 365), ("all", 1)])
def test_totals_add_up_to_the_forecast_and_the_record(small, by, rows):
    table = totals(small, by=by)
    assert (list(table), len(table)) == (["name", "expected", "low", "high", "observed"], rows)
    assert table["expected"].sum() == pytest.approx(
        results.forecast(small, Calibrated()).rate.sum()
    )
    assert table["observed"].sum() == small.counts(small.test).sum()
    narrow = totals(small, by=by, confidence_level=0.5)
    assert (table["low"] <= narrow["low"]).all()
    assert (table["high"] - narrow["high"]).min() >= 0 < (table["high"] - narrow["high"]).max()


def test_what_if_gives_a_county_the_same_range(small):
    row = totals(small, by="county").set_index("name").loc["Placer County"]
    due, _ = results.effect(
        small, Calibrated(), Scenario(area=Area("county", ("Placer",)))
    ).ignitions
    assert [due.mean, due.low, due.high] == pytest.approx(row[:3].tolist())


def test_nothing_is_observed_beyond_the_record(small):
    study = replace(small, reported_until=date(2019, 3, 20))
    assert totals(study, by="month")["observed"].notna().tolist() == [True] * 2 + [False] * 10
    assert totals(study, by="county")["observed"].isna().all()


def test_mistakes_are_named(small):
    with pytest.raises(WildfireError, match="not by 'year'"):
        totals(small, by="year")
    with pytest.raises(WildfireError, match="between 0 and 1"):
        totals(small, confidence_level=90)
