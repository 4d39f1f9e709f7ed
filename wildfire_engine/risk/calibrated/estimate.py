"""Maximises Σ_fires log rate − Σ_cell-days rate, fitting the ground process and γ in turns."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from wildfire_engine.base import progress
from wildfire_engine.risk.calibrated.place import PlacePrior, fit_prior, weight_errors
from wildfire_engine.risk.calibrated.sample import Rows

# Weights of standardised terms have a normal prior of this precision, to steady a short record.
RIDGE = 30.0
# Large fires come many to a storm, so each tells less about the weather than an ignition does.
LARGE_FIRE_RIDGE = 90.0
# Telling season from excitation takes many rounds. Only a long record gains from the last.
FEWEST_ROUNDS, MOST_ROUNDS, FIRES_PER_ROUND = 6, 18, 3000
ATTRIBUTION_STEPS = 30
# A kernel's weight has an exponential prior, worth this many fires that excited nothing.
KERNEL_DOUBT = 3.0
# Multiplicative updates never leave zero, so each round starts a little above it.
SMALLEST_START = 0.005
CURVATURE_ROWS = 30_000


@dataclass(frozen=True)
class Estimate:
    """The parameters that `estimate` found, up to an overall level that is left to the caller.

    `gamma` weighs the standardised terms and `theta` the kernels. `ground` is the rate before the
    marks, for each row of the sample.
    """

    gamma: np.ndarray
    covariance: np.ndarray
    mu: np.ndarray
    theta: np.ndarray
    prior: PlacePrior
    prior_errors: np.ndarray
    excited_share: float
    ground: np.ndarray


def standardise(fires: Rows, everywhere: Rows) -> tuple[np.ndarray, np.ndarray]:
    """Centre and scale the terms in place. A constant term becomes zero."""
    centre, spread = np.zeros((2, len(fires.terms)), np.float32)
    for index, row in enumerate(everywhere.terms):
        centre[index] = row.mean(dtype=float)
        row -= centre[index]
        deviation = np.sqrt(row @ row / len(row))
        spread[index] = deviation if deviation > 1e-4 * (1 + abs(centre[index])) else np.inf
        row /= spread[index]
    fires.terms[:] = (fires.terms - centre[:, None]) / spread[:, None]
    return centre, spread


def estimate(
    fires: Rows,
    everywhere: Rows,
    signs: np.ndarray,
    columns: np.ndarray,
    earlier: np.ndarray,
    *,
    excite: bool,
    ridge: float = RIDGE,
) -> Estimate:
    """Fit the background, the kernels' weights and γ by maximum likelihood.

    `columns` is cells × what is known of each place, and `earlier` counts each cell's fires in the
    years before the rows.
    """
    cells = len(columns)
    gamma, prior = np.zeros(len(signs)), None
    theta = np.zeros(len(fires.recent))
    background = np.ones(len(fires.cell))
    factor = np.ones(len(everywhere.cell), np.float32)
    rounds = min(FEWEST_ROUNDS + len(fires.cell) // FIRES_PER_ROUND, MOST_ROUNDS)
    for turn in range(rounds):
        progress.report("Fitting the calibrated model", turn / rounds)
        exposure = everywhere.weight * np.bincount(everywhere.cell, factor, cells)
        # The earlier years are taken to have had the weather and the level of the later ones.
        exposure *= 1 + earlier.sum() / background.sum()
        seen = earlier + np.bincount(fires.cell, background, cells)
        prior = fit_prior(columns, seen, exposure, prior)
        # Until γ carries the season, excitation would take the credit for it.
        if turn and excite:
            reach = everywhere.weight * (everywhere.recent @ factor)
            start = theta.clip(SMALLEST_START)
            theta, background = _attribute(
                fires, reach, start, background, prior, exposure, earlier
            )
        seen = earlier + np.bincount(fires.cell, background, cells)
        mu = prior.posterior(seen, exposure, np.arange(cells))
        ground = mu.astype(np.float32)[everywhere.cell]
        ground += theta.astype(np.float32) @ everywhere.recent
        for _ in range(1 if turn else 3):
            gamma, factor = _newton_step(fires, everywhere, ground, factor, gamma, signs, ridge)
    rate = ground * factor
    level = len(fires.cell) / (everywhere.weight * float(rate.sum(dtype=float)))
    rate *= level
    assert prior
    covariance = _covariance(fires, everywhere, rate, ridge)
    errors = weight_errors(columns, prior, exposure)
    excited_share = float(1 - background.mean())
    return Estimate(gamma, covariance, mu, theta, prior, errors, excited_share, ground)


def _attribute(
    fires: Rows,
    reach: np.ndarray,
    theta: np.ndarray,
    background: np.ndarray,
    prior: PlacePrior,
    exposure: np.ndarray,
    earlier: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Estimate the kernels' weights, and each fire's chance of being background, by EM.

    A fire is left out of its own cell's μ. Otherwise μ would explain it by having seen it.
    """
    recent = fires.recent.astype(float)
    for _ in range(ATTRIBUTION_STEPS):
        seen = earlier + np.bincount(fires.cell, background, len(exposure))
        others = seen[fires.cell] - background
        mu = prior.posterior(others, exposure, fires.cell)
        inverse = 1 / (mu + theta @ recent)
        background = mu * inverse
        theta = theta * (recent @ inverse) / (reach + KERNEL_DOUBT)
    return theta, background


def _curvature(everywhere: Rows, rate: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Estimate the terms' covariance over cell-days drawn evenly along the cumulative rate."""
    cumulative = np.cumsum(rate, dtype=float)
    draws = min(CURVATURE_ROWS, 4 * len(rate))
    drawn = np.searchsorted(cumulative, (np.arange(draws) + 0.5) / draws * cumulative[-1])
    centred = everywhere.terms[:, drawn] - mean[:, None]
    return centred @ centred.T / draws


def _newton_step(
    fires: Rows,
    everywhere: Rows,
    ground: np.ndarray,
    factor: np.ndarray,
    gamma: np.ndarray,
    signs: np.ndarray,
    ridge: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Take a step in γ that keeps its signs, and return the new γ and exp(γᵀm).

    The overall level is profiled out.
    """
    count, observed = len(fires.cell), fires.terms.sum(axis=1, dtype=float)

    def loss(gamma: np.ndarray, factor: np.ndarray) -> float:
        total = (ground * factor).sum(dtype=float)
        return count * np.log(total) - observed @ gamma + ridge * gamma @ gamma / 2

    if not len(gamma):
        return gamma, factor
    rate = ground * factor
    mean = (everywhere.terms @ rate) / rate.sum(dtype=float)
    gradient = count * mean - observed + ridge * gamma
    root = linalg.cholesky(count * _curvature(everywhere, rate, mean) + ridge * np.eye(len(gamma)))
    target = root @ gamma - linalg.solve_triangular(root, gradient, trans="T")
    bounds = np.where(signs > 0, 0, -np.inf), np.where(signs < 0, 0, np.inf)
    best = optimize.lsq_linear(root, target, bounds, method="bvls").x.clip(*bounds)
    before = loss(gamma, factor)
    for step in 0.5 ** np.arange(8):
        trial = gamma + step * (best - gamma)
        moved = np.exp((trial.astype(np.float32) @ everywhere.terms).clip(max=30))
        if loss(trial, moved) <= before:
            return trial, moved
    return gamma, factor


def _covariance(fires: Rows, everywhere: Rows, rate: np.ndarray, ridge: float) -> np.ndarray:
    """Estimate the covariance of γ, never narrower than the Poisson model's own.

    It is a sandwich estimate over whole weeks, since fires of one spell are not independent.
    """
    mean = (everywhere.terms @ rate) / rate.sum(dtype=float)
    information = len(fires.cell) * _curvature(everywhere, rate, mean) + ridge * np.eye(len(mean))
    edges = np.arange(0, everywhere.day[-1] + 8, 7)
    fire_edges, all_edges = (
        np.searchsorted(fires.day, edges),
        np.searchsorted(everywhere.day, edges),
    )
    scores = np.empty((len(edges) - 1, len(mean)))
    for week in range(len(scores)):
        seen, days = slice(*fire_edges[week : week + 2]), slice(*all_edges[week : week + 2])
        expected = everywhere.terms[:, days] @ rate[days] - mean * rate[days].sum()
        scores[week] = (fires.terms[:, seen] - mean[:, None]).sum(axis=1)
        scores[week] -= everywhere.weight * expected
    plain = np.linalg.inv(information)
    robust = plain @ scores.T @ scores @ plain
    return robust + np.diag((np.diag(plain) - np.diag(robust)).clip(0))
