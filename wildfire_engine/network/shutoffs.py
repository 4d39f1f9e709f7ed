"""Which circuits to switch off on which days, within a limit on customer-days."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.network.knapsack import best_within
from wildfire_engine.network.plans import PlanSettings
from wildfire_engine.network.rates import CircuitRisk
from wildfire_engine.network.sharing import Network
from wildfire_engine.network.thresholds import RUNGS, THRESHOLDS, reaching, rung_of

HOURS_A_DAY = 24


@dataclass(frozen=True)
class Shutoffs:
    """`days` has a row for each circuit-day that is off, under the circuit's index in the network.

    `threshold` is in fires for each customer. `held_back` counts the circuit-days that reached it
    when the limit had no room for them. `expected` is the period's total with nothing off.
    """

    settings: PlanSettings
    period: Period
    threshold: float
    days: pd.DataFrame
    held_back: int
    expected: float
    left_out: int

    @property
    def spent(self) -> float:
        return float(self.days["customers"].sum())

    @property
    def avoided(self) -> float:
        return float(self.days["avoided"].sum())

    @property
    def by_circuit(self) -> pd.DataFrame:
        totals = self.days.groupby(level=0).agg(
            circuit=("circuit", "first"),
            customers=("customers", "first"),
            days_off=("date", "size"),
            avoided=("avoided", "sum"),
        )
        return totals.sort_values("avoided", ascending=False, kind="stable")


def _served(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The circuits that have customers, and how many each has."""
    customers = network.table["customers"].to_numpy()
    if not len(served := np.flatnonzero(customers > 0)):
        raise WildfireError(
            "No circuit has a number of customers, so a shutoff has no cost to weigh. Give a "
            "column of customers."
        )
    return served, customers[served]


def trade_off(risk: CircuitRisk) -> pd.DataFrame:
    """For each threshold, highest first: the `customer_days` it would cost, and fires `avoided`."""
    served, customers = _served(risk.network)
    spent, avoided = np.zeros((2, RUNGS))
    for block in risk.blocks():
        rate = block.rate[:, served]
        rung = rung_of(rate / customers)
        spent += reaching(rung, customers)
        avoided += reaching(rung, rate)
    return pd.DataFrame({"customer_days": spent, "avoided": avoided})


def yearly_trade_off(past: CircuitRisk) -> pd.DataFrame:
    return trade_off(past) / past.years


def _anniversaries(period: Period) -> set[pd.Timestamp]:
    first = pd.Timestamp(period.start)
    return {first + pd.DateOffset(years=n) for n in range(len(period) // 365 + 1)}


def plan_shutoffs(risk: CircuitRisk, yearly: pd.DataFrame, settings: PlanSettings) -> Shutoffs:
    """`yearly` is the trade-off of an average past year. The threshold is the lowest that kept
    that year within the limit.

    Days are then decided in order, and no year of the period goes over the limit: a day that
    would gets the best set that still fits.
    """
    served, customers = _served(risk.network)
    lowest = int(np.searchsorted(yearly["customer_days"], settings.customer_days, "right")) - 1
    renewals, left, held_back = _anniversaries(risk.period), 0.0, 0
    off, avoided = [], []
    for block in risk.blocks():
        for day, rate in zip(block.period.dates, block.rate[:, served], strict=True):
            left = settings.customer_days if day in renewals else left
            due = np.flatnonzero(rung_of(rate / customers) <= lowest)
            chosen = due[best_within(rate[due], customers[due], left)]
            left -= customers[chosen].sum()
            held_back += len(due) - len(chosen)
            off.append(served[chosen])
            avoided.append(rate[chosen])
    table = risk.network.table
    days = table.loc[np.concatenate(off), ["circuit", "customers"]]
    days.insert(0, "date", risk.period.dates.repeat(list(map(len, off))))
    return Shutoffs(
        settings,
        risk.period,
        float(THRESHOLDS[max(lowest, 0)]),
        days.assign(avoided=np.concatenate(avoided)),
        held_back,
        float(risk.expected.sum()),
        len(table) - len(served),
    )


class Outcome(NamedTuple):
    customer_days: float
    avoided: float


@dataclass(frozen=True)
class Comparison:
    """A period's trade-off, and the outcome of its `real` shutoffs."""

    period: Period
    curve: pd.DataFrame
    real: Outcome | None


def real_shutoffs(risk: CircuitRisk, circuits: Circuits) -> Outcome | None:
    """Each avoids its circuit's rate for the share of the day, and of its customers, it took."""
    table, filed = risk.network.table, circuits.shutoffs
    filed = filed.assign(
        day=(filed["date"] - pd.Timestamp(risk.period.start)).dt.days,
        circuit=pd.Index(table["number"]).get_indexer(filed["circuit"]),
    )
    filed = filed[filed["day"].between(0, len(risk.period) - 1) & (filed["circuit"] >= 0)]
    if filed.empty:
        return None
    shares = risk.network.shares[:, filed["circuit"]].T
    rate = shares.multiply(risk.cell_rate[filed["day"]]).sum(axis=1)
    part = filed["customers"] / table["customers"].to_numpy()[filed["circuit"]]
    days = filed["hours"] / HOURS_A_DAY
    avoided = (days * part.fillna(1).clip(upper=1)) @ rate
    return Outcome(float(days @ filed["customers"]), float(avoided))


def comparisons(risk: CircuitRisk, past: CircuitRisk, circuits: Circuits) -> list[Comparison]:
    """The period itself, then each whole past year that had real shutoffs, latest first."""
    years = map(Period.year, range(past.period.end.year, past.period.start.year - 1, -1))
    earlier = [past.during(year) for year in years if year.overlap(past.period) == year]
    return [
        Comparison(each.period, trade_off(each).drop_duplicates("customer_days"), real)
        for each in (risk, *earlier)
        if (real := real_shutoffs(each, circuits)) or each is risk
    ]
