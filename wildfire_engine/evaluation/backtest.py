"""Rolling backtests: each year is forecast by a model that saw only the years before it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, parallel_config

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.evaluation.scoreboard import scored_period
from wildfire_engine.evaluation.scores import bits_per_fire, forecast_scores
from wildfire_engine.magnitude.thinning import fit_counted
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import CALENDARS, MODELS
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

FEWEST_DAYS_BEFORE = 500
FEWEST_DAYS_SCORED = 28
MOST_YEARS = 8


@dataclass(frozen=True)
class Fold:
    """One year of a backtest, with the models to score on it.

    `build` makes the study afresh, so that its normals and layers know nothing of the year.
    """

    labels: dict[str, Any]
    build: Callable[[], Study]
    models: dict[str, RiskModel]
    where: Territory = field(default_factory=Territory)


def backtest_periods(study: Study) -> list[Period]:
    """Choose the latest calendar years that have well over a year of record before them."""
    end = min(study.test.end, study.reported_until)
    years = range(study.taught.start.year, end.year + 1)
    periods = [Period(date(year, 1, 1), min(date(year, 12, 31), end)) for year in years]
    usable = [
        period
        for period in periods
        if study.taught.index(period.start) >= FEWEST_DAYS_BEFORE
        and len(period) >= FEWEST_DAYS_SCORED
    ]
    if not usable:
        raise WildfireError(
            f"The record is too short for a backtest: a year needs {FEWEST_DAYS_BEFORE} days of "
            "record before it."
        )
    return usable[-MOST_YEARS:]


def _score_fold(fold: Fold) -> list[dict[str, Any]]:
    """Fit and score each model of a fold, and return a row for each.

    A model that cannot run gets a row with the `problem`, so that the others still count.
    """
    rows = []
    study = None
    for name, model in fold.models.items():
        row = fold.labels | {"model": name}
        try:
            study = study or fold.build()
            period, inside = scored_period(study), fold.where.cells(study)
            counts = study.counts(period)[:, inside]
            rate, *calendars = (
                fitted.as_scored(fitted.forecast(study, period)).rate[:, inside]
                for fitted in (
                    fit_counted(m, study) for m in (model, *(MODELS[n]() for n in CALENDARS))
                )
            )
        except WildfireError as error:
            rows.append(row | {"problem": str(error)})
            continue
        usual = calendars[0]
        scores = forecast_scores(rate, counts, usual, study.seed)
        bits = [bits_per_fire(calendar, counts, usual) for calendar in calendars]
        best = int(np.nan_to_num(bits).argmax())
        low, high = scores.interval("bits_per_fire")
        row |= {"fires": int(counts.sum())} | {score: scores[score] for score in scores.samples}
        row |= {"bits_per_fire_low": low, "bits_per_fire_high": high, "problem": ""}
        lead = scores["bits_per_fire"] - bits[best]
        rows.append(row | {"best_calendar": CALENDARS[best], "bits_over_best_calendar": lead})
    return rows


def run_backtest(folds: Sequence[Fold], scheduler: str | None = None) -> pd.DataFrame:
    """Score each fold's models, a row each. `scheduler` is a Dask address, or "local"."""
    progress.report("Backtesting")
    jobs = [delayed(_score_fold)(fold) for fold in folds]
    if scheduler:
        with _dask(scheduler):
            return pd.DataFrame([row for rows in Parallel(-1)(jobs) for row in rows])
    table = []  # one fold at a time: a fit already uses every core, and much memory
    for done, rows in enumerate(Parallel(return_as="generator")(jobs)):
        table += rows
        progress.report("Backtesting", (done + 1) / len(jobs))
    return pd.DataFrame(table)


@contextmanager
def _dask(scheduler: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise WildfireError('--scheduler needs Dask: pip install ".[dask]"') from None
    try:
        local = scheduler == "local"
        client = Client(dashboard_address=None) if local else Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise WildfireError(f"No Dask scheduler answers at {scheduler}: {error}") from error
    with client, parallel_config(backend="dask"):
        yield
