"""A study's forecast, totals and alerts, from Python."""

from typing import Any

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.models import model_from, sharing_fits
from wildfire_engine.evaluation.policies import policy_of
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike


def fit(study: Study, model: str | RiskModel = DEFAULT_MODEL) -> dict[str, Any]:
    """Fit a model to the training period, and give what it learnt.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.

    Returns
    -------
    dict
        `events` (the counted fires of the training days), `cells`, `beta` (the decay a day),
        `gamma` (each mark's weight) and the model's own figures. For a model with no decay and no
        weights, `beta` is None and `gamma` is empty.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.fit(study)["cells"]
    36
    """
    chosen = model_from(model)
    events = len(study.fires(chosen.training_days(study))[0])
    return {"events": events, "cells": len(study.grid), **results.fitted(study, chosen).summary()}


def forecast(
    study: Study, model: str | RiskModel = DEFAULT_MODEL, *, where: TerritoryLike = None
) -> pd.DataFrame:
    """Forecast the study's counted fires for each test day and cell.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, such as "calibrated", "linear", "nonlinear", "climatology" or
        "gradient-boosting", or a model object: one with settings, or a `RiskModel` of your own.
    where : str, path or list of them, optional
        A territory, such as "county=Butte", ["county=Butte", "tier=3"] or a polygon file. Only
        its cells are given. The model still learns from the whole region.

    Returns
    -------
    pandas.DataFrame
        `date`, `cell`, `lon` and `lat` (the cell's centre), `rate` (the fires expected that day)
        and `probability` (of at least one).

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> len(wf.forecast(study, where="cells=4;5"))
    730
    """
    inside = Territory.of(where).cells(study)
    table = results.forecast(study, model_from(model)).to_frame(study.grid)
    return table if inside.all() else table[inside[table["cell"]]].reset_index(drop=True)


def totals(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    by: str = "all",
    confidence_level: float = 0.9,
    where: TerritoryLike = None,
) -> pd.DataFrame:
    """Add up the expected fires of the test period, with a range for each sum.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.
    by : {"all", "county", "month", "week", "day"}
        What each row adds up.
    confidence_level : float
        How often the range should hold the real count, between 0 and 1.
    where : str, path or list of them, optional
        A territory, as for `forecast`. A county's total equals its row in the table by county.

    Returns
    -------
    pandas.DataFrame
        `name` (of the county or the days), `expected` (the number of fires), `low` and `high` (the
        ends of its range), and `observed`, which is missing beyond the record.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> len(wf.totals(study, by="month", where="county=Butte"))
    12
    """
    return results.totals(study, model_from(model), by, confidence_level, Territory.of(where))


def alerts(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    rule: str | None = None,
    budget: float | None = None,
    cost_ratio: float | None = None,
    where: TerritoryLike = None,
) -> pd.DataFrame:
    """List each cell and day of the test period that gets an alert.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    model : str or RiskModel
        A model's name, or a model object.
    rule : {"dynamic", "published"}, optional
        The paper's threshold, which moves in each cell: starting from a learnt level, or as
        published. "dynamic" is the default when neither `budget` nor `cost_ratio` is given.
    budget : float, optional
        The cells to alert a day on average, in the whole region. Alone it sets one threshold for
        all cells. With `rule="dynamic"` it sets the level that the thresholds start from.
    cost_ratio : float, optional
        How many alerts a missed fire costs. It sets the threshold in place of `budget`.
    where : str, path or list of them, optional
        A territory, as for `forecast`. The rule is still set for the whole region.

    Returns
    -------
    pandas.DataFrame
        `date`, `cell`, `lon`, `lat`, `probability`, `threshold` (the probability in force) and
        `fires` (those reported, which is missing beyond the record).

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> table = wf.alerts(study, budget=1, where="Butte")
    >>> bool((table["probability"] > table["threshold"]).all())
    True
    """
    inside, chosen = Territory.of(where).cells(study), model_from(model)
    policy = policy_of(rule, budget, cost_ratio)
    raised, expected = sharing_fits(
        lambda: (results.alerts(study, chosen, policy), results.forecast(study, chosen))
    )
    return raised.within(inside).to_frame(study, expected)
