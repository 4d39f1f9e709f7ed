"""HTML, PDF and slides say the same, and keep users' text as text."""

import html
import io
import re
from dataclasses import replace

import pptx
import pypdf
import pytest
from pptx.enum.shapes import PP_PLACEHOLDER

from tests.made_up import HOSTILE, SMALL
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.data.live import credit
from wildfire_engine.figures.briefing import Brief, as_pdf, describe, in_own_words, write
from wildfire_engine.figures.briefing.description import Finding, Table

MARKUP = HOSTILE + ' #panic("x") $x^2$ // <a> @b \\ _c_ --- &amp;'
SUFFIXES = (".html", ".pdf", ".pptx")


@pytest.fixture(scope="module")
def briefing():
    setup = Setup.of(StudySettings("demo", SMALL))
    return describe(setup, ModelSettings(), Brief(sections=("map", "places")))


@pytest.fixture
def bare(briefing):
    return replace(briefing, findings=())


def deck_of(content):
    return pptx.Presentation(io.BytesIO(content))


def slide_texts(slide):
    for shape in slide.shapes:
        if shape.has_text_frame:
            yield shape.text_frame.text
        if getattr(shape, "has_table", False):
            yield from (cell.text for cell in shape.table.iter_cells())
    if slide.has_notes_slide:
        yield slide.notes_slide.notes_text_frame.text


def squeezed(text):
    return "".join(text.split())


def read(content, suffix):
    """Return a file's words, without the spaces that depend on where its lines end."""
    if suffix == ".pdf":
        parts = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
    elif suffix == ".pptx":
        parts = [text for slide in deck_of(content).slides for text in slide_texts(slide)]
    else:
        body = content.decode().partition("<body>")[2]
        parts = [html.unescape(re.sub(r"(?s)<script>.*?</script>|<[^>]*>", "", body))]
    return squeezed("".join(parts))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_form_holds_every_word_of_the_description_with_markup_as_text(briefing, suffix):
    named = Finding(MARKUP, f"{MARKUP} leads.", table=Table.of({"Circuit": [MARKUP, "0012"]}))
    whole = replace(briefing, findings=(*briefing.findings, named))
    whole = in_own_words(whole, f"Title {MARKUP}", f"Note {MARKUP} Ελλάδα Сибирь Cà Mau")
    written = write(whole, suffix)
    words = read(written.content, suffix)
    assert [text for text in whole.texts if squeezed(text) not in words] == []
    assert "Simulateddata" in words and not written.notices and len(written.content) < 5e6


def test_slides_are_wide_with_a_finding_as_each_title_and_the_method_in_the_notes(briefing):
    deck = deck_of(write(briefing, ".pptx").content)
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, abs=1e-3)
    _, *slides, _ = deck.slides
    for slide, finding in zip(slides, briefing.findings, strict=True):
        assert slide.shapes.title.text == finding.title
        assert slide.notes_slide.notes_text_frame.text == finding.method
        kinds = [shape.placeholder_format.type for shape in slide.shapes]
        assert kinds.count(PP_PLACEHOLDER.PICTURE) == len(finding.pictures)
        assert kinds.count(PP_PLACEHOLDER.TABLE) == bool(finding.table)
        for shape in slide.shapes:
            assert shape.left + shape.width <= deck.slide_width
            assert shape.top + shape.height <= deck.slide_height
            assert not shape.has_text_frame or shape.text_frame.text


def test_long_notes_and_tables_run_on_to_more_slides_and_lose_nothing(bare):
    notes = " ".join(f"word{number}" for number in range(600)) + "\n" + "x" * 3000
    table = Table.of({"Circuit": [f"Feeder {number}" for number in range(60)]})
    long = in_own_words(replace(bare, findings=(Finding("T", "Many.", table=table),)), "", notes)
    slides = list(deck_of(write(long, ".pptx").content).slides)
    bodies = [
        next(shape for shape in slide.shapes if shape.placeholder_format.idx == 4)
        for slide in slides[1:-1]
    ]
    said = [body.text_frame.text for body in bodies if body.has_text_frame]
    assert len(said) > 2 and squeezed("".join(said)) == squeezed(notes)
    tables = [body for body in bodies if not body.has_text_frame]
    assert sum(len(body.table.rows) - 1 for body in tables) == 60
    assert all(body.top + body.height < pptx.util.Inches(7) for body in tables)


def test_a_letter_with_no_font_is_shown_by_its_code_and_reported(bare, monkeypatch):
    monkeypatch.setattr(as_pdf, "_system_fonts", list)
    foreign = in_own_words(bare, "東京 fires", "bell\a")
    written = write(foreign, ".pdf")
    words = read(written.content, ".pdf")
    assert "[U+6771][U+4EAC]fires" in words and "bell[U+0007]" in words
    assert "[U+6771]" in written.notices[0] and squeezed(written.notices[0]) in words
    for suffix in (".html", ".pptx"):
        assert "東京fires" in read(write(foreign, suffix).content, suffix)


def test_open_meteo_is_a_link_on_every_page_and_slide(bare):
    live = replace(bare, study=replace(bare.study, credits=(credit.CREDIT,)))
    live = in_own_words(replace(live, sources=(credit.CREDIT,)), "", "line\n" * 80)
    assert f'href="{credit.ADDRESS}"' in write(live, ".html").content.decode()
    pages = pypdf.PdfReader(io.BytesIO(write(live, ".pdf").content)).pages
    assert len(pages) > 1
    for page in pages:
        assert {note.get_object()["/A"]["/URI"] for note in page["/Annots"]} == {credit.ADDRESS}
    for slide in deck_of(write(live, ".pptx").content).slides:
        assert credit.ADDRESS in [link.target_ref for link in slide.part.rels.values()]


def test_the_command_writes_the_form_that_the_name_asks_for(wildfire, tmp_path):
    line = f"report --dataset demo --region {SMALL} --without trust --without map"
    for name, start in (("a.PDF", b"%PDF"), ("a.pptx", b"PK"), ("a.htm", b"<!doctype")):
        result = wildfire(f"{line} --where county=Placer --out {name} --json")
        content = (tmp_path / name).read_bytes()
        assert content.startswith(start) and result["bytes"] == len(content)
    assert b"Ignitions in Placer County" in content and b"How far to trust" not in content
    assert ".html, .pdf or .pptx" in wildfire(f"{line} --out a.docx", status=2)
    assert "not within the forecast" in wildfire(f"{line} --when 2012-01-01", status=2)
