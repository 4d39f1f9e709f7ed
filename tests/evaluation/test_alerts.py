import numpy as np
import pytest

from wildfire_engine import WildfireError, results
from wildfire_engine.evaluation.alerts import precision_recall_f1
from wildfire_engine.evaluation.dynamic_threshold import run_dynamic_threshold
from wildfire_engine.evaluation.policies import Budget, CostRatio, DynamicThreshold, policy_of
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Never
from wildfire_engine.risk.model import Forecast


def run(rate, fires, a1=1.0, a2=2.0, burnt_on=None):
    past = None if burnt_on is None else np.c_[np.isin(np.arange(len(rate)), burnt_on)]
    raised, met = run_dynamic_threshold(np.c_[rate], np.c_[fires] > 0, a1, a2, 0.05, past)
    return raised[:, 0].tolist(), met[:, 0].tolist()


def test_algorithm_3_by_hand():
    # The first risk is 1.8, so the threshold starts at 1, is held to [1, 3.24], and steps by:
    step = 2.24 / 9**1.5
    rate = [1.8, 2.0, 2.5, 2.55, 3.0, 1.2, 1.3, 1.25, 1.4]
    raised, met = run(rate, [1, 0, 1, 0, 0, 0, 0, 0, 0])
    assert raised == [True, True, True, False, True, False, True, False, True]
    assert met == pytest.approx(
        [
            1.0,
            1.0,  # a hit changes nothing
            1.8,  # a false alarm lifts it to the day before's risk over a₁
            1.8,
            1.8,  # 2.55 is within δ of 2.5, so there was no alert
            2.55,
            1.2,  # the risk fell by more than a₂, which resets it
            1.2 + step,  # a false alarm again; now the step is the greater
            1.2 + step,
        ]
    )


def test_screening_spaces_alerts_and_silences_cells_that_never_burnt():
    rate, fires = 1.1 ** np.arange(12), np.ones(12)
    assert all(run(rate, fires)[0])
    assert not any(run(rate, fires, burnt_on=[])[0])
    assert np.flatnonzero(run(rate, fires, burnt_on=[1, 4, 11])[0]).tolist() == [0, 5, 10]
    # Two fires a day apart: alerts may come daily, until they have exceeded two.
    assert np.flatnonzero(run(rate, fires, burnt_on=[6, 7])[0]).tolist() == [0, 1, 2]


def test_cell_scores_by_hand_with_zero_over_zero_as_one():
    hits, alerts, fires = np.array([[1, 0, 0], [4, 0, 2], [2, 0, 0]])
    found = precision_recall_f1(hits, alerts, fires, empty=1.0)
    np.testing.assert_allclose(found, [[0.25, 1, 0], [0.5, 1, 1], [1 / 3, 1, 0]])


def test_a_budget_is_spent_exactly_on_the_period_it_was_learnt_on(small):
    forecast = results.forecast(small, Calibrated())
    assert Budget(3).alerts(small, forecast, forecast).raised.sum() == pytest.approx(3 * 365, abs=1)


@pytest.mark.parametrize("ratio", [2, 50, 400])
def test_the_cost_ratio_finds_the_cheapest_threshold(small, ratio):
    forecast, burning = results.forecast(small, Calibrated()), small.counts(small.test) > 0

    def cost(raised):
        return raised.sum() + ratio * (burning & ~raised).sum()

    least = min(cost(forecast.rate >= level) for level in [*np.unique(forecast.rate), np.inf])
    assert cost(CostRatio(ratio).alerts(small, forecast, forecast).raised) == least


@pytest.mark.parametrize("policy", [Budget(36), CostRatio(1e6), DynamicThreshold()])
def test_never_alarming_never_alarms(small, policy):
    assert not results.alerts(small, Never(), policy).raised.any()


def test_an_anchor_replaces_the_first_days_risk_and_is_never_undercut():
    rate = np.c_[[0.01, 0.02, 3.0, 4.0, 3.5, 0.1, 0.2, 2.5]]
    raised, met = run_dynamic_threshold(rate, 0 * rate > 0, 0.8, 2.0, 0.05, anchor=2.0)
    step = 2 * 2.24 / 8**1.5
    assert raised[:, 0].nonzero()[0].tolist() == [2, 3, 7]
    assert met[:, 0] == pytest.approx([2, 2, 2, 2 + step, 3.75, 3.75, 2, 2])


@pytest.mark.parametrize("ties", [False, True])
def test_a_budget_is_kept_when_the_whole_level_rises(small, ties):
    rate = np.random.default_rng(0).gamma(2, 0.01, (365, 36)).astype(np.float32)
    rate = rate.round(2) if ties else rate
    found = Budget(2).alerts(small, Forecast(small.test, 3 * rate), Forecast(small.test, rate))
    assert 2 * 365 < found.raised.sum() <= 2 * 2 * 365
    assert found.raised[-60:].sum() > 30  # it does not run dry before the year ends
    np.testing.assert_array_equal(found.raised, 3 * rate > found.threshold)


def test_a_budget_anchors_the_dynamic_rule_but_not_the_published_one(small):
    fixed, dynamic = (
        results.alerts(small, Calibrated(), policy_of(rule, budget=2)).raised
        for rule in (None, "dynamic")
    )
    assert (dynamic <= fixed).all()
    assert 0 < dynamic.sum() < fixed.sum()
    with pytest.raises(WildfireError, match="takes no budget"):
        policy_of("published", budget=2)
