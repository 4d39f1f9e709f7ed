"""The paper's own experiments, with its figure or claim beside ours.

The paper prints no F1 values, only histograms, so the rows on F1 count the cells that score 0,
between 0 and 1, and 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import product

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base import progress
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.evaluation.alerts import Alerts, cell_scores
from wildfire_engine.evaluation.dynamic_threshold import run_dynamic_threshold
from wildfire_engine.evaluation.policies import DynamicThreshold
from wildfire_engine.magnitude.classifiers import CLASSIFIERS
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.risk.baselines import OneClassBaseline
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.paper.linear import FittedLinear, LinearSTHawkes
from wildfire_engine.risk.paper.nonlinear import FittedNonLinear, NonLinearSTHawkes, frechet_fit
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.study import Study

LINEAR, NONLINEAR = LinearSTHawkes(), NonLinearSTHawkes()
BASELINES = ("isolation-forest", "one-class-svm", "local-outlier-factor", "elliptic-envelope")
PAPERS_WEIGHTS = {
    "season=Summer": 0.57,
    "tmax_c": 0.472,
    "rh_min": 0.46,
    "season=Spring": 0.117,
    "season=Winter": 0.02,
    "tier=Tier 1": 0.301,
    "tier=Tier 2": 0.231,
    "tier=Tier 3": 0.184,
}
LEVELS = (0.6, 0.7, 0.8, 0.9, 0.95)
CLOSE = 0.15


@dataclass(frozen=True)
class Row:
    """One of the paper's figures or claims, beside ours.

    A figure `agrees` if ours is within 15%, and a claim if it holds here. `agrees` is None where
    the paper has nothing to compare with.
    """

    quantity: str
    paper: str
    ours: str
    agrees: bool | None = None


def _figures(quantity: str, paper: list[float], ours: list[float], style: str = ",.0f") -> Row:
    texts = ("; ".join(f"{value:{style}}" for value in values) for values in (paper, ours))
    return Row(quantity, next(texts), next(texts), bool(np.allclose(ours, paper, rtol=CLOSE)))


def _setup(region: str | None, year: int) -> Setup:
    start, end = date(year, 1, 1), date(year, 12, 31)
    return Setup.of(StudySettings("california-paper", region, start=start, end=end))


def _fires(study: Study, period: Period) -> int:
    return len(study.fires(period)[0])


@dataclass(frozen=True)
class Histogram:
    zero: int
    between: int
    one: int

    @classmethod
    def of(cls, study: Study, raised: np.ndarray) -> "Histogram":
        f1 = cell_scores(study, Alerts(study.test, raised, np.zeros(1), ""), study.test)["f1"]
        return cls(
            int((f1 == 0).sum()), int(f1.between(0, 1, "neither").sum()), int((f1 == 1).sum())
        )

    def __str__(self) -> str:
        return f"{self.zero} / {self.between} / {self.one}"


def _by_rule(study: Study, model: RiskModel) -> Histogram:
    return Histogram.of(
        study, results.alerts(study, model, DynamicThreshold(published=True)).raised
    )


def _with_hindsight(study: Study, model: RiskModel) -> Histogram:
    """Score Algorithm 3 with screening and each cell's a₁ and a₂ set on the scored year.

    The paper scores on the year that it calls validation, and tunes and screens on validation.
    """
    forecast, burnt = results.forecast(study, model), study.counts(study.test) > 0
    runs = np.array(
        [
            run_dynamic_threshold(forecast.rate, burnt, *a, 0.05, burnt, forecast.floor)[0]
            for a in product((0.8, 0.9, 1.0, 1.1, 1.2), (1.05, 1.1, 1.5, 3.0))
        ]
    )
    f1 = (runs & burnt).sum(axis=1) / (runs.sum(axis=1) + burnt.sum(axis=0)).clip(1)
    return Histogram.of(study, runs[f1.argmax(axis=0), :, np.arange(len(study.grid))].T)


READINGS = {"set on the year before": _by_rule, "set with hindsight": _with_hindsight}


def _detectors(study: Study, names: tuple[str, ...]) -> dict[str, Histogram]:
    models = [model for name in names if isinstance(model := MODELS[name](), OneClassBaseline)]
    return {model.label: Histogram.of(study, model.detections(study)) for model in models}


def _listed(histograms: dict[str, Histogram]) -> str:
    return "; ".join(f"{label} {histogram}" for label, histogram in histograms.items())


def _never(study: Study) -> Row:
    silent = Histogram.of(study, np.zeros((len(study.test), len(study.grid)), bool))
    return Row("F1 when never alarming", "not tried", str(silent))


def _parameters(study: Study) -> Iterator[Row]:
    fitted = results.fitted(study, LINEAR)
    assert isinstance(fitted, FittedLinear)
    yield _figures("β, a day", [0.76], [fitted.influence.beta], ".2f")
    solves = len(fitted.ground.path)
    yield Row("Iterations of Algorithm 2", "3 to 5", str(solves), 3 <= solves <= 5)
    gamma = fitted.effects.set_index("name")["gamma"]
    names = list(PAPERS_WEIGHTS)
    for quantity, chosen in (
        ("γ of summer; temperature; humidity", names[:3]),
        ("γ of spring; winter", names[3:5]),
        ("γ of tiers 1; 2; 3", names[5:]),
    ):
        yield _figures(quantity, [PAPERS_WEIGHTS[n] for n in chosen], list(gamma[chosen]), ".2f")
    busiest = int(study.counts(study.train).sum(axis=0).argmax())
    sums = list(fitted.influence.four_sums(busiest).values())
    yield _figures(
        "α of a busy cell: + in; − in; + out; − out", [0.4, -0.3, 0.29, -1.44], sums, ".2f"
    )


def _small_region() -> Iterator[Row]:
    study = _setup("sierra-foothills", 2018).study
    counts: list[float] = [len(study.grid), _fires(study, study.train), _fires(study, study.test)]
    yield _figures("Cells; fires in 2014-17; in 2018", [36, 238, 70], counts)
    yield from _parameters(study)
    detectors, claim = _detectors(study, BASELINES), "fewer 0s and more 1s than each baseline"
    yield Row("F1 of the baselines' own yes or no", "histograms", _listed(detectors))
    ruled = {MODELS[name].label: _by_rule(study, MODELS[name]()) for name in BASELINES}
    yield Row("F1 of the baselines under Algorithm 3", "not stated", _listed(ruled))
    for reading, score in READINGS.items():
        ours = score(study, LINEAR)
        holds = all(ours.zero < h.zero and ours.one > h.one for h in detectors.values())
        yield Row(f"F1 of Linear, {reading}", claim, str(ours), holds)
    yield _never(study)


def _nonlinear_is_best(study: Study, others: dict[str, Histogram]) -> Iterator[Row]:
    for reading, score in READINGS.items():
        both = {"NonLinear": score(study, NONLINEAR), "Linear": score(study, LINEAR)}
        holds = all(both["NonLinear"].zero < h.zero for h in (both["Linear"], *others.values()))
        yield Row(f"F1, {reading}", "NonLinear has the fewest 0s", _listed(both), holds)


def _small_region_later() -> Iterator[Row]:
    yield from _nonlinear_is_best(_setup("sierra-foothills", 2019).study, {})


def _large_region() -> Iterator[Row]:
    study = _setup("central-california", 2019).study
    yield _figures("Cells; fires", [453, 2011], [len(study.grid), len(study.incidents)])
    detectors = _detectors(study, BASELINES[:2])
    yield Row("F1 of the baselines' own yes or no", "histograms", _listed(detectors))
    yield from _nonlinear_is_best(study, detectors)
    yield _never(study)
    fitted = results.fitted(study, NONLINEAR)
    assert isinstance(fitted, FittedNonLinear)
    if law := frechet_fit(fitted, study):
        found = f"shape {law.shape:.1f}, Kolmogorov-Smirnov distance {law.distance:.2f}"
        holds = law.distance < 0.1 and abs(law.shape - 1) < 0.5
        yield Row("Law of the SVM's scores", "like a Fréchet of shape 1", found, holds)


def _sizes() -> Iterator[Row]:
    study = _setup("central-california", 2019).study
    for classifier, label in CLASSIFIERS.items():
        widths = {}
        for method, claim in (("eraps", "always kept"), ("sraps", "tends to be lost")):
            sizes = results.size_forecast(study, SizeModel(method, classifier))
            sets = [sizes.sets(level, published=True) for level in LEVELS]
            asked, coverage = np.array(LEVELS), np.array([s.coverage for s in sets])
            noise = 1.645 * np.sqrt(asked * (1 - asked) / sets[0].tally()[1])
            kept = bool((coverage >= asked - noise).all())
            yield Row(
                f"{label}: {method.upper()} coverage at {', '.join(f'{n:.0%}' for n in LEVELS)}",
                claim,
                ", ".join(f"{share:.0%}" for share in coverage),
                kept == (method == "eraps"),
            )
            widths[method] = sizes.sets(0.9, published=True).mean_size or 0
        found, alike = (
            "; ".join(f"{w:.2f}" for w in widths.values()),
            np.isclose(widths["eraps"], widths["sraps"], rtol=CLOSE),
        )
        yield Row(
            f"{label}: classes a set at 90%, ERAPS; SRAPS", "almost the same", found, bool(alike)
        )


def _record() -> Iterator[Row]:
    report = _setup(None, 2019).dataset.report
    late = sum(n for why, n in report.reasons("dropped").items() if "not in the paper" in why)
    yield _figures("Incidents filed", [3191], [report.rows_read - late])


EXPERIMENTS = {
    "The record": _record,
    "Small region, 2018": _small_region,
    "Small region, 2019": _small_region_later,
    "Large region, 2019": _large_region,
    "Size sets, 2019": _sizes,
}


def reproduce() -> pd.DataFrame:
    """Run every experiment, and tabulate `experiment`, `quantity`, `paper`, `ours`, `agrees`."""
    rows = []
    for done, (name, experiment) in enumerate(EXPERIMENTS.items()):
        with progress.step(name, done, len(EXPERIMENTS)):
            rows += [{"experiment": name} | vars(row) for row in experiment()]
    return pd.DataFrame(rows)
