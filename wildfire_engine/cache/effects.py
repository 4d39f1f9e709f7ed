"""What scenarios do to a forecast."""

import pandas as pd

from wildfire_engine.base.store import remember
from wildfire_engine.base.units import Units
from wildfire_engine.cache.fits import dispersion, fitted
from wildfire_engine.cache.sizes import large_fire_model
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.effect import Effect, effect_of
from wildfire_engine.whatif.ready_made import step_effects
from wildfire_engine.whatif.scenario import Scenario


def effect(study: Study, model: RiskModel, scenario: Scenario) -> Effect:
    def compute() -> Effect:
        return effect_of(
            study, fitted(study, model), dispersion(study, model), scenario, large_fire_model(study)
        )

    return remember("effect", (study, model, scenario), compute, on_disk=False)


def mark_effects(study: Study, model: RiskModel, units: Units) -> pd.DataFrame:
    key = study, model, units
    return remember("steps", key, lambda: step_effects(study, fitted(study, model), units))
