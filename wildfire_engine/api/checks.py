"""Scores and sets of size classes, from Python."""

from collections.abc import Iterable

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.studies import model_from
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.evaluation.policies import DynamicThreshold
from wildfire_engine.magnitude.classifiers import DEFAULT_CLASSIFIER
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.sets import check_confidence
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike


def evaluate(
    study: Study,
    models: str | RiskModel | Iterable[str | RiskModel] = tuple(MODELS),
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
        label of a model object. Each score, such as `bits_per_fire` over climatology, `auc`,
        `top_5_percent` and `f1`, has its 95% interval in `_low` and `_high`. `attrs["verdict"]`
        holds the best model against the best calendar, and `attrs["left_out"]` says why any model
        could not run.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> wf.evaluate(study, ["never", "climatology"])["model"].tolist()
    ['climatology', 'never']
    """
    named: dict[str, RiskModel] = {}
    for given in [models] if isinstance(models, str | RiskModel) else models:
        model = model_from(given)
        name = given if isinstance(given, str) else model.label
        if name in named and not isinstance(given, str):
            name = f"{name} ({len(named) + 1})"
        named[name] = model
    if not named:
        raise WildfireError("Give at least one model to evaluate.")
    board = results.scoreboard_of(study, named, DynamicThreshold(), Territory.of(where))
    frame = board.to_frame()
    frame.attrs = {"verdict": board.verdict, "left_out": board.left_out}
    return frame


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
