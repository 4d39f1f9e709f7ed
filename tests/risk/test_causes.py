"""Lightning, holidays, the years before the weather, and the calendars that a model must beat."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import wildfire_engine as wf
from tests.made_up import small_study
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.evaluation.largest import largest_fires
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import Forecast
from wildfire_engine.risk.smoothed import SmoothedClimatology

YEARS = Period(date(2014, 1, 1), date(2019, 12, 31))


def drawn(study, rate, period=YEARS, seed=0, **columns):
    """Draw Poisson fires at the centres of cells, from a rate of days × cells."""
    rate = np.broadcast_to(rate, (len(period), len(study.grid)))
    counts = np.random.default_rng(seed).poisson(rate)
    day, cell = (index.repeat(counts[counts > 0]) for index in counts.nonzero())
    place = {"lon": study.grid.lon[cell], "lat": study.grid.lat[cell]}
    return pd.DataFrame({"time": period.dates[day], **place, **columns})


def record(*frames, **changes):
    return replace(load_dataset("demo"), incidents=Incidents.of(pd.concat(frames)), **changes)


@pytest.fixture(scope="module")
def mixed(small):
    wet = small.marks.value("precip_mm", YEARS).mean(axis=1, keepdims=True) > 1
    fourth = ((YEARS.dates.month == 7) & (YEARS.dates.day == 4))[:, None]
    return record(
        drawn(small, np.where(wet, 0.1, 0.001), cause="lightning"),
        drawn(small, np.where(wet, 0.004, 0.03) * (1 + 9 * fourth), seed=1, cause="other human"),
    )


def test_showers_raise_lightning_and_the_parts_add_up(mixed):
    study = small_study(mixed)
    fit = results.calibrated(study)
    total, lightning = (
        results.forecast(study, Calibrated()).rate,
        fit.lightning.rates(study, study.test),
    )
    others = replace(fit, lightning=None).rates(study, study.test)
    np.testing.assert_allclose(total, others + lightning, rtol=1e-5)
    wet = study.marks.value("precip_mm", study.test).mean(axis=1) > 1
    assert lightning[wet].mean() > 8 * lightning[~wet].mean()
    assert others[wet].mean() < others[~wet].mean()
    fourth = study.test.index(date(2019, 7, 4))
    assert others[fourth].sum() > 3 * others[fourth - 2].sum()


def test_a_cause_narrows_the_study(mixed):
    study = small_study(mixed, cause="lightning")
    assert len(study.incidents) == (mixed.incidents.frame["cause"] == "lightning").sum()
    assert study.of_size(10).counted.many == "fires of 10 acres or more from lightning"
    assert results.verdict(study, Calibrated()).bits > 0.5
    with pytest.raises(wf.WildfireError, match=r"has the cause 'power line'.* lightning"):
        small_study(mixed, cause="power line")
    with pytest.raises(wf.WildfireError, match="no cause 'arson'"):
        wf.open_study("demo", cause="arson")


def test_years_before_the_weather_teach_places_and_leave_its_effects_alone(small):
    early, dataset = Period(date(1990, 1, 1), date(2012, 12, 31)), load_dataset("demo")
    later = drawn(small, 0.004 * np.exp(0.08 * (small.marks.value("tmax_c", YEARS) - 22)))
    hot_spot = drawn(small, np.where(np.arange(36) == 14, 0.03, 0.004), early)
    short = small_study(record(later))
    long = small_study(record(hot_spot, later, span=Period(early.start, YEARS.end)))
    assert (long.train.start, long.held.start) == (early.start, dataset.weather.period.start)
    assert len(long.marks.period) < 3000
    one, other = (results.forecast(study, Calibrated()).rate for study in (short, long))
    assert other[:, 14].sum() > 2 * one[:, 14].sum()
    heat = small.marks.value("heat_anomaly", small.test)
    slopes = [np.polyfit(heat[:, 3], np.log(rate[:, 3]), 1)[0] for rate in (one, other)]
    assert slopes[1] == pytest.approx(slopes[0], rel=0.3)
    # Climatology keeps its definition: it counts every training year.
    fires = np.bincount(long.fires(long.train)[1]) + 0.1
    np.testing.assert_allclose(Climatology().fit(long).share, fires / fires.sum())


@pytest.mark.parametrize("patchy", [False, True])
def test_training_chooses_how_much_to_smooth(small, patchy):
    truth = np.where(np.arange(36) % 7 == 0, 20.0, 1.0) if patchy else np.ones(36)
    truth /= truth.sum()
    study = small_study(record(drawn(small, truth * (0.6 if patchy else 0.03))))
    plain, smooth = (
        truth @ np.log(truth / model.fit(study).share)
        for model in (Climatology(), SmoothedClimatology())
    )
    assert smooth < 0.04 if patchy else smooth < plain / 4


def test_growing_reports_are_not_taken_for_skill(small):
    study = small_study(record(drawn(small, 0.002 * np.exp(np.arange(len(YEARS)) / 500)[:, None])))
    verdict = results.verdict(study, Calibrated())
    assert results.skill(study, Calibrated()).scores["bits_per_fire"] > 0.5
    assert (verdict.rival, verdict.bits < 0.1) == ("trend-climatology", True)
    assert "Climatology with trend" in verdict.sentence


def test_the_command_names_the_best_calendar(wildfire):
    result = wildfire("evaluate --dataset demo --region sierra-foothills --model linear --json")
    bits = {name: scores["bits_per_fire"] for name, scores in result["models"].items()}
    ours = bits.pop("linear")
    assert result["best_calendar"] == max(bits, key=bits.get)
    assert result["lead_over_best_calendar"]["value"] == pytest.approx(ours - max(bits.values()))
    assert "LinearSTHawkes scores" in result["verdict"]


@pytest.mark.parametrize(("in_class_c", "listed"), [(30, 33), (100, 3)])
def test_fires_of_one_class_are_not_picked_among(small, in_class_c, listed):
    sizes = ["C"] * in_class_c + ["D+"] * 3 + ["A"] * 50
    fires = {"time": small.test.dates[: len(sizes)], "lon": -121.0, "lat": 39.0}
    study = small.with_ignitions(Incidents.of(pd.DataFrame(fires | {"size_class": sizes})))
    flat = Forecast(study.test, np.full((365, 36), 0.01))
    assert len(largest_fires(study, flat, np.ones(36, bool))) == listed


def test_the_largest_fires_are_ranked_by_hand(small):
    cells, days = [0, 35, 20], pd.to_datetime(["2019-03-01", "2019-03-02", "2019-03-03"])
    fires = {"time": days, "lon": small.grid.lon[cells], "lat": small.grid.lat[cells]}
    sizes = {"size_class": ["D+", "B", "D+"], "acres": [5000, 2, 200]}
    study = small.with_ignitions(Incidents.of(pd.DataFrame(fires | sizes)))
    rising = Forecast(study.test, np.tile(np.arange(1.0, 37) / 1000, (365, 1)))
    table = largest_fires(study, rising, np.ones(36, bool))
    assert table[["acres", "rank"]].to_numpy().tolist() == [[5000, 36], [200, 16], [2, 1]]
    assert table["top_share"].tolist() == pytest.approx([1, 16 / 36, 1 / 36])
