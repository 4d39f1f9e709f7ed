"""The What-if page's scenario. It lives in the address, and widgets only show it."""

from dataclasses import replace
from datetime import date
from typing import Any

import streamlit as st

from wildfire_engine.base.period import Period
from wildfire_engine.catalog.scenarios import scenario_from_text, scenario_to_text
from wildfire_engine.dashboard import address
from wildfire_engine.dashboard.view import View
from wildfire_engine.whatif.apply import altered
from wildfire_engine.whatif.limits import possible_part
from wildfire_engine.whatif.ready_made import last_replay, ordinary_day, ready_made, worst_day
from wildfire_engine.whatif.scenario import Area, Ignition, Scenario

# Holds the dates that a ready-made scenario brought. Any others are the user's own.
SUGGESTED_DATES = "suggested_dates"


def first_day(view: View) -> date:
    """Return the day on which ready-made scenarios start: the user's, or else an ordinary one.

    The view's default day is the worst of all, and would be no fair place to add a heat wave.
    """
    return view.day if "day" in address.current() else ordinary_day(view.forecast)


def current(view: View) -> Scenario:
    """Return the scenario in the address, or else the first ready-made one."""

    def applies(scenario: Scenario) -> bool:
        return bool(altered(view.study, scenario, scenario.days(view.study)))

    example, *_ = ready_made(view.study, first_day(view), Area(), view.cell).values()
    return address.value_of("scenario", scenario_from_text, example, applies)


def in_territory(view: View, scenario: Scenario) -> Scenario:
    """Narrow a scenario to the territory, or move it there if its own area lies outside."""
    area = scenario.area.within(view.territory, view.study)
    return replace(scenario, area=area or Area.of(view.territory))


def outside_territory(view: View, area: Area) -> list[str]:
    """Return a warning if the territory leaves out some of the area that was asked for."""
    asked = area.mask(view.study)
    if area == Area() or view.inside[asked].all():
        return []
    own, label = area.describe(view.study), view.territory.label(view.study)
    if view.inside[asked].any():
        return [f"Only the part of {own} in your territory, {label}, is counted."]
    return [f"Your territory, {label}, holds none of {own}, so the changes apply to the territory."]


def runnable(view: View, scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Return the part of a scenario that can run, and a message for each edit left out."""
    return possible_part(view.study, in_territory(view, scenario), view.units)


def _is_example() -> bool:
    return "scenario" not in address.current()


def own_dates(view: View, scenario: Scenario) -> Period | None:
    """Return the scenario's days if the user chose them, or None if the page did."""
    days = scenario.days(view.study)
    return None if _is_example() or days == st.session_state.get(SUGGESTED_DATES) else days


def start_from(view: View, ready: Scenario) -> None:
    if not own_dates(view, current(view)):
        st.session_state[SUGGESTED_DATES] = ready.days(view.study)
    address.put(scenario=scenario_to_text(ready))


def update(view: View, **changes: Any) -> None:
    """Change the scenario in the address, where a second widget may have changed it just now.

    The user's own changes start from the real weather, not from the example or its replay.
    """
    study, scenario = view.study, current(view)
    days = scenario.days(study)
    if _is_example():
        st.session_state[SUGGESTED_DATES] = days
        if changes.keys() != {"area"}:
            scenario = replace(scenario, replay=None, ignitions=())
    first_edit = changes.get("edits") and not scenario.edits
    if first_edit and scenario.replay == min(worst_day(study), last_replay(study, days)):
        scenario = replace(scenario, replay=None)
        st.toast("Your edit starts from the real weather, so the replay is off.")
    if "period" in changes:
        st.session_state.pop(SUGGESTED_DATES, None)
    scenario = replace(scenario, **changes)
    days = scenario.days(study)
    replay = scenario.replay and min(scenario.replay, last_replay(study, days))
    ignitions = tuple(
        Ignition(i.cell, i.day if i.day in days else days.start) for i in scenario.ignitions
    )
    address.put(scenario=scenario_to_text(replace(scenario, replay=replay, ignitions=ignitions)))
