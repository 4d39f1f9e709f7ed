"""The Briefing page's controls. Their values are kept in the address, so they survive a reload."""

import json
from collections.abc import Callable
from typing import Any

import streamlit as st

from wildfire_engine.base.period import Period
from wildfire_engine.catalog.scenarios import (
    SavedScenario,
    saved_scenarios,
    scenario_from_text,
    scenario_to_text,
)
from wildfire_engine.dashboard import address, pickers, words
from wildfire_engine.dashboard.plan_address import current_plans
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures.briefing import MOST_SCENARIOS, PLANS, SECTIONS, Brief
from wildfire_engine.whatif.scenario import Area, Scenario

PREFIX = "brief_"
MOST_TITLE_LETTERS, MOST_NOTE_LETTERS = 200, 5000
# A plan is ticked at first only if the user has given these figures on the Circuits page.
OWN_FIGURES = {"hardening": ("budget", "cost_per_km"), "shutoffs": ("customer_days",)}


def _keep(name: str, text: str) -> None:
    st.session_state[f"kept-{name}"] = text
    address.put(**{PREFIX + name: text or None})


def _kept(name: str) -> str:
    """Return a control's kept text, from the session or else from the address.

    The session comes first, because a new study empties the address and a click may send an old
    one.
    """
    text = st.session_state.get(f"kept-{name}", address.current().get(PREFIX + name, ""))
    _keep(name, text)
    return text


def _typed(widget: Callable[..., Any], label: str, name: str, most: int, **look: Any) -> str:
    """Draw a text field and return its text.

    The field is set only when it differs, so that a run never undoes typing in progress.
    """
    if st.session_state.get(name) != (text := _kept(name)[:most]):
        st.session_state[name] = text
    widget(
        label,
        key=name,
        max_chars=most,
        on_change=lambda: _keep(name, st.session_state[name]),
        **look,
    )
    return text


def _ticked(label: str, name: str, default: bool, **look: Any) -> bool:
    def changed(ticked: bool) -> None:
        _keep(name, str(ticked))

    ticked = (_kept(name) or str(default)) == "True"
    return address.controlled(st.checkbox, label, f"section-{name}", ticked, changed, **look)


def _period(view: View) -> Period | None:
    def choose(period: Period | None) -> None:
        address.put(scope=period and scenario_to_text(Scenario(period=period)))

    study = view.study
    scope = address.value_of(
        "scope",
        scenario_from_text,
        Scenario(),
        lambda s: bool(s.days(study) and s.area.mask(study).any()),
    )
    if scope.area != Area():  # an older link, whose area is now the territory
        choose(scope.period)
        address.put(where=scope.area.territory.text)
        st.rerun()
    pickers.period_picker(study, scope.days(study), choose, "brief-when")
    return scope.period


def _scenarios() -> tuple[SavedScenario, ...]:
    saved, problems = saved_scenarios()
    _kept("saved")
    asked: list[str] = address.value_of(
        f"{PREFIX}saved",
        json.loads,
        [],
        lambda names: isinstance(names, list) and all(isinstance(name, str) for name in names),
    )
    names = [name for name in dict.fromkeys(asked) if name in saved][:MOST_SCENARIOS]

    def changed(chosen: list[str]) -> None:
        _keep("saved", json.dumps(chosen, ensure_ascii=False) if chosen else "")

    changed(names)
    address.controlled(
        st.multiselect,
        "Scenarios",
        "briefed",
        names,
        changed,
        options=list(saved),
        max_selections=MOST_SCENARIOS,
        placeholder="Saved on the What-if page",
    )
    gone = [f"There is no saved scenario called “{name}”." for name in asked if name not in saved]
    words.warn([*problems, *gone])
    return tuple(saved[name] for name in names)


def ask_for_brief(view: View) -> Brief:
    title = _typed(
        st.text_input, "Title", "title", MOST_TITLE_LETTERS, placeholder="The area and the period"
    )
    period, scenarios = _period(view), _scenarios()
    notes = _typed(st.text_area, "Notes", "notes", MOST_NOTE_LETTERS, height=100)
    figures, with_circuits = current_plans(), bool(view.study.circuits)
    with st.container(gap="xxsmall"):
        sections = tuple(
            name
            for name, label in SECTIONS.items()
            if (name != "circuits" or with_circuits) and _ticked(label, name, True)
        )
        plans = tuple(
            name
            for name, own in OWN_FIGURES.items()
            if with_circuits
            and _ticked(
                f"{PLANS[name]}: the plan",
                name,
                len(figures.examples(*own)) < len(own),
                help="With the figures set on the Circuits page.",
            )
        )
    return Brief(
        title, notes, view.territory, period, scenarios, sections, view.units, plans, figures
    )
