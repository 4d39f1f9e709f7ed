"""Briefing: one file to hand to those who decide."""

from dataclasses import replace

import streamlit as st

from wildfire_engine.base.digest import digest
from wildfire_engine.dashboard import briefing_files, words
from wildfire_engine.dashboard.briefing_choices import ask_for_brief
from wildfire_engine.dashboard.frame import page
from wildfire_engine.figures.briefing import Briefing, describe, in_own_words, write

PREVIEW_PIXELS = 620

with page("Briefing", "What should decision makers be told?") as view:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        words.finding(f"A memo on {view.study.counted.many}, in three forms.", lines=1)
        briefing_files.buttons()
    notices = st.container()
    left, right = st.columns([27, 73], gap="small")
    with left, st.container(border=True, key="controls-column", gap="xsmall"):
        brief = ask_for_brief(view)

    with right, words.kindly():
        preview = st.container(key="preview").empty()

        def show(briefing: Briefing) -> None:
            preview.iframe(write(briefing, ".html").content.decode(), height=PREVIEW_PIXELS)

        # The last section needs every rival's fit, so the first visit shows the rest meanwhile.
        if "briefing" not in st.session_state and "trust" in brief.sections:
            sections = tuple(name for name in brief.sections if name != "trust")
            show(describe(view.setup, view.settings, replace(brief, sections=sections)))
        # A new title or note changes no finding.
        unsigned = replace(brief, title="", notes="")
        key = digest(view.study, view.settings, unsigned, view.setup.cautions)
        if view.setup.settings.outlook or st.session_state.get("briefing", ("",))[0] != key:
            st.session_state["briefing"] = key, describe(view.setup, view.settings, unsigned)
        briefing = in_own_words(st.session_state["briefing"][1], brief.title, brief.notes)
        show(briefing)
        with notices:
            words.warn(briefing.left_out)
            briefing_files.send_if_wanted(briefing, brief.title)
    st.session_state.pop(briefing_files.WANTED, None)
