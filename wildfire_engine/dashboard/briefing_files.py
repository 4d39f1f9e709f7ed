"""The buttons that save a briefing.

A download button hands over a file from before its click, and so misses a note that the click
itself sends. These are plain buttons: the page runs again with the note, and then sends the file.
"""

import base64
import json
import secrets

import streamlit as st

from wildfire_engine.base.files import slug
from wildfire_engine.dashboard import words
from wildfire_engine.figures.briefing import Briefing, write

BUTTONS = {
    ".html": ("Download HTML", "text/html"),
    ".pdf": ("PDF", "application/pdf"),
    ".pptx": (
        "Slides",
        "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    ),
}
WANTED = "briefing-wanted"
# The token keeps a redrawn page from saving the same file twice.
SAVE = """<script>(({{ token, name, type, content }}) => {{
  if (window.savedBriefing === token) return;
  window.savedBriefing = token;
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], {{ type }}));
  Object.assign(document.createElement("a"), {{ href, download: name }}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}})({file})</script>"""


def buttons() -> None:
    for suffix, (label, _) in BUTTONS.items():
        st.button(
            label,
            key=f"save{suffix}",
            type="primary" if suffix == ".html" else "secondary",
            icon=":material/download:",
            on_click=st.session_state.update,
            args=({WANTED: suffix},),
        )


def send_if_wanted(briefing: Briefing, title: str) -> None:
    """Send the file that a button asked for, if any. The request survives an interrupted run."""
    if not (suffix := st.session_state.get(WANTED)):
        return
    written = write(briefing, suffix)
    label = "simulated-" if briefing.study.simulated else ""
    file = {
        "token": secrets.token_hex(8),
        "name": f"{label}{slug(title or 'wildfire briefing')}{suffix}",
        "type": BUTTONS[suffix][1],
        "content": base64.b64encode(written.content).decode(),
    }
    words.warn(written.notices)
    st.html(SAVE.format(file=json.dumps(file)), unsafe_allow_javascript=True)
    del st.session_state[WANTED]
