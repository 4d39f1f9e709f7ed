"""The controls of the What-if page. The scenario lives in the address; widgets only show it."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from wildfire_engine.base.digest import digest
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.catalog.scenarios import scenario_from_text, scenario_to_text
from wildfire_engine.dashboard import address, pickers, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures.risk import ordinary_day
from wildfire_engine.marks.seasons import SEASONS
from wildfire_engine.whatif.apply import apply_scenario
from wildfire_engine.whatif.scenario import (
    CELLS,
    LARGEST_VALUE,
    PRESETS,
    SEASON,
    Area,
    Edit,
    Ignition,
    Scenario,
)

OPERATIONS = {"add": "add", "scale": "times", "set": "set to"}
NO_CHANGE = {"add": 0.0, "scale": 1.0}
AS_IT_IS = "As it is"
MOST_EDITOR_ROWS = 200
REPLAY = "Replay a past day"


def current(view: View) -> Scenario:
    def applies(scenario: Scenario) -> bool:
        return bool(apply_scenario(view.study, scenario, scenario.days(view.study)))

    return address.value_of(
        "scenario", scenario_from_text, Scenario(period=Period.of(view.day)), applies
    )


def _update(view: View, **changes: Any) -> None:
    """From the address as it is now, since a second widget may have changed in the same moment."""
    scenario = replace(current(view), **changes)
    days, study = scenario.days(view.study), view.study
    replay = scenario.replay and min(scenario.replay, days_after(study.test.end, 1 - len(days)))
    ignitions = tuple(
        Ignition(i.cell, i.day if i.day in days else days.start) for i in scenario.ignitions
    )
    address.put(scenario=scenario_to_text(replace(scenario, replay=replay, ignitions=ignitions)))


def _set_edit(view: View, mark: str, edit: Edit | None) -> None:
    others = [e for e in current(view).edits if e.mark != mark or e.cell is not None]
    _update(
        view,
        edits=tuple(sorted([*others, *filter(None, [edit])], key=lambda e: e.cell is not None)),
    )


def toggle_cell(view: View, cell: int) -> None:
    """A click chooses the cell, and adds it to or takes it from an area of cells."""
    address.put(cell=cell)
    if (area := current(view).area).kind == CELLS:
        names = tuple(sorted(set(area.names) ^ {str(cell)}, key=int))
        _update(view, area=Area(CELLS, names or area.names))


def _start(view: View, name: str) -> None:
    study, first = view.study, current(view).days(view.study).start
    if name == REPLAY:
        worst = int(np.bincount(study.fires(study.train)[0], minlength=1).argmax())
        _update(
            view, edits=(), replay=days_after(study.train.start, worst), period=Period.of(view.day)
        )
        return
    preset = PRESETS[name]
    first = view.day if first == study.test.start else first
    if first == view.day and "day" not in address.current():
        # The default day is the worst of all, and would be no fair place to add a heat wave.
        first = ordinary_day(view.forecast)
    period = Period.of(first, preset.days).overlap(study.test) if preset.days else study.test
    edits = tuple(edit for edit in preset.edits if edit.mark in study.marks.weather)
    _update(view, edits=edits, period=period, replay=None)


def quick_starts(view: View) -> None:
    weather = view.study.marks.weather
    names = [
        name for name, preset in PRESETS.items() if any(e.mark in weather for e in preset.edits)
    ]
    for name in [*names, *[REPLAY] * bool(weather)]:
        st.button(name, on_click=_start, args=(view, name))
    st.button(
        "Reset",
        on_click=lambda: address.put(scenario=None),
        type="tertiary",
        icon=":material/undo:",
    )


def _weather_row(view: View, scenario: Scenario, mark: str) -> None:
    study, about = view.study, view.study.marks.numeric[mark]
    edit = next((e for e in reversed(scenario.edits) if e.mark == mark and e.cell is None), None)
    waiting = st.session_state.setdefault("operations", {})  # chosen, but with no value yet
    operation = edit.operation if edit else waiting.get(mark, "add")

    def new_operation(chosen: str) -> None:
        waiting[mark] = "add" if chosen == "set" else chosen
        mean = study.marks.value(mark, scenario.days(study))[:, scenario.area.mask(study)].mean()
        _set_edit(view, mark, Edit(mark, "set", round(float(mean), 1)) if chosen == "set" else None)

    def new_value(value: float | None) -> None:
        waiting[mark] = "add" if operation == "set" else operation
        unchanged = value is None or value == NO_CHANGE.get(operation)
        _set_edit(
            view,
            mark,
            None if unchanged or value is None else Edit(mark, operation, round(value, 6)),
        )

    label = words.escaped(f"{about.label}, {about.unit}".rstrip(", "))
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
            float(edit.value) if edit else NO_CHANGE[operation],
            new_value,
            min_value=0.0 if operation == "scale" else -LARGEST_VALUE,
            max_value=LARGEST_VALUE,
            step=0.1 if operation == "scale" else 1.0,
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
    pickers.area_picker(view, scenario.area, lambda area: _update(view, area=area), "where")
    pickers.period_picker(study, days, lambda period: _update(view, period=period), "when")
    if scenario.replay:
        latest = days_after(study.test.end, 1 - len(days))

        def replayed(day: date | None) -> None:
            _update(view, replay=day)

        address.controlled(
            st.date_input,
            "Replay the weather from",
            "replay",
            scenario.replay,
            replayed,
            min_value=study.train.start,
            max_value=latest,
            format="YYYY-MM-DD",
        )
    for mark in study.marks.weather:
        _weather_row(view, scenario, mark)
    if not study.marks.weather:
        words.small("This study has no weather to edit. Add weather files on the Data page.")
    with st.expander("Season and land", expanded=not study.marks.weather):
        _level_row(view, scenario, SEASON, "Season", SEASONS)
        for name, static in study.marks.static.items():
            _level_row(view, scenario, name, static.label, static.levels)
    added = (*scenario.ignitions, Ignition(view.cell, days.start))
    st.button(
        "Add an ignition in the chosen cell",
        on_click=partial(_update, view, ignitions=added),
        width="stretch",
    )
    if scenario.ignitions:
        st.button(
            "Remove added ignitions", on_click=partial(_update, view, ignitions=()), width="stretch"
        )


def cell_table(view: View, scenario: Scenario) -> None:
    """Blank means as it is. It sits in a form, so that no edit is lost to a redraw."""
    study, marks = view.study, view.study.marks
    own = {(e.cell, e.mark): e.value for e in scenario.edits if e.cell is not None}
    risk = view.forecast.during(scenario.days(study)).rate.sum(axis=0) * scenario.area.mask(study)
    riskiest = [cell for cell in np.argsort(-risk)[:MOST_EDITOR_ROWS].tolist() if risk[cell] > 0]
    cells = list(dict.fromkeys([view.cell, *(cell for cell, _ in own), *riskiest]))
    levels = {name: mark.levels for name, mark in marks.static.items()} | {SEASON: SEASONS}
    table = pd.DataFrame({"": [pickers.cell_labels(study)(cell) for cell in cells]})
    columns: dict[str, Any] = {"": st.column_config.TextColumn("Place", disabled=True)}
    for name in [*marks.weather, *levels]:
        table[name] = pd.Series(
            [own.get((cell, name)) for cell in cells], dtype=object if name in levels else float
        )
        if name in levels:
            label = marks.static[name].label if name in marks.static else "Season"
            columns[name] = st.column_config.SelectboxColumn(label, options=levels[name])
        else:
            about = marks.numeric[name]
            limits: dict[str, Any] = {
                "min_value": max(about.low, -LARGEST_VALUE),
                "max_value": min(about.high, LARGEST_VALUE),
            }
            columns[name] = st.column_config.NumberColumn(
                f"{about.label.split()[-1].title()} {about.unit}" if about.unit else about.label,
                **limits,
            )
    words.small(
        "Type a value to set it in that cell for the scenario's days. Blank leaves it as it is."
    )
    with st.form("cells", border=False):
        edited = st.data_editor(
            table,
            key=f"cells-{digest(scenario, cells)}",
            hide_index=True,
            column_config=columns,
            height=280,
            placeholder="",
        )
        if st.form_submit_button("Apply to the scenario"):
            values = edited.drop(columns="").set_axis(cells).stack().dropna()
            edits = [
                Edit(mark, "set", v if mark in levels else float(v), int(cell))
                for (cell, mark), v in values.items()
            ]
            _update(view, edits=(*(e for e in scenario.edits if e.cell is None), *edits))
            st.rerun()
