import numpy as np
import pytest
from sklearn import metrics

from wildfire_engine import WildfireError, open_study, results
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.evaluation import scores
from wildfire_engine.evaluation.goodness import count_test, goodness_of_fit, information_gain
from wildfire_engine.evaluation.scoreboard import Entry, Scoreboard
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import Forecast


def drawn(seed=0, days=140, decimals=6):
    rng = np.random.default_rng(seed)
    rate = (rng.gamma(0.7, 0.05, (days, 30)).round(decimals) + 0.001).astype(np.float32)
    return rate, rng.poisson(rate), np.full_like(rate, 0.036)


@pytest.mark.parametrize("decimals", [1, 6], ids=["ties", "no ties"])
def test_scores_agree_with_scikit_learn(decimals):
    rate, counts, usual = drawn(decimals=decimals)
    ours, truth = scores.forecast_scores(rate, counts, usual, 0), counts.ravel() > 0
    chance, flat = (-np.expm1(-r.ravel().astype(float)) for r in (rate, usual))
    gain = metrics.log_loss(truth, flat, normalize=False) - metrics.log_loss(
        truth, chance, normalize=False
    )
    assert ours["bits_per_fire"] == pytest.approx(gain / np.log(2) / truth.sum(), rel=1e-4)
    assert ours["auc"] == pytest.approx(metrics.roc_auc_score(truth, chance))
    assert ours["average_precision"] == pytest.approx(
        metrics.average_precision_score(truth, chance)
    )
    brier = metrics.brier_score_loss(truth, chance) / metrics.brier_score_loss(truth, flat)
    assert ours["brier_skill"] == pytest.approx(1 - brier, rel=1e-4)
    raised = rate > 0.08
    pooled = scores.alert_scores(raised, counts, 0)
    wanted = metrics.precision_recall_fscore_support(truth, raised.ravel(), average="binary")[:3]
    assert [pooled[name] for name in ("precision", "recall", "f1")] == pytest.approx(wanted)


def test_the_top_five_percent_by_sorting_and_with_ties_shared():
    rate, counts, usual = drawn()
    top = (counts.ravel() > 0)[np.argsort(-rate.ravel())[: rate.size // 20]].sum()
    found = scores.forecast_scores(rate, counts, usual, 0)["top_5_percent"]
    assert found == pytest.approx(top / (counts > 0).sum())
    assert scores.forecast_scores(usual, counts, usual, 0)["top_5_percent"] == pytest.approx(0.05)


def test_intervals_are_as_wide_as_the_spread_between_records():
    runs = [scores.forecast_scores(*drawn(seed, 364), seed) for seed in range(40)]
    for name in ("auc", "bits_per_fire"):
        width = np.mean([np.diff(run.interval(name)) for run in runs])
        assert width == pytest.approx(3.92 * np.std([run[name] for run in runs]), rel=0.3)


def test_no_fires_gives_no_score_and_a_short_period_no_interval():
    rate, counts, usual = drawn(days=14)
    assert np.isnan(scores.forecast_scores(rate, 0 * counts, usual, 0)["auc"])
    assert np.isnan(scores.forecast_scores(rate, counts, usual, 0).interval("auc")).all()


def test_a_true_forecast_is_reliable():
    rate, counts, _ = drawn(days=3000)
    table = scores.reliability(rate, counts, 0)
    assert table["cell_days"].sum() == rate.size
    common = table[table["cell_days"] * table["forecast"] > 200]
    np.testing.assert_allclose(common["observed"], common["forecast"], rtol=0.15)


def test_count_test_and_information_gain_by_hand():
    assert count_test(2.0, 1) == pytest.approx((1 - np.exp(-2), 3 * np.exp(-2)))
    rate, counts = np.array([[0.4, 0.1], [0.2, 0.1]]), np.array([[2, 0], [0, 1]])
    wanted = (2 * np.log(4) - 0.8 + 0.4) / 3
    assert information_gain(rate, np.full((2, 2), 0.1), counts) == pytest.approx(wanted)


def test_time_rescaling_accepts_the_truth_and_rejects_a_flat_forecast(small):
    rate = np.outer(np.where(np.arange(365) % 30 < 5, 0.5, 0.01), np.ones(20)).astype(np.float32)
    counts = np.random.default_rng(0).poisson(rate)
    right, flat = (
        goodness_of_fit(Forecast(small.test, r), counts, 0)
        for r in (rate, np.full_like(rate, rate.mean()))
    )
    assert right.ks_p_value > 0.05 > 1e-6 > flat.ks_p_value
    assert right.observed == counts.sum()


def test_climatology_by_its_definition(small):
    frame = small.incidents.frame[small.during(small.learning)]
    july = (frame["time"].dt.month == 7).sum() / (5 * 31)
    share = ((small.cell[: len(frame)] == 4).sum() + 0.1) / (len(frame) + 3.6)
    assert results.forecast(small, Climatology()).rate[190, 4] == pytest.approx(july * share)


def test_the_verdict_tells_a_lead_from_noise(small):
    def verdict(lead):
        usual = results.skill(small, Climatology())
        better = type(usual)(**vars(usual) | {"scores": scores.Scores({"bits_per_fire": lead})})
        entries = {"a": Entry("A", better, None), "b": Entry("B", usual, None)}
        return Scoreboard(small.test, entries).verdict

    noise = np.r_[0, np.random.default_rng(0).normal(0, 0.1, scores.RESAMPLES)]
    assert "A is best" in verdict(0.5 + noise)
    assert "beyond noise" in verdict(0.5 + noise)
    assert "within noise" in verdict(0.05 + noise)


def test_an_outlook_is_forecast_and_never_scored():
    study = open_study("demo", region="sierra-foothills", start="2020-01-01", end="2020-02-01")
    assert results.forecast(study, Calibrated()).rate.shape == (32, 36)
    with pytest.raises(WildfireError, match="outlook"):
        results.scoreboard(study, ModelSettings(), None)


def test_a_backtest_is_the_same_on_a_dask_cluster_and_year_by_year():
    from distributed import LocalCluster

    setup, models = (
        Setup.of(StudySettings("demo", "sierra-foothills")),
        {"calibrated": Calibrated()},
    )
    here = results.backtest([setup], models)
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = results.backtest([setup], models, cluster.scheduler_address)
    assert here["year"].tolist() == there["year"].tolist() == [2016, 2017, 2018, 2019]
    np.testing.assert_allclose(here["bits_per_fire"], there["bits_per_fire"], atol=1e-5)
    alone = open_study("demo", region="sierra-foothills", start="2017-01-01", end="2017-12-31")
    assert here["auc"][1] == pytest.approx(results.skill(alone, Calibrated()).scores["auc"])
