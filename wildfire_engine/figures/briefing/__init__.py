"""The briefing: one description of the findings, written as HTML, as a PDF or as slides."""

from importlib import import_module

from wildfire_engine.base.late import IMPORTING
from wildfire_engine.figures.briefing.compose import describe, in_own_words, prepare_trust
from wildfire_engine.figures.briefing.description import Briefing, Written
from wildfire_engine.figures.briefing.facts import MOST_SCENARIOS, PLANS, SECTIONS, Brief

__all__ = [
    "FORMS",
    "MOST_SCENARIOS",
    "PLANS",
    "SECTIONS",
    "Brief",
    "Briefing",
    "describe",
    "in_own_words",
    "prepare_trust",
    "write",
]
# For each file ending, the module that writes it and the function of the same name there.
FORMS = {".html": "as_html", ".htm": "as_html", ".pdf": "as_pdf", ".pptx": "as_slides"}


def write(briefing: Briefing, suffix: str) -> Written:
    """Write a briefing as the file ending says, importing only the libraries of that form."""
    name = FORMS[suffix.lower()]
    with IMPORTING:
        writer = import_module(f"{__name__}.{name}")
    return getattr(writer, name)(briefing)
