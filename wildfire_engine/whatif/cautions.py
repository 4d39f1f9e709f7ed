"""What a reader should know before trusting a scenario's answer."""

import numpy as np

from wildfire_engine.base.text import count
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.data.incidents import LIGHTNING
from wildfire_engine.data.weather import variable
from wildfire_engine.risk.calibrated.causes import FEWEST_FIRES_OF_A_CAUSE
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.effect import Effect
from wildfire_engine.whatif.scenario import SEASON

ASSOCIATION = (
    "Effects are associations in past data, not proven causes. Past fires stay as they happened."
)
UNUSUAL_SHARE, OFTEN_HELD = 0.02, 0.25


def cautions(study: Study, model: RiskModel, effect: Effect, units: Units = METRIC) -> list[str]:
    notes = [
        note
        for name in study.marks.weather
        if (note := _beyond_training(study, effect, name, units))
    ]
    if effect.scenario.is_empty:
        return notes
    measured = study.marks.measured[study.marks.period.rows(effect.period)][:, effect.inside]
    if study.marks.weather and (blind := int((measured.mean(axis=1) < 0.5).sum())):
        notes.append(
            f"The weather was not measured on {count(blind, 'day')} of the scenario, so the "
            "seasonal normal stands in for the weather before the change."
        )
    notes += _held_at_limits(study, effect, units)
    if study.marks.weather and any(edit.mark == SEASON for edit in effect.scenario.edits):
        notes.append(
            "Switching the season keeps the weather, and judges it against the new season's "
            "normal. Summer heat in winter is a heat wave, and can raise the risk."
        )
    if _may_move_lightning(study, model, effect):
        notes.append(
            "This record has fires from lightning, which comes with showers and humid air. Wetter "
            "weather can add those fires, and drier weather can take them away."
        )
    if not model.uses_marks:
        notes.append(f"{model.label} uses no marks, so no edit can move it.")
    elif not model.physical:
        notes.append(
            f"{model.label} does not hold effects to their physical sign. It learns the marks from "
            "fire days alone, never from quiet ones, so it rewards whatever is common, and wetter "
            "air can seem to raise the risk. Calibrated Hawkes cannot do that."
        )
    if model.uses_marks and not effect.cell_changes().any():
        notes.append(
            f"{model.label} does not respond to this edit. It may not use that mark, the mark may "
            "already be at its limit, or it may have learnt no influence from that cell."
        )
    return notes


def _may_move_lightning(study: Study, model: RiskModel, effect: Effect) -> bool:
    every = study.ignitions
    causes = every.incidents.frame["cause"].iloc[every.during(every.learning)]
    apart = (
        study.counted.cause == LIGHTNING or (causes == LIGHTNING).sum() >= FEWEST_FIRES_OF_A_CAUSE
    )
    moist = any(edit.mark in ("rh_min", "precip_mm") for edit in effect.scenario.edits)
    return isinstance(model, Calibrated) and bool(apart) and moist


def _held_at_limits(study: Study, effect: Effect, units: Units) -> list[str]:
    """Say where an edit was cut short because the reading could go no further."""
    notes = []
    shifted = {edit.mark for edit in effect.scenario.edits if edit.operation == "add"}
    for name in filter(shifted.__contains__, study.marks.weather):
        about = variable(name)
        was, now = (s.marks.value(name, effect.period) for s in (study, effect.altered))
        for end in (about.low, about.high):
            share = ((now == end) & (was != end))[:, effect.inside].mean()
            if share >= OFTEN_HELD:
                limit = f"{units.shown(end, about.unit):.0f} {units.name(about.unit)}"
                limit = limit.replace(" %", "%").strip()
                notes.append(f"{about.label} stops at {limit} on {share:.0%} of the cell-days.")
    return notes


def _beyond_training(study: Study, effect: Effect, name: str, units: Units) -> str | None:
    was, now = (s.marks.value(name, effect.period) for s in (study, effect.altered))
    if not (edited := was != now).any():
        return None
    seen, about = study.marks.value(name, study.learning), variable(name)
    low, high = seen.min(axis=0), seen.max(axis=0)
    share = (edited & ((now < low) | (now > high))).sum() / edited.sum()
    unheard_of = np.any(edited & ((now < low.min()) | (now > high.max())))
    if share < UNUSUAL_SHARE and not unheard_of:
        return None
    part = f"{share:.0%}" if share >= 0.01 else "under 1%"
    cells = (edited & ((now < low) | (now > high))).any(axis=0)
    least, most = (units.shown(np.median(end[cells]), about.unit) for end in (low, high))
    usual = f"{least:.3g} to {most:.3g} {units.name(about.unit)}".strip()
    return (
        f"{about.label} is outside the place's range in training on {part} of the edited "
        "cell-days, so the answer there is an extrapolation. In such a cell, training typically "
        f"ran from {usual}."
    )
