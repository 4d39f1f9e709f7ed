"""Change the fires from day d on and the weather after d: nothing up to d may move."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.made_up import MIDSUMMER, small_study
from wildfire_engine import results
from wildfire_engine.base.period import days_after
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.evaluation.policies import Budget, CostRatio, DynamicThreshold
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.risk.registry import MODELS

STEADY = ("climatology", "smoothed-climatology", "never")


def two_futures(day, weather_lag=0):
    dataset, rng = load_dataset("demo"), np.random.default_rng(0)
    after = dataset.weather.period.index(day) + 1 - weather_lag
    known = {name: values.copy() for name, values in dataset.weather.values.items()}
    for values in known.values():
        values[after - 2 : after] = np.nan  # a gap that only the future could bridge
    changed = {name: values.copy() for name, values in known.items()}
    for values in changed.values():
        values[after:] = rng.permutation(values[after:]) * 1.1
    frame = dataset.incidents.frame
    added = pd.DataFrame(
        {
            "time": pd.Timestamp(day) + pd.to_timedelta(np.arange(120), "D"),
            "lon": rng.uniform(-121.6, -120.3, 120),
            "lat": rng.uniform(38.4, 39.7, 120),
            "size_class": "D+",
            "utility": "Another",
        }
    )
    other = Incidents.of(
        pd.concat([frame[frame["time"] < pd.Timestamp(day)], Incidents.of(added).frame])
    )
    return [
        small_study(
            replace(dataset, incidents=fires, weather=replace(dataset.weather, values=values)),
            weather_lag=weather_lag,
        )
        for fires, values in ((dataset.incidents, known), (other, changed))
    ]


@pytest.fixture(scope="module", params=[date(2019, 1, 1), MIDSUMMER], ids=str)
def futures(request):
    return request.param, *two_futures(request.param)


@pytest.mark.parametrize("name", MODELS)
def test_forecasts_and_alerts(futures, name):
    day, *studies = futures
    model, stop = MODELS[name](), studies[0].test.index(day) + 1
    one, other = (results.forecast(study, model).rate for study in studies)
    np.testing.assert_array_equal(one[:stop], other[:stop])
    assert (one[stop:] != other[stop:]).any() == (name not in STEADY)
    assert results.dispersion(studies[0], model) == results.dispersion(studies[1], model)
    for policy in (DynamicThreshold(), DynamicThreshold(published=True), Budget(2), CostRatio(50)):
        first, second = (results.alerts(study, model, policy) for study in studies)
        np.testing.assert_array_equal(first.raised[:stop], second.raised[:stop])
        np.testing.assert_array_equal(first.threshold[:stop], second.threshold[:stop])


def test_with_a_lag_the_days_own_weather_is_not_seen():
    studies, model = two_futures(MIDSUMMER, weather_lag=1), MODELS["calibrated"]()
    stop = studies[0].test.index(days_after(MIDSUMMER, 1))
    one, other = (model.fit(study).forecast(study).rate for study in studies)
    np.testing.assert_array_equal(one[:stop], other[:stop])
    assert (one[stop] != other[stop]).all()


@pytest.mark.parametrize("method", ["eraps", "sraps"])
def test_size_sets(method):
    one, other = (
        results.size_forecast(s, SizeModel(method, batch_size=1)) for s in two_futures(MIDSUMMER)
    )
    before = int((one.fires["time"] < pd.Timestamp(MIDSUMMER)).sum())
    assert before > 5
    np.testing.assert_array_equal(one.pooled_levels[:before], other.pooled_levels[:before])
    np.testing.assert_array_equal(one.class_levels[:before], other.class_levels[:before])


def test_the_chance_of_a_large_fire(futures):
    day, *studies = futures
    stop = studies[0].test.index(day) + 1
    one, other = (results.large_fire_chance(study) for study in studies)
    np.testing.assert_array_equal(one[:stop], other[:stop])
    assert other[stop + 100 :].mean() > 2 * one[stop + 100 :].mean()  # it learns from the sizes
