"""How many fires to expect in some cells over some days, and how far the count may stray.

Every range in the product comes from `Dispersion.ranges`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse, special

from wildfire_engine.base.period import Period
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.sphere import KM_PER_DEGREE

DEFAULT_CONFIDENCE = 0.9
DISTRICT_KM, SPELL_DAYS = 80, 20
# The kinds of error in a forecast's level, with their usual squared coefficients of variation:
# while reports keep arriving, and in an outlook beyond them.
ERRORS = {
    "a day, everywhere": (0.06, 0.06),
    "a spell, everywhere": (0.012, 0.035),
    "lasting, everywhere": (0.002, 0.008),
    "a day, in a district": (0.5, 0.5),
    "lasting, in a district": (0.015, 0.05),
    "lasting, in a cell": (0.04, 0.12),
}
# Large fires come in bursts: a wind event or a dry storm starts many, and a dry year lets them run.
LARGE_FIRE_ERRORS = (0.8, 0.15, 0.04, 4.0, 0.1, 0.2)
# One held-out year tells each only roughly, so its logarithm has a normal prior of this deviation.
PRIOR_DEVIATION = 1.0


@dataclass(frozen=True)
class ExpectedCount:
    mean: float
    low: int
    high: int

    @property
    def likely(self) -> str:
        """Give the range in words, such as "2 to 9" or "none"."""
        return f"{self.low:,} to {self.high:,}" if self.high else "none"


@dataclass(frozen=True)
class Groups:
    """The totals to take: runs of days that begin at `starts`, crossed with areas.

    `area` gives each cell's area, or -1 for a cell that is in none.
    """

    starts: np.ndarray
    area: np.ndarray

    def total(self, values: np.ndarray) -> np.ndarray:
        """Add up days × cells into runs × areas."""
        return _summed(np.add.reduceat(values, self.starts, dtype=float), self.area)


def _summed(values: np.ndarray, label: np.ndarray) -> np.ndarray:
    """Add up the columns that share a label."""
    used = np.flatnonzero(label >= 0)
    shape = len(label), max(label.max(), 0) + 1
    return values @ sparse.csr_array((np.ones(len(used)), (used, label[used])), shape)


def districts(grid: Grid) -> np.ndarray:
    return grid.blocks(max(round(DISTRICT_KM / KM_PER_DEGREE / grid.cell_size), 1))


def _in_spells(daily: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Sum x_d · x_e · exp(−|d − e| / SPELL_DAYS) over the pairs of days of each run."""
    earlier, fresh = np.zeros_like(daily), set(starts.tolist())
    for day in range(1, len(daily)):
        if day not in fresh:
            earlier[day] = np.exp(-1 / SPELL_DAYS) * (earlier[day - 1] + daily[day - 1])
    return np.add.reduceat(daily * (daily + 2 * earlier), starts)


def exposure_to_errors(grid: Grid, rate: np.ndarray, groups: Groups) -> np.ndarray:
    """Return the variance that a unit of each error adds to each total: runs × areas × ERRORS."""
    starts, area = groups.starts, groups.area
    pieces, piece = np.unique(area + 1j * districts(grid), return_inverse=True)
    area_of_piece = pieces.real.astype(int)
    by_piece = _summed(rate, piece)
    daily = _summed(by_piece, area_of_piece)
    parts = [
        np.add.reduceat(daily**2, starts),
        _in_spells(daily, starts),
        np.add.reduceat(daily, starts) ** 2,
        _summed(np.add.reduceat(by_piece**2, starts), area_of_piece),
        _summed(np.add.reduceat(by_piece, starts) ** 2, area_of_piece),
        _summed(np.add.reduceat(rate, starts, dtype=float) ** 2, area),
    ]
    return np.stack(parts, axis=-1)


def quantile(level: float, mean: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """Find a quantile of the negative binomial whose variance is `mean` + `excess`."""
    mean = mean.clip(1e-12)
    excess = excess.clip(1e-9 * mean)
    shape, odds = mean**2 / excess, mean / (mean + excess)
    # Markov's inequality gives the search its upper end.
    low, high = np.zeros_like(mean), np.ceil(mean / (1 - level))
    while (low < high).any():
        middle = (low + high) // 2
        enough = special.betainc(shape, middle + 1, odds) >= level
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return high.astype(int)


@dataclass(frozen=True)
class Dispersion:
    """Variance beyond Poisson: a squared coefficient of variation for each of the ERRORS."""

    errors: tuple[float, ...]

    @classmethod
    def usual(cls, *, outlook: bool = False, large: bool = False) -> "Dispersion":
        """Return the errors to expect before any are measured. `large` adds a large fire's."""
        errors = np.array([pair[outlook] for pair in ERRORS.values()])
        return cls(tuple((errors + LARGE_FIRE_ERRORS if large else errors).tolist()))

    def during(self, period: Period) -> "Dispersion":
        """Return the dispersion for some of the days. Only an outlook's differs from day to day."""
        return self

    def excess(self, grid: Grid, rate: np.ndarray, groups: Groups) -> np.ndarray:
        """Return the variance of each total beyond its mean, as runs × areas."""
        return exposure_to_errors(grid, rate, groups) @ self.errors

    def ranges(
        self, grid: Grid, rate: np.ndarray, groups: Groups, confidence: float = DEFAULT_CONFIDENCE
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each total's mean and the two ends of its range, each as runs × areas."""
        mean, excess = groups.total(rate), self.excess(grid, rate, groups)
        tail = (1 - confidence) / 2
        return mean, quantile(tail, mean, excess), quantile(1 - tail, mean, excess)

    def count(
        self, grid: Grid, rate: np.ndarray, inside: np.ndarray | None = None
    ) -> ExpectedCount:
        """Return the count and its range for all days of `rate`, in the cells `inside` or all."""
        area = np.zeros(len(grid), int) if inside is None else np.where(inside, 0, -1)
        mean, low, high = self.ranges(grid, rate, Groups(np.zeros(1, int), area))
        return ExpectedCount(mean.item(), low.item(), high.item())


def learn_dispersion(
    grid: Grid, rate: np.ndarray, counts: np.ndarray, questions: list[Groups], prior: Dispersion
) -> Dispersion:
    """Find the errors under which a held-out forecast's totals were likeliest, at every scale."""
    mean, seen = (np.concatenate([q.total(v).ravel() for q in questions]) for v in (rate, counts))
    exposure = np.concatenate(
        [exposure_to_errors(grid, rate, q).reshape(-1, len(ERRORS)) for q in questions]
    )
    relative, usual = exposure / mean[:, None] ** 2, np.log(prior.errors)

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        shape = 1 / (relative @ np.exp(x))
        log_quiet = -np.log1p(mean / shape)
        likelihood = special.gammaln(seen + shape) - special.gammaln(shape) + shape * log_quiet
        likelihood -= seen * np.log(mean + shape)
        by_shape = special.digamma(seen + shape) - special.digamma(shape) + log_quiet
        by_shape += (mean - seen) / (mean + shape)
        doubt = (x - usual) / PRIOR_DEVIATION
        gradient = (by_shape * shape**2) @ relative * np.exp(x) + doubt / PRIOR_DEVIATION
        return doubt @ doubt / 2 - likelihood.sum(), gradient

    found = optimize.minimize(loss, usual, jac=True, bounds=[(-10, 4)] * len(usual))
    return Dispersion(tuple(np.exp(found.x).tolist()))
