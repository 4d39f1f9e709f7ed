"""Briefing: one file to hand to those who decide."""

from dataclasses import replace

import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine.base.digest import digest
from wildfire_engine.dashboard import briefing_files, pending, words
from wildfire_engine.dashboard.briefing_choices import ask_for_brief
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures.briefing import (
    Brief,
    Briefing,
    describe,
    in_own_words,
    prepare_trust,
    write,
)

PREVIEW_PIXELS = 620
TESTING = "The model is still being tested against its rivals."
# The preview loads again whenever it changes, and the reader should keep their place in it.
KEEP_PLACE = """<script>
scrollTo(0, sessionStorage.getItem("briefing-scroll") ?? 0);
addEventListener("scroll", () => sessionStorage.setItem("briefing-scroll", scrollY));
</script>"""


def key_of(view: View, brief: Brief) -> str:
    return digest(view.study, view.settings, brief, view.setup.cautions)


def is_described(view: View, brief: Brief) -> bool:
    """Say whether the last briefing still holds, because nothing that it rests on has changed."""
    last = st.session_state.get("briefing", ("",))[0]
    return not view.setup.settings.outlook and last == key_of(view, brief)


def described(view: View, brief: Brief) -> Briefing:
    if not is_described(view, brief):
        briefing = describe(view.setup, view.settings, brief)
        st.session_state["briefing"] = key_of(view, brief), briefing
    return st.session_state["briefing"][1]


def is_tested(view: View, brief: Brief) -> bool:
    """Say whether the section on trust can be written now. If not, draw its progress."""
    asked = view.setup, view.settings, brief.territory
    if pending.result(view.setup, "Testing the model", prepare_trust, *asked):
        return True
    words.small("A file that you save now waits for this, and is complete.")
    return False


def without_trust(view: View, brief: Brief) -> Briefing:
    """Describe the other sections, and hold the verdict's line in the summary."""
    sections = tuple(name for name in brief.sections if name != "trust")
    rest = described(view, replace(brief, sections=sections))
    return replace(rest, summary=(*rest.summary, TESTING) if rest.summary else ())


with page("Briefing", "What should decision makers be told?") as view:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        words.finding(f"A memo on {view.study.counted.many}, in three forms.", lines=1)
        briefing_files.buttons()
    notices = st.container()
    left, right = st.columns([27, 73], gap="small")
    with left, st.container(border=True, key="controls-column", gap="xsmall"):
        brief = ask_for_brief(view)
        testing = st.container()

    with right, words.kindly():
        unsigned = replace(brief, title="", notes="")  # a new title or note changes no finding
        # A file that is being saved waits for every section.
        whole = "trust" not in brief.sections or briefing_files.WANTED in st.session_state
        with testing:
            whole = whole or is_described(view, unsigned) or is_tested(view, unsigned)
        briefing = (described if whole else without_trust)(view, unsigned)
        briefing = in_own_words(briefing, brief.title, brief.notes)
        html = write(briefing, ".html").content.decode()
        st.container(key="preview").iframe(html + KEEP_PLACE, height=PREVIEW_PIXELS)
        with notices:
            words.warn(briefing.left_out)
            briefing_files.send_if_wanted(briefing, brief.title)
    st.session_state.pop(briefing_files.WANTED, None)
