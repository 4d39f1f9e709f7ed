"""The one control that chooses a territory, and finds its areas as the user types."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.dashboard import address, pending, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.study import areas
from wildfire_engine.study.areas import CELLS, CIRCUIT, COUNTY, POLYGON
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import POLYGON_SUFFIXES, Territory

Area = tuple[str, str]
UPLOAD: Area = ("upload", "")
HINT = (
    "Type a county, a fire-threat tier, a utility or a circuit, or upload a polygon. Areas of one "
    "kind add up, and different kinds intersect. The model still learns from the whole region."
)


def _label(study: Study, area: Area) -> str:
    kind, name = area
    if area == UPLOAD:
        return "Upload a polygon…"
    if kind in study.marks.static:
        about = study.marks.static[kind].label
        return name if kind == "tier" and name.startswith("Tier") else f"{about}: {name}"
    if kind == POLYGON:
        return f"Polygon: {name.rpartition(areas.BEFORE_CORNERS)[0]}"
    return {COUNTY: "", "": "", CIRCUIT: "Circuit ", CELLS: "Cell "}.get(kind, f"{kind}: ") + name


def _as_spelt(study: Study, area: Area) -> Area:
    """Respell an area as the list does. One that the study lacks stays, so it can be removed."""
    try:
        (found,) = Territory((area,)).selections(study)
    except WildfireError:
        return area
    return found.kind, found.names[0]


def territory_picker(
    study: Study,
    territory: Territory,
    changed: Callable[[Territory], None],
    key: str,
    label: str = "Where",
    *,
    cells: bool = False,
    **more: Any,
) -> None:
    """Draw the control that chooses a territory. With `cells`, it offers single cells too."""
    offered = [(k, name) for k, names in areas.names_on_offer(study).items() for name in names]
    labels = {area: _label(study, area) for area in [UPLOAD, *offered]}
    if cells:
        labels |= {
            (CELLS, str(cell)): f"Cell {cell}, {words.in_units(place)}"
            for cell, place in enumerate(study.grid.places["place"])
        }
    chosen = list(dict.fromkeys(a if a in labels else _as_spelt(study, a) for a in territory.areas))
    for area in chosen:
        text = _label(study, area)
        # The browser knows an option by its label alone, and two files may have one name.
        while area not in labels and text in labels.values():
            text += " (another)"
        labels.setdefault(area, text)

    def picked(now: list[Area]) -> None:
        st.session_state[f"{key}-uploading"] = UPLOAD in now
        if (kept := [area for area in now if area != UPLOAD]) != chosen:
            changed(Territory(tuple(kept)))

    address.controlled(
        st.multiselect,
        label,
        key,
        chosen,
        picked,
        options=list(labels),
        format_func=labels.get,
        placeholder=f"All of {study.region}",
        filter_mode="contains",
        select_all=False,
        **more,
    )
    if st.session_state.pop(f"{key}-uploading", False):
        _upload(study, lambda drawn: changed(Territory((*chosen, *drawn.areas))))


@st.dialog("Upload a polygon", on_dismiss="rerun")
def _upload(study: Study, add: Callable[[Territory], None]) -> None:
    pending.keep_dialog_open()
    kinds = [suffix.lstrip(".") for suffix in POLYGON_SUFFIXES if suffix != ".shp"]
    file = st.file_uploader("Polygon file", kinds)
    words.small(
        "GeoJSON, KML, a GeoPackage or a zipped shapefile. The file is not kept: its outline goes "
        "into the page's address, so that a link carries it."
    )
    if file is None:
        return
    source = SourceFile(file.name, file.getvalue())
    with words.kindly():
        try:
            drawn = Territory.read([source], ReadOptions())
        except AmbiguityError as error:
            words.plain(error.question)
            if not (crs := st.text_input("Coordinate system", placeholder="EPSG:3310")):
                return
            drawn = Territory.read([source], ReadOptions(crs=crs))
        drawn.cells(study)
        words.warn(drawn.notes)
        if not drawn.notes or st.button("Use it", type="primary"):
            add(drawn)
            st.rerun()


def _choose(territory: Territory) -> None:
    """Put a territory in the address, and clear the cell so that its riskiest is chosen."""
    address.put(where=territory.text or None, cell=None)


def in_address() -> Territory:
    """Return the territory in the address, whether or not it fits the study."""
    return address.value_of("where", Territory.parse, Territory(), lambda _: True)


def sidebar_picker(study: Study) -> None:
    territory_picker(study, in_address(), _choose, "in-where", "Territory", help=HINT)


def say_if_unfit(view: View) -> None:
    """Tell the user if the study does not hold the territory in the address."""
    carried = st.session_state.pop(address.NEW_STUDY, False)
    try:
        in_address().cells(view.study)
    except WildfireError as error:
        if carried:
            st.toast("This study does not hold the territory, so all of it is shown.")
            _choose(Territory())
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            words.warn([f"{error} This page is of all of {view.study.region}."])
            st.button("Clear the territory", on_click=_choose, args=(Territory(),))
