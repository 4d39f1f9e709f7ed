"""A study of large fires: any model's ignitions, thinned, and scored on the fires that grew."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special

import wildfire_engine as wf
from tests.made_up import MIDSUMMER
from wildfire_engine import results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.catalog.settings import ModelSettings
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.evaluation.policies import Budget, DynamicThreshold
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.fires import Fires
from wildfire_engine.magnitude.ordinal import fit_odds
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.counts import Dispersion
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.counted import KNOWN_AFTER_DAYS, Counted

CLASSES = ["structure", "A", "B", "C", "D+"]


def resized(study, sizes):
    return replace(study, incidents=Incidents(study.incidents.frame.assign(size_class=sizes)))


@pytest.fixture(scope="module")
def sized(small):
    shares = [0.05, 0.45, 0.2, 0.2, 0.1]
    return resized(small, np.random.default_rng(0).choice(CLASSES, len(small.incidents), p=shares))


def test_only_the_fires_that_reached_the_size_are_counted(sized):
    fires = sized.incidents.frame.query("time >= '2019'")["size_class"]
    for acres, classes in ((10, ["C", "D+"]), (100, ["D+"])):
        study = sized.of_size(acres)
        assert wf.totals(study)["observed"].item() == fires.isin(classes).sum()
        assert study.of_size(None).digest == sized.digest != study.digest


@pytest.mark.parametrize("name", ["calibrated", "linear", "index-climatology"])
def test_the_rate_is_that_of_ignitions_times_the_chance_of_the_size(sized, name):
    started = results.forecast(sized, MODELS[name]()).rate
    for acres in (10, 100):
        wanted = started * results.large_fire_chance(sized, acres)
        thinned = results.forecast(sized.of_size(acres), MODELS[name]()).rate
        np.testing.assert_allclose(thinned, wanted, rtol=1e-5, atol=1e-12)


def test_every_model_is_scored_on_the_large_fires(sized):
    board = (
        results.scoreboard(sized.of_size(10), ModelSettings(beta=0.76), None)
        .to_frame()
        .set_index("model")
    )
    assert set(board.index) == set(MODELS)
    assert board.drop("never")["predicted_over_observed"].between(0.5, 2).all()


def test_the_calendar_of_large_fires_by_hand(sized):
    past = sized.incidents.frame[sized.during(sized.taught)]
    july = (past["time"].dt.month == 7) & past["size_class"].isin(["C", "D+"])
    share = ((sized.cell[: len(past)] == 4).sum() + 0.1) / (len(past) + 3.6)
    rate = results.forecast(sized.of_size(10), Climatology()).rate
    assert rate[190, 4] == pytest.approx((july.sum() + 0.5) / (5 * 31) * share)


def test_fires_of_unknown_size_are_not_expected_to_be_counted(sized):
    sizes = sized.incidents.frame["size_class"].where(np.arange(len(sized.incidents)) % 2 == 0, "")
    study = resized(sized, sizes).of_size(10)
    expected = results.fitted(study, Calibrated()).forecast(study, study.learning).rate.sum()
    assert expected == pytest.approx(study.counts(study.learning).sum(), rel=0.15)


def test_the_ordinal_model_recovers_known_chances():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(40_000, 1))
    large, huge, spread = (special.expit(a + b * x[:, 0]) for a, b in ((-2, 1), (-1, 0.5), (0, 1)))
    small = (1 - large) * (1 - spread)
    truth = np.column_stack(
        [0.1 * small, 0.9 * small, (1 - large) * spread, large * (1 - huge), large * huge]
    )
    labels = (rng.random((len(x), 1)) > truth.cumsum(axis=1)).sum(axis=1)
    found = fit_odds(x, labels, np.ones(len(x)), [1]).probabilities(np.pad(x, ((0, 0), (0, 1))))
    np.testing.assert_allclose(found.sum(axis=1), 1)
    assert np.abs(found - truth)[np.abs(x[:, 0]) < 2].max() < 0.03


def test_the_classes_add_up_to_the_chances_on_the_map(sized):
    fire, row = Fires.imagined(MIDSUMMER, 7), sized.test.index(MIDSUMMER)
    classes = results.growth(sized).class_chances(sized, fire)[0]
    ten, hundred = (results.large_fire_chance(sized, acres)[row, 7] for acres in (10, 100))
    assert [classes[3:].sum(), classes[4]] == pytest.approx([ten, hundred], rel=1e-4)
    ensemble = results.fitted_sizes(sized, SizeModel(classifier="ordinal"))
    np.testing.assert_allclose(ensemble.probabilities(sized, fire)[0], classes, atol=0.04)


@pytest.mark.parametrize("day", [MIDSUMMER, Period.year(2019).start], ids=str)
@pytest.mark.parametrize("acres", [10, 100])
def test_a_size_is_not_known_for_a_week(sized, day, acres):
    """Every fire from six days before a day grows large. That day's answers must not move."""
    unknown = pd.Timestamp(days_after(day, 1 - KNOWN_AFTER_DAYS))
    dates = pd.date_range(unknown, periods=60).repeat(3)
    added = Incidents.of(pd.DataFrame({"time": dates, "lon": -121.0, "lat": 39.0})).frame
    one, other = (
        sized.with_ignitions(
            Incidents.of(pd.concat([sized.incidents.frame, added.assign(size_class=size)]))
        ).of_size(acres)
        for size in ("A", "D+")
    )
    stop = sized.test.index(day) + 1
    first, second = (results.forecast(study, Calibrated()).rate for study in (one, other))
    np.testing.assert_array_equal(first[:stop], second[:stop])
    assert second[stop + 10].sum() > 1.2 * first[stop + 10].sum()
    if day != MIDSUMMER:
        return
    for policy in (DynamicThreshold(), DynamicThreshold(published=True), Budget(2)):
        first, second = (results.alerts(s, Calibrated(), policy).threshold for s in (one, other))
        np.testing.assert_array_equal(first[:stop], second[:stop])
    model = SizeModel(classifier="ordinal", batch_size=1)
    first, second = (results.size_forecast(study, model) for study in (one, other))
    known = (first.fires["time"].dt.date <= day).sum()
    np.testing.assert_array_equal(first.class_levels[:known], second.class_levels[:known])


def test_in_a_record_of_large_fires_a_fire_is_not_known_for_a_week(small):
    study = replace(small, counted=Counted(recorded_from_acres=247))
    days = pd.date_range(days_after(MIDSUMMER, 1 - KNOWN_AFTER_DAYS), periods=20).repeat(5)
    added = Incidents.of(pd.DataFrame({"time": days, "lon": -121.0, "lat": 39.0})).frame
    busier = study.with_ignitions(Incidents.of(pd.concat([study.incidents.frame, added])))
    one, other = (results.forecast(each, Calibrated()).rate for each in (study, busier))
    stop = study.test.index(MIDSUMMER) + 1
    np.testing.assert_array_equal(one[:stop], other[:stop])
    assert other[stop].sum() > one[stop].sum()


def test_ranges_of_large_fires_allow_for_bursts(sized):
    rate = np.full((365, len(sized.grid)), 30 / 365 / len(sized.grid))
    plain, bursty = (Dispersion.usual(large=flag).count(sized.grid, rate) for flag in (False, True))
    assert bursty.low < plain.low < 30 < plain.high + 5 < bursty.high


def test_a_size_that_cannot_be_forecast_is_refused(small, wildfire):
    assert "10 or 100 acres" in wildfire("totals --dataset demo --min-acres 50", status=2)
    unsized = resized(small, "")
    assert results.sizes_on_offer(unsized) == results.sizes_on_offer(resized(small, "D+")) == ()
    for name in ("calibrated", "climatology"):
        with pytest.raises(wf.WildfireError, match="Fire sizes cannot be learnt"):
            wf.forecast(unsized.of_size(10), name)


@pytest.mark.parametrize("method", ["eraps", "sraps"])
def test_ordinal_sets_cover_each_class(small, method):
    rng, fires = np.random.default_rng(1), 6000
    days, cells = rng.integers(len(small.train) + 365, size=fires), rng.integers(36, size=fires)
    whole = Period(small.train.start, small.test.end)
    dryness = 50 - small.marks.value("rh_min", whole)[days, cells]
    label = np.digitize(dryness / 10 + rng.logistic(size=fires), [-3, 1.5, 3, 4.5])
    place = {"lon": small.grid.lon[cells], "lat": small.grid.lat[cells]}
    frame = pd.DataFrame(
        {"time": whole.dates[days], "size_class": np.array(CLASSES)[label], **place}
    )
    study = small.with_ignitions(Incidents.of(frame))
    sizes = SizeModel(method, "ordinal").fit(study).predict(study)
    sets = sizes.sets(0.9, per_class=True, published=True)
    assert sets.by_class()["coverage"].min() > 0.8
    assert sets.coverage == pytest.approx(0.9, abs=0.04)
    assert sizes.sets(0.9, per_class=True).holds.any(axis=1).all()
    assert sets.mean_size < 3.5
