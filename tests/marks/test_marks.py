from datetime import date

import numpy as np
import pandas as pd
import pytest

from wildfire_engine.base.period import YEAR_DAYS, Period
from wildfire_engine.marks import indices
from wildfire_engine.marks.encoding import Encoding
from wildfire_engine.marks.gaps import bridge_by_spline, carry_forward
from wildfire_engine.marks.seasons import SEASONS, day_of_year, learn_normals, normal_on, season_of


def test_fosberg_is_100_for_dry_fuel_in_a_30_mph_wind_and_as_worked_by_hand():
    assert indices.fosberg(*np.array([[30.0], [0.0], [13.4112]]))[0] == pytest.approx(100, abs=0.3)
    # 86 °F and 20% give 4.158% moisture, so a damping of 0.7503, at 10 mph.
    assert indices.fosberg(*np.array([[30.0], [20.0], [4.4704]]))[0] == pytest.approx(
        25.12, abs=0.01
    )


def test_vapour_deficit_against_the_steam_table():
    assert indices.vapour_deficit(np.array(30.0), np.array(25.0)) == pytest.approx(
        0.75 * 4.246, rel=0.002
    )


def test_short_gaps_are_bridged_exactly_on_a_quintic_and_long_ones_left():
    truth = (np.linspace(-1, 1, 40) ** 5)[:, None]
    values = truth.copy()
    values[10:13] = values[25:29] = np.nan
    bridge_by_spline(values)
    np.testing.assert_allclose(values[:25], truth[:25], atol=1e-9)
    assert np.isnan(values[25:29]).all()


def test_the_past_is_carried_three_days():
    values = np.c_[[1.0, np.nan, np.nan, np.nan, np.nan, 2.0]]
    carry_forward(values)
    np.testing.assert_array_equal(values[:, 0], [1, 1, 1, 1, np.nan, 2])


def test_seasons_turn_over_south_of_the_equator():
    assert [SEASONS[s] for s in season_of(np.array([15, 15, 110]), np.array([40, -33, -33]))] == [
        "Winter",
        "Summer",
        "Autumn",
    ]


def test_normals_recover_a_yearly_cycle():
    day = day_of_year(Period(date(2015, 1, 1), date(2018, 12, 31)))
    cycle = 20 - 8 * np.cos(2 * np.pi * day / YEAR_DAYS)
    np.testing.assert_allclose(normal_on(learn_normals(cycle, day), day), cycle, atol=0.05)


@pytest.mark.parametrize("days", [1, 3, 7, 30])
def test_running_sums_are_pandas_rolling_sums(small, days):
    rain = pd.DataFrame(small.marks.value("precip_mm", small.test.with_lead(40)))
    found = small.marks.running_sum("precip_mm", small.test, days)
    np.testing.assert_allclose(found, rain.rolling(days).sum()[40:], atol=1e-3)


def test_the_papers_encoding_is_one_hot_and_scaled_on_training_days(small):
    encoding = Encoding.learn(small.marks, small.train)
    table = pd.DataFrame(
        encoding.over(small.marks, small.train), columns=encoding.columns(small.marks)["name"]
    )
    for mark in ("season", "tier", "land_cover"):
        assert (table.filter(like=f"{mark}=").sum(axis=1) == 1).all()
    scaled = table[["tmax_c", "rh_min", "wind_ms", "precip_mm", "fosberg"]]
    np.testing.assert_allclose([scaled.min(), scaled.max() - 1], 0, atol=1e-6)
