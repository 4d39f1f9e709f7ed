"""A study's forecast, totals and alerts, from Python."""

from typing import Any

import pandas as pd

from wildfire_engine import cache
from wildfire_engine.api.studies import model_from
from wildfire_engine.evaluation.policies import policy_of
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study


def fit(study: Study, model: str | RiskModel = DEFAULT_MODEL) -> dict[str, Any]:
    """What was learnt: `events`, `cells`, `beta`, `gamma` and the model's own figures."""
    chosen = model_from(model)
    events = len(study.fires(chosen.training_days(study))[0])
    return {"events": events, "cells": len(study.grid), **cache.fitted(study, chosen).summary()}


def forecast(study: Study, model: str | RiskModel = DEFAULT_MODEL) -> pd.DataFrame:
    """`date`, `cell`, `lon`, `lat`, `rate` and `probability`, for each test day and cell."""
    return cache.forecast(study, model_from(model)).to_frame(study.grid)


def totals(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    by: str = "all",
    confidence_level: float = 0.9,
) -> pd.DataFrame:
    """`name`, `expected`, `low`, `high` and `observed`, by county, month, week, day or all."""
    return cache.totals(study, model_from(model), by, confidence_level)


def alerts(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    rule: str | None = None,
    budget: float | None = None,
    cost_ratio: float | None = None,
) -> pd.DataFrame:
    """`date`, `cell`, `lon`, `lat`, `probability`, `threshold` and `fires`, for each alert."""
    raised = cache.alerts(study, model_from(model), policy_of(rule, budget, cost_ratio))
    return raised.to_frame(study, cache.forecast(study, model_from(model)))
