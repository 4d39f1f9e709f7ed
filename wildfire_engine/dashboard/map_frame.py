"""The Streamlit component that holds a map. Its page is assets/map/index.html.

The browser fetches Leaflet once as a plain file, and a run sends only data. Through
streamlit-folium, every run would render and send Leaflet and the outlines again as code.
"""

from collections.abc import Callable
from functools import cache

import streamlit as st
from streamlit.components.v1 import declare_component

from wildfire_engine.figures.maps import LEAFLET, LEAFLET_OPTIONS, MAP_FILES, BaseMap


@cache
def _component() -> Callable[..., object]:
    """Declare the component. Only within a page's run does this make the server serve its files."""
    declare_component("leaflet", LEAFLET)
    return declare_component("map", MAP_FILES)


def map_frame(base: BaseMap, view: bytes, name: str, on_click: Callable[[int], None]) -> None:
    """Show a view on a base map. The frame, and so its zoom, stays until the base map changes."""
    key = f"{name}-{base.digest}"

    def clicked() -> None:
        if isinstance(cell := (st.session_state.get(key) or {}).get("cell"), int):
            on_click(cell)

    # Streamlit tells a frame of a change in text, but not of a change in bytes alone.
    data = {"base": base.as_json, "view": view.decode(), "options": LEAFLET_OPTIONS}
    _component()(**data, key=key, on_change=clicked)
