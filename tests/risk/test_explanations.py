import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import wildfire_engine as wf
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.figures.explanation import waterfall
from wildfire_engine.risk.calibrated.explain import (
    LIGHTNING,
    PLACE,
    RECENT_FIRES,
    SIZE,
    Explanation,
    explain,
)
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.counted import Counted

DAY = date(2019, 7, 20)


@pytest.fixture(scope="module")
def demo():
    return wf.open_study("demo")


def read_off(explanation):
    """Return the first bar's chance, the factors and the last bar's chance, as printed."""
    first, *factors, last = map(float, re.findall(r">×?([\d.]+)%?<", waterfall(explanation)))
    return first, factors, last


def test_the_bars_multiply_to_the_chance_where_it_is_far_from_the_rate():
    found = Explanation(0.002, {PLACE: 40.0, "Wind": 20.0})
    first, factors, last = read_off(found)
    assert (first, factors, last) == (0.2, [40, 20, 0.5], 80)  # 1 − exp(−1.6) is 0.798
    assert "From 1.60 expected to a chance" in waterfall(found)


@pytest.mark.parametrize("acres", [None, 10, 100])
@pytest.mark.parametrize("days", [1, 40])
def test_an_explanation_gives_the_forecast_of_the_fires_counted(demo, acres, days):
    study, period, cells = demo.of_size(acres), Period.of(DAY, days), [3, 200]
    rates = results.fitted(study, Calibrated()).forecast(study, period).rate.mean(axis=0)[cells]
    for found, rate in zip(results.explanations(study, period, cells), rates, strict=True):
        assert found.rate == pytest.approx(rate, rel=1e-4)
        first, factors, last = read_off(found)
        assert first * np.prod(factors) == pytest.approx(last, rel=0.1)
        assert (f"Chance of reaching {acres} acres" in waterfall(found)) == bool(acres)
        assert found.condensed().rate == pytest.approx(found.rate)


def test_lightning_has_a_row_that_completes_the_whole(small):
    other = results.calibrated(small)
    fitted = replace(other, lightning=replace(other, mu=other.mu[::-1].copy()))
    (found,) = explain(fitted, small, Period.of(DAY), [7])
    assert LIGHTNING in found.factors
    assert found.rate == pytest.approx(fitted.forecast(small, Period.of(DAY)).rate[0, 7], rel=1e-4)


def test_the_chance_of_a_size_is_a_reason_only_against_the_usual_one():
    found = Explanation(0.002, {SIZE: 0.12}, Counted(10), usual_share=0.04)
    assert found.drivers() == ["a high chance of spreading (×3.0)"]
    assert found.drivers(raising=False) == []


def test_slight_factors_are_joined_under_their_own_names():
    found = Explanation(1.0, {PLACE: 3.0, "Heat": 1.02, "Wind": 0.9, "Rain": 1.05}).condensed()
    assert found.named == {
        "Local fire history and land": 3,
        "Light wind, lack of rain and 1 more": pytest.approx(1.02 * 0.9 * 1.05),
    }


def test_weather_that_nobody_measured_is_no_reason(small):
    marks, period = small.marks, Period.of(DAY, 3)
    blind = replace(small, marks=replace(marks, measured=np.zeros_like(marks.measured)))
    fitted = results.calibrated(small)
    (found,) = explain(fitted, blind, period, [7])
    assert set(found.steps) <= {
        "Local fire history and land",
        "Time of year",
        "Recent fires nearby",
        "Fewer fires lately than expected",
        *(name for name in found.steps if name.endswith("to a chance")),
    }
    assert found.rate == pytest.approx(fitted.forecast(blind, period).rate[:, 7].mean(), rel=1e-4)


def test_recent_fires_are_no_reason_long_after_the_last_one(small):
    cells, period = range(len(small.grid)), Period.of(DAY, 5)
    stale, live = (results.explanations(s, period, cells) for s in (small.as_outlook(), small))
    assert [found.factors[RECENT_FIRES] for found in stale] == pytest.approx([1] * len(cells))
    assert max(abs(found.factors[RECENT_FIRES] - 1) for found in live) > 0.02
