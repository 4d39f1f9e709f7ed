"""One circuit's rate as a product of named parts."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.power_lines.sharing import Network
from wildfire_engine.risk.calibrated.explain import PLACE, Explanation

LENGTH, OWN = "Length", "Own record and build"


@dataclass(frozen=True)
class CellDrivers:
    """The explanations of all cells, from which any circuit's is made.

    `levels` is cells × drivers: each cell's mean daily rate once that driver, and those before it,
    apply. `sample` is one cell's explanation, which knows which fires are counted.
    """

    levels: pd.DataFrame
    sample: Explanation

    @classmethod
    def of(cls, cells: list[Explanation]) -> "CellDrivers":
        factors = pd.DataFrame([cell.factors for cell in cells]).fillna(1)
        # A rare driver is missing from most cells, and so may come out of its turn.
        order = list(max(cells, key=lambda cell: len(cell.factors)).factors)
        factors = factors[[*order, *factors.columns.difference(order)]]
        return cls(cells[0].start * factors.cumprod(axis=1), cells[0])

    def explain(self, network: Network, circuit: int) -> Explanation | None:
        """Split a circuit's rate into factors, or return None if it has no overhead line.

        The factors start from the region's average circuit on an ordinary day.
        """
        levels = (network.shares[:, [circuit]].T @ self.levels.to_numpy()).ravel()
        if not levels[0]:
            return None
        whole, about = network.whole, network.table.iloc[circuit]
        start = float(whole.listed @ self.levels[PLACE]) / len(whole)
        km, weight = (whole.table[name].to_numpy() for name in ("assumed_km", "weight"))
        length = about["assumed_km"] / km.mean()
        own = about["weight"] / np.average(weight, weights=km)
        steps = np.r_[start, start * length, start * length * own, levels]
        factors = pd.Series(steps[1:] / steps[:-1], [LENGTH, OWN, *self.levels])
        return replace(self.sample, start=start, factors=factors.to_dict()).condensed()
