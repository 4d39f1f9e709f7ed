"""The sidebar's choices, which hold on every page."""

import streamlit as st

from wildfire_engine.base.units import UNITS
from wildfire_engine.dashboard import address, counted_picker, territory_picker, words
from wildfire_engine.dashboard.study_dialog import change_study
from wildfire_engine.dashboard.view import View
from wildfire_engine.risk.registry import MODELS


def _scope(view: View) -> str:
    if view.has_study:
        return f"{words.capitalised(view.study.region)}, forecasting {view.study.test}"
    return "No outlook yet" if view.setup.settings.outlook else "No study with these settings"


def sidebar(view: View, sizes: counted_picker.Sizes) -> None:
    with st.sidebar.container(gap="xxsmall", key="choices"):
        # Each optional part has its own container, so that the others keep their places.
        with st.container():
            if view.has_study:
                territory_picker.sidebar_picker(view.study)
        with st.container(gap="xxsmall", key="counted"):
            counted_picker.size_switch(sizes, view.setup.settings.min_acres)
            counted_picker.cause_picker(view.setup)
        labels = {name: model.label for name, model in MODELS.items()}
        address.choice(st.selectbox, "Model", "model", labels)
        words.small(f"{view.setup.dataset.label}. {_scope(view)}.")
        if st.button("Change study", icon=":material/settings:", width="stretch"):
            change_study(view.setup.settings)
        address.linked(
            st.segmented_control,
            "Units",
            "units",
            "us" if view.units.us else "metric",
            options=list(UNITS),
            format_func={"us": "°F, mph", "metric": "°C, m/s"}.get,
            required=True,
            label_visibility="collapsed",
            width="stretch",
        )
        with st.container(gap=None):
            address.switch("Presentation view", "presenting")
            address.switch("Online base map", "tiles")
