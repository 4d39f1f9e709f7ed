"""The one shape of every risk model: `fit(study)`, then `forecast(study)`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from scipy import sparse

from wildfire_engine.base import progress
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.geo.grid import Grid
from wildfire_engine.study.study import Study

CELL_DAYS_PER_BLOCK, FEWEST_DAYS_PER_BLOCK = 120_000, 28


def chance_of(rate: Any) -> Any:
    """Turn expected fires, as a number or an array, into the chance of at least one."""
    return -np.expm1(-rate)


@dataclass(frozen=True)
class Forecast:
    """The fires that a model expects in every cell on every day of a period.

    `rate` is days × cells: the ignitions expected, as known at 00:00 of each day.

    No rate is under `floor`. `floored` counts the cell-days raised to it, and `negative` those of
    them on which the model gave a rate below zero. For a study of large fires, `rate` is of those,
    and `thinned_by` is the chance that turned each ignition into one.
    """

    period: Period
    rate: np.ndarray
    floor: float = 0.0
    floored: int = 0
    negative: int = 0
    thinned_by: np.ndarray | None = None

    @property
    def probability(self) -> np.ndarray:
        return chance_of(self.rate)

    def during(self, period: Period) -> "Forecast":
        rows = self.period.rows(period)
        chance = None if self.thinned_by is None else self.thinned_by[rows]
        return Forecast(period, self.rate[rows], self.floor, thinned_by=chance)

    @property
    def busiest_day(self) -> date:
        return days_after(self.period.start, int(self.rate.sum(axis=1).argmax()))

    def to_frame(self, grid: Grid) -> pd.DataFrame:
        """Tabulate `date`, `cell`, `lon`, `lat` (the cell's centre), `rate` and `probability`."""
        days, rate = len(self.period), self.rate.ravel().astype(float)
        return pd.DataFrame(
            {
                "date": self.period.dates.repeat(len(grid)),
                "cell": np.tile(np.arange(len(grid)), days),
                "lon": np.tile(grid.lon, days),
                "lat": np.tile(grid.lat, days),
                "rate": rate,
                "probability": chance_of(rate),
            }
        )


@dataclass(frozen=True)
class Influence:
    """A Hawkes model's ground process. `alpha[i, j]` is the effect of a fire in cell i on cell j.

    `beta` is the decay a day; where there are several time scales, it is that of their mean delay.
    """

    mu: np.ndarray
    alpha: sparse.csr_array
    beta: float

    @property
    def half_life(self) -> float:
        return float(np.log(2) / self.beta)

    def four_sums(self, cell: int) -> dict[str, float]:
        """Sum the positive and the negative influence into and out of a cell, as the paper does."""
        sides = {"in": self.alpha[:, [cell]].data, "out": self.alpha[[cell]].data}
        return {
            f"{sign} {side}": float(values[keep * values > 0].sum())
            for side, values in sides.items()
            for sign, keep in (("positive", 1), ("negative", -1))
        }


class FittedModel(ABC):
    """What was learnt from a study's training days. It keeps none of the study's data."""

    floor: ClassVar[float] = 1e-12

    @abstractmethod
    def rates(self, study: Study, period: Period) -> np.ndarray:
        """Return the expected fires, as days × cells, before the floor is applied."""

    def following(self, study: Study) -> Self:
        """Fix what the study's later days teach the model, so that a scenario cannot rewrite it."""
        return self

    def forecast(self, study: Study, period: Period | None = None) -> Forecast:
        """Forecast a period, by default the test period.

        The study may have edited marks, or more incidents than the one that was fitted.
        """
        period, model = period or study.test, self.following(study)
        rate = np.empty((len(period), len(study.grid)), np.float32)
        for block in blocks(study, period):
            if len(block) < len(period):
                progress.report("Forecasting", period.index(block.start) / len(period))
            rate[period.rows(block)] = model.rates(study, block)
        floored, negative = int((rate < self.floor).sum()), int((rate < 0).sum())
        return Forecast(period, rate.clip(self.floor, out=rate), self.floor, floored, negative)

    def as_scored(self, forecast: Forecast) -> Forecast:
        """Return the forecast that scores judge. It differs if the model's rates only rank."""
        return forecast

    def unbounded(self) -> Self:
        """Return the model without its limit on the effect of weather that training never saw."""
        return self

    @property
    def influence(self) -> Influence | None:
        return None

    @property
    def effects(self) -> pd.DataFrame | None:
        """Each mark's `name`, `label`, `kind` (static or dynamic) and weight `gamma`."""
        return None

    def summary(self) -> dict[str, Any]:
        influence, effects = self.influence, self.effects
        return {
            "beta": influence and influence.beta,
            "gamma": {} if effects is None else effects.set_index("name")["gamma"].to_dict(),
        }


class RiskModel(ABC):
    """A model's settings. Subclasses are frozen dataclasses, so results can be keyed on them."""

    label: ClassVar[str]
    about: ClassVar[str]
    uses_marks: ClassVar[bool] = True
    # Whether hotter, drier or windier can only raise the rate.
    physical: ClassVar[bool] = False
    # Whether it is fitted to the fires of the study's size, and so needs no thinning.
    learns_sizes: ClassVar[bool] = False

    def training_days(self, study: Study) -> Period:
        return study.taught

    def fit(self, study: Study) -> FittedModel:
        study.check_learnable()
        progress.report(f"Fitting {self.label}")
        return self._fit(study)

    @abstractmethod
    def _fit(self, study: Study) -> FittedModel: ...


def blocks(study: Study, period: Period) -> list[Period]:
    """Split a period into runs of days short enough for their features to fit in memory."""
    return list(period.split(max(CELL_DAYS_PER_BLOCK // len(study.grid), FEWEST_DAYS_PER_BLOCK)))


def values_at(
    study: Study,
    period: Period,
    field: Callable[[Period], np.ndarray],
    day: np.ndarray,
    cell: np.ndarray,
) -> np.ndarray:
    """Evaluate a days × cells (× anything) field at pairs of a day and a cell.

    `day` is sorted, and counts from the start of the period.
    """
    parts: list[np.ndarray] = []
    for block in blocks(study, period):
        days = period.rows(block)
        rows = slice(*np.searchsorted(day, [days.start, days.stop]))
        if rows.stop > rows.start or not parts:
            parts.append(field(block)[day[rows] - days.start, cell[rows]])
    return np.concatenate(parts)
