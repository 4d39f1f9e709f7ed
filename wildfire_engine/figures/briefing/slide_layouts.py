"""An empty 16:9 deck whose theme and layouts are the briefing's, so that new slides match."""

import re
from dataclasses import dataclass

import pptx
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.presentation import Presentation
from pptx.util import Inches

WIDTH, HEIGHT, MARGIN = 13.333, 7.5, 0.6
FULL = WIDTH - 2 * MARGIN
COLOURS = {"dk2": "6B665F", "lt2": "F6F4F0", "accent1": "B93D12", "hlink": "1D569C"}
SLIDE_NUMBER = (
    '<a:fld id="{6F1D0A52-3C1B-4E7A-9B55-0C2D7E8A4B10}" type="slidenum"><a:t>#</a:t></a:fld>'
)
FONTS = {"major": "Georgia", "minor": "Arial"}


@dataclass(frozen=True)
class Slot:
    """A placeholder. Its box is in inches, and `points` is the size of its text."""

    kind: str
    left: float
    top: float
    width: float
    height: float
    points: int = 18
    colour: str = "tx1"
    bold: bool = False
    anchor: str = "t"
    align: str = "l"


def _caption(left: float, width: float) -> Slot:
    return Slot("body", left, 6.5, width, 0.42, 11, "tx2")


FOOT = {
    "Footer": Slot("ftr", MARGIN, 7.0, FULL - 1, 0.3, 11, "tx2"),
    "Number": Slot("sldNum", WIDTH - MARGIN - 1, 7.0, 1, 0.3, 11, "tx2", align="r"),
}
HEAD = {
    "Title": Slot("title", MARGIN, 0.68, FULL, 0.95, 24, bold=True),
    "Topic": Slot("body", MARGIN, 0.35, FULL, 0.3, 13, "accent1", bold=True),
    **FOOT,
}
TEXT = Slot("body", MARGIN, 1.8, FULL, 5.05, 20)
LEAD_IN = Slot("body", MARGIN, 1.7, FULL, 0.85, 16)
THIRD = FULL / 3
LAYOUTS = {
    "Cover": {
        "Title": Slot("ctrTitle", MARGIN, 0.6, FULL, 1.9, 38, bold=True, anchor="b"),
        "Subtitle": Slot("subTitle", MARGIN, 2.65, FULL, 0.65, 16, "accent1"),
        "Text": Slot("body", MARGIN, 3.6, FULL, 3.25, 18),
        **FOOT,
    },
    "Text": HEAD | {"Text": TEXT},
    "Small print": HEAD | {"Text": Slot("body", MARGIN, 1.8, FULL, 5.05, 14, "tx2")},
    "Text and picture": HEAD
    | {
        "Text": Slot("body", MARGIN, 1.8, 4.1, 5.05),
        "Picture 1": Slot("pic", 5.0, 1.7, WIDTH - MARGIN - 5.0, 4.75),
        "Caption 1": _caption(5.0, WIDTH - MARGIN - 5.0),
    },
    "Three pictures": HEAD
    | {"Text": LEAD_IN}
    | {
        f"Picture {n + 1}": Slot("pic", MARGIN + n * THIRD, 2.6, THIRD - 0.1, 3.85)
        for n in range(3)
    }
    | {f"Caption {n + 1}": _caption(MARGIN + n * THIRD, THIRD - 0.1) for n in range(3)},
    "Text and table": HEAD | {"Text": LEAD_IN, "Table": Slot("tbl", MARGIN, 2.6, FULL, 4.3, 14)},
    "Table": HEAD | {"Table": Slot("tbl", MARGIN, 1.8, FULL, 5.1, 14)},
}
MASTER = {"Title": HEAD["Title"], "Text": TEXT, **FOOT}


def index_of(layout: dict[str, Slot], name: str) -> int:
    """Return the index that ties a slide's placeholder to its layout's. The title's is 0."""
    return list(layout).index(name)


def _placeholder(name: str, slot: Slot, index: int) -> str:
    left, top, width, height = map(Inches, (slot.left, slot.top, slot.width, slot.height))
    words = f"<a:r><a:t>{name}</a:t></a:r>"
    if slot.kind == "sldNum":
        words = SLIDE_NUMBER
    return (
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="{index + 2}" name="{name}"/>'
        '<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr>'
        f'<p:nvPr><p:ph type="{slot.kind}" idx="{index}"/></p:nvPr></p:nvSpPr>'
        f'<p:spPr><a:xfrm><a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></p:spPr>'
        f'<p:txBody><a:bodyPr lIns="0" tIns="0" rIns="0" bIns="0" anchor="{slot.anchor}">'
        "<a:normAutofit/></a:bodyPr><a:lstStyle>"
        f'<a:lvl1pPr marL="0" indent="0" algn="{slot.align}">'
        '<a:spcBef><a:spcPts val="0"/></a:spcBef><a:buNone/>'
        f'<a:defRPr sz="{100 * slot.points}" b="{slot.bold:d}">'
        f'<a:solidFill><a:schemeClr val="{slot.colour}"/></a:solidFill></a:defRPr></a:lvl1pPr>'
        f"</a:lstStyle><a:p>{words}</a:p></p:txBody></p:sp>"
    )


def _restyle(deck: Presentation) -> None:
    theme = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = theme.blob.decode()
    for name, colour in COLOURS.items():
        text = re.sub(rf'(<a:{name}>\s*<a:srgbClr val=")\w+', rf"\g<1>{colour}", text)
    for name, font in FONTS.items():
        text = re.sub(rf'(<a:{name}Font>\s*<a:latin typeface=")[^"]+', rf"\g<1>{font}", text)
    theme.blob = text.encode()


def empty_deck() -> Presentation:
    """Make a deck with the briefing's theme and layouts, and no slides.

    python-pptx cannot make layouts, so those of its own template are emptied and refilled.
    """
    deck = pptx.Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    _restyle(deck)
    for spare in list(deck.slide_layouts)[len(LAYOUTS) :]:
        deck.slide_layouts.remove(spare)
    for layout, name in zip(deck.slide_layouts, LAYOUTS, strict=True):
        layout.name = name
        layout.element.attrib.pop("type", None)
    pages = (deck.slide_master, *deck.slide_layouts)
    for page, slots in zip(pages, (MASTER, *LAYOUTS.values()), strict=True):
        tree = page.shapes.element
        for shape in list(page.shapes):
            tree.remove(shape.element)
        for index, (name, slot) in enumerate(slots.items()):
            tree.insert_element_before(parse_xml(_placeholder(name, slot, index)), "p:extLst")
    return deck
