"""Maps, charts and tables on a page, each with its download."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit_folium import st_folium

from wildfire_engine.base.files import slug
from wildfire_engine.dashboard import address
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import exports
from wildfire_engine.figures.folium_maps import folium_map, folium_view
from wildfire_engine.figures.maps import BaseMap, MapView, base_map
from wildfire_engine.figures.style import label_simulated
from wildfire_engine.geo.grid import Grid

MAP_FILES = {"GeoJSON": ".geojson", "GeoPackage": ".gpkg", "CSV": ".csv"}
MOST_TABLE_ROWS = 2000
MAP_HEAD_START_SECONDS = 0.8


def controls(name: str, **layout: Any) -> Any:
    """A row of widgets, which the presentation view hides."""
    row: dict[str, Any] = {"horizontal": True, "vertical_alignment": "bottom"}
    return st.container(key=f"controls-{name}", **row | layout)


def tabs(name: str, labels: Sequence[str]) -> str:
    """The open tab's label. Only its content is computed, and it is drawn below."""
    chosen = address.value_of(name, str, labels[0], labels.__contains__)
    key = f"tabs-{name}-{chosen}"
    st.container(key=f"tab-bar-{name}").tabs(
        labels,
        default=chosen,
        key=key,
        on_change=lambda: address.put(**{name: st.session_state[key]}),
    )
    return chosen


def _enlarged(height: int) -> int:
    """The presentation view's larger type needs the room."""
    return round(1.3 * height) if address.current().get("presenting") == "True" else height


def choose_cell(cell: int) -> None:
    address.put(cell=cell)


def any_map(
    base: BaseMap, drawn: MapView, key: str, height: int, on_click: Callable[[int], None] | None
) -> None:
    def clicked() -> None:
        cell = (st.session_state.get(key) or {}).get("cell")
        if on_click and isinstance(cell, int):
            on_click(cell)

    script = drawn.script(clickable=bool(on_click), tiles=address.current().get("tiles") == "True")
    # The frame has no height until its script has run, so its place is held.
    with st.container(height=height, border=False, key=f"holder-{key}"):
        st_folium(
            folium_map(base),
            key=key,
            height=height,
            use_container_width=True,
            returned_objects=[],
            feature_group_to_add=folium_view(script),
            render=False,
            on_change=clicked,
        )


def cell_map(
    view: View,
    drawn: MapView,
    name: str,
    height: int = 460,
    table: Callable[[], pd.DataFrame] | None = None,
    on_click: Callable[[int], None] | None = choose_cell,
) -> None:
    """`table` gives what the map downloads as: its cells with their values, by default."""
    study = view.study

    def values() -> pd.DataFrame:
        return exports.cell_table(
            study.grid, value=np.asarray(drawn.values), detail=np.array(drawn.details)
        )

    with st.container(gap=None):
        any_map(
            base_map(study.grid, study.simulated), drawn, f"map-{name}", _enlarged(height), on_click
        )
        downloads(name, table or values, study.simulated, MAP_FILES, study.grid)


def let_the_map_draw() -> None:
    """Once a visit. Loading the chart library would otherwise hold up the map that came first."""
    if not st.session_state.get("has_visited"):
        st.session_state["has_visited"] = True
        time.sleep(MAP_HEAD_START_SECONDS)


def downloads(
    name: str,
    table: Callable[[], pd.DataFrame],
    simulated: bool,
    kinds: dict[str, str] | None = None,
    grid: Grid | None = None,
) -> None:
    """Files are made when asked for."""

    def maker(suffix: str) -> Callable[[], bytes]:
        return lambda: exports.table_bytes(exports.labelled(table(), simulated), suffix, grid)

    with controls(f"download-{name}", gap="xsmall", horizontal_alignment="right"):
        for index, (label, suffix) in enumerate((kinds or {"CSV": ".csv"}).items()):
            st.download_button(
                f":small[{label}]",
                maker(suffix),
                f"{'simulated-' * simulated}{slug(name)}{suffix}",
                key=f"download-{name}{suffix}",
                on_click="ignore",
                type="tertiary",
                icon=None if index else ":material/download:",
            )


def chart(view: View, figure: go.Figure, name: str, **more: Any) -> None:
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage", "resetScale2d"]],
        "toImageButtonOptions": {"filename": slug(name), "scale": 2},
    }
    figure = label_simulated(figure) if view.setup.dataset.simulated else figure
    figure.layout.height = _enlarged(figure.layout.height)
    st.plotly_chart(figure, key=f"chart-{name}", config=config, **more)


def timeline(view: View, figure: go.Figure, on_select: Callable[[], None]) -> None:
    """The day's marker is styling, not part of the chart, so moving it redraws nothing."""
    test = view.study.test
    figure.update_layout(margin={"l": 36, "r": 24, "t": 28, "b": 28, "autoexpand": False})
    st.html(f"<style>:root {{ --day: {(test.index(view.day) + 0.5) / len(test)}; }}</style>")
    chart(view, figure, "timeline", on_select=on_select, selection_mode="points")


def table(
    view: View, frame: pd.DataFrame, name: str, full: pd.DataFrame | None = None, **more: Any
) -> None:
    """`full` is what downloads, if that is more than what is shown."""
    if isinstance(more.get("height"), int):
        more["height"] = _enlarged(more["height"])
    whole = frame if full is None else full
    with st.container(gap=None):
        st.dataframe(
            frame.head(MOST_TABLE_ROWS),
            hide_index=True,
            key=f"table-{name}",
            row_height=_enlarged(30),
            **more,
        )
        if len(frame) > MOST_TABLE_ROWS:
            st.caption(
                f"The first {MOST_TABLE_ROWS:,} of {len(frame):,} rows. The download has all."
            )
        downloads(name, lambda: whole, view.setup.dataset.simulated)
