"""Fitting μ, α and β, which the linear and the nonlinear model share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.risk.kernel import recent_mass
from wildfire_engine.risk.model import Influence
from wildfire_engine.risk.paper.interior_point import solve_by_interior_point
from wildfire_engine.risk.paper.likelihood import GroundLikelihood
from wildfire_engine.risk.paper.problem import LogLinearProblem, solve_with_cvxpy
from wildfire_engine.study.study import Study

REACH_CELLS = 4
LEAST_BETA, GREATEST_BETA = 0.01, 8.0
FIRST_BETA, BETA_TOLERANCE, MOST_ALTERNATIONS = 1.0, 0.01, 10
BETA_GRID_POINTS = 16
SEARCHES = ("alternating", "grid")
SOLVERS: dict[str, Callable[[LogLinearProblem], np.ndarray]] = {
    "built-in": solve_by_interior_point,
    "cvxpy": solve_with_cvxpy,
}


@dataclass(frozen=True)
class GroundSettings:
    """How the ground process is fitted. `beta` fixes the decay a day, or `search` finds it."""

    beta: float | None = None
    search: str = "alternating"
    nonnegative: bool = False
    solver: str = "built-in"

    def __post_init__(self) -> None:
        if self.beta is not None and not 0.001 <= self.beta <= 1000:
            raise WildfireError(f"β must be 0.001 to 1000 a day, not {self.beta:g}.")
        for name, value, known in (
            ("search", self.search, SEARCHES),
            ("solver", self.solver, SOLVERS),
        ):
            if value not in known:
                raise WildfireError(f"The {name} must be {' or '.join(known)}, not {value!r}.")


@dataclass(frozen=True)
class Ground:
    """The fitted ground process: μ, α and β.

    `path` lists each `beta` that was solved at, with its `objective`, which omits the mark terms.
    """

    influence: Influence
    objective: float
    path: pd.DataFrame
    beta_at_bound: bool
    converged: bool

    def rates(self, study: Study, period: Period) -> np.ndarray:
        """Integrate the intensity over each day, given the fires before that day."""
        process = self.influence
        return process.mu + recent_mass(study, period, process.beta) @ process.alpha


def likelihood_of(study: Study) -> GroundLikelihood:
    rows = study.during(study.train)
    links = study.grid.neighbours(REACH_CELLS)
    return GroundLikelihood(study.time[rows], study.cell[rows], len(study.train), links)


def fit_ground(study: Study, settings: GroundSettings) -> Ground:
    likelihood = likelihood_of(study)
    path: dict[float, float] = {}
    best: tuple[float, float, np.ndarray] | None = None

    def solve(beta: float, of: int = 1) -> np.ndarray:
        nonlocal best
        progress.report(f"Solving at β = {beta:.3g}", len(path) / of)
        problem = likelihood.problem(beta, nonnegative=settings.nonnegative)
        x = SOLVERS[settings.solver](problem)
        path[beta] = problem.objective(x)
        if best is None or path[beta] < best[0]:
            best = path[beta], beta, x
        return x

    converged = True
    if settings.beta is not None:
        solve(settings.beta)
    elif settings.search == "grid":
        for beta in np.geomspace(LEAST_BETA, GREATEST_BETA, BETA_GRID_POINTS).tolist():
            solve(beta, BETA_GRID_POINTS)
    else:
        converged = _alternate(likelihood, solve)
    assert best
    objective, beta, x = best
    return Ground(
        Influence(x[:, 0], likelihood.alpha(x), beta),
        objective,
        pd.DataFrame(path.items(), columns=["beta", "objective"]),
        settings.beta is None and not 1.02 * LEAST_BETA < beta < 0.98 * GREATEST_BETA,
        converged,
    )


def _alternate(likelihood: GroundLikelihood, solve: Callable[[float, int], np.ndarray]) -> bool:
    """Alternate between α and β (Algorithm 2), and say whether β converged."""
    beta = FIRST_BETA
    x = solve(beta, MOST_ALTERNATIONS)
    for turn in range(1, MOST_ALTERNATIONS):
        moved = line_search(likelihood, x, beta, min(2.0**turn, GREATEST_BETA))
        if moved != beta:
            x = solve(moved, MOST_ALTERNATIONS)
        if abs(moved - beta) <= BETA_TOLERANCE:
            return True
        beta = moved
    return False


def line_search(likelihood: GroundLikelihood, x: np.ndarray, beta: float, highest: float) -> float:
    """Find the best β for fixed μ and α. It must leave every event a positive intensity."""

    def objective(candidate: float) -> float:
        return min(likelihood.objective(x, candidate), 1e30)

    # Infeasible stretches would mislead a bracketing search, so a coarse scan places it first.
    scan = np.unique(np.r_[np.geomspace(LEAST_BETA, highest, 9), beta * np.array([0.9, 1, 1.1])])
    scan = scan[(scan >= LEAST_BETA) & (scan <= highest)]
    values = [objective(candidate) for candidate in scan]
    at = int(np.argmin(values))
    around = scan[max(at - 1, 0)], scan[min(at + 1, len(scan) - 1)]
    found = optimize.minimize_scalar(objective, bounds=around, options={"xatol": 1e-3})
    return float(found.x if found.fun < values[at] else scan[at])
