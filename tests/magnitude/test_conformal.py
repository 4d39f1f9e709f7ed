from dataclasses import replace

import numpy as np
import pytest

from tests.made_up import MIDSUMMER, with_events
from wildfire_engine import WildfireError, results
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.magnitude.classifiers import CLASSIFIERS
from wildfire_engine.magnitude.conformal import METHODS, SizeModel
from wildfire_engine.magnitude.conformity import entry_levels, raps_scores
from wildfire_engine.magnitude.sets import LARGE_LABELS


def with_sizes(study, classes):
    return replace(study, incidents=Incidents(study.incidents.frame.assign(size_class=classes)))


@pytest.fixture(scope="module")
def busy(small):
    rng = np.random.default_rng(0)
    return with_events(small, np.sort(rng.uniform(0, 2191, 4000)), rng.integers(36, size=4000))


def test_the_score_by_hand():
    scores = raps_scores(np.array([[0.1, 0.5, 0.25, 0.15]]), np.array([0.4]))
    # Ranks 4, 1, 2, 3: likelier mass, plus 0.4 of its own, plus the ranks beyond two.
    assert scores[0] == pytest.approx([0.9 + 0.04 + 2, 0.2, 0.5 + 0.1, 0.75 + 0.06 + 1])


def test_levels_by_hand():
    past, labels, scores = (
        np.array([0.1, 0.2, 0.3, 2.0]),
        np.array([0, 0, 0, 1]),
        np.array([[0.25, 1.5]]),
    )
    assert entry_levels(scores, past, labels, per_class=False)[0] == pytest.approx([2 / 5, 3 / 5])
    assert entry_levels(scores, past, labels, per_class=True)[0] == pytest.approx([2 / 4, 0])


@pytest.mark.parametrize("classifier", CLASSIFIERS)
@pytest.mark.parametrize("method", METHODS)
def test_coverage_is_as_asked_on_exchangeable_fires(busy, method, classifier):
    sizes = results.size_forecast(busy, SizeModel(method, classifier))
    for level in (0.6, 0.9):
        assert sizes.sets(level, published=True).coverage == pytest.approx(level, abs=0.05)
    assert (sizes.sets(0.6).holds <= sizes.sets(0.9).holds).all()
    assert (sizes.sets(0.9, per_class=True).by_class().query("fires > 10")["coverage"] > 0.7).all()


def test_the_sliding_window_follows_a_shift_that_a_split_misses(busy):
    later = busy.incidents.frame["time"].dt.year == 2019
    shifted = with_sizes(busy, busy.incidents.frame["size_class"].mask(later, "C"))
    eraps, sraps = (SizeModel(m).fit(shifted).predict(shifted).sets(0.9).covered for m in METHODS)
    assert eraps[-100:].mean() > eraps[:100].mean() + 0.3
    assert sraps[-100:].mean() < 0.1


@pytest.mark.parametrize("classifier", CLASSIFIERS)
@pytest.mark.parametrize("method", METHODS)
def test_a_class_that_samples_lack_breaks_nothing(small, method, classifier):
    classes = np.full(len(small.incidents), "A", object)
    classes[[0, -1, -2]] = "C", "D+", ""
    study = with_sizes(small, classes)
    fitted = SizeModel(method, classifier).fit(study)
    sizes = fitted.predict(study)
    np.testing.assert_allclose(sizes.probabilities.sum(axis=1), 1, rtol=1e-5)
    assert sizes.sets(0.9).tally()[1] == len(sizes.label) - 1
    assert sizes.sets(0.9, per_class=True).covered[-1]
    assert fitted.sets_at(study, MIDSUMMER, 3, 0.9, per_class=False).holds[0, 1]


def test_a_set_is_never_empty_where_one_class_holds_nearly_all(busy):
    study = with_sizes(busy, np.where(np.arange(4000) % 50, "A", "B"))
    sizes = results.size_forecast(study, SizeModel())
    assert "" in sizes.sets(0.9, published=True).names
    assert all(
        "A" in name for name in sizes.sets(0.9).names + sizes.sets(0.5, per_class=True).names
    )
    here = results.fitted_sizes(study, SizeModel()).sets_at(
        study, MIDSUMMER, 3, 0.1, per_class=False
    )
    assert here.names == ["A"]


def test_no_sizes_gets_an_explanation(small):
    with pytest.raises(WildfireError, match="Fire sizes cannot be learnt"):
        SizeModel().fit(with_sizes(small, ""))


def test_the_chance_of_a_large_fire_averages_the_training_share(busy):
    assert results.large_fire_chance(busy).mean() == pytest.approx(
        results.usual_large_share(busy), rel=0.25
    )


def test_on_2019(california):
    sizes = results.size_forecast(california, SizeModel())
    assert 0.88 <= sizes.sets(0.9).coverage <= 0.95
    assert sizes.sets(0.9).mean_size < 2.2
    covered, large = sizes.sets(0.9, per_class=True).tally(LARGE_LABELS)
    assert covered >= 0.8 * large > 15
