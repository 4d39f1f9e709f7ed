"""Large fires and fires of all causes, with each year forecast from the years before it."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.timing import Rows
from benchmarks.years import studies
from wildfire_engine import open_study, results
from wildfire_engine.evaluation.scores import TOP_SHARE, bits_per_fire
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.sets import LARGE_LABELS, PredictionSets
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology, FittedCalendar, monthly_rates
from wildfire_engine.risk.model import Forecast
from wildfire_engine.risk.registry import CALENDARS, MODELS
from wildfire_engine.study.study import Study

Forecaster = Callable[[Study], Forecast]


def _years(dataset: str, years: Iterable[int], **more: Any) -> list[Study]:
    return [open_study(dataset, start=f"{y}-01-01", end=f"{y}-12-31", **more) for y in years]


def _climatology(study: Study) -> Forecast:
    return results.forecast(study, Climatology())


def _sparse_calendar(study: Study) -> Forecast:
    """Forecast a record of large fires by a calendar with half a fire added a month and cell."""
    fires = np.bincount(study.fires(study.taught)[1], minlength=len(study.grid)) + 0.5
    monthly = monthly_rates(replace(study, counted=replace(study.counted, min_acres=100)))
    return FittedCalendar(monthly, fires / fires.sum()).forecast(study)


def pooled_bits(
    folds: Sequence[Study], reference: Forecaster = _climatology, name: str = "calibrated"
) -> tuple[float, list[float]]:
    """Return the bits a fire over all the years' fires together, and each year's own."""
    counts = [study.counts(study.test) for study in folds]
    bits = [
        bits_per_fire(results.forecast(study, MODELS[name]()).rate, seen, reference(study).rate)
        for study, seen in zip(folds, counts, strict=True)
    ]
    return float(np.average(bits, weights=[(seen > 0).sum() for seen in counts])), bits


def _bits_row(label: str, folds: Sequence[Study], reference: Forecaster) -> tuple[str, ...]:
    pooled, yearly = pooled_bits(folds, reference)
    best = max(pooled_bits(folds, reference, name)[0] for name in CALENDARS)
    each = ", ".join(f"{bits:.2f}" for bits in yearly)
    return label, f"{pooled:.3f}", each, f"{pooled - best:.2f}"


def top_share(folds: Sequence[Study]) -> float:
    """Return the share of cell-days with a fire that lay in their year's riskiest 5%."""
    caught = []
    for study in folds:
        rate = results.forecast(study, Calibrated()).rate
        caught += (rate[study.counts(study.test) > 0] > np.quantile(rate, 1 - TOP_SHARE)).tolist()
    return float(np.mean(caught))


def pooled_sets(folds: Sequence[Study], classifier: str) -> PredictionSets:
    model = SizeModel(classifier=classifier)
    sets = [results.size_forecast(study, model).sets(0.9, per_class=True) for study in folds]
    return PredictionSets(np.vstack([s.holds for s in sets]), np.hstack([s.label for s in sets]))


def whole_west() -> str:
    """Measure a year's forecast of the western states in a new process, with nothing cached."""
    command = ["-m", "wildfire_engine", "forecast", "--dataset=large-fires", "--region=extent"]
    with tempfile.TemporaryDirectory() as folder:
        start, cold = time.perf_counter(), os.environ | {"WILDFIRE_CACHE_DIR": folder}
        subprocess.run([sys.executable, *command], env=cold, check=True, capture_output=True)
        took = time.perf_counter() - start
    return f"{took:.0f} s, {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20:.1f} GB"


def rows() -> Rows:
    yield "Measure", "Pooled", "Each year", "Over the best calendar"
    large = [study.of_size(10) for study in studies()]
    yield _bits_row("10 acres, 2016-21: bits over the large-fire calendar", large, _climatology)
    yield "The same: share in the top 5% of cell-days", f"{top_share(large):.0%}", "", ""
    years = [results.totals(study, Calibrated(), "all").iloc[0] for study in large]
    held = sum(year.low <= year.observed <= year.high for year in years)
    each = ", ".join(f"{year.observed} ({year.low} to {year.high})" for year in years)
    yield "The same: years whose total is in its 90% range", f"{held} of {len(years)}", each, ""
    largest = [study.of_size(100) for study in studies()]
    yield _bits_row("100 acres, 2016-21: bits over its calendar", largest, _climatology)
    sets = pooled_sets(studies()[1:], "ordinal")
    covered, fires = sets.tally(LARGE_LABELS)
    holding = f"holding {sets.coverage:.0%} of all and {covered / fires:.0%} of large fires"
    label = "Ordinal sets at 90% for each class, 2017-21"
    yield label, f"{sets.mean_size:.2f} classes, {holding}", "", ""
    label = "`large-fires`, California, 2016-20: bits over a calendar from 1984"
    yield _bits_row(label, _years("large-fires", range(2016, 2021)), _sparse_calendar)
    for label, cause in (
        ("`california-all-causes`, 2014-15: bits over climatology", None),
        ("The same with `--cause lightning`", "lightning"),
    ):
        folds = _years("california-all-causes", (2014, 2015), cause=cause)
        yield _bits_row(label, folds, _climatology)
    yield _bits_row("Ignitions, 2016-21: bits over climatology", studies(), _climatology)
    yield "A year's forecast of the whole West, from nothing cached", whole_west(), "", ""
