"""Risk shared among circuits, and the plans made from it."""

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.store import remember
from wildfire_engine.cache.fits import calibrated, fitted, forecast
from wildfire_engine.cache.sizes import large_fire_model
from wildfire_engine.network.capture import Capture, capture_of
from wildfire_engine.network.drivers import CellDrivers
from wildfire_engine.network.hardening import Hardening, plan_hardening
from wildfire_engine.network.plans import IGNITIONS, LARGE, PlanSettings
from wildfire_engine.network.rates import CircuitRisk, past_of, ranking
from wildfire_engine.network.sharing import Network, Sharing, circuits_of
from wildfire_engine.network.shutoffs import (
    Comparison,
    Shutoffs,
    comparisons,
    plan_shutoffs,
    yearly_trade_off,
)
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study


def network(study: Study) -> Network:
    study = study.ignitions
    key = study.training_digest, study.circuits
    return remember("network", key, lambda: Sharing().learn(study))


def _circuit_risk(study: Study, model: RiskModel, period: Period, target: str) -> CircuitRisk:
    def compute() -> np.ndarray:
        if target == IGNITIONS:
            return fitted(study, model).forecast(study, period).rate
        if (large := large_fire_model(study)) is None:
            raise WildfireError("Too few fires have a size to tell which grow large.")
        return _circuit_risk(study, model, period, IGNITIONS).cell_rate * large.chance(
            study, period
        )

    shared = network(study)
    if (period, target) == (study.test, IGNITIONS):
        return CircuitRisk(shared, period, forecast(study, model).rate)
    return CircuitRisk(shared, period, remember("rates", (study, model, period, target), compute))


def circuit_risk(study: Study, model: RiskModel, target: str = IGNITIONS) -> CircuitRisk:
    return _circuit_risk(study, model, study.test, target)


def circuit_past(study: Study, model: RiskModel, target: str = IGNITIONS) -> CircuitRisk:
    return _circuit_risk(study, model, past_of(study), target)


def circuit_ranking(study: Study, model: RiskModel, period: Period) -> pd.DataFrame:
    large = circuit_risk(study, model, LARGE).during(period) if large_fire_model(study) else None
    return ranking(circuit_risk(study, model).during(period), large)


def circuit_drivers(study: Study, period: Period) -> CellDrivers:
    return remember(
        "drivers", (study, period), lambda: CellDrivers.of(calibrated(study), study, period)
    )


def circuit_capture(study: Study, model: RiskModel) -> Capture | None:
    return remember(
        "capture", (study, model), lambda: capture_of(study, circuit_risk(study, model))
    )


def hardening(study: Study, model: RiskModel, settings: PlanSettings) -> Hardening:
    past = circuit_past(study, model, settings.avoid)
    return remember(
        "hardening", (study, model, settings), lambda: plan_hardening(past, settings), on_disk=False
    )


def shutoffs(study: Study, model: RiskModel, settings: PlanSettings) -> Shutoffs:
    def compute() -> Shutoffs:
        key = study, model, settings.avoid
        yearly = remember("trade-off", key, lambda: yearly_trade_off(circuit_past(*key)))
        return plan_shutoffs(circuit_risk(*key), yearly, settings)

    return remember("shutoffs", (study, model, settings), compute, on_disk=False)


def shutoff_comparisons(study: Study, model: RiskModel, target: str) -> list[Comparison]:
    key = study, model, target
    return remember(
        "real-shutoffs",
        key,
        lambda: comparisons(circuit_risk(*key), circuit_past(*key), circuits_of(study)),
    )
