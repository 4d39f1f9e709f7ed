"""The calibrated model, and what a fit of it knows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse

from wildfire_engine.base.period import Period
from wildfire_engine.data.incidents import LIGHTNING, OTHER_HUMAN
from wildfire_engine.marks.table import Marks
from wildfire_engine.risk.calibrated.bound import Bound
from wildfire_engine.risk.calibrated.causes import (
    FEWEST_FIRES_OF_A_CAUSE,
    LARGE_FIRE_TERMS,
    PEOPLE_TERMS,
    THUNDER_TERMS,
    lightning_terms,
)
from wildfire_engine.risk.calibrated.conditions import Conditions, NormalConditions
from wildfire_engine.risk.calibrated.earlier import earlier_fires, earlier_season, season_term
from wildfire_engine.risk.calibrated.estimate import LARGE_FIRE_RIDGE, RIDGE, estimate, standardise
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS, Rings
from wildfire_engine.risk.calibrated.place import (
    LINE_LABELS,
    LINES,
    line_columns,
    place_columns,
    static_columns,
    where_lines_are_known,
)
from wildfire_engine.risk.calibrated.sample import Rows, gather
from wildfire_engine.risk.calibrated.terms import SEASON, UNMEASURED, Term, terms_for
from wildfire_engine.risk.history import Echo, History, follow
from wildfire_engine.risk.kernel import recent_mass
from wildfire_engine.risk.level import Level, Memory
from wildfire_engine.risk.model import FittedModel, Influence, RiskModel, blocks
from wildfire_engine.study.study import Study

# Even with no bound, exp(γᵀm) must not overflow.
LARGEST_LOG_FACTOR = 12.0
YEAR_ROUND = np.linspace(8, 358, 24, dtype=np.float32)[:, None]
Z_95 = 1.96
# Two levels adapt: to a spell that the weather does not explain, and to a place learnt wrong.
SPELL = Memory(reach_km=120, half_life_days=20, prior_fires=8)
PLACE = Memory(reach_km=20, half_life_days=np.inf, prior_fires=15)


@dataclass(frozen=True)
class FittedCalibrated(FittedModel):
    """A fit of the calibrated model.

    rate(d, k) = level(d, k) · (μ_k + excitation(d, k)) · exp(bound(Σ_j γ_j z_j(d, k)))

    z_j is the term m_j less its centre, over its spread.
    `terms` has a row for each j. `static` has one for each level of a static mark, with its weight
    in log μ. `theta` is delays × rings. `monthly` is 12 × cells: the mean rate in training.
    `remembered` is what the level keeps of training; without it, the level stays at 1.

    In a record with much lightning, this is the model of the other fires, and `lightning` is a
    second one whose rates are added. `monthly` is then of both. `of_lightning` says which fires a
    part follows: those of lightning, the others, or with None all.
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
    bound: Bound
    remembered: np.ndarray | None
    history: History | None = None
    earlier_season: np.ndarray | None = None
    of_lightning: bool | None = None
    lightning: "FittedCalibrated | None" = None

    def rates(self, study: Study, period: Period) -> np.ndarray:
        factor = self.factor(Conditions(study.marks, study.grid, period))
        rate = self.ground(study, period) * factor
        return rate + self.lightning.rates(study, period) if self.lightning else rate

    def known_terms(self, marks: Marks) -> dict[str, Term]:
        """Return every term that this fit may have, by name."""
        of_causes = THUNDER_TERMS | PEOPLE_TERMS | LARGE_FIRE_TERMS
        return of_causes | terms_for(marks) | season_term(self.earlier_season)

    def ground(self, study: Study, period: Period) -> np.ndarray:
        """Return the rate before the marks apply: that of the place and of recent fires."""
        history = self.following(study).history
        assert history
        level, carried = history.during(period)
        return level * (self.background(study.marks) + self.excitation(study, period) + carried)

    def following(self, study: Study) -> Self:
        def days() -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
            own = _part_of(study, self.of_lightning)
            for block in blocks(study, study.after_training):
                ground = self.background(study.marks) + self.excitation(study, block)
                factor = self.factor(Conditions(study.marks, study.grid, block))
                yield from zip(ground, factor, own.counts(block), strict=True)

        if self.history:
            return self
        levels = []
        if self.remembered is not None:
            levels = [Level(SPELL, study.grid, self.remembered), Level(PLACE, study.grid)]
        history = follow(study, days(), levels, Echo(self.kernels))
        lightning = self.lightning and self.lightning.following(study)
        return replace(self, history=history, lightning=lightning)

    def unbounded(self) -> Self:
        return replace(self, bound=Bound(), lightning=self.lightning and self.lightning.unbounded())

    @cached_property
    def kernels(self) -> list[tuple[sparse.csr_array, float]]:
        """Each time scale's α, before the marks, and its decay a day."""
        delays = zip(self.theta, DELAYS_DAYS, strict=True)
        return [(self.rings.alpha(by_ring), 1 / delay) for by_ring, delay in delays]

    def excitation(self, study: Study, period: Period) -> np.ndarray:
        own = _part_of(study, self.of_lightning)
        parts = [recent_mass(own, period, beta) @ alpha for alpha, beta in self.kernels]
        return np.sum(parts, axis=0)

    def background(self, marks: Marks) -> np.ndarray:
        """Return μ, moved by whatever a scenario has changed in the static marks."""
        change = _static_effect(self.static, marks) - self.static_effect
        return (self.mu * np.exp(change)).astype(np.float32)

    def log_factors(self, conditions: Conditions) -> dict[str, np.ndarray]:
        """Split γᵀm by driver. Each part broadcasts to days × cells."""
        known = self.known_terms(conditions.marks)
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
        return np.exp(self.bound(total).clip(-4 * LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR))

    def ordinary_factor(self, study: Study) -> np.ndarray:
        """Average each cell's exp(γᵀm) in normal weather over the year."""
        return self.factor(NormalConditions(study.marks, study.grid, YEAR_ROUND)).mean(axis=0)

    @property
    def influence(self) -> Influence:
        """The ground process, scaled to each cell's average weather."""
        alpha = self.rings.alpha(self.theta.sum(axis=0)).multiply(self.mean_factor[None, :])
        by_delay = self.theta.sum(axis=1)
        delay = np.average(DELAYS_DAYS, weights=by_delay if by_delay.any() else None)
        return Influence(self.mu * self.mean_factor, alpha.tocsr(), float(1 / delay))

    @property
    def effects(self) -> pd.DataFrame:
        """The weight of each term and static level in the log rate, with a 95% range.

        A term's is for one standard deviation, and a static level's for a whole cell of it.
        """
        dynamic = self.terms[self.terms["driver"] != UNMEASURED].assign(kind="dynamic")
        dynamic = dynamic.sort_values("driver", key=lambda driver: driver == SEASON, kind="stable")
        table = pd.concat([dynamic, self.static.assign(kind="static", sign=0)], ignore_index=True)
        low, high = (table["gamma"] + side * Z_95 * table["error"] for side in (-1, 1))
        return table[["name", "label", "kind", "gamma"]].assign(
            low=low.mask(table["sign"] > 0, low.clip(lower=0)),
            high=high.mask(table["sign"] < 0, high.clip(upper=0)),
        )

    def summary(self) -> dict[str, Any]:
        return super().summary() | {"excited_share": self.excited_share}


def _part_of(study: Study, of_lightning: bool | None) -> Study:
    if of_lightning is None:
        return study
    return study.among((study.incidents.frame["cause"] == LIGHTNING).to_numpy() == of_lightning)


def _named_columns(marks: Marks) -> dict[tuple[str, str], np.ndarray]:
    return static_columns(marks) | line_columns(marks)


def _label(marks: Marks, mark: str, level: str) -> str:
    is_layer = (mark, level) in static_columns(marks)
    return f"{marks.static[mark].label}: {level}" if is_layer else LINE_LABELS[level]


def _static_effect(static: pd.DataFrame, marks: Marks) -> np.ndarray:
    shares, effect = _named_columns(marks), np.zeros(len(marks.lat))
    for mark, level, weight in zip(static["mark"], static["level"], static["gamma"], strict=True):
        effect += weight * shares[mark, level]
    return effect


@dataclass(frozen=True)
class Calibrated(RiskModel):
    """The default model. `without` names parts to leave out, to measure what each is worth."""

    label = "Calibrated Hawkes"
    about = "Place, season, weather and recent fires, fitted on quiet days as well as fire days."
    physical = True

    without: tuple[str, ...] = ()

    def _fit(self, study: Study) -> FittedCalibrated:
        causes = study.incidents.frame["cause"].iloc[study.during(study.learning)]
        struck, lit = (int((causes == cause).sum()) for cause in (LIGHTNING, OTHER_HUMAN))
        usual = terms_for(study.marks) | (PEOPLE_TERMS if lit >= FEWEST_FIRES_OF_A_CAUSE else {})
        if study.counted.recorded_from_acres:
            usual |= {n: t for n, t in LARGE_FIRE_TERMS.items() if study.marks.has(*t.needs)}
        if study.counted.cause == LIGHTNING and LIGHTNING not in self.without:
            return self._fit_part(study, lightning_terms(study.marks))
        if min(struck, len(causes) - struck) < FEWEST_FIRES_OF_A_CAUSE or LIGHTNING in self.without:
            return self._fit_part(study, usual)
        others = self._fit_part(study, usual, of_lightning=False)
        lightning = self._fit_part(study, lightning_terms(study.marks), of_lightning=True)
        return replace(others, lightning=lightning, monthly=others.monthly + lightning.monthly)

    def _fit_part(
        self, study: Study, offered: dict[str, Term], of_lightning: bool | None = None
    ) -> FittedCalibrated:
        study = _part_of(study, of_lightning)
        marks, cells, season = study.marks, len(study.grid), earlier_season(study)
        offered = offered | season_term(season)
        terms = {n: t for n, t in offered.items() if t.part not in self.without}
        static = {k: v for k, v in _named_columns(marks).items() if k[0] not in self.without}
        places = [c for n, cs in place_columns(study).items() if n not in self.without for c in cs]
        places += [] if LINES in self.without else where_lines_are_known(marks, places)
        columns = np.column_stack([np.empty((cells, 0)), *static.values(), *places])
        signs = np.array([term.sign for term in terms.values()])
        rings = Rings.of(study.grid)

        fires, everywhere = gather(study, list(terms.values()), rings)
        centre, spread = standardise(fires, everywhere)
        excite = "excitation" not in self.without
        ridge = LARGE_FIRE_RIDGE if study.counted.recorded_from_acres else RIDGE
        found = estimate(
            fires, everywhere, signs, columns, earlier_fires(study), excite=excite, ridge=ridge
        )

        weights = pd.DataFrame(
            [(m, level, f"{m}={level}", _label(marks, m, level)) for m, level in static],
            columns=["mark", "level", "name", "label"],
        ).assign(gamma=found.prior.weights[: len(static)], error=found.prior_errors[: len(static)])
        log_factor = found.gamma.astype(np.float32) @ everywhere.terms
        bound = Bound() if "bound" in self.without else Bound.learn(log_factor)
        factor = np.exp(bound(log_factor))
        rate = found.ground * factor
        level = len(fires.cell) / (everywhere.weight * float(rate.sum(dtype=float)))
        rate *= level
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
            mu=found.mu * level,
            static_effect=_static_effect(weights, marks),
            rings=rings,
            theta=level * found.theta.reshape(len(DELAYS_DAYS), -1),
            mean_factor=_mean_by(everywhere.cell, factor, cells).astype(np.float32),
            monthly=_monthly(study, everywhere, rate),
            excited_share=found.excited_share,
            bound=bound,
            remembered=None if "level" in self.without else _recent(study, fires, everywhere, rate),
            earlier_season=season,
            of_lightning=of_lightning,
        )
        return _allowing_for_unmeasured_days(fitted, study)


def _recent(study: Study, fires: Rows, everywhere: Rows, rate: np.ndarray) -> np.ndarray:
    """Tally the fires seen and expected in each cell, as the adapting level remembers them."""
    last, cells = len(study.learning) - 1, len(study.grid)
    pairs = (fires, np.ones(len(fires.day))), (everywhere, everywhere.weight * rate)
    return np.array([SPELL.tally(last - rows.day, rows.cell, n, cells) for rows, n in pairs])


def _mean_by(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    return np.bincount(group, values, groups) / np.bincount(group, minlength=groups).clip(1)


def _monthly(study: Study, everywhere: Rows, rate: np.ndarray) -> np.ndarray:
    cells, month = len(study.grid), study.learning.dates.month.to_numpy() - 1
    monthly = _mean_by(month[everywhere.day] * cells + everywhere.cell, rate, 12 * cells)
    monthly = monthly.reshape(12, cells)
    return np.where(monthly > 0, monthly, _mean_by(everywhere.cell, rate, cells))


def _allowing_for_unmeasured_days(fitted: FittedCalibrated, study: Study) -> FittedCalibrated:
    """Raise the rate of days without a reading, which get normal weather, to that of real days.

    Normal weather has no extremes, and so is safer than real weather is on average. Where training
    has too few days without a reading to learn that gap, it is computed.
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
