"""What scenarios do to a forecast."""

import pandas as pd

from wildfire_engine.base.store import remember
from wildfire_engine.base.units import Units
from wildfire_engine.results.fits import dispersion, fitted
from wildfire_engine.results.sizes import large_fire_model, sizes_on_offer
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.effect import Effect, effect_of
from wildfire_engine.whatif.limits import check_possible
from wildfire_engine.whatif.ready_made import step_effects
from wildfire_engine.whatif.scenario import Scenario


def effect(study: Study, model: RiskModel, scenario: Scenario) -> Effect:
    def compute() -> Effect:
        check_possible(study, scenario)  # before the wait for a fit
        every, of_large = study.ignitions, None
        large = None if study.counted.recorded_from_acres else large_fire_model(study)
        if LARGE_ACRES in sizes_on_offer(study):
            of_large = dispersion(study.of_size(LARGE_ACRES), model)
        started = fitted(every, model), dispersion(every, model)
        counted = fitted(study, model), dispersion(study, model)
        return effect_of(study, *counted, scenario, large, started, of_large)

    return remember("effect", (study, model, scenario), compute, on_disk=False)


def mark_effects(study: Study, model: RiskModel, units: Units) -> pd.DataFrame:
    key = study, model, units
    return remember("steps", key, lambda: step_effects(study, fitted(study, model), units))
