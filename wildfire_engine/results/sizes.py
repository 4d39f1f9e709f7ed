"""How large a fire may grow: the chance of each size, and the conformal sets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.magnitude.conformal import FittedSizes, SizeModel
from wildfire_engine.magnitude.fires import training_fires
from wildfire_engine.magnitude.large import LargeFireModel, fit_large
from wildfire_engine.magnitude.sets import SizeForecast, labels_reaching
from wildfire_engine.study.counted import CLASSES_REACHING, LARGE_ACRES
from wildfire_engine.study.study import Study

FEWEST_LARGE_FIRES, HIGHEST_USEFUL_SHARE = 5, 0.9


def fitted_sizes(study: Study, model: SizeModel) -> FittedSizes:
    return remember("sizes", (study.ignitions, model), lambda: model.fit(study), slow=True)


def size_forecast(study: Study, model: SizeModel) -> SizeForecast:
    key = study.ignitions, model
    return remember("size-sets", key, lambda: fitted_sizes(study, model).predict(study))


def size_forecasts(study: Study, models: Sequence[SizeModel]) -> list[SizeForecast]:
    forecasts = []
    for done, model in enumerate(models):
        with progress.step(f"Fitting {model.label}", done, len(models)):
            forecasts.append(size_forecast(study, model))
    return forecasts


def growth(study: Study) -> LargeFireModel:
    """Fit the chance that a fire reaches 10 acres. Raise an error if too few fires have a size."""
    return remember("large", study.ignitions, lambda: fit_large(study))


def large_fire_model(study: Study, acres: int = LARGE_ACRES) -> LargeFireModel | None:
    """Return the model of the chance of reaching `acres`, or None if too few fires have a size."""
    try:
        return replace(growth(study), acres=acres)
    except WildfireError:
        return None


def usual_large_share(study: Study, acres: int | None = None) -> float:
    """Return the share of training fires that reached `acres`, or else the study's size, or 10."""
    labels = labels_reaching(acres or study.min_acres or LARGE_ACRES)
    return float(np.isin(training_fires(study).label, labels).mean())


def sizes_on_offer(study: Study) -> tuple[int, ...]:
    """List the minimum sizes, in acres, that this record can forecast. Pages open on the first."""
    try:
        labels = training_fires(study).label
    except WildfireError:
        return ()
    most = HIGHEST_USEFUL_SHARE * len(labels)
    return tuple(
        acres
        for acres in CLASSES_REACHING
        if FEWEST_LARGE_FIRES <= np.isin(labels, labels_reaching(acres)).sum() <= most
    )


def large_fire_chance(study: Study, acres: int = LARGE_ACRES) -> np.ndarray | None:
    """Return the chance that a new fire reaches `acres`, as test days × cells."""
    if (model := large_fire_model(study, acres)) is None:
        return None
    key = study.ignitions, acres
    return remember("large-chance", key, lambda: model.chance(study, study.test))
