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
from wildfire_engine.base.errors import WildfireError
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

    `FittedModel.forecast` makes one. Each day is forecast as of its midnight.

    Attributes
    ----------
    period : Period
        The days, one for each row.
    rate : numpy.ndarray
        The number of fires expected, as days × cells.
    probability : numpy.ndarray
        The chance of at least one, 1 − exp(−rate), as days × cells.
    floor : float
        The least rate. It keeps a fire that the model ruled out from scoring minus infinity.
    floored : int
        The number of cell-days whose rate was raised to the floor.
    negative : int
        The number of those on which the model gave a rate below zero.
    thinned_by : numpy.ndarray or None
        In a study of large fires, the chance that an ignition reaches the size, as days × cells.
        `rate` has been multiplied by it.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> made = wf.LinearSTHawkes(beta=0.76).fit(study).forecast(study)
    >>> str(made.period), made.probability.shape
    ('2019', (365, 36))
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
    """What a model learnt from a study's training days. A subclass defines `rates`.

    Keep what was learnt, and not the study. `rates` is given the study to forecast, which may have
    other days, or the edited weather of `what_if`. `RiskModel` has a whole example.

    Examples
    --------
    >>> import numpy as np
    >>> import wildfire_engine as wf
    >>> class OneInAHundred(wf.FittedModel):
    ...     def rates(self, study, period):
    ...         return np.full((len(period), len(study.grid)), 0.01)
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> round(float(OneInAHundred().forecast(study).rate.sum()), 1)
    131.4
    """

    floor: ClassVar[float] = 1e-12

    @abstractmethod
    def rates(self, study: Study, period: Period) -> np.ndarray:
        """Give the number of fires expected in each cell on each day of a period.

        Use only the fires before each day, and the marks up to it. The study holds later ones too,
        and nothing stops a model from flattering itself with them.

        Parameters
        ----------
        study : Study
            The study to forecast, on the grid of the one that was fitted.
        period : Period
            The days to forecast. They may be training days, and a long period comes in parts.

        Returns
        -------
        numpy.ndarray
            Days × cells. Rates at or below zero are raised to a tiny floor afterwards.
        """

    def following(self, study: Study) -> Self:
        """Fix what the study's later days teach the model, so that a scenario cannot rewrite it."""
        return self

    def forecast(self, study: Study, period: Period | None = None) -> Forecast:
        """Forecast a period of a study, from `rates`.

        Parameters
        ----------
        study : Study
            The study that was fitted, or the same with edited marks or more incidents.
        period : Period, optional
            The days to forecast. The default is the test period.

        Returns
        -------
        Forecast
        """
        period, model = period or study.test, self.following(study)
        rate = np.empty((len(period), len(study.grid)), np.float32)
        for block in blocks(study, period):
            if len(block) < len(period):
                progress.report("Forecasting", period.index(block.start) / len(period))
            rate[period.rows(block)] = _checked_rates(model, study, block)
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


def _checked_rates(model: FittedModel, study: Study, period: Period) -> np.ndarray:
    rates, shape = np.asarray(model.rates(study, period)), (len(period), len(study.grid))
    name = f"{type(model).__name__}.rates"
    if rates.shape != shape:
        raise WildfireError(f"{name} must give days × cells, here {shape}, not {rates.shape}.")
    if np.isnan(rates).any():
        raise WildfireError(f"{name} gave NaN {period.phrase}. Every cell-day needs a rate.")
    return rates


class RiskModel:
    """A way to forecast fires. Subclass it and define `fit` to write a model of your own.

    `forecast`, `totals`, `alerts`, `what_if`, `evaluate`, `circuits` and the figures all take such
    an object. They fit a copy of it: once on the training days and, for ranges and alerts, once
    more with the last of those days held out. In a study of large fires it is fitted to fires of
    every size, and its rates are multiplied by the chance that a fire grows so large.

    No result of your own class is stored, since its code may change. Each call fits it again.

    Attributes
    ----------
    label : str
        Its name in tables and charts. For your own class, the default is the name of the class.

    Examples
    --------
    Each cell's past rate, scaled by how much drier the air is than it was on average:

    >>> import wildfire_engine as wf
    >>> def dryness(study, period):
    ...     return 100 - study.marks.value("rh_min", period)
    >>> class FittedDryAir(wf.FittedModel):
    ...     def __init__(self, scale):
    ...         self.scale = scale
    ...
    ...     def rates(self, study, period):
    ...         return self.scale * dryness(study, period)
    >>> class DryAir(wf.RiskModel):
    ...     def fit(self, study):
    ...         fires = study.counts(study.learning).sum(axis=0) + 0.5
    ...         return FittedDryAir(fires / dryness(study, study.learning).sum(axis=0))
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.evaluate(study, [DryAir(), "never"])["model"].tolist()
    ['DryAir', 'never']
    """

    # Built-in models are frozen dataclasses of settings, so that results can be keyed on them.
    label: ClassVar[str] = ""
    about: ClassVar[str]
    uses_marks: ClassVar[bool] = True
    # Whether hotter, drier or windier can only raise the rate.
    physical: ClassVar[bool] = False
    # Whether it is fitted to the fires of the study's size, and so needs no thinning.
    learns_sizes: ClassVar[bool] = False

    def training_days(self, study: Study) -> Period:
        return study.taught

    def fit(self, study: Study) -> FittedModel:
        """Learn from the study's training days, and from no later fire.

        Parameters
        ----------
        study : Study
            The data, grid and dates. `study.learning` is the period to learn from.

        Returns
        -------
        FittedModel
        """
        study.check_learnable()
        progress.report(f"Fitting {self.label}")
        return self._fit(study)

    def _fit(self, study: Study) -> FittedModel:
        """Do a built-in model's own part of `fit`."""
        raise WildfireError(f"{type(self).__name__} must define fit(self, study).")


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
