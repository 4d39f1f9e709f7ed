"""The map, the tables and the downloads that the tabs of the Circuits page share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from wildfire_engine import results
from wildfire_engine.base.files import slug
from wildfire_engine.dashboard import show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import circuit_files, circuit_maps
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.figures.maps import MapView
from wildfire_engine.power_lines.sharing import Network
from wildfire_engine.study.study import Study

FILES = {"CSV": ".csv", "GeoPackage": ".gpkg"}
MAP_HEIGHT = show.Fill(250)


def network_of(view: View) -> Network:
    return results.network(view.study, view.territory)


def scope_of(view: View) -> Scope:
    return Scope.of(view.study, network_of(view))


def squares(view: View) -> circuit_maps.Squares:
    return circuit_maps.squares_of(view.study, network_of(view))


def circuit_map(
    view: View,
    drawn: MapView,
    name: str,
    on_click: Callable[[int], None] | None = None,
    height: show.Fill = MAP_HEIGHT,
    **caption: Any,
) -> None:
    grid = squares(view).grid
    if not view.territory.is_whole:  # its circuits count whole, so no part of one may be faded
        drawn = replace(drawn, focus=range(len(grid)))
    with st.container(gap="xxsmall"):
        show.area_map(view, grid, drawn, name, height, on_click, **caption)
        words.small(circuit_maps.how_drawn(view.study))


def text(label: str) -> Any:
    return st.column_config.TextColumn(label)


def number(label: str, style: str, **more: Any) -> Any:
    return st.column_config.NumberColumn(label, format=style, **more)


def fine_number(label: str, values: pd.Series) -> Any:
    """Return a number column with enough decimals to show three digits of its largest value."""
    largest = values.max()
    decimals = 2 - np.floor(np.log10(largest)) if largest > 0 else 0
    return number(label, f"%.{np.clip(decimals, 0, 8):.0f}f")


def circuit_table(
    view: View,
    shown: pd.DataFrame,
    columns: dict[str, Any],
    name: str,
    full: pd.DataFrame,
    study: Study | None = None,
    **more: Any,
) -> None:
    """Draw a table of circuits, with buttons that download `full`.

    Give `study` if the table counts other fires than the view does.
    """
    study, first = study or view.study, shown[list(columns)].head(show.MOST_TABLE_ROWS)
    if "place" in first:
        first = first.assign(place=first["place"].map(view.units.places).map(words.capitalised))
    with st.container(gap=None):
        st.dataframe(
            first,
            hide_index=True,
            key=f"table-{name}",
            row_height=show.ROW_PIXELS,
            column_config=columns,
            placeholder="unknown",
            **more,
        )
        with show.controls(f"download-{name}", gap="xsmall", horizontal_alignment="right"):
            if len(shown) > show.MOST_TABLE_ROWS:
                words.small(f"The first {show.MOST_TABLE_ROWS:,} of {len(shown):,}.")
            for label, suffix in FILES.items():
                if suffix != ".csv" and "circuit" not in full:
                    continue
                too_many = suffix != ".csv" and len(full) > circuit_files.MOST_SHAPES
                st.download_button(
                    f":small[{label}]",
                    partial(circuit_files.circuit_bytes, full, suffix, study),
                    f"{'simulated-' if study.simulated else ''}{slug(name)}{suffix}",
                    key=f"download-{name}{suffix}",
                    help="Too many rows for a map file." if too_many else None,
                    disabled=too_many,
                    on_click="ignore",
                    type="tertiary",
                    icon=":material/download:" if suffix == ".csv" else None,
                )
