"""The convex problem behind the paper's fit, at a fixed β."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire_engine.base.errors import WildfireError


@dataclass(frozen=True)
class LogLinearProblem:
    """Minimise −Σ_i log(design[i] · x[block[i]]) + Σ cost ∘ x, over x of blocks × slots.

    `block` is sorted. Only `allowed` entries of x may differ from zero. Slots marked
    `nonnegative` stay so. Each of `balls` is a slice of slots whose entries, over all blocks,
    have a Euclidean norm of at most `radius`; together they cover every slot.
    """

    design: np.ndarray
    block: np.ndarray
    cost: np.ndarray
    allowed: np.ndarray
    nonnegative: np.ndarray
    balls: tuple[slice, ...]
    radius: float = 1.0

    def intensities(self, x: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->i", self.design, x[self.block])

    def objective(self, x: np.ndarray) -> float:
        """Evaluate the objective, which is infinite if an event's intensity is not positive."""
        at_events = self.intensities(x)
        if (at_events <= 0).any():
            return np.inf
        return float((self.cost * x).sum() - np.log(at_events).sum())


def solve_with_cvxpy(problem: LogLinearProblem) -> np.ndarray:
    """Solve with Clarabel, or with SCS if that fails. A failed solve is never returned."""
    import cvxpy as cp  # a second to import, and needed only here

    allowed = problem.allowed
    number = np.cumsum(allowed).reshape(allowed.shape) - 1
    event, slot = np.nonzero((problem.design != 0) & allowed[problem.block])
    design = sparse.csr_array(
        (problem.design[event, slot], (event, number[problem.block[event], slot])),
        shape=(len(problem.block), allowed.sum()),
    )
    x = cp.Variable(allowed.sum())
    in_balls = [number[:, ball][allowed[:, ball]] for ball in problem.balls]
    constraints = [cp.norm2(x[inside]) <= problem.radius for inside in in_balls if len(inside)]
    constraints.append(x[number[allowed & problem.nonnegative]] >= 0)
    objective = problem.cost[allowed] @ x - cp.sum(cp.log(design @ x))
    task = cp.Problem(cp.Minimize(objective), constraints)
    for solver, settings in (("CLARABEL", {}), ("SCS", {"eps": 1e-7, "max_iters": 50_000})):
        try:
            task.solve(solver=solver, **settings)
        except cp.SolverError:
            continue
        if task.status == cp.OPTIMAL:
            solution = np.zeros(allowed.shape)
            solution[allowed] = x.value
            solution = np.where(problem.nonnegative, solution.clip(0), solution)
            if np.isfinite(problem.objective(solution)):
                return solution
    raise WildfireError("cvxpy found no optimum with Clarabel or SCS. Use the built-in solver.")
