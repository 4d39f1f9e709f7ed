"""Parts of a page that arrive after its run has ended, so that the page need not wait for them."""

from collections.abc import Callable
from functools import partial
from typing import ParamSpec, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wildfire_engine.base import store
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.catalog.settings import Setup
from wildfire_engine.dashboard import words
from wildfire_engine.dashboard.background import jobs, tasks

P = ParamSpec("P")
T = TypeVar("T")
POLL_SECONDS = 0.5
IN_DIALOG, MAPS_CAME_FIRST = "in_dialog", "maps_came_first"


def result(
    setup: Setup, doing: str, compute: Callable[P, T], *args: P.args, **named: P.kwargs
) -> T | None:
    """Give `compute`'s result if it needs no fit. Otherwise draw a progress bar, and give None.

    The worker then computes it, and the page runs again when it is stored. `doing` is the bar's
    text. Without a worker, or after a job that failed, the page computes the result itself.
    """
    task = partial(compute, *args, **named)
    if not tasks.can_send(setup):
        return task()
    job = jobs.WORKER.job(jobs.key_of(task))
    if job and job.report.ended:
        return task()
    if not job:
        try:
            with store.without_waiting():
                return task()
        except store.NotStoredError:
            job = tasks.ask(setup, task)
    with st.container(key=f"pending-{job.report.key}"):
        _progress(job, doing)
    return None


@st.fragment(run_every=POLL_SECONDS)
def _progress(job: jobs.Job, doing: str) -> None:
    report = job.report
    if not report.ended:
        st.progress(report.fraction, words.escaped(f"{report.step or doing}…"))
    elif st.session_state.get(IN_DIALOG):
        st.progress(1.0, "Ready once this dialog is closed.")
    else:
        st.rerun()


@st.fragment
def after_the_maps(draw: Callable[[], None], hold_place: Callable[[], DeltaGenerator]) -> None:
    """Draw a lesser chart, but on a visitor's first page only once its maps are on the screen.

    The first chart makes the browser load Plotly, and nothing else is drawn while it does.
    """
    if st.session_state.get(MAPS_CAME_FIRST) or not jobs.wanted():
        draw()
        return
    st.session_state[MAPS_CAME_FIRST] = True
    script = (ASSETS / "maps_drawn.js").read_text(encoding="utf-8")
    with hold_place():
        st.components.v2.component("maps_drawn", js=script)(on_drawn_change=lambda: None)


def keep_dialog_open(*, is_open: bool = True) -> None:
    """Put off the run that brings a result in, since any run of the page closes a dialog."""
    st.session_state[IN_DIALOG] = is_open
