"""The calibrated model, and what a fit of it knows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wildfire_engine.base.period import Period
from wildfire_engine.marks.table import Marks
from wildfire_engine.risk.calibrated.estimate import estimate, standardise
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS, Rings
from wildfire_engine.risk.calibrated.place import place_columns, static_columns
from wildfire_engine.risk.calibrated.sample import Rows, gather
from wildfire_engine.risk.calibrated.terms import (
    SEASON,
    UNMEASURED,
    Conditions,
    NormalConditions,
    terms_for,
)
from wildfire_engine.risk.counts import Dispersion, learn_dispersion
from wildfire_engine.risk.kernel import recent_mass
from wildfire_engine.risk.model import FittedModel, Influence, RiskModel
from wildfire_engine.study.study import Study

# exp(γᵀm) stops growing here, so that weather beyond all experience cannot overflow.
LARGEST_LOG_FACTOR = 12.0
YEAR_ROUND = np.linspace(8, 358, 24, dtype=np.float32)[:, None]
Z_95 = 1.96


@dataclass(frozen=True)
class FittedCalibrated(FittedModel):
    """rate(d, k) = (μ_k + excitation(d, k)) · exp(Σ_j γ_j (m_j(d, k) − centre_j) / spread_j).

    `terms` has a row for each j. `static` has one for each level of a static mark, with its weight
    in log μ. `theta` is delays × rings. `monthly` is 12 × cells: the mean rate in training.
    """

    terms: pd.DataFrame
    static: pd.DataFrame
    mu: np.ndarray
    static_effect: np.ndarray
    rings: Rings
    theta: np.ndarray
    mean_factor: np.ndarray
    monthly: np.ndarray
    excited_share: float
    spread_of_totals: Dispersion

    def rates(self, study: Study, period: Period) -> np.ndarray:
        factor = self.factor(Conditions(study.marks, study.grid, period))
        return (self.background(study.marks) + self.excitation(study, period)) * factor

    @cached_property
    def kernels(self) -> list[tuple[sparse.csr_array, float]]:
        """Each time scale's α, before the marks, and its decay a day."""
        delays = zip(self.theta, DELAYS_DAYS, strict=True)
        return [(self.rings.alpha(by_ring), 1 / delay) for by_ring, delay in delays]

    def excitation(self, study: Study, period: Period) -> np.ndarray:
        parts = [recent_mass(study, period, beta) @ alpha for alpha, beta in self.kernels]
        return np.sum(parts, axis=0)

    def background(self, marks: Marks) -> np.ndarray:
        """μ, moved by whatever a scenario has changed in the static marks."""
        change = _static_effect(self.static, marks) - self.static_effect
        return (self.mu * np.exp(change)).astype(np.float32)

    def log_factors(self, conditions: Conditions) -> dict[str, np.ndarray]:
        """γᵀm by driver. Each broadcasts to days × cells."""
        known = terms_for(conditions.marks)
        parts: dict[str, Any] = {}
        for term in self.terms[self.terms["gamma"] != 0].itertuples():
            values = known[term.name].compute(conditions) - np.float32(term.centre)
            part = np.float32(term.gamma / term.spread) * values
            parts[term.driver] = parts.get(term.driver, 0) + part
        return parts

    def factor(self, conditions: Conditions) -> np.ndarray:
        total = np.zeros((len(conditions.day), len(self.mu)), np.float32)
        for part in self.log_factors(conditions).values():
            total += part
        return np.exp(total.clip(-4 * LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR))

    def ordinary_factor(self, study: Study) -> np.ndarray:
        """Each cell's exp(γᵀm) in normal weather, averaged over the year."""
        return self.factor(NormalConditions(study.marks, study.grid, YEAR_ROUND)).mean(axis=0)

    @property
    def influence(self) -> Influence:
        """In each cell's average weather."""
        alpha = self.rings.alpha(self.theta.sum(axis=0)).multiply(self.mean_factor[None, :])
        by_delay = self.theta.sum(axis=1)
        delay = np.average(DELAYS_DAYS, weights=by_delay if by_delay.any() else None)
        return Influence(self.mu * self.mean_factor, alpha.tocsr(), float(1 / delay))

    @property
    def effects(self) -> pd.DataFrame:
        """In log rate: for one standard deviation of a term, or a whole cell of a static level."""
        dynamic = self.terms[self.terms["driver"] != UNMEASURED].assign(kind="dynamic")
        dynamic = dynamic.sort_values("driver", key=lambda driver: driver == SEASON, kind="stable")
        table = pd.concat([dynamic, self.static.assign(kind="static", sign=0)], ignore_index=True)
        low, high = (table["gamma"] + side * Z_95 * table["error"] for side in (-1, 1))
        return table[["name", "label", "kind", "gamma"]].assign(
            low=low.mask(table["sign"] > 0, low.clip(lower=0)),
            high=high.mask(table["sign"] < 0, high.clip(upper=0)),
        )

    @property
    def dispersion(self) -> Dispersion:
        return self.spread_of_totals

    def summary(self) -> dict[str, Any]:
        return super().summary() | {"excited_share": self.excited_share}


def _static_effect(static: pd.DataFrame, marks: Marks) -> np.ndarray:
    shares, effect = static_columns(marks), np.zeros(len(marks.lat))
    for mark, level, weight in zip(static["mark"], static["level"], static["gamma"], strict=True):
        effect += weight * shares[mark, level]
    return effect


@dataclass(frozen=True)
class Calibrated(RiskModel):
    """`without` names parts to leave out, to measure what each is worth."""

    label = "Calibrated Hawkes"
    about = "Place, season, weather and recent fires, fitted on quiet days as well as fire days."
    physical = True

    without: tuple[str, ...] = ()

    def _fit(self, study: Study) -> FittedCalibrated:
        marks, cells = study.marks, len(study.grid)
        terms = {n: t for n, t in terms_for(marks).items() if t.part not in self.without}
        static = {k: v for k, v in static_columns(marks).items() if k[0] not in self.without}
        places = [c for n, cs in place_columns(study).items() if n not in self.without for c in cs]
        columns = np.column_stack([np.empty((cells, 0)), *static.values(), *places])
        signs = np.array([term.sign for term in terms.values()])
        rings = Rings.of(study.grid)

        fires, everywhere = gather(study, list(terms.values()), rings)
        centre, spread = standardise(fires, everywhere)
        excite = "excitation" not in self.without
        found = estimate(fires, everywhere, signs, columns, excite=excite)

        weights = pd.DataFrame(
            [
                (m, level, f"{m}={level}", f"{marks.static[m].label}: {level}")
                for m, level in static
            ],
            columns=["mark", "level", "name", "label"],
        ).assign(gamma=found.prior.weights[: len(static)], error=found.prior_errors[: len(static)])
        factor = np.exp(found.gamma.astype(np.float32) @ everywhere.terms)
        days = len(study.learning)
        fitted = FittedCalibrated(
            terms=pd.DataFrame(
                [(name, t.label, t.driver, t.sign) for name, t in terms.items()],
                columns=["name", "label", "driver", "sign"],
            ).assign(
                gamma=found.gamma,
                error=np.sqrt(np.diag(found.covariance)),
                centre=centre,
                spread=spread,
            ),
            static=weights,
            mu=found.mu,
            static_effect=_static_effect(weights, marks),
            rings=rings,
            theta=found.theta.reshape(len(DELAYS_DAYS), -1),
            mean_factor=_mean_by(everywhere.cell, factor, cells).astype(np.float32),
            monthly=_monthly(study, everywhere, found.rate),
            excited_share=found.excited_share,
            spread_of_totals=learn_dispersion(
                np.bincount(fires.day, minlength=days),
                everywhere.weight * np.bincount(everywhere.day, found.rate, days),
            ),
        )
        return _allowing_for_unmeasured_days(fitted, study)


def _mean_by(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    return np.bincount(group, values, groups) / np.bincount(group, minlength=groups).clip(1)


def _monthly(study: Study, everywhere: Rows, rate: np.ndarray) -> np.ndarray:
    cells, month = len(study.grid), study.learning.dates.month.to_numpy() - 1
    monthly = _mean_by(month[everywhere.day] * cells + everywhere.cell, rate, 12 * cells)
    monthly = monthly.reshape(12, cells)
    return np.where(monthly > 0, monthly, _mean_by(everywhere.cell, rate, cells))


def _allowing_for_unmeasured_days(fitted: FittedCalibrated, study: Study) -> FittedCalibrated:
    """Normal weather is safer than the average of real weather, which has extremes.

    Where training has too few days without a reading to learn that gap, it is computed.
    """
    blind = fitted.terms["driver"] == UNMEASURED
    if (
        not blind.any()
        or study.marks.measured[study.marks.period.rows(study.learning)].mean() < 0.9
    ):
        return fitted
    terms = fitted.terms.copy()
    terms.loc[blind, ["gamma", "centre", "spread"]] = 0.0, 0.0, 1.0
    days = study.marks.day_of_year(study.learning)[:: max(len(study.learning) // 50, 1)]
    normal = replace(fitted, terms=terms).factor(NormalConditions(study.marks, study.grid, days))
    gap = fitted.mu @ fitted.mean_factor / (fitted.mu @ normal.mean(axis=0))
    terms.loc[blind, "gamma"] = max(float(np.log(gap)), 0.0)
    return replace(fitted, terms=terms)
