"""A model that a user wrote goes through every public function, and is never stored."""

from dataclasses import dataclass

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.ensemble import IsolationForest
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import PoissonRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import OneClassSVM

import wildfire_engine as wf
from wildfire_engine.base.store import forget_memory


class Rates(wf.FittedModel):
    def __init__(self, of):
        self.of = of

    def rates(self, study, period):
        return self.of(study, period)


def model_of(rates):
    """A class of the same name and fields each time, as when a notebook's cell is edited."""

    @dataclass(frozen=True)
    class Mine(wf.RiskModel):
        def fit(self, study):
            return Rates(rates)

    return Mine()


def by_heat(study, period):
    return 0.01 * np.exp(study.marks.value("tmax_c", period) / 20)


def stored(cache):
    return {path.name for path in cache.rglob("*.pickle")}


def test_it_gives_its_own_numbers_through_every_function(small):
    mine, rate = model_of(by_heat), by_heat(small, small.test)
    np.testing.assert_allclose(wf.forecast(small, mine)["rate"], rate.ravel(), rtol=1e-6)
    assert wf.fit(small, mine)["cells"] == 36

    total = wf.totals(small, mine).iloc[0]
    assert total["low"] < total["expected"] == pytest.approx(rate.sum(), rel=1e-5)

    alerts = wf.alerts(small, mine, budget=1)
    assert len(alerts) == (-np.expm1(-rate) > alerts["threshold"].iloc[0] + 1e-9).sum() > 0

    hotter = wf.what_if(small, mine, add={"tmax_c": 2}, when="2019-05-01")
    ratio = np.log1p(-hotter["scenario_probability"]) / np.log1p(-hotter["probability"])
    np.testing.assert_allclose(ratio, np.exp(2 / 20), rtol=1e-5)

    board = wf.evaluate(small, [mine, "never"]).set_index("model")
    fires = small.counts(small.test).sum()
    assert board.loc["Mine", "predicted_over_observed"] == pytest.approx(rate.sum() / fires, 1e-4)


def test_it_is_thinned_to_large_fires():
    large = wf.open_study("demo", region="sierra-foothills", min_acres=10)
    share = wf.forecast(large, model_of(by_heat))["rate"] / by_heat(large, large.test).ravel()
    assert share.between(0, 1, inclusive="neither").all()


def test_nothing_of_it_is_stored_so_an_edit_takes_effect(small, empty_cache):
    def use(model):
        wf.totals(small, model)
        wf.alerts(small, model, budget=1)
        wf.what_if(small, model, add={"tmax_c": 2}, when="2019-05-01")
        return wf.evaluate(small, model)["predicted_over_observed"].item()

    use("fire-weather-index")  # which stores the calendars and the model of size, as any model does
    before = stored(empty_cache)
    first = use(model_of(by_heat))
    doubled = use(model_of(lambda study, period: 2 * by_heat(study, period)))
    assert doubled == pytest.approx(2 * first)
    assert stored(empty_cache) == before != set()


def test_a_subclass_of_our_model_shares_no_result_with_it(small, empty_cache):
    class Doubled(wf.LinearSTHawkes):
        def fit(self, study):
            fitted = super().fit(study)
            return Rates(lambda study, period: 2 * fitted.forecast(study, period).rate)

    # The same name and fields as its parent, so only its code tells them apart.
    namesake = type("LinearSTHawkes", (Doubled,), {})
    ours = wf.forecast(small, wf.LinearSTHawkes(beta=0.76))["rate"]
    before = stored(empty_cache)
    np.testing.assert_allclose(wf.forecast(small, namesake(beta=0.76))["rate"], 2 * ours)
    assert stored(empty_cache) == before
    forget_memory()
    np.testing.assert_array_equal(wf.forecast(small, wf.LinearSTHawkes(beta=0.76))["rate"], ours)
    assert wf.evaluate(small, Doubled(beta=0.76))["model"].tolist() == ["Doubled"]


def svm_subclass(power):
    class Mine(OneClassSVM):
        def score_samples(self, marks):
            return super().score_samples(marks) ** power

    return Mine(nu=0.1, gamma=0.5)


def pipeline_with_a_function(power):
    return make_pipeline(FunctionTransformer(lambda marks: marks**power), OneClassSVM(nu=0.1))


@pytest.mark.parametrize("scorer", [svm_subclass, pipeline_with_a_function])
def test_a_users_code_inside_a_scikit_learn_scorer_is_not_stored(small, empty_cache, scorer):
    one, other = (
        wf.forecast(small, wf.NonLinearSTHawkes(beta=0.76, scorer=scorer(power)))["rate"]
        for power in (1, 3)
    )
    assert not np.allclose(one, other)
    assert stored(empty_cache) == set()


def test_a_frozen_scorer_is_refused_since_its_settings_do_not_determine_it(small):
    frozen = FrozenEstimator(IsolationForest(n_estimators=2, random_state=0).fit(np.eye(3)))
    for scorer in (frozen, make_pipeline(frozen)):
        with pytest.raises(wf.WildfireError, match="cannot be frozen"):
            wf.forecast(small, wf.NonLinearSTHawkes(beta=0.76, scorer=scorer))


class Regression(BaseEstimator, wf.RiskModel, wf.FittedModel):
    """In scikit-learn's manner: `fit` changes the object, and returns it."""

    label = "Poisson regression"

    def __init__(self, regressor):
        self.regressor = regressor

    def table(self, study, period):
        return study.marks.value("tmax_c", period).reshape(-1, 1).astype(float) / 10

    def fit(self, study):
        days = study.learning
        self.regressor.fit(self.table(study, days), study.counts(days).ravel())
        return self

    def rates(self, study, period):
        return self.regressor.predict(self.table(study, period)).reshape(len(period), -1)


def test_the_fit_for_validation_does_not_overwrite_an_estimator_that_it_holds(small):
    mine = Regression(PoissonRegressor(alpha=0))
    day = wf.what_if(small, mine, when="2019-08-01")
    assert not hasattr(mine.regressor, "coef_")
    expected = Regression(PoissonRegressor(alpha=0)).fit(small).forecast(small).probability
    np.testing.assert_allclose(day["probability"], expected[212], rtol=1e-6)
    assert wf.evaluate(small, mine)["model"].tolist() == ["Poisson regression"]


def test_one_call_fits_each_training_period_once(small):
    fitted_on = []

    class Counting(wf.RiskModel):
        def fit(self, study):
            fitted_on.append(study.train)
            return Rates(by_heat)

    for call in (wf.evaluate, wf.alerts, wf.totals, wf.trajectory_chart):
        fitted_on.clear()
        call(small, Counting())
        assert len(fitted_on) == len(set(fitted_on)) == 2, call.__name__


class NoFit(wf.RiskModel):
    pass


class NoReturn(wf.RiskModel):
    def fit(self, study):
        pass


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (NoFit(), "NoFit must define fit"),
        (NoReturn(), "must return a FittedModel, not NoneType"),
        (NoFit, r"write NoFit\(\)"),
        (model_of(lambda study, days: by_heat(study, days).T), r"\(365, 36\), not \(36, 365\)"),
        (model_of(lambda study, days: np.nan * by_heat(study, days)), "gave NaN in 2019"),
    ],
)
def test_a_mistake_in_it_is_named(small, model, message):
    with pytest.raises(wf.WildfireError, match=message):
        wf.forecast(small, model)


def test_it_is_not_left_out_of_a_ranking_in_silence(small):
    with pytest.warns(UserWarning, match="NoFit was left out. NoFit must define fit"):
        assert wf.evaluate(small, [NoFit(), "never"])["model"].tolist() == ["never"]


def test_an_outlook_takes_only_a_name():
    with pytest.raises(wf.WildfireError, match="built-in's name"):
        wf.outlook("demo", model=model_of(by_heat))
