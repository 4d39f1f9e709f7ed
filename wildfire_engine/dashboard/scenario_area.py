"""The control that says where a scenario applies: the territory, or a part of it."""

from functools import partial

import streamlit as st

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.scenario_state import current, update
from wildfire_engine.dashboard.territory_picker import territory_picker
from wildfire_engine.dashboard.view import View
from wildfire_engine.study.areas import CELLS
from wildfire_engine.study.territory import Territory
from wildfire_engine.whatif.scenario import Area, Scenario


def _choose(view: View, territory: Territory) -> None:
    """Set the scenario's area. If the choices share no cell, keep only the newest one."""
    for wanted in (territory, Territory(territory.areas[-1:])):
        try:
            wanted.cells(view.study)
        except WildfireError as error:
            st.toast(words.escaped(str(error)))
        else:
            update(view, area=Area.of(wanted))
            return


def area_picker(view: View, scenario: Scenario) -> None:
    own = scenario.area.territory
    territory_picker(
        view.study,
        view.territory if own.is_whole else own,
        partial(_choose, view),
        "scenario-area",
        cells=True,
        help="Type a county, a tier or a town. With a cell chosen, a click on the map adds more.",
    )


def toggle_cell(view: View, cell: int) -> None:
    """Choose a clicked cell. If the scenario's area is a set of cells, add or remove it too."""
    address.put(cell=cell)
    areas = current(view).area.territory.areas
    if (chosen := {name for kind, name in areas if kind == CELLS}) and view.inside[cell]:
        names = tuple(sorted(chosen ^ {str(cell)} or chosen, key=int))
        update(view, area=Area(CELLS, names))
