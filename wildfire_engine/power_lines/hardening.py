"""Which circuits to harden, whole, within a budget."""

from dataclasses import dataclass

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.power_lines.knapsack import best_within
from wildfire_engine.power_lines.plans import SHORTEST_KM, PlanSettings
from wildfire_engine.power_lines.rates import CircuitRisk

MILLION = 1e6


@dataclass(frozen=True)
class Hardening:
    """A plan of which circuits to harden.

    `options` has every candidate, best buy first and under its index in the network: its `cost`,
    the fires it would have `avoided_a_year`, the `km_to_harden`, what it avoids in a year for a
    million (`avoided_per_million`), and whether it is `chosen`. With consequences it also has
    `loss_avoided_a_year`, and `loss_avoided_per_million` sets the order.

    `expected` and `expected_loss` are a year's totals on all circuits, before the work. Of those
    that are no candidates, `left_out` have no known length, `too_short` have under a tenth of a
    mile, and `done` have less than that still to harden.
    """

    settings: PlanSettings
    options: pd.DataFrame
    expected: float
    expected_loss: float | None
    left_out: int
    too_short: int
    done: int

    @property
    def gain(self) -> str:
        """Name the column that the plan maximises."""
        return "avoided_a_year" if self.expected_loss is None else "loss_avoided_a_year"

    @property
    def worth(self) -> str:
        """Name the column that gives the gain for each million spent."""
        return self.gain.replace("a_year", "per_million")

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
    def loss_avoided(self) -> float | None:
        return None if self.expected_loss is None else float(self.chosen[self.gain].sum())

    @property
    def curve(self) -> pd.DataFrame:
        """Add up cost and gain, best buy first. Each running gain is the most its cost buys."""
        return self.options[["cost", self.gain]].cumsum()

    @property
    def against_budget(self) -> pd.DataFrame:
        """List each candidate with the `budget` that reaches it and the total gained by then."""
        budget, gained = self.curve.to_numpy().T
        return self.options.assign(budget=budget, **{f"total_{self.gain}": gained})


def plan_hardening(past: CircuitRisk, settings: PlanSettings) -> Hardening:
    """Choose the circuits whose hardening avoids the most within the budget.

    Work is chosen before the period and outlasts it, so it rests on an average `past` year.

    A project hardens what is left of a circuit, and avoids fires on that share of its length.
    """
    network, yearly = past.network, past.expected / past.years
    table, weighed = network.table, network.has_consequences
    km, bare = table["km"], table["km"] - table["hardened_km"]
    if not (km > 0).any():
        raise WildfireError(
            "No circuit has a length, so hardening has no cost to weigh. Give lines, or a column "
            "of miles."
        )
    long_enough, candidate = (length.round(9) >= round(SHORTEST_KM, 9) for length in (km, bare))
    if not candidate.any():
        raise WildfireError("No circuit has a tenth of a mile or more of line left to harden.")
    cost = settings.fixed_cost + bare * settings.cost_per_km
    avoided = settings.prevented * yearly * bare / km
    gain = avoided * network.stakes
    options = table[["circuit", "place", "km", "customers"]].assign(
        cost=cost,
        avoided_a_year=avoided,
        km_to_harden=bare,
        avoided_per_million=MILLION * avoided / cost,
    )
    if weighed:
        options = options.assign(
            consequence=network.stakes,
            loss_avoided_a_year=gain,
            loss_avoided_per_million=MILLION * gain / cost,
        )
    order = (gain / cost)[candidate].sort_values(ascending=False, kind="stable").index
    chosen = best_within(gain[order].to_numpy(), cost[order].to_numpy(), settings.budget)
    return Hardening(
        settings,
        options.loc[order].assign(chosen=chosen),
        float(yearly.sum()),
        float(yearly @ network.stakes) if weighed else None,
        left_out=int((~(km > 0)).sum()),
        too_short=int(((km > 0) & ~long_enough).sum()),
        done=int((long_enough & ~candidate).sum()),
    )
