"""The frame around every page: navigation, the study, progress and error messages."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from wildfire_engine.base import progress, store
from wildfire_engine.base.errors import DownloadError, WildfireError
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.catalog.datasets import DEMO
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.dashboard import address, outlook_state, pending, territory_picker, words
from wildfire_engine.dashboard.background import preparing
from wildfire_engine.dashboard.counted_picker import Sizes
from wildfire_engine.dashboard.navigation import PAGES, go_to, navigation
from wildfire_engine.dashboard.sidebar import sidebar
from wildfire_engine.dashboard.study_dialog import change_study
from wildfire_engine.dashboard.view import View
from wildfire_engine.study.counted import Counted

__all__ = ["PAGES", "go_to", "page"]

REDRAW_SECONDS = 0.1


@contextmanager
def page(name: str, question: str | Callable[[Counted], str]) -> Iterator[View]:
    """Draw the frame, and give the page its view.

    The `question` is the page's title, or makes the title from the fires that are counted.
    """
    st.set_page_config(
        f"{name} · Wildfire risk", ASSETS / "icon.svg", "wide", initial_sidebar_state=232
    )
    pending.keep_dialog_open(is_open=False)
    address.arrive(name)
    presenting = address.current().get("presenting") == "True"
    st.html(ASSETS / "dashboard.css")
    if presenting:
        st.html(ASSETS / "presenting.css")
    relink = navigation(presenting=presenting)
    title = st.empty()

    def ask() -> None:  # names the last run's fires until this run's study is open
        counted = st.session_state.get("counted_fires", Counted())
        title.title(question if isinstance(question, str) else question(counted), anchor=False)

    ask()
    with address.watching(relink), _showing_progress() as bar:
        try:
            setup = outlook_state.enter(_open_setup(name).of_size(None))
            sizes = Sizes.of(setup)
            view = View(setup.of_size(sizes.chosen(name)), address.settings_of(ModelSettings))
            view.settings.build()
        except WildfireError as error:
            _offer_a_way_out(error, StudySettings())
            st.stop()
        st.session_state["units"] = view.units
        if view.setup.dataset.simulated:
            _say_simulated()
        if view.has_study:
            st.session_state["counted_fires"] = view.study.counted
            ask()
            territory_picker.say_if_unfit(view)
            words.warn(sizes.refusal())
        sidebar(view, sizes)
        words.warn(store.disk_trouble)
        try:
            if not outlook_state.ready(name, view.setup):
                bar.empty()
                st.stop()
            yield view
            preparing.prepare(view.setup, view.settings)
        except WildfireError as error:
            _offer_a_way_out(error, view.setup.settings)


@contextmanager
def _showing_progress() -> Iterator[st.delta_generator.DeltaGenerator]:
    slot, due = st.container(key="progress").empty(), 0.0

    def show(task: str, fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            slot.progress(fraction, f"{words.escaped(task)}…")
            due = time.monotonic() + REDRAW_SECONDS

    with progress.listening(show):
        yield slot
    slot.empty()


def _open_setup(page: str) -> Setup:
    settings = outlook_state.settings_for(page)
    failures = st.session_state.setdefault("download_failures", {})
    if settings.dataset not in failures:
        try:
            return Setup.of(settings)
        except DownloadError as error:
            failures[settings.dataset] = str(error)
    with st.container(horizontal=True, vertical_alignment="center"):
        words.warn(
            [
                "The California record is not available, so this is the simulated demo. "
                f"{failures[settings.dataset]}"
            ]
        )
        st.button("Retry", on_click=failures.clear, icon=":material/refresh:")
    return Setup.of(replace(settings, dataset=DEMO))


def _say_simulated() -> None:
    st.badge(
        "Simulated data: none of these fires happened", icon=":material/science:", color="orange"
    )


def _offer_a_way_out(error: WildfireError, settings: StudySettings) -> None:
    st.info(words.escaped(str(error)), icon=":material/info:")
    with st.container(horizontal=True):
        if st.button("Change study", key="change-after-error", type="primary"):
            change_study(settings)
        st.button("Open the default study", on_click=address.start_afresh)
