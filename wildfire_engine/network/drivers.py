"""One circuit's rate as a product of named parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.network.sharing import Network
from wildfire_engine.risk.calibrated.explain import PLACE, WORTH_NAMING, Explanation, explain
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.study.study import Study

LENGTH, OWN, REST = "Length", "Own record and build", "All else"


@dataclass(frozen=True)
class CellDrivers:
    """Cells × drivers: each cell's mean daily rate once that driver, and those before, apply."""

    levels: pd.DataFrame

    @classmethod
    def of(cls, fitted: FittedCalibrated, study: Study, period: Period) -> "CellDrivers":
        cells = explain(fitted, study, period, list(range(len(study.grid))))
        factors = pd.DataFrame([cell.factors for cell in cells]).fillna(1)
        return cls(cells[0].start * factors.cumprod(axis=1))

    def explain(self, network: Network, circuit: int) -> Explanation | None:
        """From an average circuit on an ordinary day. None for one with no overhead line."""
        levels = (network.shares[:, [circuit]].T @ self.levels.to_numpy()).ravel()
        if not levels[0]:
            return None
        start = float(network.listed @ self.levels[PLACE]) / len(network)
        km, weight = (network.table[name].to_numpy() for name in ("assumed_km", "weight"))
        length, own = km[circuit] / km.mean(), weight[circuit] / np.average(weight, weights=km)
        steps = np.r_[start, start * length, start * length * own, levels]
        factors = pd.Series(steps[1:] / steps[:-1], [LENGTH, OWN, *self.levels])
        slight = factors.between(1 / WORTH_NAMING, WORTH_NAMING)
        rest = {REST: float(factors[slight].prod())} if slight.any() else {}
        return Explanation(start, factors[~slight].to_dict() | rest)
