"""How well forecasts did, on the test days and in earlier years."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.evaluation.backtest import Fold, backtest_periods, run_backtest
from wildfire_engine.evaluation.calibration import large_fire_check, range_check
from wildfire_engine.evaluation.policies import Policy
from wildfire_engine.evaluation.scoreboard import (
    EVERY_CELL,
    AlertSkill,
    Entry,
    Scoreboard,
    Skill,
    alert_skill_of,
    scored_period,
    skill_of,
)
from wildfire_engine.evaluation.totals import totals_of
from wildfire_engine.evaluation.verdict import Verdict
from wildfire_engine.results.fits import alerts, dispersion, fitted, forecast
from wildfire_engine.results.sizes import growth
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import CALENDARS, MODELS
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import WHOLE, Territory


def scored_months(study: Study, model: RiskModel, where: Territory = WHOLE) -> pd.DataFrame:
    scored, errors = forecast(study, model).during(scored_period(study)), dispersion(study, model)
    return totals_of(study, scored, errors, "month", inside=where.cells(study))


def skill(study: Study, model: RiskModel, where: Territory = WHOLE) -> Skill:
    def compute() -> Skill:
        ours, usual = forecast(study, model), forecast(study, Climatology())
        return skill_of(study, fitted(study, model), ours, usual, _inside(study, where))

    scored_period(study)
    return remember("skill", (study, model, where.text), compute)


def _inside(study: Study, where: Territory) -> np.ndarray | slice:
    return EVERY_CELL if where.is_whole else where.cells(study)


def alert_skill(
    study: Study, model: RiskModel, policy: Policy, where: Territory = WHOLE
) -> AlertSkill:
    def compute() -> AlertSkill:
        return alert_skill_of(study, alerts(study, model, policy), _inside(study, where))

    return remember("alert-skill", (study, model, policy, where.text), compute)


def verdict(study: Study, model: RiskModel, where: Territory = WHOLE) -> Verdict:
    """Judge the model against the best calendar. No other rival is fitted."""
    calendars = {
        name: (MODELS[name].label, skill(study, MODELS[name](), where).scores) for name in CALENDARS
    }
    scores = skill(study, model, where).scores
    return Verdict.of(model.label, scores, calendars, scored_period(study), study.counted)


def scoreboard(
    study: Study,
    settings: ModelSettings,
    policy: Policy | None,
    names: Sequence[str] = tuple(MODELS),
    where: Territory = WHOLE,
    judged: str | None = None,
) -> Scoreboard:
    """Score the named models, and give a verdict on the one named by `judged`, or else on the best.

    With no `policy` there are no alerts, which saves a second fit of each model.
    """
    models = {name: settings.build(name) for name in names}
    return scoreboard_of(study, models, policy, where, judged)


def scoreboard_of(
    study: Study,
    models: Mapping[str, RiskModel],
    policy: Policy | None,
    where: Territory = WHOLE,
    judged: str | None = None,
) -> Scoreboard:
    """Score any models, each under the name that it is given."""
    period, entries, left_out = scored_period(study), {}, {}
    study.check_learnable()
    for done, (name, model) in enumerate(models.items()):
        try:
            with progress.step(f"Scoring {model.label}", done, len(models)):
                alerting = alert_skill(study, model, policy, where) if policy else None
                entries[name] = Entry(model.label, skill(study, model, where), alerting)
        except WildfireError as error:
            left_out[name] = str(error)
    if not entries:
        raise WildfireError(next(iter(left_out.values())))
    board = Scoreboard(period, entries, left_out)
    model = models[judged if judged and judged in entries else board.ranked[0]]
    return replace(board, judged=verdict(study, model, where))


def with_yesterdays_weather(setup: Setup, model: RiskModel, where: Territory = WHOLE) -> Skill:
    lagged = replace(setup, settings=replace(setup.settings, weather_lag=1))
    key = setup.study, model, where.text
    return remember("lagged", key, lambda: skill(lagged.build(), model, where), slow=True)


def _years(setup: Setup) -> dict[int, Setup]:
    """Map each year that can be backtested to a setup that forecasts it from the years before."""
    return {
        period.start.year: Setup(
            replace(setup.settings, train_end=None, start=period.start, end=period.end),
            setup.dataset,
        )
        for period in backtest_periods(setup.study)
    }


def calibration(
    setup: Setup, model: RiskModel, where: Territory = WHOLE
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Check the ranges and the chance of a large fire in each backtested year, as two tables."""

    def compute() -> tuple[pd.DataFrame, pd.DataFrame]:
        years, ranges, sizes = _years(setup), [], []
        for done, (year, fold) in enumerate(years.items()):
            with progress.step(f"Checking {year}", done, len(years)), suppress(WildfireError):
                study = fold.build()
                inside, errors = where.cells(study), dispersion(study, model)
                check = range_check(study, forecast(study, model), errors, inside)
                ranges.append(check.assign(year=year))
                sizes.append(
                    large_fire_check(
                        study, replace(growth(study), acres=study.min_acres or LARGE_ACRES), inside
                    ).assign(year=year)
                )
        if not ranges:
            raise WildfireError("No earlier year has enough fires before it to be checked.")
        return pd.concat(ranges), pd.concat(sizes) if sizes else pd.DataFrame()

    return remember("calibration", (setup, model, where.text), compute, slow=True)


def backtest(
    setups: Sequence[Setup],
    models: dict[str, RiskModel],
    scheduler: str | None = None,
    where: Territory = WHOLE,
) -> pd.DataFrame:
    folds = []
    for setup in setups:
        labels = {"region": setup.study.region, "cell_size": setup.settings.cell_size}
        folds += [
            Fold(labels | {"year": y}, s.build, models, where) for y, s in _years(setup).items()
        ]
    if scheduler:
        return run_backtest(folds, scheduler)
    key = list(setups), models, where.text
    return remember("backtest", key, lambda: run_backtest(folds), slow=True)
