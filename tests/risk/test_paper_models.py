from dataclasses import replace

import cvxpy
import numpy as np
import pytest
from scipy import sparse
from sklearn.ensemble import IsolationForest
from sklearn.svm import OneClassSVM

from tests.made_up import with_events
from wildfire_engine import LinearSTHawkes, NonLinearSTHawkes, WildfireError, fit, open_study
from wildfire_engine.risk.one_class import score
from wildfire_engine.risk.paper.ground import GREATEST_BETA, likelihood_of
from wildfire_engine.risk.paper.interior_point import solve_by_interior_point
from wildfire_engine.risk.paper.likelihood import GroundLikelihood
from wildfire_engine.risk.paper.linear import mark_problem
from wildfire_engine.risk.paper.problem import solve_with_cvxpy
from wildfire_engine.risk.simulate import simulate


@pytest.fixture(scope="module")
def foothills(data_dir):
    return open_study("california-paper", region="sierra-foothills", train_end="2017-12-31")


@pytest.mark.parametrize("solver", ["built-in", "cvxpy"])
@pytest.mark.parametrize(
    ("beta", "nonnegative", "reference"),
    [
        (0.25, False, 1040.057),
        (0.76, False, 1024.606),
        (2.0, False, 1018.137),
        (0.25, True, 1168.020),
        (0.76, True, 1195.480),
        (2.0, True, 1232.943),
    ],
)
def test_reference_objectives(foothills, beta, nonnegative, reference, solver):
    learnt = fit(foothills, LinearSTHawkes(beta, nonnegative=nonnegative, solver=solver))
    assert (learnt["events"], learnt["cells"]) == (238, 36)
    assert learnt["ground_objective"] == pytest.approx(reference, abs=0.05)


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("beta", [0.05, 3.0])
def test_both_solvers_reach_one_objective_within_the_constraints(small, beta, nonnegative):
    problem = likelihood_of(small).problem(beta, nonnegative=nonnegative)
    ours, theirs = solve_by_interior_point(problem), solve_with_cvxpy(problem)
    assert problem.objective(ours) == pytest.approx(problem.objective(theirs), abs=0.01)
    assert max(np.linalg.norm(ours[:, 0]), np.linalg.norm(ours[:, 1:])) <= 1 + 1e-9
    assert ours[:, 0].min() >= 0
    assert (ours.min() >= 0) == nonnegative


def test_gamma_solves_the_papers_problem_as_written():
    marks = np.random.default_rng(0).random((80, 5)) ** np.arange(1, 6)
    gamma = cvxpy.Variable(5)
    objective = cvxpy.norm1(gamma) - cvxpy.sum(cvxpy.log(marks @ gamma))
    cvxpy.Problem(cvxpy.Minimize(objective), [cvxpy.norm2(gamma) <= 1]).solve()
    np.testing.assert_allclose(
        solve_by_interior_point(mark_problem(marks))[0], gamma.value, atol=2e-3
    )


def test_a_failed_solve_is_never_handed_on(small, monkeypatch):
    monkeypatch.setattr(cvxpy.Problem, "solve", lambda *_, **__: None)
    monkeypatch.setattr("wildfire_engine.risk.paper.interior_point.MOST_STEPS", 2)
    for solver in ("built-in", "cvxpy"):
        with pytest.raises(WildfireError, match="optimum"):
            LinearSTHawkes(1.0, solver=solver).fit(small)


def test_simulated_parameters_are_recovered_better_as_the_record_grows():
    mu, alpha = np.array([0.2, 0.1, 0.3]), np.array([[0.3, 0.2, 0], [0, 0.1, 0.3], [0.1, 0, 0.2]])
    errors = []
    for days in (300, 3000, 30_000):
        time, cell = simulate(mu, [(sparse.csr_array(alpha), 1.5)], np.ones((days, 3)), seed=1)
        likelihood = GroundLikelihood(time, cell, days, sparse.csr_array(np.ones((3, 3))))
        problems = {beta: likelihood.problem(beta, nonnegative=True) for beta in (0.7, 1.5, 3)}
        fits = {beta: solve_by_interior_point(problem) for beta, problem in problems.items()}
        x = fits[1.5]
        errors.append(np.abs(np.r_[x[:, 0] - mu, (likelihood.alpha(x) - alpha).ravel()]).max())
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.025
    assert min(fits, key=lambda beta: problems[beta].objective(fits[beta])) == 1.5


def test_the_simulator_has_the_stationary_mean_and_follows_the_marks():
    alpha = np.array([[0.2, 0.3], [0.0, 0.1]])
    _, cell = simulate(np.array([1.0, 0.5]), [(sparse.csr_array(alpha), 2.0)], np.ones((20_000, 2)))
    stationary = np.linalg.solve(np.eye(2) - alpha.T, [1.0, 0.5])
    np.testing.assert_allclose(np.bincount(cell) / 20_000, stationary, rtol=0.03)
    time, _ = simulate(np.ones(1), [], np.tile([0.0, 1.0, 3.0], 3000)[:, None])
    np.testing.assert_allclose(np.bincount(time.astype(int) % 3) / 3000, [0, 1, 3], rtol=0.06)


def test_the_alternating_search_improves_on_its_start_and_the_grid_keeps_its_best(small):
    start, alternating, grid = (
        LinearSTHawkes(nonnegative=True, **more).fit(small).ground
        for more in ({"beta": 1.0}, {}, {"search": "grid"})
    )
    assert alternating.objective < start.objective
    assert grid.objective == grid.path["objective"].min() < start.objective


def test_it_says_when_beta_is_at_the_bound(small):

    time = np.sort(
        np.r_[np.arange(5.2, 1800, 20), np.arange(5.21, 1800, 20)]
    )  # pairs minutes apart
    ground = LinearSTHawkes(search="grid").fit(with_events(small, time, np.zeros(180, int))).ground
    assert ground.beta_at_bound
    assert ground.influence.beta == pytest.approx(GREATEST_BETA)


def test_alpha_is_zero_beyond_four_cells(small):
    source, target = LinearSTHawkes(1.0).fit(small).influence.alpha.nonzero()
    assert np.hypot(*(small.grid.steps[source] - small.grid.steps[target]).T).max() == 4


@pytest.mark.parametrize(
    "model",
    [
        LinearSTHawkes(1.0),
        NonLinearSTHawkes(1.0),
        NonLinearSTHawkes(1.0, scorer=IsolationForest(n_estimators=20)),
    ],
)
def test_the_mark_factor_is_positive_and_averages_one_at_training_fires(small, model):
    fitted = model.fit(small)
    factor = fitted.mark_factor(
        fitted.encoding.at(small.marks, small.train, *small.fires(small.train))
    )
    assert factor.min() > 0 < factor.std()
    assert factor.mean() == pytest.approx(1, abs=1e-4)


def test_negative_rates_are_floored_and_counted(small):
    fitted = LinearSTHawkes(0.76).fit(small)
    forecast = fitted.forecast(small)
    assert forecast.negative == (fitted.rates(small, small.test).astype("f4") < 0).sum() > 0
    assert forecast.rate.min() == np.float32(fitted.floor)


def test_the_quick_kernel_sum_is_scikit_learns_score():
    marks = np.random.default_rng(0).random((300, 6)).astype(np.float32)
    svm = OneClassSVM(nu=0.2, gamma=0.5).fit(marks[:100])
    np.testing.assert_allclose(score(svm, marks), svm.score_samples(marks), rtol=1e-4)


def test_the_four_sums_by_hand(small):
    alpha = sparse.csr_array([[0.1, -0.2, 0.3], [0.4, 0, 0], [-0.5, 0, 0]])
    sums = replace(LinearSTHawkes(1.0).fit(small).influence, alpha=alpha).four_sums(0)
    wanted = {"positive in": 0.5, "negative in": -0.5, "positive out": 0.4, "negative out": -0.2}
    assert sums == pytest.approx(wanted)
