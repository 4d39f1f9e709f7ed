"""The same questions put to tick, pyCSEP and MAPIE."""

import time

import numpy as np
from csep.core import poisson_evaluations
from mapie.classification import SplitConformalClassifier
from scipy import optimize
from tick.hawkes import ModelHawkesExpKernLogLik

from benchmarks.timing import Rows, seconds
from wildfire_engine import open_study, results
from wildfire_engine.magnitude.classifiers import DEFAULT_CLASSIFIER, train
from wildfire_engine.magnitude.conformal import TREES_ALONE, SizeModel
from wildfire_engine.magnitude.fires import fires_of, training_fires
from wildfire_engine.magnitude.sets import LARGE_LABELS, PredictionSets
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.paper.ground import likelihood_of
from wildfire_engine.risk.paper.interior_point import solve_by_interior_point
from wildfire_engine.study.study import Study

BETA = 0.76
LIFTED_RADIUS = 100.0
SAME_OBJECTIVE = 0.05


def _tick(study: Study) -> Rows:
    """Time our solver and tick's likelihood under L-BFGS-B on the same Hawkes problem.

    tick's variables are scaled to expected counts, and it stops once it reaches our objective.
    """

    def solve() -> np.ndarray:
        return solve_by_interior_point(
            likelihood_of(study).problem(BETA, nonnegative=True, radius=LIFTED_RADIUS)
        )

    likelihood, cells, horizon = likelihood_of(study), len(study.grid), float(len(study.train))
    problem = likelihood.problem(BETA, nonnegative=True)
    ours, best = seconds(solve), problem.objective(solve())
    target, slot = np.nonzero(problem.allowed)
    index = np.where(slot, cells + target * cells + likelihood.source[target, slot - 1], target)
    scale, coefficients, events = (
        problem.cost[target, slot],
        np.zeros(cells * (cells + 1)),
        len(likelihood.time),
    )

    start = time.perf_counter()
    model = ModelHawkesExpKernLogLik(BETA, n_threads=2)
    model.fit([likelihood.time[likelihood.cell == cell] for cell in range(cells)], horizon)

    def loss(counts: np.ndarray) -> tuple[float, np.ndarray]:
        coefficients[index] = counts / scale
        value = model.loss(coefficients) * events + cells * horizon  # less tick's constant
        return value, model.grad(coefficients)[index] * events / scale

    def stop(intermediate_result: optimize.OptimizeResult) -> None:
        if intermediate_result.fun < best + SAME_OBJECTIVE:
            raise StopIteration

    bounds = optimize.Bounds(np.where(slot, 0, 1e-9), np.inf)
    found = optimize.minimize(
        loss,
        np.where(slot, 0.01, 1.0),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        callback=stop,
        options={"ftol": 0, "maxiter": 3000},
    )
    theirs = time.perf_counter() - start
    yield (
        "tick: one α ≥ 0 solve at β = 0.76",
        f"{ours:.2f} s",
        f"{theirs:.1f} s ({theirs / ours:.0f}× as long)",
    )
    yield "tick: the objective reached", f"{best:.2f}", f"{found.fun:.2f}"


def _csep(study: Study) -> Rows:
    """Compare our count test and information gain with pyCSEP's.

    This calls its private array functions, because its public tests need earthquake catalogues.
    """
    skill, fires = results.skill(study, Calibrated()), study.fires(study.test)
    rate, usual = (
        results.forecast(study, m).rate.astype(float) for m in (Calibrated(), Climatology())
    )
    at_least, _ = poisson_evaluations._number_test_ndarray(rate.sum(), len(fires[0]))
    paired = poisson_evaluations._t_test_ndarray(
        rate[fires], usual[fires], len(fires[0]), rate.sum(), usual.sum()
    )
    yield "pyCSEP: chance of so many fires", f"{skill.goodness.at_least:.6f}", f"{at_least:.6f}"
    yield (
        "pyCSEP: information gain, nats a fire",
        f"{skill.information_gain:.6f}",
        f"{paired['information_gain']:.6f}",
    )


def _described(sets: PredictionSets) -> str:
    covered, large = sets.tally(LARGE_LABELS)
    return (
        f"covers {sets.coverage:.1%} with {sets.mean_size:.2f} classes; {covered} of {large} "
        "large fires"
    )


def _mapie(study: Study) -> Rows:
    past, fires = training_fires(study), fires_of(study, study.test)
    table = past.features(study)
    learn, calibrate = np.array_split(np.random.default_rng(0).permutation(len(table)), 2)
    forest = train(DEFAULT_CLASSIFIER, table[learn], past.label[learn], 0, TREES_ALONE).estimator
    raps = SplitConformalClassifier(forest, 0.9, "raps", random_state=0)
    raps.conformalize(table[calibrate], past.label[calibrate])
    _, holds = raps.predict_set(fires.features(study), {"include_last_label": "randomized"})
    theirs = _described(PredictionSets(holds[:, :, 0], fires.label))
    yield (
        "MAPIE's RAPS against SRAPS, at 90%",
        _described(results.size_forecast(study, SizeModel("sraps")).sets(0.9)),
        theirs,
    )
    eraps = results.size_forecast(study, SizeModel())
    yield "ERAPS at 90%", _described(eraps.sets(0.9)), ""
    yield "ERAPS at 90%, each class apart", _described(eraps.sets(0.9, per_class=True)), ""


def rows() -> Rows:
    yield "Check", "Ours", "The peer's"
    for peer in (_tick, _csep, _mapie):
        yield from peer(open_study())
