"""A forecast, shared among circuits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.period import YEAR_DAYS, Period, days_after
from wildfire_engine.power_lines.plans import SHORTEST_KM
from wildfire_engine.power_lines.sharing import Network
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.study import Study

CIRCUIT_DAYS_PER_BLOCK = 1_200_000
# Plans learn from three years, since the windy days of one are too few.
PAST_DAYS = 1096


def past_of(study: Study) -> Period:
    """Return the training days from which plans are made: the last three years at most."""
    learning = study.learning
    return Period(max(learning.start, days_after(learning.end, 1 - PAST_DAYS)), learning.end)


@dataclass(frozen=True)
class CircuitRisk:
    """The fires expected on a network's circuits over a period.

    `cell_rate` is days × cells, for the fires that the study counts. Circuits' rates are worked out
    when asked for, as there may be far more circuits than cells.
    """

    network: Network
    period: Period
    cell_rate: np.ndarray

    @property
    def rate(self) -> np.ndarray:
        """Return the fires expected, as days × circuits."""
        return self.cell_rate @ self.network.shares

    @property
    def expected(self) -> np.ndarray:
        """Return the fires expected on each circuit over the whole period."""
        return self.cell_rate.sum(axis=0, dtype=float) @ self.network.shares

    @property
    def left_over(self) -> float:
        """Return the fires expected on no listed circuit, in the region or the territory."""
        rest = self.cell_rate.sum(axis=0, dtype=float) * (1 - self.network.whole.listed)
        return float(rest[self.network.narrowing.cells if self.network.narrowing else ...].sum())

    @property
    def years(self) -> float:
        return len(self.period) / YEAR_DAYS

    def trajectory(self, circuit: int) -> np.ndarray:
        return (self.cell_rate @ self.network.shares[:, [circuit]]).ravel()

    def during(self, period: Period) -> "CircuitRisk":
        return replace(self, period=period, cell_rate=self.cell_rate[self.period.rows(period)])

    def blocks(self) -> Iterator["CircuitRisk"]:
        """Split the period into runs of days whose rates fit in memory."""
        days = max(CIRCUIT_DAYS_PER_BLOCK // len(self.network), 1)
        return map(self.during, self.period.split(days))

    def to_frame(self) -> pd.DataFrame:
        """List every circuit-day, with its `date`, `circuit`, `rate` and `probability`."""
        names, rate = self.network.table["circuit"].array, self.rate.ravel()
        return pd.DataFrame(
            {
                "date": self.period.dates.repeat(len(names)),
                "circuit": names.take(np.tile(np.arange(len(names)), len(self.period))),
                "rate": rate,
                "probability": chance_of(rate),
            }
        )


def ranking(
    risk: CircuitRisk, large: CircuitRisk | None, ignitions: CircuitRisk | None = None
) -> pd.DataFrame:
    """Rank the circuits, riskiest first, each under its index in the network.

    What is unknown is NaN. `ignitions` adds a column of all fires beside a study of larger ones.
    With consequences, the order is by `expected_loss`, which is likelihood times consequence.
    """
    network, table = risk.network, risk.network.table
    ranked = table[["circuit", "place", "km", "customers"]].assign(
        expected=risk.expected,
        per_100_km=100 * risk.expected / table["km"].where(table["km"] > 0),
        large_fires=large.expected if large else np.nan,
    )
    if ignitions:
        ranked["ignitions"] = ignitions.expected
    if network.has_consequences:
        ranked["consequence"] = network.stakes
        ranked["expected_loss"] = network.stakes * risk.expected
    if network.narrowing:
        ranked["in_territory"] = table["in_territory"]
    return ranked_by(ranked, main_measure(ranked))


def main_measure(ranked: pd.DataFrame) -> str:
    return "expected_loss" if "expected_loss" in ranked else "expected"


def ranked_by(ranked: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Sort the circuits by a measure, highest first. By risk for each km, stubs come last."""
    values = ranked[measure]
    if measure == "per_100_km":
        values = values.where(ranked["km"] >= SHORTEST_KM)
    return ranked.loc[values.sort_values(ascending=False, kind="stable").index]
