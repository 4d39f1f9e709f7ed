"""The briefing as a PDF, set by Typst with fonts that come in Python packages."""

import json
import tempfile
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import matplotlib
import typst
from fontTools.ttLib import TTFont, TTLibError

from wildfire_engine.base.folders import ASSETS
from wildfire_engine.data.live import credit
from wildfire_engine.figures.briefing.description import (
    SIMULATED,
    Briefing,
    Finding,
    Picture,
    Written,
    by_code,
)
from wildfire_engine.figures.briefing.drawing import CHART_INCHES, drawn

MAP_INCHES, SMALL_MAP_INCHES = (4.3, 3.5), (2.4, 2.7)
OWN_FONTS = [
    Path(matplotlib.get_data_path(), "fonts", "ttf", name)
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
]
CODES_NAMED = 5


def _lacking(letters: set[str], fonts: Iterable[tuple[str | Path, int]]) -> set[str]:
    """Find the letters that none of the fonts has. A font is a file and an index within it."""
    for path, number in fonts:
        if not letters:
            break
        with (
            suppress(OSError, TTLibError, KeyError),
            TTFont(path, fontNumber=number, lazy=True) as font,
        ):
            known = font.getBestCmap() or {}
            letters = {letter for letter in letters if ord(letter) not in known}
    return letters


def _system_fonts() -> list[tuple[str, int]]:
    found = typst.Fonts(include_embedded_fonts=False).fonts()
    # A font of last resort has every letter, and draws each as a box.
    real = (font for font in found if "lastresort" not in font.family.replace(" ", "").lower())
    return [(font.path, font.index) for font in real if font.path]


def _takes_ink(letter: str) -> bool:
    joins = unicodedata.category(letter) == "Cf" or "VARIATION" in unicodedata.name(letter, "")
    return not (joins or letter.isspace())


def _notice(missing: set[str]) -> str:
    codes = ", ".join(map(by_code, sorted(missing)[:CODES_NAMED]))
    more = f" and {len(missing) - CODES_NAMED:,} more" if len(missing) > CODES_NAMED else ""
    return (
        f"No font on the computer that wrote this PDF has some of its letters, so they appear as "
        f"their codes: {codes}{more}. Install a font for that script, such as Noto, or use the "
        "HTML or the slides, which keep every letter."
    )


def _described(briefing: Briefing, notices: tuple[str, ...], folder: Path) -> dict[str, Any]:
    """Write the pictures to the folder, and return the data that the Typst template reads."""
    numbers = count()

    def saved(picture: Picture, alone: bool) -> dict[str, str]:
        inches = CHART_INCHES if not picture.is_map else MAP_INCHES if alone else SMALL_MAP_INCHES
        suffix = ".png" if picture.is_map else ".svg"
        path = folder / f"{next(numbers)}{suffix}"
        path.write_bytes(drawn(briefing, picture, inches, suffix))
        return {"file": path.name, "caption": picture.caption}

    def plain(finding: Finding) -> dict[str, Any]:
        alone, table = len(finding.pictures) == 1, finding.table
        return vars(finding) | {
            "pictures": [saved(picture, alone) for picture in finding.pictures],
            "beside": alone and finding.pictures[0].is_map,
            "table": table and asdict(table) | {"numeric": table.numeric, "shares": table.shares},
        }

    texts = ("title", "subtitle", "summary", "notes", "sources", "command", "footer")
    return {name: getattr(briefing, name) for name in texts} | {
        "paper": "us-letter" if briefing.units.us else "a4",
        "simulated": SIMULATED if briefing.study.simulated else "",
        "warnings": [*briefing.warnings, *notices],
        "sheet": list(map(plain, briefing.sheet)),
        "findings": list(map(plain, briefing.findings)),
        "link": {"text": credit.SITE, "address": credit.ADDRESS},
        "map_inches": MAP_INCHES[0],
    }


def as_pdf(briefing: Briefing) -> Written:
    """Write the briefing as a PDF, using system fonts only for letters that ours lack."""
    letters = set(filter(_takes_ink, set("".join(briefing.texts))))
    foreign = _lacking(letters, [(OWN_FONTS[0], 0)])
    missing = _lacking(foreign, _system_fonts()) if foreign else set()
    notices = (_notice(missing),) if missing else ()
    codes = {ord(letter): by_code(letter) for letter in missing}
    briefing = briefing.reworded(lambda text: text.translate(codes))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in (ASSETS / "briefing.typ", *OWN_FONTS):
            (folder / source.name).write_bytes(source.read_bytes())
        content = typst.compile(
            str(folder / "briefing.typ"),
            font_paths=[name],
            ignore_system_fonts=foreign == missing,
            sys_inputs={"briefing": json.dumps(_described(briefing, notices, folder))},
        )
    assert isinstance(content, bytes)
    return Written(content, notices)
