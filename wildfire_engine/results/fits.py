"""Fitted models, their forecasts and the ranges of their totals."""

from functools import partial

import numpy as np
import pandas as pd

from wildfire_engine.base.store import remember
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.policies import Policy, on_scale_of
from wildfire_engine.evaluation.totals import check_grouping, dispersion_of, totals_of
from wildfire_engine.evaluation.weather_worth import WeatherWorth, worth_of
from wildfire_engine.magnitude.sets import check_confidence
from wildfire_engine.magnitude.thinning import Thinned, fit_counted
from wildfire_engine.results.sizes import growth
from wildfire_engine.risk.calibrated.model import Calibrated, FittedCalibrated
from wildfire_engine.risk.counts import DEFAULT_CONFIDENCE, Dispersion
from wildfire_engine.risk.lead_time import Widened
from wildfire_engine.risk.model import FittedModel, Forecast, RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import WHOLE, Territory


def fitted(study: Study, model: RiskModel) -> FittedModel:
    if study.min_acres:
        return remember(
            "fit",
            (study, model),
            lambda: fit_counted(model, study, partial(fitted, model=model), growth),
            on_disk=False,
        )

    def learnt() -> FittedModel:
        key = study.training_digest, model
        return remember("learnt", key, lambda: model.fit(study), slow=True)

    return remember("fit", (study, model), lambda: learnt().following(study))


def calibrated(study: Study) -> FittedCalibrated:
    """Return the fitted default model, which always learns from the fires of every size."""
    result = fitted(study.ignitions, Calibrated())
    assert isinstance(result, FittedCalibrated)
    return result


def normal_rates(study: Study) -> np.ndarray:
    """Return the counted fires that a day of each month usually brings, as 12 × cells."""
    default = calibrated(study)
    if not study.min_acres:
        return default.monthly

    def compute() -> np.ndarray:
        thinned = fitted(study, Calibrated())
        assert isinstance(thinned, Thinned)
        return default.monthly * thinned.usual_chance(study, default)

    return remember("normal", study.training_digest, compute)


def forecast(study: Study, model: RiskModel) -> Forecast:
    def compute() -> Forecast:
        fit = fitted(study, model)
        if isinstance(fit, Thinned):
            return fit.thin(study, forecast(study.ignitions, model))
        return fit.forecast(study)

    return remember("forecast", (study, model), compute)


def validation(study: Study, model: RiskModel) -> tuple[Forecast, Dispersion]:
    """Forecast the validation days with a fit that has not seen them, and measure its errors."""

    def compute() -> tuple[Forecast, Dispersion]:
        earlier = study.for_validation()
        seen = forecast(earlier, model)
        if earlier.train == study.train:  # too short a record to hold anything out
            return seen, Dispersion.usual(outlook=True, large=bool(study.counted.acres))
        issued = fitted(earlier, model).forecast(earlier.as_outlook()) if outlook else seen
        return seen, dispersion_of(earlier, issued, outlook=outlook)

    outlook = study.reported_until < study.test.end
    return remember("validation", (study.training_digest, outlook, model), compute)


def dispersion(study: Study, model: RiskModel) -> Dispersion:
    learnt = validation(study, model)[1]
    if not study.forecast_weather:
        return learnt
    return Widened.of(learnt, weather_worth(study, model).errors, study.test)


def weather_worth(study: Study, model: RiskModel) -> WeatherWorth:
    """Measure what each day's own weather added to the forecast of the validation days."""

    def compute() -> WeatherWorth:
        earlier = study.for_validation()
        return worth_of(earlier, fitted(earlier, model))

    return remember("weather-worth", (study.training_digest, model), compute)


def totals(
    study: Study,
    model: RiskModel,
    by: str,
    confidence: float = DEFAULT_CONFIDENCE,
    where: Territory = WHOLE,
) -> pd.DataFrame:
    check_confidence(confidence)
    check_grouping(by)
    inside = where.cells(study)
    return totals_of(
        study, forecast(study, model), dispersion(study, model), by, confidence, inside
    )


def alerts(study: Study, model: RiskModel, policy: Policy) -> Alerts:
    def ranked() -> Forecast:
        held_out, _ = validation(study, model)
        return on_scale_of(fitted(study, model).forecast(study, held_out.period), held_out)

    def compute() -> Alerts:
        return policy.alerts(
            study, forecast(study, model), remember("ranked", (study, model), ranked)
        )

    return remember("alerts", (study, model, policy), compute)
