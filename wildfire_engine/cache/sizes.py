"""How large a fire may grow: the chance of each size, and the conformal sets."""

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.magnitude.conformal import FittedSizes, SizeModel
from wildfire_engine.magnitude.fires import training_fires
from wildfire_engine.magnitude.large import LargeFireModel, fit_large
from wildfire_engine.magnitude.sets import LARGE_LABELS, SizeForecast
from wildfire_engine.study.counted import CLASSES_REACHING
from wildfire_engine.study.study import Study


def fitted_sizes(study: Study, model: SizeModel) -> FittedSizes:
    return remember("sizes", (study, model), lambda: model.fit(study))


def size_forecast(study: Study, model: SizeModel) -> SizeForecast:
    return remember("size-sets", (study, model), lambda: fitted_sizes(study, model).predict(study))


def large_fire_model(study: Study) -> LargeFireModel | None:
    """None where too few fires have a size."""
    study = study.ignitions

    def compute() -> LargeFireModel | None:
        try:
            return fit_large(study)
        except WildfireError:
            return None

    return remember("large", study, compute)


def sizes_on_offer(study: Study) -> tuple[int, ...]:
    """The least sizes, in acres, that this record can forecast. Pages open on the first."""
    return tuple(CLASSES_REACHING) if large_fire_model(study) else ()


def usual_large_share(study: Study) -> float:
    return float(np.isin(training_fires(study.ignitions).label, LARGE_LABELS).mean())


def large_fire_chance(study: Study) -> np.ndarray | None:
    """Test days × cells."""
    if (model := large_fire_model(study)) is None:
        return None
    return remember("large-chance", study, lambda: model.chance(study, study.test))
