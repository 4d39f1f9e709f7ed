from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.made_up import MIDSUMMER
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.units import METRIC
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.policies import Budget, DynamicThreshold
from wildfire_engine.figures import threshold, trajectory
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.model import Forecast

YEAR = Period.year(2019)


def table_of(study, like=None):
    like = like or study
    alerts = results.alerts(like, Calibrated(), Budget(1))
    return trajectory.trajectory_table(study, results.forecast(like, Calibrated()), alerts, 7)


def test_normals_are_not_drawn_as_readings(small):
    marks, gap = small.marks, Period.of(MIDSUMMER, 10)
    assert trajectory.weather_note(small, table_of(small)) == ""

    wind = marks.weather["wind_ms"].copy()
    wind[marks.period.rows(gap)] = marks.normal("wind_ms", gap)
    gappy = replace(small, marks=replace(marks, weather={**marks.weather, "wind_ms": wind}))
    table = table_of(gappy, small)
    assert table["date"][table["wind_ms"].isna()].tolist() == gap.dates.tolist()
    assert trajectory.weather_note(gappy, table).startswith("No mean wind was measured here on 10")

    blind = replace(small, marks=replace(marks, measured=np.zeros_like(marks.measured)))
    table = table_of(blind, small)
    assert {trace.yaxis for trace in trajectory.trajectory_chart(blind, table, METRIC).data} == {
        None
    }
    assert trajectory.weather_note(blind, table).startswith("No weather was measured here on these")


def test_the_words_follow_the_size_and_an_outlook(small):
    large, ahead = small.of_size(10), small.as_outlook()
    assert "a fire of 10 acres or more" in trajectory.trajectory_finding(large, "", table_of(large))
    assert "false alarm" not in trajectory.trajectory_finding(ahead, "", table_of(ahead, small))


@pytest.fixture
def by_hand():
    """Make three cells: one is flat, one jumps once in March, and one twice in October."""
    level = np.full((365, 3), 0.01, np.float32)
    level[70:, 1] = level[280:285, 2] = 0.03
    return Alerts(YEAR, np.zeros(level.shape, bool), level, "")


def test_it_finds_the_cell_and_stretch_where_the_threshold_moves(by_hand):
    assert threshold.busiest_cell(by_hand, np.array([True, True, True])) == 2
    assert threshold.busiest_cell(by_hand, np.array([True, True, False])) == 1
    assert threshold.busiest_cell(by_hand, np.array([True, False, False])) is None
    stretch = threshold.busiest_stretch(by_hand, 2)
    assert stretch.start < date(2019, 9, 8) < date(2019, 11, 13) < stretch.end
    assert threshold.busiest_stretch(by_hand, 0) is None


@pytest.mark.parametrize(
    ("rate", "policy", "cell", "words"),
    [
        (0.001, DynamicThreshold(), 0, "the risk never reached it"),
        (0.02, DynamicThreshold(), 0, "held back every alert"),
        (0.02, DynamicThreshold(), 2, "moved on 2 days"),
        (0.02, Budget(), 0, "one level for every cell and day"),
    ],
)
def test_it_says_why_a_threshold_is_flat(small, by_hand, rate, policy, cell, words):
    forecast = Forecast(YEAR, np.full((365, 3), rate))
    assert words in threshold.threshold_note(small, forecast, by_hand, policy, cell)
