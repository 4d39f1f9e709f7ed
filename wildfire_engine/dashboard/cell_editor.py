"""A table of each cell's marks, in which they can be set. Each edit joins the scenario at once."""

from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd
import streamlit as st

from wildfire_engine.dashboard import pickers, scenario_state, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.marks.seasons import SEASONS
from wildfire_engine.whatif.effect import Effect
from wildfire_engine.whatif.limits import refusals
from wildfire_engine.whatif.scenario import LARGEST_VALUE, SEASON, Edit, Scenario

MOST_ROWS = 200


@dataclass
class Sheet:
    """The table as it was handed to the widget, which loses edits if its table changes.

    It is reused while its `scope` is unchanged and its `edits` are still the scenario's.
    """

    key: str
    table: pd.DataFrame
    scope: object
    edits: tuple[Edit, ...]


def _own(scenario: Scenario) -> tuple[Edit, ...]:
    return tuple(edit for edit in scenario.edits if edit.cell is not None)


def _levels(view: View) -> dict[str, tuple[str, ...]]:
    return {name: mark.levels for name, mark in view.study.marks.static.items()} | {SEASON: SEASONS}


def _table(view: View, asked: Scenario, effect: Effect) -> pd.DataFrame:
    """Tabulate the riskiest cells' marks in the scenario, with weather averaged over its days."""
    marks, levels = effect.altered.marks, _levels(view)
    risk = effect.totals()[0]
    riskiest = [cell for cell in np.argsort(-risk).tolist() if effect.inside[cell]][:MOST_ROWS]
    edited = [edit.cell for edit in _own(asked)]
    chosen = [view.cell] if effect.inside[view.cell] else []
    cells: list[Any] = list(dict.fromkeys([*chosen, *edited, *riskiest]))
    table = pd.DataFrame({"": list(map(pickers.cell_labels(view), cells))}, cells)
    for name in marks.weather:
        mean = marks.value(name, effect.period)[:, cells].mean(axis=0, dtype=float)
        table[name] = view.units.shown(mean, marks.numeric[name].unit).round(2)
    present = {name: mark.dominant for name, mark in marks.static.items()}
    present[SEASON] = np.broadcast_to(marks.season(effect.period)[0], len(risk))
    for name, index in present.items():
        table[name] = pd.Series(np.array(levels[name])[index[cells]], cells, dtype=object)
    return table


def _columns(view: View) -> dict[str, Any]:
    marks, units = view.study.marks, view.units
    columns: dict[str, Any] = {"": st.column_config.TextColumn("Place", disabled=True)}
    for name, levels in _levels(view).items():
        label = marks.static[name].label if name in marks.static else "Season"
        columns[name] = st.column_config.SelectboxColumn(label, options=levels)
    for name in marks.weather:
        about = marks.numeric[name]
        columns[name] = st.column_config.NumberColumn(
            units.label(about.label.split()[-1].title() if about.unit else about.label, about.unit),
            format="%.2f" if units.name(about.unit) in ("in", "") else "%.1f",
            # Wide, since the table clips a value silently, whereas the page says why it refuses.
            min_value=-LARGEST_VALUE / 10,
            max_value=LARGEST_VALUE / 10,
        )
    return columns


def _apply(view: View, sheet: Sheet) -> None:
    edits = list(scenario_state.current(view).edits)
    rows = st.session_state[sheet.key]["edited_rows"]
    for row, typed in rows.items():
        cell = int(sheet.table.index[int(row)])
        edits = [edit for edit in edits if edit.cell != cell or edit.mark not in typed]
        for mark, value in typed.items():
            if isinstance(value, str):
                edits.append(Edit(mark, "set", value, cell))
            elif value is not None:
                edits.append(Edit.typed(mark, "set", value, view.units, cell))
    scenario_state.update(view, edits=tuple(edits))
    sheet.edits = _own(scenario_state.current(view))
    if any(None in typed.values() for typed in rows.values()):
        sheet.scope = None  # so that the present value comes back


def cell_table(view: View, effect: Effect) -> None:
    scenario = scenario_state.current(view)
    shared = tuple(edit for edit in effect.scenario.edits if edit.cell is None)
    scope = view.study.digest, view.cell, view.units, replace(effect.scenario, edits=shared)
    sheet: Sheet | None = st.session_state.get("sheet")
    if (
        not sheet
        or (sheet.scope, sheet.edits) != (scope, _own(scenario))
        or sheet.key not in st.session_state
    ):
        sheet = Sheet(f"cells-{uuid4().hex}", _table(view, scenario, effect), scope, _own(scenario))
        st.session_state["sheet"] = sheet
    averaged = ", averaged over those days" if len(effect.period) > 1 else ""
    assumed = ~view.study.marks.measured[view.study.marks.period.rows(effect.period)]
    normals = bool(view.study.marks.weather) and assumed[:, effect.inside].any()
    words.small(
        f"Each cell's values in this scenario {effect.period.phrase}{averaged}. "
        + ("Normals stand in where nothing was measured. " if normals else "")
        + "Type over a value to set it in that cell, or delete it to undo that."
    )
    st.data_editor(
        sheet.table,
        key=sheet.key,
        on_change=_apply,
        args=(view, sheet),
        hide_index=True,
        column_config=_columns(view),
        height=280,
        placeholder="",
    )
    refused = refusals(view.study, scenario, view.units)
    words.warn(why for edit, why in refused.items() if edit.cell is not None)
