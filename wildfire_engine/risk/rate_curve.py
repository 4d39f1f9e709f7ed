"""A rising curve, learnt on training days, that turns scores of cell-days into rates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from wildfire_engine.base.period import Period
from wildfire_engine.risk.model import values_at
from wildfire_engine.study.study import Study

SAMPLED_CELL_DAYS = 20_000
CURVE_KNOTS = 400


@dataclass(frozen=True)
class RateCurve:
    knots: np.ndarray
    log_rates: np.ndarray

    def __call__(self, scores: np.ndarray) -> np.ndarray:
        return np.exp(np.interp(scores, self.knots, self.log_rates)).astype(np.float32)


def sampled_cell_days(study: Study, size: int = SAMPLED_CELL_DAYS) -> tuple[np.ndarray, np.ndarray]:
    """Draw an even sample of the training cell-days, and return their days and their cells."""
    total = len(study.learning) * len(study.grid)
    drawn = np.random.default_rng(study.seed).choice(total, min(size, total), replace=False)
    return np.divmod(np.sort(drawn), len(study.grid))


def rate_curve(study: Study, at_fires: np.ndarray, anywhere: np.ndarray) -> RateCurve:
    """Learn the curve by Poisson regression of the rate on the normal score of a score's rank."""
    levels = (np.arange(CURVE_KNOTS) + 0.5) / CURVE_KNOTS
    knots, tie = np.unique(np.quantile(anywhere, levels), return_inverse=True)
    normal = special.ndtri(np.bincount(tie, levels) / np.bincount(tie))
    # Two outer knots keep the order of scores beyond the sample's.
    width = np.ptp(knots) or 1.0
    knots = np.r_[knots[0] - width, knots, knots[-1] + width]
    normal = np.r_[normal[0] - 1, normal, normal[-1] + 1]
    typical, sample = np.interp(at_fires, knots, normal).mean(), np.interp(anywhere, knots, normal)

    def log_mean(slope: float) -> float:
        return special.logsumexp(slope * sample) - np.log(len(sample))

    slope = optimize.minimize_scalar(lambda b: log_mean(b) - b * typical, bounds=(0.01, 3)).x
    level = np.log(len(at_fires) / len(study.learning) / len(study.grid)) - log_mean(slope)
    return RateCurve(knots, level + slope * normal)


def at_fires_and_anywhere(
    study: Study, field: Callable[[Period], np.ndarray], size: int = SAMPLED_CELL_DAYS
) -> list[np.ndarray]:
    """Evaluate a days × cells field at the training fires, and at a sample of cell-days."""
    fires = study.fires(study.learning)
    day, cell = np.concatenate([fires, sampled_cell_days(study, size)], axis=1)
    order = np.argsort(day, kind="stable")
    values = values_at(study, study.learning, field, day[order], cell[order])
    return [values[order < len(fires[0])], values[order >= len(fires[0])]]
