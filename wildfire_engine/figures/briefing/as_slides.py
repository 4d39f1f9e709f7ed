"""The briefing as slides: a finding is a title, and its method is in the speaker's notes."""

import io
import math
import unicodedata
from collections.abc import Iterator, Sequence
from copy import deepcopy
from datetime import UTC, datetime
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.presentation import Presentation
from pptx.util import Inches, Pt

from wildfire_engine.data.live import credit
from wildfire_engine.figures.briefing.description import (
    SIMULATED,
    Briefing,
    Finding,
    Picture,
    Table,
    Written,
)
from wildfire_engine.figures.briefing.drawing import drawn
from wildfire_engine.figures.briefing.slide_layouts import LAYOUTS, TEXT, Slot, empty_deck, index_of

# python-pptx cannot measure text, so its size is estimated from these generous figures, in ems.
LETTER_WIDTH, CAPITAL_WIDTH, BOLD_WIDENING, LINE_HEIGHT, PARAGRAPH_GAP = 0.48, 0.7, 1.2, 1.2, 0.6
SMALLEST_POINTS, SMALLEST_BODY_POINTS, NOTES_POINTS = 8, 12, 16
CELL_PADDING_INCHES = 0.1
PICTURE_POINTS = 12
LIGHT_TABLE_STYLE = "{3B4B98B0-60AC-42C2-AFA5-B58CD77FA1E5}"
MOST_PROPERTY_LETTERS = 255


def _ems(text: str) -> float:
    return sum(
        1
        if unicodedata.east_asian_width(c) in "WF"
        else CAPITAL_WIDTH
        if c.isupper()
        else LETTER_WIDTH
        for c in text
    )


def _inches_high(paragraphs: Sequence[str], width: float, points: float) -> float:
    # A line that wraps ends up to a word short of the edge.
    room = 72 * width / points
    lines = sum(
        1 if ems <= room else math.ceil(ems / max(room - 1.5, 1)) for ems in map(_ems, paragraphs)
    )
    return (lines * LINE_HEIGHT + (len(paragraphs) - 1) * PARAGRAPH_GAP) * points / 72


def fitting_points(paragraphs: Sequence[str], slot: Slot) -> int:
    """Find the largest type size, up to the slot's own, at which the text fits in the slot."""
    width = slot.width / (BOLD_WIDENING if slot.bold else 1)
    sizes = range(slot.points, SMALLEST_POINTS, -1)
    fitting = (size for size in sizes if _inches_high(paragraphs, width, size) <= slot.height)
    return next(fitting, SMALLEST_POINTS)


def _write(paragraph: Any, text: str, points: int | None) -> None:
    for words, address in credit.runs(text):
        run = paragraph.add_run()
        run.text = words
        if points:
            run.font.size = Pt(points)
        if address:
            run.hyperlink.address = address


def _row_heights(table: Table, width: float, points: int) -> list[float]:
    """Estimate each row's height in inches, starting with the headings."""
    widths = [share * width - 2 * CELL_PADDING_INCHES for share in table.shares]
    return [
        1.5 * CELL_PADDING_INCHES
        + max(_inches_high([text], w, points) for text, w in zip(row, widths, strict=True))
        for row in (table.columns, *table.rows)
    ]


def _table_parts(table: Table, slot: Slot) -> Iterator[tuple[Table, int]]:
    """Halve the table until each part fits a slide, and yield each with its type size."""
    for points in range(slot.points, SMALLEST_BODY_POINTS - 2, -1):
        if sum(_row_heights(table, slot.width, points)) <= slot.height:
            yield table, points
            return
    if len(table.rows) == 1:
        yield table, SMALLEST_POINTS
        return
    half = math.ceil(len(table.rows) / 2)
    for rows in (table.rows[:half], table.rows[half:]):
        yield from _table_parts(Table(table.columns, rows), slot)


def _text_parts(paragraphs: Sequence[str]) -> Iterator[list[str]]:
    """Group the paragraphs so that each group fits a slide, cutting a long one at a space."""
    part: list[str] = []
    waiting = list(paragraphs)
    while waiting:
        text = waiting.pop(0)
        if fitting_points([*part, text], TEXT) >= NOTES_POINTS:
            part.append(text)
        elif part:
            yield part
            part, waiting = [], [text, *waiting]
        else:
            cut = text.rfind(" ", len(text) // 4, len(text) // 2) + 1 or len(text) // 2
            waiting = [text[:cut], text[cut:], *waiting]
    if part:
        yield part


class _Slide:
    def __init__(self, deck: Presentation, layout: str, footer: str, method: str = "") -> None:
        self.slots = LAYOUTS[layout]
        pattern: Any = deck.slide_layouts.get_by_name(layout)
        self.slide: Any = deck.slides.add_slide(pattern)
        for name in ("Footer", "Number"):  # python-pptx does not copy these from the layout
            source = pattern.placeholders.get(idx=index_of(self.slots, name))
            self.slide.shapes.clone_placeholder(source)
        self.say("Footer", footer)
        field = source.element.xpath(".//a:fld")[0]
        self._place("Number").text_frame.paragraphs[0]._p.append(deepcopy(field))
        if method:
            self.slide.notes_slide.notes_text_frame.text = method

    def _place(self, name: str) -> Any:
        return self.slide.placeholders[index_of(self.slots, name)]

    def say(self, name: str, *paragraphs: str) -> None:
        shape, slot = self._place(name), self.slots[name]
        if not paragraphs:
            shape.element.getparent().remove(shape.element)
            return
        points, frame = fitting_points(paragraphs, slot), shape.text_frame
        for number, text in enumerate(paragraphs):
            paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
            if number:
                paragraph.space_before = Pt(PARAGRAPH_GAP * points)
            _write(paragraph, text, points if points < slot.points else None)

    def draw(self, number: int, briefing: Briefing, picture: Picture) -> None:
        slot = self.slots[name := f"Picture {number}"]
        inches = slot.width, slot.height
        shape = self._place(name).insert_picture(
            io.BytesIO(drawn(briefing, picture, inches, ".png", PICTURE_POINTS))
        )
        shape.element.xpath(".//p:cNvPr")[0].set("descr", picture.caption)
        self.say(f"Caption {number}", picture.caption)

    def tabulate(self, table: Table, points: int) -> None:
        slot, numeric = self.slots["Table"], table.numeric
        frame = self._place("Table").insert_table(len(table.rows) + 1, len(table.columns))
        frame.element.xpath(".//a:tableStyleId")[0].text = LIGHT_TABLE_STYLE
        frame.table.horz_banding = False
        for column, share in zip(frame.table.columns, table.shares, strict=True):
            column.width = Inches(share * slot.width)
        heights = _row_heights(table, slot.width, points)
        for number, texts in enumerate((table.columns, *table.rows)):
            row = frame.table.rows[number]
            row.height = Inches(heights[number])
            for cell, text, right in zip(row.cells, texts, numeric, strict=True):
                paragraph = cell.text_frame.paragraphs[0]
                paragraph.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
                paragraph.font.size = Pt(points)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                _write(paragraph, text, points)
                if not number:
                    cell.fill.solid()
                    cell.fill.fore_color.theme_color = MSO_THEME_COLOR.BACKGROUND_2
                    for run in paragraph.runs:
                        run.font.bold = True


def _present(deck: Presentation, briefing: Briefing, finding: Finding) -> None:
    """Add a finding's slide, and more under the same title for whatever does not fit on it."""
    unsaid, first = finding.text, len(deck.slides)

    def begin(layout: str) -> _Slide:
        slide = _Slide(deck, layout, briefing.footer, finding.method)
        slide.say("Title", finding.title)
        again = len(deck.slides) > first + 1
        slide.say("Topic", f"{finding.topic}, continued" if again else finding.topic)
        return slide

    def take_text(layout: str, paragraphs: Sequence[str]) -> Sequence[str]:
        nonlocal unsaid
        if not unsaid or fitting_points(paragraphs, LAYOUTS[layout]["Text"]) < SMALLEST_BODY_POINTS:
            return ()
        unsaid = ()
        return paragraphs

    if finding.pictures:
        alone = len(finding.pictures) == 1
        slide = begin(layout := "Text and picture" if alone else "Three pictures")
        slide.say("Text", *take_text(layout, unsaid if alone else [" ".join(unsaid)]))
        for number, picture in enumerate(finding.pictures, 1):
            slide.draw(number, briefing, picture)
    if finding.table:
        lead_in = take_text("Text and table", [" ".join(unsaid)])
        layout = "Text and table" if lead_in else "Table"
        for part, points in _table_parts(finding.table, LAYOUTS[layout]["Table"]):
            slide = begin(layout)
            slide.tabulate(part, points)
            if lead_in:
                slide.say("Text", *lead_in)
    for paragraphs in _text_parts(unsaid):
        begin("Text").say("Text", *paragraphs)
    if not (finding.pictures or finding.table or finding.text):
        begin("Text").say("Text")


def as_slides(briefing: Briefing) -> Written:
    deck = empty_deck()
    cover = _Slide(deck, "Cover", briefing.footer)
    cover.say("Title", " ".join(briefing.title.split("\n")))
    cover.say("Subtitle", briefing.subtitle)
    simulated = [SIMULATED] if briefing.study.simulated else []
    summary = briefing.summary or [finding.title for finding in briefing.sheet[:2]]
    cover.say("Text", *simulated, *summary, *briefing.warnings)
    notes = Finding("From the author", "Notes", tuple(briefing.notes.split("\n")))
    for finding in (*briefing.sheet, *([notes] if briefing.notes else []), *briefing.findings):
        _present(deck, briefing, finding)
    last = _Slide(deck, "Small print", briefing.footer)
    last.say("Title", "Data, credits and settings")
    last.say("Topic", "Sources")
    last.say("Text", *briefing.sources, briefing.command)
    about = deck.core_properties
    about.title = briefing.title[:MOST_PROPERTY_LETTERS]
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.now(UTC)
    deck.save(content := io.BytesIO())
    return Written(content.getvalue())
