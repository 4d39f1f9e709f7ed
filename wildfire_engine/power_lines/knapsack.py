"""The set of most value within a budget, which taking the best buys in order can miss."""

import numpy as np

# The search gets only the items nearest the margin, and carries only so many sets from one item to
# the next, so that a click stays quick. It is exact unless it reaches one of these limits.
MOST_IN_DOUBT, MOST_SETS = 300, 30_000
ROUNDING = 1e-12


def best_within(
    value: np.ndarray, cost: np.ndarray, budget: float, slack: float = 0.0
) -> np.ndarray:
    """Choose the items of most total value that fit in the budget, and return a mask of them.

    Costs must be positive, and an item of no value is never taken. The result is never worse than
    taking the best buys in order, and is just that if no set can beat it by the share `slack`.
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
    """Choose among items that come best buy first and do not all fit.

    The first item that does not fit is the margin, and its value for its cost is the price. An
    item's surplus is its value less its cost at that price. Leaving out an item with a positive
    surplus, or taking one with a negative surplus, loses at least that much of the fractional
    optimum. That settles most items (Dembo and Hammer's bound), and only the rest are searched.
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
    taken[doubtful] = doubtful < margin
    sign = np.where(taken[doubtful], -1.0, 1.0)
    taken[doubtful] ^= _best_changes(
        sign * value[doubtful],
        sign * cost[doubtful],
        start=(value @ taken, cost @ taken - budget),
        price=price,
        to_beat=value @ greedy,
    )
    return taken if cost @ taken <= budget and value @ taken > value @ greedy else greedy


def _best_changes(
    value: np.ndarray, cost: np.ndarray, start: tuple[float, float], price: float, to_beat: float
) -> np.ndarray:
    """Choose the changes that turn one set into the best that fits, if that beats the best known.

    A change adds an item or, with a negative value and cost, removes one. Changes come in order of
    what they lose at the `price`, least first. `start` is the first set's worth and its excess over
    the budget, and `to_beat` is the worth of the best set known.

    This is dynamic programming over the sets that the changes so far can make. A set is dropped if
    another is worth as much for no more cost, or if no later changes could make it the best.
    """
    next_loss = np.r_[(price * cost - value)[1:], np.inf]
    worth, excess = np.array(start[:1]), np.array(start[1:])
    trail: list[tuple[np.ndarray, int]] = []
    chosen = np.zeros(len(value), bool)
    for change in range(len(value)):
        sets = len(worth)
        worth = np.concatenate([worth, worth + value[change]])
        excess = np.concatenate([excess, excess + cost[change]])
        fitting = np.where(excess <= 0, worth, -np.inf)
        if fitting[best := int(fitting.argmax())] > to_beat * (1 + ROUNDING):
            to_beat = fitting[best]
            chosen[: change + 1] = _traced(best, sets, trail)
        kept = _undominated(worth, excess)
        # A set can gain only by a later change, which loses at least as much as the next one.
        bound = worth[kept] + np.minimum(
            _fractional_gain(value[change + 1 :], cost[change + 1 :], -excess[kept]),
            -price * excess[kept] - next_loss[change],
        )
        if not (promising := bound > to_beat * (1 + ROUNDING)).any():
            break
        kept = kept[promising]
        if len(kept) > MOST_SETS:
            kept = _halved(kept, bound[promising])
        worth, excess = worth[kept], excess[kept]
        trail.append((kept.astype(np.int32), sets))
    return chosen


def _undominated(worth: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """Return the indices of the sets that are worth more than every cheaper one, cheapest first."""
    order = np.argsort(excess, kind="stable")
    best_before = np.maximum.accumulate(np.concatenate([[-np.inf], worth[order]]))[:-1]
    return order[worth[order] > best_before]


def _fractional_gain(value: np.ndarray, cost: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """Return the most that these changes could add for each `spare` sum, if items could be split.

    That is to make every removal, and then to buy the best buys in order. It is -inf where even
    all the removals leave a set over the budget.
    """
    order, removals = np.argsort(-value / cost), cost < 0
    spent, gained = (
        np.concatenate([[amount[removals].sum()], np.abs(amount[order])]).cumsum()
        for amount in (cost, value)
    )
    return np.interp(spare, spent, gained, left=-np.inf)


def _halved(kept: np.ndarray, bound: np.ndarray) -> np.ndarray:
    """Keep the more promising of each two neighbours, so that sets of every cost remain."""
    return np.where(bound[:-1:2] >= bound[1::2], kept[:-1:2], kept[1::2])


def _traced(index: int, sets: int, trail: list[tuple[np.ndarray, int]]) -> list[bool]:
    """Say which of the changes so far made the set at this index.

    Each step lists its `sets` without its change and then with it. The `trail` has the indices
    that each earlier step kept, and the number of sets that it began with.
    """
    made = [index >= sets]
    for kept, earlier in reversed(trail):
        index, sets = int(kept[index % sets]), earlier
        made.append(index >= sets)
    return made[::-1]
