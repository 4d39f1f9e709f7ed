"""The public API, as a newcomer meets it in a notebook."""

import ast
import doctest
import inspect
import pkgutil
import re
from importlib import import_module
from operator import attrgetter

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.ensemble import IsolationForest

import wildfire_engine as wf

DOCUMENTED = [name for name in wf.__all__ if name != "__version__"]
METHODS = [
    "RiskModel.fit",
    "FittedModel.rates",
    "FittedModel.forecast",
    "Study.counts",
    "Study.fires",
]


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


def test_type_checkers_and_the_manual_see_every_name_where_it_lives():
    tree = ast.parse(inspect.getsource(wf))
    homes = {
        name.name: node.module
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("wildfire_engine")
        for name in node.names
    }
    assert set(homes) == set(wf.__all__)
    for name, module in homes.items():
        assert getattr(wf, name) is getattr(import_module(module), name)


def test_no_name_is_also_a_submodules_which_would_replace_it_when_imported():
    assert not {module.name for module in pkgutil.iter_modules(wf.__path__)} & set(wf.__all__)


def section(thing, title):
    """The text under a heading of the thing's own NumPy-style docstring."""
    parts = re.split(r"(?m)^(\w+)\n-{3,}\n", inspect.cleandoc(thing.__doc__ or ""))
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(title, "")


def described(thing, title):
    """The names in a section that have a description under them."""
    entries = re.findall(r"(?m)^(\w[\w, ]*?)(?: : .*)?\n    \S", section(thing, title))
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", [n for n in DOCUMENTED + METHODS if n != "WildfireError"])
def test_every_parameter_is_documented(name, small):
    thing = attrgetter(name)(wf)
    if inspect.isfunction(thing):
        assert section(thing, "Returns")
    if thing is wf.Study:  # only `open_study` makes one, so its attributes are what is promised
        assert set() < described(thing, "Attributes") <= set(dir(small))
    elif thing is wf.Forecast:
        assert set(inspect.signature(thing).parameters) <= described(thing, "Attributes")
    else:
        assert described(thing, "Parameters") == set(inspect.signature(thing).parameters) - {"self"}


def test_every_column_is_documented(small):
    tables = {
        wf.forecast: wf.forecast(small, "climatology"),
        wf.totals: wf.totals(small, "climatology"),
        wf.alerts: wf.alerts(small, "climatology"),
        wf.what_if: wf.what_if(small, "climatology", when="2019-08-01"),
        wf.evaluate: wf.evaluate(small, "climatology"),
        wf.size_sets: wf.size_sets(small, classifier="ordinal"),
        wf.grid: wf.grid(small).drop(columns=list(small.marks.static)),
    }
    for function, table in tables.items():
        columns = {re.sub("_(low|high)$", "", column) for column in table}
        assert columns <= set(re.findall(r"`(\w+)`", section(function, "Returns"))), function


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstrings_example_runs(name, provider, set_clock, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    set_clock("2020-08-12T19:00")
    # An example that needs a weather service runs against the stand-in.
    text = section(getattr(wf, name), "Examples").replace("# doctest: +SKIP", "")
    example = doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert (result.failed, result.attempted > 0) == (0, True)


def test_a_newcomers_slips_are_named(small):
    with pytest.raises(wf.WildfireError, match=r"no mark 'wind'.*wind_ms"):
        small.marks.value("wind", small.test)
    with pytest.raises(wf.WildfireError, match=r"write LinearSTHawkes\(\)"):
        wf.forecast(small, wf.LinearSTHawkes)
