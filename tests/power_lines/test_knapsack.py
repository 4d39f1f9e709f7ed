import os
from itertools import product

import numpy as np
import pytest
from scipy import optimize

from wildfire_engine.power_lines import knapsack
from wildfire_engine.power_lines.knapsack import best_within

# An item's value, from its cost. The closer the two are tied, the less a bound can rule out.
KINDS = {
    "unrelated": lambda cost, rng: rng.uniform(1, 100, len(cost)),
    "weakly correlated": lambda cost, rng: cost * rng.lognormal(0, 0.05, len(cost)),
    "strongly correlated": lambda cost, rng: cost + 10,
    "with a fixed cost": lambda cost, rng: (cost - 5).clip(0),
    "in tied tiers": lambda cost, rng: cost * rng.integers(1, 4, len(cost)),
    "all tied": lambda cost, rng: cost,
}


def drawn(kind, items, seed, *, whole):
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 100, items).astype(float) if whole else rng.uniform(1, 100, items)
    return KINDS[kind](cost, rng), cost, round(rng.uniform(0.1, 0.8) * cost.sum())


def brute_force(value, cost, budget):
    sets = np.array(list(product((0, 1), repeat=len(value))))
    return (sets @ value)[sets @ cost <= budget].max()


@pytest.mark.parametrize("seed", range(30))
def test_the_best_set_is_that_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    cost = rng.lognormal(0, 1, 12) * 10.0 ** rng.integers(-2, 9)
    value = cost / cost.max() * rng.lognormal(0, seed % 3 / 2, 12) * 10.0 ** rng.integers(-7, 2)
    budget = rng.uniform(0.05, 0.9) * cost.sum()
    taken = best_within(value, cost, budget)
    assert cost @ taken <= budget
    assert value @ taken == pytest.approx(brute_force(value, cost, budget), rel=1e-7, abs=0)


def test_among_many_items_it_is_that_of_dynamic_programming():
    rng = np.random.default_rng(0)
    cost = rng.integers(1, 300, 2000)
    value, best = cost * rng.lognormal(0, 0.5, 2000), np.zeros(10_001)
    for worth, price in zip(value, cost, strict=True):
        best[price:] = np.maximum(best[price:], best[:-price] + worth)
    assert value @ best_within(value, cost, 10_000) == pytest.approx(best[-1], rel=1e-9)


@pytest.mark.parametrize("whole", [True, False], ids=["whole costs", "any costs"])
@pytest.mark.parametrize("kind", KINDS)
def test_ties_and_correlated_items_do_not_hide_the_best_set(kind, whole):
    for seed in range(10):
        value, cost, budget = drawn(kind, 12, seed, whole=whole)
        taken = best_within(value, cost, budget)
        assert cost @ taken <= budget
        assert value @ taken == pytest.approx(brute_force(value, cost, budget), rel=1e-10)


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_set_is_worth_as_much_as_scipys(kind):
    for seed in range(3):
        value, cost, budget = drawn(kind, 40, seed, whole=True)
        theirs = optimize.milp(
            -value,
            integrality=np.ones(len(value)),
            bounds=optimize.Bounds(0, 1),
            constraints=optimize.LinearConstraint(cost, ub=budget),
            options={"mip_rel_gap": 0},
        )
        taken = best_within(value, cost, budget)
        assert cost @ taken <= budget
        assert value @ taken == pytest.approx(-theirs.fun, rel=1e-7)


def test_of_equal_items_the_first_are_taken():
    assert best_within(np.ones(5), np.full(5, 2.0), 7).tolist() == [True] * 3 + [False] * 2


def test_a_search_too_large_to_finish_is_cut_short_and_still_nearly_fills_the_budget(monkeypatch):
    """Every set of these 100 items is worth its cost, so none dominates another."""
    value, cost, budget = drawn("all tied", 100, 0, whole=False)
    sizes, undominated = [], knapsack._undominated

    def measured(worth, excess):
        sizes.append(len(worth))
        assert len(worth) <= 2 * knapsack.MOST_SETS
        return undominated(worth, excess)

    monkeypatch.setattr(knapsack, "_undominated", measured)
    assert budget * (1 - 1e-5) < cost @ best_within(value, cost, budget) <= budget
    assert max(sizes) > knapsack.MOST_SETS


def test_solving_prints_nothing_and_leaves_standard_output_alone(capfd, monkeypatch):
    """Another thread of the server may be printing, and `--json` allows no stray line."""
    rng = np.random.default_rng(0)
    cost = rng.lognormal(16, 1.5, 3000)
    value = cost * rng.lognormal(-20, 0.5, 3000)
    touched = []
    with monkeypatch.context() as patch:
        for name in ("dup", "dup2", "close", "write"):
            patch.setattr(os, name, lambda *given, name=name: touched.append((name, *given)))
        for budget in np.geomspace(1e7, 1e10, 6):
            searched = best_within(value, cost, budget)
            assert cost @ searched <= budget
        assert value @ searched > value @ best_within(value, cost, budget, slack=1)
    assert touched == []
    assert capfd.readouterr() == ("", "")
