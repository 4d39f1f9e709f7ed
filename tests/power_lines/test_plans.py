from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.made_up import MIDSUMMER, small_study
from tests.power_lines.made_up_lines import (
    feeders,
    read,
    risk_of,
    shutoffs_on,
    whole_network,
    with_lines,
)
from tests.risk.test_no_look_ahead import two_futures
from wildfire_engine import WildfireError, results
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.power_lines.hardening import plan_hardening
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.rates import ranking
from wildfire_engine.power_lines.replay import real_shutoffs
from wildfire_engine.power_lines.sharing import Sharing
from wildfire_engine.risk.calibrated.model import Calibrated

MODEL = Calibrated()


def test_hardening_passes_over_the_best_buy_when_two_others_avoid_more():
    past = risk_of(np.tile([7, 5, 5, 9], (365, 1)) / 365.25, km=[6, 5, 5, np.nan])
    plan = plan_hardening(past, PlanSettings(budget=1000, cost_per_km=100, prevented=0.4))
    assert plan.chosen["circuit"].tolist() == ["1", "2"]
    assert (plan.spent, plan.avoided, plan.left_out) == (1000, pytest.approx(4), 1)
    np.testing.assert_allclose(plan.curve, [[600, 2.8], [1100, 4.8], [1600, 6.8]])


def test_hardening_prices_only_what_is_left_and_passes_over_stubs():
    mile = KM_PER_MILE
    past = risk_of(
        np.full((365, 5), 8 / 365.25),
        km=[10, 10, 10, 0.099 * mile, 0.1 * mile],
        hardened_km=[0, 7.5, 10, 0, 0],
    )
    plan = plan_hardening(past, PlanSettings(1e9, cost_per_km=100, prevented=0.5, fixed_cost=250))
    assert (plan.too_short, plan.done) == (1, 1)
    chosen = plan.chosen.set_index("circuit")[["cost", "avoided_a_year", "avoided_per_million"]]
    assert chosen.index.tolist() == ["4", "0", "1"]
    np.testing.assert_allclose(chosen.loc[["0", "1"]], [[1250, 4, 3200], [500, 1, 2000]])
    assert plan.against_budget["budget"].iat[-1] == pytest.approx(2000 + 10 * mile)


def test_a_fixed_cost_turns_the_plan_from_short_circuits_to_long_ones():
    past = risk_of(np.tile([2, 2, 2, 15], (365, 1)) / 365.25, km=[1, 1, 1, 10])
    settings = PlanSettings(budget=12, cost_per_km=1)
    assert len(plan_hardening(past, settings).chosen) == 3
    assert plan_hardening(past, replace(settings, fixed_cost=2)).chosen.index.tolist() == [3]


def test_consequence_reorders_the_ranking_and_the_hardening():
    past = risk_of(np.tile([9, 5, 1, 2], (365, 1)) / 365.25, consequence=[1, 3, 100, np.nan])
    ranked = ranking(past, None)
    assert ranked.index.tolist() == [2, 1, 0, 3]
    np.testing.assert_allclose(ranked["expected_loss"] / past.years, [100, 15, 9, 2 * 3])
    plan = plan_hardening(past, PlanSettings(budget=2, cost_per_km=1, prevented=1))
    assert plan.chosen.index.tolist() == [2, 1]
    assert (plan.avoided, plan.loss_avoided, plan.expected_loss) == pytest.approx((6, 115, 130))


def test_a_real_shutoff_counts_for_its_hours_and_its_customers():
    filed = shutoffs_on(["2019-01-02", "2020-01-01"], circuit=1, customers=25.0, hours=12.0)
    circuits = replace(read(feeders(2)), shutoffs=filed)
    assert real_shutoffs(risk_of([[1, 2], [3, 4]]), circuits) == (12.5, 4 * 0.5 * 0.25)


@pytest.mark.parametrize(
    "wrong",
    [
        {"budget": -1},
        {"cost_per_km": 0},
        {"prevented": 50},
        {"customer_days": np.nan},
        {"fixed_cost": -1},
        {"currency": "a\nb"},
        {"max_days": -1},
        {"spent": np.nan},
        {"min_wind": np.inf},
        {"max_humidity": 101},
    ],
)
def test_an_impossible_figure_is_refused(wrong):
    with pytest.raises(WildfireError, match="must be"):
        PlanSettings(**wrong)


@pytest.mark.parametrize("avoid", ["ignitions", "large"])
def test_no_look_ahead(avoid):
    """The futures differ in their fires, their weather and their real shutoffs."""
    lines = read(whole_network())
    other_lines = replace(lines, shutoffs=shutoffs_on(["2019-03-01", "2019-10-09"]))
    one, other = (
        replace(study, circuits=circuits)
        for study, circuits in zip(two_futures(MIDSUMMER), (lines, other_lines), strict=True)
    )
    stop, settings = one.test.index(MIDSUMMER) + 1, PlanSettings(avoid=avoid)
    first, second = (results.circuit_risk(settings.counting(s), MODEL).rate for s in (one, other))
    np.testing.assert_array_equal(first[:stop], second[:stop])
    assert (first[stop:] != second[stop:]).any()
    pd.testing.assert_frame_equal(
        *(results.hardening(s, MODEL, settings).options for s in (one, other))
    )
    plans = [results.shutoffs(study, MODEL, settings) for study in (one, other)]
    early = [plan.days[plan.days["date"] <= pd.Timestamp(MIDSUMMER)] for plan in plans]
    assert plans[0].threshold == plans[1].threshold and len(early[0])
    pd.testing.assert_frame_equal(*early)
    assert not plans[0].days.equals(plans[1].days)


def test_later_fires_shape_neither_the_mark_nor_the_shares():
    dataset = with_lines(whole_network())
    earlier = dataset.incidents.where(dataset.incidents.days < np.datetime64("2019"))
    one, other = small_study(dataset), small_study(replace(dataset, incidents=earlier))
    np.testing.assert_array_equal(one.marks.line_km, other.marks.line_km)
    assert (Sharing().learn(one).shares != Sharing().learn(other).shares).nnz == 0
