"""The set of most value within a budget. Taking the best buys in order can miss it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy import optimize

# HiGHS gets the items nearest the margin, and a bounded search, so that a click stays quick.
MOST_IN_DOUBT, MOST_NODES = 300, 500
ROUNDING = 1e-12
STANDARD_OUTPUT = 1

_solving = threading.Lock()


def best_within(
    value: np.ndarray, cost: np.ndarray, budget: float, slack: float = 0.0
) -> np.ndarray:
    """Which items to take. Costs are positive, and an item of no value is never taken.

    The best buys in order will do if no set can be better by more than the share `slack`.
    """
    budget *= 1 + ROUNDING
    taken = (value > 0) & (cost <= budget)
    if cost[taken].sum() > budget:
        order = np.flatnonzero(taken)[np.argsort(-(value / cost)[taken], kind="stable")]
        taken[order] = _best_of_ordered(value[order], cost[order], budget, slack)
    return taken


def _greedy(cost: np.ndarray, budget: float) -> np.ndarray:
    taken = np.zeros(len(cost), bool)
    for item, price in enumerate(cost.tolist()):
        if price <= budget:
            taken[item], budget = True, budget - price
    return taken


def _best_of_ordered(
    value: np.ndarray, cost: np.ndarray, budget: float, slack: float
) -> np.ndarray:
    """Items come best buy first, and do not all fit.

    Priced at the first that does not fit, each has a surplus. Going against its sign costs at
    least that much of the fractional optimum, which settles most items (Dembo and Hammer's bound).
    """
    greedy = _greedy(cost, budget)
    margin = greedy.argmin()
    price = value[margin] / cost[margin]
    surplus = value - price * cost
    room = price * budget + surplus.clip(0).sum() - value @ greedy
    nearest = np.argsort(np.abs(surplus), kind="stable")[:MOST_IN_DOUBT]
    doubtful = nearest[np.abs(surplus[nearest]) <= room]
    if not len(doubtful) or room < slack * (value @ greedy):
        return greedy
    taken = greedy.copy()
    taken[doubtful] = False
    taken[doubtful] = _solved(value[doubtful], cost[doubtful], budget - cost @ taken)
    return taken if cost @ taken <= budget and value @ taken > value @ greedy else greedy


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints a stray line from C whatever its options, which would spoil `--json`."""
    with _solving, Path(os.devnull).open("wb") as nowhere:
        kept = os.dup(STANDARD_OUTPUT)
        os.dup2(nowhere.fileno(), STANDARD_OUTPUT)
        try:
            yield
        finally:
            os.dup2(kept, STANDARD_OUTPUT)
            os.close(kept)


@_silenced()
def _solved(value: np.ndarray, cost: np.ndarray, budget: float) -> np.ndarray:
    """Both are scaled up, because HiGHS's tolerances are absolute."""
    scale = 1e4 / cost.max()
    found = optimize.milp(
        -1e4 * value / value.max(),
        integrality=np.ones(len(value)),
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(scale * cost, ub=scale * budget),
        options={"mip_rel_gap": 0, "node_limit": MOST_NODES, "presolve": False},
    )
    return np.zeros(len(value), bool) if found.x is None else found.x > 0.5
