"""Scores and sets of size classes, from Python."""

from collections.abc import Iterable

import pandas as pd

from wildfire_engine import cache
from wildfire_engine.catalog.settings import ModelSettings
from wildfire_engine.evaluation.policies import DynamicThreshold
from wildfire_engine.magnitude.classifiers import DEFAULT_CLASSIFIER
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.magnitude.sets import check_confidence
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.study import Study


def evaluate(study: Study, models: Iterable[str] = tuple(MODELS)) -> pd.DataFrame:
    """The scoreboard, best first: a row for each model that can run on the study."""
    return cache.scoreboard(study, ModelSettings(), DynamicThreshold(), list(models)).to_frame()


def size_sets(
    study: Study,
    confidence_level: float = 0.9,
    *,
    per_class: bool = False,
    method: str = "eraps",
    classifier: str = DEFAULT_CLASSIFIER,
) -> pd.DataFrame:
    """`time`, `lon`, `lat`, `size_class` and `prediction_set`, for each test fire."""
    check_confidence(confidence_level)
    sizes = cache.size_forecast(study, SizeModel(method, classifier))
    return sizes.to_frame(confidence_level, per_class=per_class)
