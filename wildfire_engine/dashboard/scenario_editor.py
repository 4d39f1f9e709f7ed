"""The controls of the What-if page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from wildfire_engine.base.text import count
from wildfire_engine.dashboard import address, pickers, words
from wildfire_engine.dashboard.scenario_area import area_picker
from wildfire_engine.dashboard.scenario_state import (
    current,
    first_day,
    in_territory,
    own_dates,
    runnable,
    start_from,
    update,
)
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures.scenario import gist
from wildfire_engine.marks.seasons import SEASONS
from wildfire_engine.whatif.ready_made import last_replay, ready_made
from wildfire_engine.whatif.scenario import LARGEST_VALUE, SEASON, Edit, Ignition, Scenario

OPERATIONS = {"add": "add", "scale": "times", "set": "set to"}
NO_CHANGE = {"add": 0.0, "scale": 1.0}
AS_IT_IS = "As it is"
MOST_CELL_EDITS_LISTED = 3


def _set_edit(view: View, mark: str, edit: Edit | None) -> None:
    others = [e for e in current(view).edits if e.mark != mark or e.cell is not None]
    update(
        view,
        edits=tuple(sorted([*others, *filter(None, [edit])], key=lambda e: e.cell is not None)),
    )


def quick_starts(view: View, scenario: Scenario) -> None:
    """Draw a button for each ready-made scenario, with its result for the same area and dates."""
    study, days = view.study, scenario.days(view.study)
    day = first_day(view) if days == study.test else days.start
    offered = ready_made(study, day, scenario.area, view.cell, own_dates(view, scenario))
    for name, ready in offered.items():
        result = gist(study, view.model, runnable(view, ready)[0], view.territory)
        about = f"{study.counted.short} in {count(len(ready.days(study)), 'day')}"
        lines = f"**{name}**", words.escaped(result), f":small[{words.capitalised(about)}]"
        st.button(
            "  \n".join(lines),
            key=f"start-{name}",
            on_click=partial(start_from, view, ready),
            type="primary" if ready == scenario else "secondary",
            width="stretch",
        )


def _parts(view: View, scenario: Scenario) -> dict[str, Scenario]:
    """Map the description of each active change to the scenario that is left without it."""

    def without(*edits: Edit) -> Scenario:
        return replace(scenario, edits=tuple(e for e in scenario.edits if e not in edits))

    parts = {}
    if scenario.replay:
        parts[f"weather of {scenario.replayed(view.study)}"] = replace(scenario, replay=None)
    single = [edit for edit in scenario.edits if edit.cell is not None]
    grouped = single if len(single) > MOST_CELL_EDITS_LISTED else []
    parts |= {e.in_words(view.units): without(e) for e in scenario.edits if e not in grouped}
    if grouped:
        parts[f"{len(grouped)} edits to single cells"] = without(*grouped)
    if scenario.ignitions:
        parts[count(len(scenario.ignitions), "added ignition")] = replace(scenario, ignitions=())
    return parts


def switched_on(view: View, scenario: Scenario) -> None:
    """Draw a button for each active change, which removes it."""
    parts = _parts(view, scenario)
    nothing = "" if parts else " nothing"
    st.markdown(f":small[Switched on:{nothing}]", width="content")
    for label, rest in parts.items():
        st.button(
            f":small[{words.escaped(words.capitalised(label))}]",
            key=f"remove-{label}",
            icon=":material/close:",
            on_click=partial(
                update, view, edits=rest.edits, replay=rest.replay, ignitions=rest.ignitions
            ),
        )
    st.button(
        ":small[Clear every change]",
        on_click=partial(update, view, edits=(), replay=None, ignitions=()),
        type="tertiary",
        icon=":material/undo:",
        disabled=not parts,
    )


def _weather_row(view: View, scenario: Scenario, mark: str) -> None:
    study, about = view.study, view.study.marks.numeric[mark]
    edit = next((e for e in reversed(scenario.edits) if e.mark == mark and e.cell is None), None)
    waiting = st.session_state.setdefault("operations", {})  # chosen, but with no value yet
    operation = edit.operation if edit else waiting.get(mark, "add")

    def new_operation(chosen: str) -> None:
        waiting[mark] = "add" if chosen == "set" else chosen
        inside = in_territory(view, scenario).area.mask(study)
        mean = study.marks.value(mark, scenario.days(study))[:, inside].mean()
        start = Edit.typed(
            mark, "set", round(view.units.shown(float(mean), about.unit), 1), view.units
        )
        _set_edit(view, mark, start if chosen == "set" else None)

    def new_value(value: float | None) -> None:
        waiting[mark] = "add" if operation == "set" else operation
        unchanged = value is None or value == NO_CHANGE.get(operation)
        _set_edit(
            view,
            mark,
            None if unchanged or value is None else Edit.typed(mark, operation, value, view.units),
        )

    label = words.escaped(view.units.label(about.label, about.unit))
    with st.container(gap="xxsmall"):
        st.markdown(f":small[{label}]")
        how, value = st.columns([5, 7], gap="xsmall")
        address.controlled(
            how.selectbox,
            f"How to change {label}",
            f"how-{mark}",
            operation,
            new_operation,
            options=list(OPERATIONS),
            format_func=OPERATIONS.get,
            label_visibility="collapsed",
        )
        address.controlled(
            value.number_input,
            label,
            f"edit-{mark}-{operation}",
            edit.shown(view.units) if edit else NO_CHANGE[operation],
            new_value,
            min_value=0.0 if operation == "scale" else -LARGEST_VALUE,
            max_value=LARGEST_VALUE,
            step=0.1 if operation == "scale" or view.units.name(about.unit) == "in" else 1.0,
            format="%g",
            label_visibility="collapsed",
        )


def _level_row(
    view: View, scenario: Scenario, mark: str, label: str, levels: tuple[str, ...]
) -> None:
    value = next((e.value for e in scenario.edits if e.mark == mark and e.cell is None), AS_IT_IS)

    def changed(level: str) -> None:
        _set_edit(view, mark, None if level == AS_IT_IS else Edit(mark, "set", level))

    address.controlled(
        st.selectbox,
        words.escaped(label),
        f"edit-{mark}",
        value,
        changed,
        options=list(dict.fromkeys([AS_IT_IS, *levels, value])),
    )


def editor(view: View, scenario: Scenario) -> None:
    study, days = view.study, scenario.days(view.study)
    area_picker(view, scenario)
    pickers.period_picker(study, days, lambda period: update(view, period=period), "when")
    for mark in study.marks.weather:
        _weather_row(view, scenario, mark)
    if study.marks.weather:
        address.controlled(
            partial(st.date_input, value=None),  # only then can it be emptied
            "Replay the weather from",
            "replay",
            scenario.replay,
            lambda day: update(view, replay=day),
            min_value=study.held.start,
            max_value=last_replay(study, days),
            format="YYYY-MM-DD",
        )
    else:
        words.small("This study has no weather to edit. Add weather files on the Data page.")
    with st.expander("Season and land", expanded=not study.marks.weather):
        _level_row(view, scenario, SEASON, "Season", SEASONS)
        for name, static in study.marks.static.items():
            _level_row(view, scenario, name, static.label, static.levels)
    added = (*scenario.ignitions, Ignition(view.cell, days.start))
    st.button(
        "Add an ignition in the chosen cell",
        on_click=partial(update, view, ignitions=added),
        width="stretch",
    )
