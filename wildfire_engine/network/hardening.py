"""Which circuits to harden, whole, within a budget."""

from dataclasses import dataclass

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.network.knapsack import best_within
from wildfire_engine.network.plans import PlanSettings
from wildfire_engine.network.rates import CircuitRisk


@dataclass(frozen=True)
class Hardening:
    """`options` has every circuit of known length, best buy first and under its index in the
    network: its `cost`, what it would have `avoided_a_year`, and whether it is `chosen`.

    `expected` is a year's total on all circuits, before any is hardened.
    """

    settings: PlanSettings
    options: pd.DataFrame
    expected: float
    left_out: int

    @property
    def chosen(self) -> pd.DataFrame:
        return self.options[self.options["chosen"]].drop(columns="chosen")

    @property
    def spent(self) -> float:
        return float(self.chosen["cost"].sum())

    @property
    def avoided(self) -> float:
        return float(self.chosen["avoided_a_year"].sum())

    @property
    def curve(self) -> pd.DataFrame:
        """Running totals, best buy first. Each is the most that its cost can avoid."""
        return self.options[["cost", "avoided_a_year"]].cumsum()


def plan_hardening(past: CircuitRisk, settings: PlanSettings) -> Hardening:
    """Work is chosen before the period and outlasts it, so it rests on an average `past` year."""
    table, yearly = past.network.table, past.expected / past.years
    options = table[["circuit", "place", "km", "customers"]].assign(
        cost=table["km"] * settings.cost_per_km, avoided_a_year=settings.prevented * yearly
    )[table["km"] > 0]
    if options.empty:
        raise WildfireError(
            "No circuit has a length, so hardening has no cost to weigh. Give lines, or a column "
            "of miles."
        )
    worth = options["avoided_a_year"] / options["cost"]
    options = options.loc[worth.sort_values(ascending=False, kind="stable").index]
    avoided, cost = options["avoided_a_year"].to_numpy(), options["cost"].to_numpy()
    chosen = best_within(avoided, cost, settings.budget)
    return Hardening(
        settings, options.assign(chosen=chosen), float(yearly.sum()), len(table) - len(options)
    )
