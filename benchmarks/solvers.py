"""The built-in solver beside cvxpy, on the same problems of the paper's linear model.

Times are seconds of CPU, over all threads, so that other work on the machine does not count.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import product

from benchmarks.timing import Rows
from wildfire_engine import LinearSTHawkes, open_study
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.risk.paper.ground import SOLVERS, likelihood_of
from wildfire_engine.study.study import Study

PAPER_BETA = 0.76
COMPARED = ("built-in", "cvxpy")


def _one_solve(study: Study, solver: str, nonnegative: bool) -> Callable[[], float]:
    """Pose the problem before the clock starts, and return the work of solving it."""
    problem = likelihood_of(study).problem(PAPER_BETA, nonnegative=nonnegative)
    return lambda: problem.objective(SOLVERS[solver](problem))


def _whole_fit(study: Study, solver: str, nonnegative: bool) -> Callable[[], float]:
    fit = partial(LinearSTHawkes(nonnegative=nonnegative, solver=solver).fit, study)
    return lambda: fit().summary()["ground_objective"]


def _timed(work: Callable[[], float]) -> tuple[float, str]:
    """Return the CPU seconds that the work took, and the objective that it reached."""
    start = time.process_time()
    try:
        reached = f"{work():,.3f}"
    except WildfireError:
        reached = "no optimum"
    return time.process_time() - start, reached


def rows() -> Rows:
    studies = open_study(region="sierra-foothills"), open_study()
    for solver in COMPARED:  # so that neither is charged for its imports
        _whole_fit(studies[0], solver, True)()
    yield (
        "Cells",
        "α",
        "Work",
        "Built-in",
        "cvxpy",
        "Ratio",
        "Objective, built-in",
        "Objective, cvxpy",
    )
    works = {f"One solve, β = {PAPER_BETA}": _one_solve, "Whole fit": _whole_fit}
    for study, nonnegative, work in product(studies, (False, True), works):
        (ours, our_objective), (theirs, their_objective) = (
            _timed(works[work](study, solver, nonnegative)) for solver in COMPARED
        )
        yield (
            f"{len(study.grid):,}",
            "≥ 0" if nonnegative else "signed",
            work,
            f"{ours:.2f} s",
            f"{theirs:.2f} s",
            f"{theirs / ours:.1f}×",
            our_objective,
            their_objective,
        )
