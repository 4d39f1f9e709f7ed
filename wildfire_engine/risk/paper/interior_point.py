"""A primal-dual interior-point solver for LogLinearProblem.

But for the norm bounds the problem separates by block, so the Newton system is block-diagonal
plus one rank for each bound. A block is solved in the smaller of its two sizes: events or slots.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.risk.paper.problem import LogLinearProblem

MOST_STEPS = 120
GAP_PER_EVENT = 1e-7
# What is accepted if rounding stops the steps before that.
LOOSE_GAP_PER_EVENT = 1e-4
TO_BOUNDARY = 0.99


class _Blocks:
    """Blocks grouped by their number of events, each group padded to one size."""

    def __init__(self, problem: LogLinearProblem) -> None:
        events, (blocks, self.slots) = len(problem.block), problem.cost.shape
        counts = np.bincount(problem.block, minlength=blocks)
        first = np.cumsum(counts) - counts
        padded = np.vstack([problem.design, np.zeros(self.slots)])
        size = np.where(counts, 2 ** np.ceil(np.log2(counts.clip(1))), 0).astype(int)
        self.groups = []
        for width in np.unique(size[size > 0]):
            members = np.flatnonzero(size == width)
            place = np.arange(counts[members].max())
            rows = np.where(place < counts[members, None], first[members, None] + place, events)
            self.groups.append((members, rows, padded[rows]))
        self.by_block = sparse.csr_array(
            (np.ones(events), np.arange(events), np.r_[first, events]), shape=(blocks, events)
        )
        self.design = problem.design

    def transposed(self, weights: np.ndarray) -> np.ndarray:
        """Compute Dᵀ weights, where D is the design, as blocks × slots."""
        self.by_block.data = weights
        return self.by_block @ self.design

    def solve(self, inverse: np.ndarray, weights: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Solve (diag(1 / inverse) + Dᵀ diag(weights) D) x = right, of blocks × slots × k."""
        result = right * inverse[:, :, None]
        roots = np.sqrt(np.r_[weights, 0.0])
        for members, rows, design in self.groups:
            scale = np.sqrt(inverse[members])
            scaled = design * roots[rows][:, :, None] * scale[:, None, :]
            across, wanted = scaled.transpose(0, 2, 1), right[members] * scale[:, :, None]
            if rows.shape[1] < self.slots:
                gram = scaled @ across + np.eye(rows.shape[1])
                wanted -= across @ np.linalg.solve(gram, scaled @ wanted)
            else:
                wanted = np.linalg.solve(across @ scaled + np.eye(self.slots), wanted)
            result[members] = wanted * scale[:, :, None]
        return result


def solve_by_interior_point(problem: LogLinearProblem) -> np.ndarray:
    """Minimise the problem, until the duality gap proves that the answer is near the minimum."""
    best, least, bound = None, np.inf, -np.inf
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for x, dual in _iterates(problem):
            for ball in problem.balls:
                x[:, ball] /= max(np.linalg.norm(x[:, ball]) / problem.radius, 1)
            if (value := problem.objective(x)) < least:
                best, least = x, value
            bound = max(bound, dual)
            if least - bound < GAP_PER_EVENT * len(problem.block):
                break
    if best is None or not least - bound < LOOSE_GAP_PER_EVENT * len(problem.block):
        raise WildfireError("The built-in solver did not reach the optimum. Use --solver cvxpy.")
    return best


def _iterates(problem: LogLinearProblem) -> Iterator[tuple[np.ndarray, float]]:
    """Yield each step's x and its lower bound on the minimum.

    The multipliers are y for the events, z for the signs and ν for the balls.
    """
    blocks, cost, limit = _Blocks(problem), problem.cost, problem.radius**2
    seen = blocks.transposed(np.ones(len(problem.block))) > 0
    # An entry that no event sees and that cannot go negative only costs.
    free = problem.allowed & (seen | ~problem.nonnegative)
    signed = np.flatnonzero(free & problem.nonnegative)
    masks = np.zeros((cost.shape[1], len(problem.balls)))
    for index, ball in enumerate(problem.balls):
        masks[ball, index] = 1

    x = np.where(free & seen, 1 / (cost + 1e-3) / cost.shape[1] ** 0.5, 0)
    x /= masks @ np.maximum(np.sqrt(2 * (x**2).sum(axis=0) @ masks / limit), 1)
    s = problem.intensities(x)
    y, slack = 1 / s, (limit - (x**2).sum(axis=0) @ masks) / 2
    z, nu = 1 / x.flat[signed], 0.1 * len(s) / slack
    centring = 0.3
    for _ in range(MOST_STEPS):
        positive = x.reshape(-1)[signed]
        target = centring * (z @ positive + nu @ slack) / (len(z) + len(nu))
        # A ball is curved, so steps jam if it is approached as closely as a sign bound is.
        ball_target = centring * max(nu @ slack / len(nu), z @ positive / 100)
        excess = ((x**2).sum(axis=0) @ masks - limit) / 2 + slack
        diagonal = np.tile(masks @ nu, (len(x), 1))
        diagonal.reshape(-1)[signed] += z / positive
        right = np.empty((*x.shape, 1 + len(nu)))
        descent = blocks.transposed(1 / s) - cost
        descent -= x * (masks @ ((ball_target + nu * excess) / slack))
        descent.reshape(-1)[signed] += target / positive
        right[:, :, 0], right[:, :, 1:] = descent, x[:, :, None] * masks
        try:
            solved = blocks.solve(free / diagonal, y / s, right).reshape(x.size, -1)
            normals = right.reshape(x.size, -1)[:, 1:].T
            coupling = normals @ solved
            pull = np.linalg.solve(coupling[:, 1:] + np.diag(slack / nu), coupling[:, 0])
        except np.linalg.LinAlgError:
            return
        dx = solved[:, 0] - solved[:, 1:] @ pull
        ds = problem.intensities(dx.reshape(x.shape))
        d_slack = -excess - normals @ dx
        dy = (1 - y * ds) / s - y
        dz = (target - z * dx[signed]) / positive - z
        d_nu = (ball_target - nu * d_slack) / slack - nu
        primal = _longest_step((s, ds), (positive, dx[signed]), (slack, d_slack))
        dual = _longest_step((y, dy), (z, dz), (nu, d_nu))
        x, s, slack = x + primal * dx.reshape(x.shape), s + primal * ds, slack + primal * d_slack
        y, z, nu = y + dual * dy, z + dual * dz, nu + dual * d_nu
        if not np.isfinite(x).all():
            return
        centring = float(np.clip((1 - min(primal, dual)) ** 2, 0.05, 0.7))
        yield x.copy(), _dual_bound(problem, blocks.transposed, y)


def _longest_step(*pairs: tuple[np.ndarray, np.ndarray]) -> float:
    fastest = max(float((-change / value).max(initial=0)) for value, change in pairs)
    return min(1.0, TO_BOUNDARY / fastest) if fastest > 0 else 1.0


def _dual_bound(
    problem: LogLinearProblem, transposed: Callable[[np.ndarray], np.ndarray], y: np.ndarray
) -> float:
    """Bound the minimum from below, by −log s ≥ 1 + log y − y·s minimised over the balls."""
    gain = (transposed(y) - problem.cost) * problem.allowed
    gain = np.where(problem.nonnegative, gain.clip(0), gain)
    reach = sum(np.linalg.norm(gain[:, ball]) for ball in problem.balls)
    return float(len(y) + np.log(y).sum() - problem.radius * reach)
