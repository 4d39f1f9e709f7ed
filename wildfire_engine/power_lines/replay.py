"""A shutoff plan against what happened: the real fires, and the utility's own shutoffs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.power_lines.capture import fires_on
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Network, circuits_of
from wildfire_engine.power_lines.shutoffs import Shutoffs, served_circuits
from wildfire_engine.power_lines.thresholds import RUNGS, reaching, rung_of
from wildfire_engine.study.counted import CLASSES_REACHING, LARGE_ACRES
from wildfire_engine.study.study import Study

HOURS_A_DAY = 24


def trade_off(risk: CircuitRisk) -> pd.DataFrame:
    """Tabulate the `customer_days` spent and the fires `avoided` at each threshold.

    Thresholds are on the risk for each customer, highest first, and no other rule applies.
    """
    served = served_circuits(risk.network)
    customers = risk.network.table["customers"].to_numpy()[served]
    spent, avoided = np.zeros((2, RUNGS))
    for block in risk.blocks():
        rate = block.rate[:, served]
        rung = rung_of(rate / customers)
        spent += reaching(rung, customers)
        avoided += reaching(rung, rate)
    return pd.DataFrame({"customer_days": spent, "avoided": avoided})


class Outcome(NamedTuple):
    customer_days: float
    avoided: float


@dataclass(frozen=True)
class Comparison:
    """A period's trade-off, and the outcome of its `real` shutoffs."""

    period: Period
    curve: pd.DataFrame
    real: Outcome | None


def filed_shutoffs(circuits: Circuits, network: Network, period: Period) -> pd.DataFrame:
    """List the real shutoffs, with the period's `day`, `circuit` index and `customer_days`."""
    filed = circuits.shutoffs
    filed = filed.assign(
        day=(filed["date"] - pd.Timestamp(period.start)).dt.days,
        circuit=pd.Index(network.table["number"]).get_indexer(filed["circuit"]),
        customer_days=filed["customers"] * filed["hours"] / HOURS_A_DAY,
    )
    return filed[filed["day"].between(0, len(period) - 1) & (filed["circuit"] >= 0)]


def real_shutoffs(risk: CircuitRisk, circuits: Circuits) -> Outcome | None:
    """Add up what the real shutoffs cost and avoided, or return None if there were none.

    Each avoids its circuit's rate, times the shares of the day and of the customers that were off.
    """
    if (filed := filed_shutoffs(circuits, risk.network, risk.period)).empty:
        return None
    shares = risk.network.shares[:, filed["circuit"]].T
    rate = shares.multiply(risk.cell_rate[filed["day"]]).sum(axis=1)
    part = filed["customers"] / risk.network.table["customers"].to_numpy()[filed["circuit"]]
    avoided = (filed["hours"] / HOURS_A_DAY * part.fillna(1).clip(upper=1)) @ rate
    return Outcome(float(filed["customer_days"].sum()), float(avoided))


def comparisons(risk: CircuitRisk, past: CircuitRisk, circuits: Circuits) -> list[Comparison]:
    """Make a comparison for the period, then for each whole past year with real shutoffs.

    The latest year comes first.
    """
    years = map(Period.year, range(past.period.end.year, past.period.start.year - 1, -1))
    earlier = [past.during(year) for year in years if year.overlap(past.period) == year]
    return [
        Comparison(each.period, trade_off(each).drop_duplicates("customer_days"), real)
        for each in (risk, *earlier)
        if (real := real_shutoffs(each, circuits)) or each is risk
    ]


class Tally(NamedTuple):
    """Some circuit-days, and the real `fires` of every size and `large_fires` that fell on them.

    A fire that several circuits could claim counts for each one's chance, so these are not whole.
    `large_fires` is None where the record has no sizes.
    """

    days: int
    circuit_days: int
    customer_days: float
    fires: float
    large_fires: float | None


@dataclass(frozen=True)
class Replay:
    """The real fires that fell on a plan's circuit-days, over the `period` that has reports.

    Beside the `plan`'s tally are those of the utility's `real` shutoffs and of `all` the network's
    circuit-days.

    `fires` lists the fires that may have been on a circuit that the plan had off: the `date`, the
    likeliest such `circuit` and its `place`, the `size_class`, and the `chance` that it was on one.
    `real_days` has the real customer-days on each date.
    """

    period: Period
    plan: Tally
    real: Tally | None
    all: Tally
    fires: pd.DataFrame
    real_days: pd.Series

    @property
    def sides(self) -> dict[str, Tally]:
        return {"plan": self.plan, **({"real": self.real} if self.real else {}), "all": self.all}


def reported_fires(study: Study, network: Network) -> pd.DataFrame | None:
    """List the scored days' fires of every size as `fires_on` does, with their `size_class`."""
    if not (period := study.scored):
        return None
    every = study.ignitions
    fires = fires_on(every, network, period)
    sizes = every.incidents.frame["size_class"].to_numpy()[every.during(period)]
    return fires.assign(size_class=sizes[fires["fire"]])


def replay_of(study: Study, network: Network, fires: pd.DataFrame, plan: Shutoffs) -> Replay:
    """Hold a plan against the real shutoffs and the `fires` that `reported_fires` lists."""
    period = study.scored
    assert period
    sized = (study.ignitions.incidents.frame["size_class"] != "").any()

    def on(days: pd.DataFrame) -> pd.DataFrame:
        return fires.merge(days[["day", "circuit"]].drop_duplicates())

    def counted(held: pd.DataFrame) -> tuple[float, float | None]:
        large = held["size_class"].isin(CLASSES_REACHING[LARGE_ACRES])
        return float(held["chance"].sum()), float(held["chance"][large].sum()) if sized else None

    def tally(days: pd.DataFrame) -> Tally:
        circuit_days = len(days.drop_duplicates(["day", "circuit"]))
        cost = float(days["customer_days"].sum())
        return Tally(days["day"].nunique(), circuit_days, cost, *counted(on(days)))

    planned = pd.DataFrame(
        {
            "day": (plan.days["date"] - pd.Timestamp(period.start)).dt.days.to_numpy(),
            "circuit": plan.days.index,
            "customer_days": plan.days["customers"].to_numpy(),
        }
    )
    planned = planned[planned["day"] < len(period)]
    filed = filed_shutoffs(circuits_of(study), network, period)
    everyone = float(network.table["customers"].sum()) * len(period)
    held = on(planned).sort_values("chance", ascending=False, kind="stable").groupby("fire")
    likeliest = held.first()
    listed = network.table.loc[likeliest["circuit"], ["circuit", "place"]].assign(
        size_class=likeliest["size_class"].array, chance=held["chance"].sum().array
    )
    listed.insert(0, "date", period.dates[likeliest["day"].to_numpy()])
    return Replay(
        period,
        tally(planned),
        tally(filed) if len(filed) else None,
        Tally(len(period), len(period) * len(network), everyone, *counted(fires)),
        listed,
        filed.groupby("date")["customer_days"].sum(),
    )
