"""Text on a page. Any of it may quote a user's file, so none is read as Markdown or HTML."""

import html
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import capitalised as capitalised
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.dashboard.controls import for_a_page


def units() -> Units:
    """Return the reader's units, as the frame set them for this run."""
    return st.session_state.get("units", METRIC)


def in_units(text: str) -> str:
    """Put a text's distances in the reader's units, and name controls in place of flags."""
    return for_a_page(units().places(text))


def escaped(text: str) -> str:
    """Escape text for Streamlit's Markdown. A word joiner stops emoji codes and links forming."""
    text = re.sub(r"([!#$&)*+\-.:<=>@\[-`{-~])", r"\\\1", " ".join(in_units(text).split()))
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", text)


def _paragraph(style: str, text: str) -> None:
    st.html(f'<p class="{style}">{html.escape(in_units(text))}</p>')


def finding(text: str, lines: int = 2) -> None:
    """Draw the page's finding, with room held for `lines` so that the page does not jump."""
    _paragraph("finding" if lines > 1 else "finding short", text)


def headline(name: str = "") -> DeltaGenerator:
    """Hold the place of the finding, or of another sentence that the page does not know yet."""
    return st.container(key=f"headline-{name}" if name else "headline")


def plain(text: str) -> None:
    _paragraph("plain", text)


def small(text: str) -> None:
    if text:
        _paragraph("small", text)


def heading(text: str) -> None:
    st.html(f'<h2 class="heading">{html.escape(in_units(text))}</h2>')


def warn(messages: Iterable[str]) -> None:
    if lines := [escaped(message) for message in messages]:
        st.warning("  \n".join(lines), icon=":material/warning:")


def how_this_works(markdown: str) -> None:
    with st.expander("How this works", icon=":material/function:"):
        st.markdown(markdown)


@contextmanager
def kindly() -> Iterator[None]:
    """Show the message of a `WildfireError` from the block, and let the rest of the page go on."""
    try:
        yield
    except WildfireError as error:
        st.info(escaped(str(error)), icon=":material/info:")
