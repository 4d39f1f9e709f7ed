"""The preview of uploaded circuits, shown before they are saved."""

from collections.abc import Sequence

import streamlit as st

from wildfire_engine.base.text import amount, count
from wildfire_engine.base.units import Units
from wildfire_engine.catalog.imports import circuits_in
from wildfire_engine.dashboard import show, words
from wildfire_engine.dashboard.import_answers import SLOTS, Answers, kept, slots
from wildfire_engine.dashboard.import_preview import HEIGHT, cleaning_summary, map_around
from wildfire_engine.data.circuit_files.columns import (
    HARDENED_ROLES,
    LENGTH_ROLES,
    ROLES,
    is_length,
    may_be_length,
)
from wildfire_engine.data.circuit_files.lengths import KM_IN
from wildfire_engine.data.circuit_files.reader import columns_in
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.figures.circuit_maps import preview_map


def _choose_formats(answers: Answers) -> None:
    """Draw the choices of formats, and of a unit for each column that may hold a length."""
    chosen = answers.options.column
    lengths = [chosen.get(role) for role in sorted(LENGTH_ROLES | HARDENED_ROLES)]
    named = [name for name in answers.columns if is_length(name) or may_be_length(name)]
    columns = list(dict.fromkeys([*filter(None, lengths), *named[:SLOTS]]))
    for slot, column in zip(slots(len(columns)), columns, strict=True):
        with slot:
            answers.choose(f"Unit of {column}", f"unit:{column}", {unit: unit for unit in KM_IN})
    answers.choose_formats("date_order", "size_unit", "hemisphere", "timezone", "position")


def circuit_preview(files: Sequence[SourceFile], answers: Answers, units: Units) -> Circuits:
    """Read and preview uploaded circuits. The controls to correct them show even if that fails."""
    result, options = st.container(), answers.options
    opening = answers.key, options.encoding, options.sheet
    answers.columns = kept("circuit-columns", opening, lambda: columns_in(files, options))
    with st.expander("Correct the columns of the circuits"):
        choices = {"": "None"} | {name: name for name in answers.columns}
        for slot, (role, label) in zip(slots(len(ROLES)), ROLES.items(), strict=True):
            with slot:
                answers.choose(label, f"column:{role}", choices)
        _choose_formats(answers)
    circuits = kept("circuits", (answers.key, options), lambda: circuits_in(files, options))
    left, right = result.columns([2, 3])
    with left:
        lon, lat = circuits.pieces[["lon", "lat"]].to_numpy().T
        show.any_map(map_around(lon, lat), preview_map(lon, lat), "map-preview-lines", HEIGHT, None)
    with right:
        length = amount(units.shown(circuits.table["km"].sum(), "km"))
        words.plain(f"{count(len(circuits), 'circuit')}, of {length} known {units.name('km')}.")
        cleaning_summary(circuits.report, "circuit rows")
    return circuits
