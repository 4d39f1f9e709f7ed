"""Risk shared among circuits, and the plans made from it.

Everything here is of the fires that the study counts, and of the territory's circuits alone.
"""

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.base.store import remember
from wildfire_engine.power_lines.account import check_preventable
from wildfire_engine.power_lines.capture import Capture, capture_of
from wildfire_engine.power_lines.drivers import CellDrivers
from wildfire_engine.power_lines.fire_weather import FireWeather, fire_weather_of, weather_along
from wildfire_engine.power_lines.hardening import Hardening, plan_hardening
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.rates import CircuitRisk, past_of, ranking
from wildfire_engine.power_lines.replay import (
    Comparison,
    Replay,
    comparisons,
    replay_of,
    reported_fires,
)
from wildfire_engine.power_lines.sharing import Network, Sharing, circuits_of
from wildfire_engine.power_lines.shutoffs import Shutoffs, plan_shutoffs
from wildfire_engine.power_lines.territories import narrowed
from wildfire_engine.results.fits import fitted, forecast
from wildfire_engine.results.reasons import explanations
from wildfire_engine.results.sizes import sizes_on_offer
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import WHOLE, Territory


def network(study: Study, territory: Territory = WHOLE) -> Network:
    """Return the circuits of a territory or the whole region. Raise an error if there are none."""
    study = study.ignitions
    key = study.training_digest, study.circuits
    whole = remember("network", key, lambda: Sharing().learn(study))
    if territory.is_whole:
        return whole
    return remember(
        "narrowed", (key, territory), lambda: narrowed(whole, study, territory), on_disk=False
    )


def circuit_risk(study: Study, model: RiskModel, territory: Territory = WHOLE) -> CircuitRisk:
    return CircuitRisk(network(study, territory), study.test, forecast(study, model).rate)


def circuit_past(study: Study, model: RiskModel, territory: Territory = WHOLE) -> CircuitRisk:
    """Return each circuit's risk over the last training years, as the model fitted them."""
    shared, period = network(study, territory), past_of(study)
    rate = remember(
        "past", (study, model), lambda: fitted(study, model).forecast(study, period).rate
    )
    return CircuitRisk(shared, period, rate)


def circuit_ranking(
    study: Study, model: RiskModel, period: Period, territory: Territory = WHOLE
) -> pd.DataFrame:
    def risk(of: Study) -> CircuitRisk:
        return circuit_risk(of, model, territory).during(period)

    large = risk(study.of_size(LARGE_ACRES)) if LARGE_ACRES in sizes_on_offer(study) else None
    return ranking(risk(study), large, risk(study.ignitions) if study.min_acres else None)


def circuit_weather(
    study: Study, period: Period, territory: Territory = WHOLE
) -> dict[str, np.ndarray]:
    """Return `wind_ms` and `rh_min` as arrays of days × circuits, where the study has them."""
    return weather_along(network(study, territory), study.marks, period)


def circuit_drivers(study: Study, period: Period) -> CellDrivers:
    def compute() -> CellDrivers:
        return CellDrivers.of(explanations(study, period, range(len(study.grid))))

    return remember("drivers", (study, period), compute)


def circuit_capture(study: Study, model: RiskModel, territory: Territory = WHOLE) -> Capture | None:
    key = study, model, territory
    return remember("capture", key, lambda: capture_of(study, circuit_risk(*key)))


def hardening(
    study: Study, model: RiskModel, settings: PlanSettings, territory: Territory = WHOLE
) -> Hardening:
    check_preventable(study)
    key = settings.counting(study), model, territory
    past = circuit_past(*key)
    return remember(
        "hardening", (key, settings), lambda: plan_hardening(past, settings), on_disk=False
    )


def fire_weather(study: Study, model: RiskModel, territory: Territory = WHOLE) -> FireWeather:
    key = study, model, territory
    return remember(
        "fire-weather",
        key,
        lambda: fire_weather_of(circuit_past(*key), circuit_risk(*key), study.marks),
    )


def shutoffs(
    study: Study, model: RiskModel, settings: PlanSettings, territory: Territory = WHOLE
) -> Shutoffs:
    check_preventable(study)
    key = settings.counting(study), model, territory
    return remember(
        "shutoffs",
        (key, settings),
        lambda: plan_shutoffs(circuit_risk(*key), fire_weather(*key), settings),
        on_disk=False,
    )


def shutoff_replay(
    study: Study, model: RiskModel, settings: PlanSettings, territory: Territory = WHOLE
) -> Replay | None:
    """Compare the shutoff plan with the real fires. Return None if none of its days has reports."""
    shared, key = network(study, territory), (study.ignitions, territory)
    if (fires := remember("on-circuits", key, lambda: reported_fires(study, shared))) is None:
        return None
    return replay_of(study, shared, fires, shutoffs(study, model, settings, territory))


def shutoff_comparisons(
    study: Study, model: RiskModel, territory: Territory = WHOLE
) -> list[Comparison]:
    key = study, model, territory
    return remember(
        "real-shutoffs",
        key,
        lambda: comparisons(circuit_risk(*key), circuit_past(*key), circuits_of(study)),
    )
