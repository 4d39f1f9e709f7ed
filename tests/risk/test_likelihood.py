import numpy as np
import pytest
from scipy import integrate, sparse

from wildfire_engine.risk.kernel import daily_excitation
from wildfire_engine.risk.paper.likelihood import GroundLikelihood

CELLS, HORIZON = 4, 30.0


def process(seed):
    rng = np.random.default_rng(seed)
    time = np.sort(rng.uniform(0, HORIZON, 25).round(0 if seed % 2 else 3).clip(max=29))  # ties
    cell = rng.integers(CELLS, size=25)
    links = sparse.csr_array(np.abs(np.subtract.outer(*[np.arange(CELLS)] * 2)) <= 2)
    likelihood = GroundLikelihood(time, cell, HORIZON, links)
    x = rng.uniform(0.01, 0.3, (CELLS, 1 + likelihood.source.shape[1]))
    return time, cell, likelihood, x


def intensity(t, k, time, cell, mu, alpha, beta):
    pull = (
        alpha[u, k] * beta * np.exp(-beta * (t - s))
        for s, u in zip(time, cell, strict=True)
        if s < t
    )
    return mu[k] + sum(pull)


@pytest.mark.parametrize("beta", [0.1, 0.76, 5.0])
@pytest.mark.parametrize("seed", [0, 1])
def test_objective_is_the_brute_force_sum_plus_the_quadrature_of_the_intensity(seed, beta):
    time, cell, likelihood, x = process(seed)
    known = time, cell, x[:, 0], likelihood.alpha(x).toarray(), beta
    at_events = sum(np.log(intensity(t, k, *known)) for t, k in zip(time, cell, strict=True))
    integral = sum(
        integrate.quad(intensity, 0, HORIZON, (k, *known), points=time, limit=200)[0]
        for k in range(CELLS)
    )
    assert likelihood.objective(x, beta) == pytest.approx(integral - at_events, abs=1e-6)


def test_cells_that_are_not_linked_have_no_alpha():
    _, _, likelihood, x = process(0)
    alpha = likelihood.alpha(x).toarray()
    assert alpha[0, 3] == alpha[3, 0] == 0 < alpha[0, 2]


def test_an_event_with_no_positive_intensity_is_infeasible():
    _, _, likelihood, x = process(0)
    x[:, 1:] = -5
    assert likelihood.objective(x, 1.0) == np.inf


@pytest.mark.parametrize("seed", [0, 1])
def test_a_days_excitation_integrates_the_kernel_of_fires_before_midnight(seed):
    time, cell, _, _ = process(seed)
    mass = daily_excitation(time, cell, CELLS, 0.7, first_day=10, days=15)
    for day in range(10, 25):
        known = time[time < day], cell[time < day], np.zeros(CELLS), np.eye(CELLS), 0.7
        wanted = [integrate.quad(intensity, day, day + 1, (k, *known))[0] for k in range(CELLS)]
        np.testing.assert_allclose(mass[day - 10], wanted, rtol=1e-5)
