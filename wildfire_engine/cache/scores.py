"""How well forecasts did, on the test days and in earlier years."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.cache.fits import alerts, dispersion, fitted, forecast
from wildfire_engine.cache.sizes import growth
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.evaluation.backtest import Fold, backtest_periods, run_backtest
from wildfire_engine.evaluation.calibration import large_fire_check, range_check
from wildfire_engine.evaluation.policies import Policy
from wildfire_engine.evaluation.scoreboard import (
    AlertSkill,
    Entry,
    Scoreboard,
    Skill,
    alert_skill_of,
    scored_period,
    skill_of,
)
from wildfire_engine.evaluation.totals import totals_of
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.study import Study


def scored_months(study: Study, model: RiskModel) -> pd.DataFrame:
    scored = forecast(study, model).during(scored_period(study))
    return totals_of(study, scored, dispersion(study, model), "month")


def skill(study: Study, model: RiskModel) -> Skill:
    def compute() -> Skill:
        ours, usual = forecast(study, model), forecast(study, Climatology())
        return skill_of(study, fitted(study, model), ours, usual)

    scored_period(study)
    return remember("skill", (study, model), compute)


def alert_skill(study: Study, model: RiskModel, policy: Policy) -> AlertSkill:
    key = study, model, policy
    return remember("alert-skill", key, lambda: alert_skill_of(study, alerts(*key)))


def scoreboard(
    study: Study,
    settings: ModelSettings,
    policy: Policy | None,
    names: Sequence[str] = tuple(MODELS),
) -> Scoreboard:
    """With no `policy` there are no alerts, which saves a second fit of each model."""
    period, entries, left_out = scored_period(study), {}, {}
    study.check_learnable()
    for done, name in enumerate(names):
        model = settings.build(name)
        try:
            with progress.step(f"Scoring {model.label}", done, len(names)):
                alerting = alert_skill(study, model, policy) if policy else None
                entries[name] = Entry(model.label, skill(study, model), alerting)
        except WildfireError as error:
            left_out[name] = str(error)
    if not entries:
        raise WildfireError(next(iter(left_out.values())))
    return Scoreboard(period, entries, left_out)


def with_yesterdays_weather(setup: Setup, model: RiskModel) -> Skill:
    lagged = replace(setup, settings=replace(setup.settings, weather_lag=1))
    return remember("lagged", (setup.study, model), lambda: skill(lagged.build(), model))


def _years(setup: Setup) -> dict[int, Setup]:
    """For each year that can be backtested, the setup that forecasts it from the years before."""
    return {
        period.start.year: Setup(
            replace(setup.settings, train_end=None, start=period.start, end=period.end),
            setup.dataset,
        )
        for period in backtest_periods(setup.study)
    }


def calibration(setup: Setup, model: RiskModel) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The checks of ranges and of the chance of a large fire, for each backtested `year`."""

    def compute() -> tuple[pd.DataFrame, pd.DataFrame]:
        years, ranges, sizes = _years(setup), [], []
        for done, (year, fold) in enumerate(years.items()):
            with progress.step(f"Checking {year}", done, len(years)), suppress(WildfireError):
                study = fold.build()
                check = range_check(study, forecast(study, model), dispersion(study, model))
                ranges.append(check.assign(year=year))
                sizes.append(large_fire_check(study, growth(study)).assign(year=year))
        if not ranges:
            raise WildfireError("No earlier year has enough fires before it to be checked.")
        return pd.concat(ranges), pd.concat(sizes) if sizes else pd.DataFrame()

    return remember("calibration", (setup, model), compute)


def backtest(
    setups: Sequence[Setup], models: dict[str, RiskModel], scheduler: str | None = None
) -> pd.DataFrame:
    folds = []
    for setup in setups:
        labels = {"region": setup.study.region, "cell_size": setup.settings.cell_size}
        folds += [Fold(labels | {"year": y}, s.build, models) for y, s in _years(setup).items()]
    if scheduler:
        return run_backtest(folds, scheduler)
    return remember("backtest", (list(setups), models), lambda: run_backtest(folds))
