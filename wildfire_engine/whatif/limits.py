"""Edits that ask for weather which cannot exist."""

from dataclasses import replace

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.data.weather import Variable, variable
from wildfire_engine.study.areas import checked_cells
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.scenario import Edit, Scenario

# A limit that is typed in another unit comes back a little off.
ROUNDING = 0.01


def _is_possible(edit: Edit, mean_after: float) -> bool:
    """Say whether an edit leaves the mean reading within its variable's physical range.

    Real weather rests at calm, no rain and saturated air, so an edit may overshoot those.
    """
    about = variable(edit.mark)
    low, high, span = about.low - ROUNDING, about.high + ROUNDING, about.high - about.low
    if edit.operation == "add" and abs(float(edit.value)) > span:
        return False
    if edit.operation != "set":
        low = -np.inf if about.low == 0 else low
        high = high + span if about.unit == "%" else high
    return low <= mean_after <= high


def _range(about: Variable, units: Units) -> str:
    low, high = (f"{units.shown(end, about.unit):,.0f}" for end in (about.low, about.high))
    ends = f"from {low} to {high}" if np.isfinite(about.high) else f"up from {low}"
    return f"{ends} {units.name(about.unit)}".replace("-", "−").strip()


def refusals(study: Study, scenario: Scenario, units: Units = METRIC) -> dict[Edit, str]:
    """Return each impossible edit with the reason, judging them in order on the mean day."""
    period, inside, refused = scenario.days(study), scenario.area.mask(study), {}
    edits = [edit for edit in scenario.edits if edit.mark in study.marks.weather]
    usual = {mark: study.marks.value(mark, period).mean(axis=0) for mark in {e.mark for e in edits}}
    for edit in edits:
        about = variable(edit.mark)
        cells = inside if edit.cell is None else checked_cells(study, [edit.cell])
        after = edit.applied(usual[edit.mark][cells])
        if _is_possible(edit, float(after.mean())):
            usual[edit.mark][cells] = after.clip(about.low, about.high)
        else:
            asked = edit.in_words(units)
            refused[edit] = (
                f"{asked[:1].upper()}{asked[1:]} is impossible: it runs {_range(about, units)}."
            )
    return refused


def check_possible(study: Study, scenario: Scenario) -> None:
    if refused := refusals(study, scenario):
        raise WildfireError(" ".join(refused.values()))


def possible_part(
    study: Study, scenario: Scenario, units: Units = METRIC
) -> tuple[Scenario, list[str]]:
    """Drop a scenario's impossible edits, and return it with a message for each one dropped."""
    refused = refusals(study, scenario, units)
    kept = tuple(edit for edit in scenario.edits if edit not in refused)
    return replace(scenario, edits=kept), [f"{why} It is left out." for why in refused.values()]
