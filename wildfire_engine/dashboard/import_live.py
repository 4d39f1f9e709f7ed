"""The importer's online sources: a state's fires, and a record's weather history."""

import streamlit as st

from wildfire_engine.base.text import MAX_NAME_LENGTH
from wildfire_engine.catalog.datasets import (
    BUILT_IN,
    free_name,
    is_saved,
    load_dataset,
    save_dataset,
)
from wildfire_engine.catalog.feeds import feed_setup, update_dataset
from wildfire_engine.catalog.online import with_online_weather
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.coverage import FeedShare, feed_share, record_cautions
from wildfire_engine.data.live import open_meteo
from wildfire_engine.geo.outlines import outlines
from wildfire_engine.outlooks.outlook import fetch_outlook

KEEP_UNSIZED = "Keep sources that give no sizes"
ABOUT_UNSIZED = (
    "Some dispatch units file every call, with no size and no cause. Their rows are left out "
    "unless this is ticked, and the Cleaning tab lists them."
)


def held_back(share: FeedShare | None, key: str) -> bool:
    """Warn if a record holds only a small part of the fires, and say whether saving must wait.

    Call it inside a form. The user confirms with a button, whose state is `st.session_state[key]`.
    """
    if not (share and share.is_small) or st.session_state.get(key):
        return False
    words.warn(
        [f"{share.sentence} Nothing has been saved. An agency's own file would serve better."]
    )
    st.form_submit_button("Save it anyway", key=key)
    return True


def state_form() -> None:
    with st.form("state", border=True):
        words.heading("Or take a US state's wildfires from the national feed")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            states = sorted(outlines("states")["name"])
            state = st.selectbox("State", states, None, placeholder="Choose a state", width=220)
            name = st.text_input(
                "Save as", max_chars=MAX_NAME_LENGTH, placeholder="The state's wildfires", width=220
            )
            submitted = st.form_submit_button("Fetch, and show this week", type="primary")
            overwrite = st.checkbox("Replace")
        keep_unsized = st.checkbox(KEEP_UNSIZED, help=ABOUT_UNSIZED)
        outcome = st.container()
        words.small(
            "It takes about three minutes. The fires come from WFIGS, the interagency record, "
            "which is sent the state's code. In many states it holds only a small part of the "
            f"fires, and you are told so before anything is saved. {open_meteo.terms()}"
        )
    if state and (submitted or st.session_state.get(f"anyway-{state}")):
        with outcome, words.kindly():
            _open_state(state, name.strip() or f"{state} wildfires", overwrite, keep_unsized)
    elif submitted:
        outcome.info("Choose a state first.")


def _open_state(state: str, name: str, overwrite: bool, keep_unsized: bool) -> None:
    name = free_name(name, overwrite=overwrite)
    setup = feed_setup(state, keep_unsized=keep_unsized)
    if held_back(feed_share(setup.dataset), f"anyway-{state}"):
        return
    save_dataset(name, with_online_weather(setup).dataset, overwrite=overwrite)
    address.start_afresh(settings := StudySettings(name))
    fetch_outlook(Setup.of(settings))
    st.switch_page("pages/this_week.py", query_params=address.current())


def open_set_actions(view: View) -> None:
    """Offer to update the open data set's fires or fetch its weather, if it is a saved one."""
    name, dataset = view.setup.settings.dataset, view.setup.dataset
    lacks_weather = not dataset.weather or dataset.borrowed_weather
    if (name in BUILT_IN and not is_saved(name)) or not (lacks_weather or dataset.feed):
        return
    with st.container(border=True, gap="xsmall"):
        words.heading(f"Bring {name} up to date" if dataset.feed else f"Add weather to {name}")
        if dataset.feed:
            words.small(" ".join(record_cautions(dataset)))
        keep_unsized = None
        with st.container(horizontal=True, vertical_alignment="center"):
            updating = dataset.feed and st.button("Update the fires", icon=":material/refresh:")
            fetching = lacks_weather and st.button(
                "Fetch the weather history", icon=":material/cloud_download:"
            )
            if dataset.feed and dataset.unsized_sources:
                keep_unsized = st.checkbox(
                    f"{KEEP_UNSIZED}, at the next update",
                    dataset.feed.keeps_unsized,
                    help=ABOUT_UNSIZED,
                )
        words.small(open_meteo.terms())
        with words.kindly():
            if updating:
                st.session_state["news"] = f"Fires: {update_dataset(name, keep_unsized)[1]}."
            if fetching:
                whole = Setup(StudySettings(name), load_dataset(name))
                save_dataset(name, with_online_weather(whole).dataset, overwrite=True)
            if updating or fetching:
                st.rerun()
    if news := st.session_state.pop("news", ""):
        st.success(news)
