"""The links between pages, each of which carries the address."""

from collections.abc import Callable

import streamlit as st

from wildfire_engine.dashboard import address

GROUPS = {
    "Explore": {
        "Overview": ("app.py", "map"),
        "This week": ("pages/this_week.py", "upcoming"),
        "Trajectory": ("pages/trajectory.py", "show_chart"),
        "Fire size": ("pages/fire_size.py", "local_fire_department"),
    },
    "Decide": {
        "What-if": ("pages/what_if.py", "tune"),
        "Alerts": ("pages/alerts.py", "notifications"),
        "Circuits": ("pages/circuits.py", "electric_bolt"),
        "Briefing": ("pages/briefing.py", "description"),
    },
    "Check": {
        "Performance": ("pages/performance.py", "verified"),
        "Model": ("pages/model.py", "hub"),
        "Data": ("pages/data.py", "database"),
    },
}
PAGES = {label: page for pages in GROUPS.values() for label, page in pages.items()}


def navigation(*, presenting: bool) -> Callable[[], None]:
    """Draw the links, in the sidebar or as a bar, and return a function that redraws them."""
    if presenting:
        holder = st.container(horizontal=True, gap=None, vertical_alignment="center", key="bar")
    else:
        holder = st.sidebar.container(gap=None, key="navigation")
    slots: dict[str, st.delta_generator.DeltaGenerator] = {}

    def draw(label: str) -> None:
        script, icon = PAGES[label]
        symbol = None if presenting else f":material/{icon}:"
        slots[label].page_link(script, label=label, icon=symbol, query_params=address.current())

    def draw_again() -> None:
        for label in PAGES:
            draw(label)

    for group, pages in GROUPS.items():
        if not presenting:
            brand = "" if slots else '<p class="brand">Wildfire risk</p>'
            holder.html(f'{brand}<p class="group">{group}</p>')
        for label in pages:
            slots[label] = holder.empty()
            draw(label)
    if presenting:
        holder.button("Leave presentation", on_click=lambda: address.put(presenting=None))
    return draw_again


def go_to(label: str) -> None:
    st.switch_page(PAGES[label][0], query_params=address.current())
