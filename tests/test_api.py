"""The public API, as a newcomer meets it in a notebook."""

import doctest

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.ensemble import IsolationForest

import wildfire_engine as wf


def scorer_of(column):
    """A class of the same name and parameters each time, as when a notebook's cell is edited."""

    class Mine(BaseEstimator):
        def fit(self, marks):
            return self

        def score_samples(self, marks):
            return 0.1 + marks[:, column]

    return Mine()


def test_an_edited_scorer_is_not_given_the_old_forecast(small):
    one, other, again = (
        wf.forecast(small, wf.NonLinearSTHawkes(beta=0.76, scorer=scorer_of(column)))["rate"]
        for column in (0, 1, 0)
    )
    assert not np.allclose(one, other)
    np.testing.assert_array_equal(one, again)


def test_a_scorer_may_hold_a_random_state(small):
    one, again, other = (
        wf.forecast(
            small,
            wf.NonLinearSTHawkes(
                beta=0.76, scorer=IsolationForest(n_estimators=5, random_state=seed)
            ),
        )
        for seed in map(np.random.RandomState, (3, 3, 4))
    )
    np.testing.assert_array_equal(one["rate"], again["rate"])
    assert not np.allclose(one["rate"], other["rate"])


def test_evaluate_takes_what_forecast_takes(small):
    assert wf.evaluate(small, "climatology")["model"].tolist() == ["climatology"]
    board = wf.evaluate(small, [wf.LinearSTHawkes(beta=0.76), wf.LinearSTHawkes(beta=2.0), "never"])
    assert set(board["model"]) == {"LinearSTHawkes", "LinearSTHawkes (2)", "never"}
    assert "best calendar" in board.attrs["verdict"]
    for models, message in (([], "at least one model"), ([3], "a name or a RiskModel")):
        with pytest.raises(wf.WildfireError, match=message):
            wf.evaluate(small, models)


def test_names_complete_and_a_study_prints_in_a_line(small):
    assert set(wf.__all__) <= set(dir(wf))
    assert "36 cells of the Sierra foothills" in repr(small)
    assert len(repr(small)) < 200


def has_example(name):
    return ">>>" in (getattr(wf, name).__doc__ or "")


@pytest.mark.parametrize("name", list(filter(has_example, wf.__all__)))
def test_a_docstrings_example_runs(name, provider, set_clock):
    set_clock("2020-08-12T19:00")
    # An example that needs a weather service runs against the stand-in.
    text = getattr(wf, name).__doc__.replace("# doctest: +SKIP", "")
    example = doctest.DocTestParser().get_doctest(
        text, {n: getattr(wf, n) for n in wf.__all__}, name, None, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert (result.failed, result.attempted > 0) == (0, True)
