"""A forecast, shared among circuits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.marks.seasons import YEAR_DAYS
from wildfire_engine.network.sharing import Network
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.study import Study

CIRCUIT_DAYS_PER_BLOCK = 1_200_000
# Plans learn from three years, since the windy days of one are too few.
PAST_DAYS = 1096


def past_of(study: Study) -> Period:
    """The training days from which plans are made."""
    learning = study.learning
    return Period(max(learning.start, days_after(learning.end, 1 - PAST_DAYS)), learning.end)


@dataclass(frozen=True)
class CircuitRisk:
    """`cell_rate` is days × cells: the ignitions expected, or the large fires.

    Circuits' rates are worked out when asked for, as there may be far more circuits than cells.
    """

    network: Network
    period: Period
    cell_rate: np.ndarray

    @property
    def rate(self) -> np.ndarray:
        """Days × circuits."""
        return self.cell_rate @ self.network.shares

    @property
    def expected(self) -> np.ndarray:
        """On each circuit, over all the days."""
        return self.cell_rate.sum(axis=0, dtype=float) @ self.network.shares

    @property
    def left_over(self) -> float:
        """What the map expects on none of the circuits."""
        return float(self.cell_rate.sum(axis=0, dtype=float) @ (1 - self.network.listed))

    @property
    def years(self) -> float:
        return len(self.period) / YEAR_DAYS

    def trajectory(self, circuit: int) -> np.ndarray:
        return (self.cell_rate @ self.network.shares[:, [circuit]]).ravel()

    def during(self, period: Period) -> "CircuitRisk":
        return replace(self, period=period, cell_rate=self.cell_rate[self.period.rows(period)])

    def blocks(self) -> Iterator["CircuitRisk"]:
        """Runs of days whose rates fit in memory."""
        days = max(CIRCUIT_DAYS_PER_BLOCK // len(self.network), 1)
        return map(self.during, self.period.split(days))

    def to_frame(self) -> pd.DataFrame:
        """Columns `date`, `circuit`, `rate` and `probability`."""
        names, rate = self.network.table["circuit"].array, self.rate.ravel()
        return pd.DataFrame(
            {
                "date": self.period.dates.repeat(len(names)),
                "circuit": names.take(np.tile(np.arange(len(names)), len(self.period))),
                "rate": rate,
                "probability": chance_of(rate),
            }
        )


def ranking(risk: CircuitRisk, large: CircuitRisk | None) -> pd.DataFrame:
    """The riskiest first, each under its index in the network. What is unknown is NaN."""
    table = risk.network.table
    ranked = table[["circuit", "place", "km", "customers"]].assign(
        expected=risk.expected,
        per_100_km=100 * risk.expected / table["km"].where(table["km"] > 0),
        large_fires=large.expected if large else np.nan,
    )
    return ranked.sort_values("expected", ascending=False, kind="stable")
