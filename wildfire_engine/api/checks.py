"""Scores and sets of size classes, from Python."""

import warnings

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.models import Models, OwnModel, models_from, sharing_fits
from wildfire_engine.evaluation.policies import DynamicThreshold, Policy
from wildfire_engine.evaluation.scoreboard import Scoreboard
from wildfire_engine.magnitude.classifiers import DEFAULT_CLASSIFIER
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.sets import check_confidence
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike


def evaluate(
    study: Study,
    models: Models = tuple(MODELS),
    *,
    where: TerritoryLike = None,
) -> pd.DataFrame:
    """Score models on the test period, and rank them.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`.
    models : str, RiskModel or a list of them
        The models to score. The default is every built-in model.
    where : str, Path or a list of them, optional
        The territory to score, such as "county=Butte". Models still learn from the whole region.

    Returns
    -------
    pandas.DataFrame
        A row for each model that can run on the study, best first. `model` is its name, or the
        label of a model object.

        The forecast's scores are `bits_per_fire` (the gain in log-likelihood over climatology, by
        which rows are ranked), `auc`, `average_precision`, `brier_skill`, `top_5_percent` (the
        share of fires in the riskiest 5% of cell-days) and `predicted_over_observed`. The dynamic
        threshold's are `precision`, `recall` and `f1`. Each has its 95% interval in two more
        columns, which end in `_low` and `_high`.

        The other columns are `information_gain`, `bits_as_issued` (before any curve turns an
        intensity into a rate), `floored_share` and `negative_share` (of cell-days whose rate was
        raised to the floor, or was below zero), `per_cell_f1` (the paper's score),
        `cells_scoring_by_default` (those with no fire and no alert), `alert_days` and
        `fires_caught`.

        `attrs["verdict"]` compares the best model with the best calendar, and `attrs["left_out"]`
        says why any model could not run.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.evaluate(study, ["never", "climatology"])["model"].tolist()
    ['climatology', 'never']
    """
    board = scoreboard_from(study, models_from(models), DynamicThreshold(), Territory.of(where))
    frame = board.to_frame()
    frame.attrs = {"verdict": board.verdict, "left_out": board.left_out}
    return frame


def scoreboard_from(
    study: Study, models: dict[str, RiskModel], policy: Policy | None, where: Territory
) -> Scoreboard:
    """Score the models, and warn of any model of the user's own that could not run."""
    board = sharing_fits(lambda: results.scoreboard_of(study, models, policy, where))
    for name, reason in board.left_out.items():
        if isinstance(models[name], OwnModel):
            warnings.warn(f"{name} was left out. {reason}", stacklevel=3)
    return board


def size_sets(
    study: Study,
    confidence_level: float = 0.9,
    *,
    per_class: bool = False,
    method: str = "eraps",
    classifier: str = DEFAULT_CLASSIFIER,
) -> pd.DataFrame:
    """List the size classes that each fire of the test period may reach.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`. Fires of every size get a set, whatever its
        `min_acres`.
    confidence_level : float
        How often a set should hold the true class, between 0 and 1.
    per_class : bool
        Whether that promise is made for each class, so for large fires too. Sets are then wider.
    method : {"eraps", "sraps"}
        The paper's ensemble method, or its simpler version with one split.
    classifier : {"random-forest", "neural-network", "ordinal"}
        What gives each class its probability. "ordinal" also gives the chance of a large fire.

    Returns
    -------
    pandas.DataFrame
        `time`, `lon`, `lat`, the true `size_class`, and `prediction_set`, such as "A;B".

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> list(wf.size_sets(study, classifier="ordinal", per_class=True))
    ['time', 'lon', 'lat', 'size_class', 'prediction_set']
    """
    check_confidence(confidence_level)
    sizes = results.size_forecast(study, SizeModel(method, classifier))
    return sizes.to_frame(confidence_level, per_class=per_class)
