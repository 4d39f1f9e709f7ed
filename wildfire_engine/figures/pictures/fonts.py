"""Fonts for text in any script, from those that matplotlib carries and those that are installed."""

import logging
import unicodedata
from functools import cache

from matplotlib import font_manager, ft2font

# These two have the same widths, so a slide keeps its layout where only the other is installed.
PREFERRED = ("Arial", "Liberation Sans")
CARRIED = "DejaVu Sans"

# Many fonts for other scripts have no bold face. Keep that warning out of the user's terminal.
logging.getLogger(font_manager.__name__).addFilter(
    lambda record: "font weight" not in str(record.msg)
)


@cache
def _faces() -> list[tuple[str, str]]:
    """List each family's name and the file of its regular face, the plainest families first."""
    faces: dict[str, str] = {}
    for font in sorted(
        font_manager.fontManager.ttflist,
        key=lambda font: ("Sans" not in font.name, font.name, abs(_weight(font.weight) - 400)),
    ):
        # Last Resort draws a box for every letter, and the others hold symbols in letters' places.
        if font.style == "normal" and not font.name.startswith(("Last Resort", "cm", "STIXNon")):
            faces.setdefault(font.name, font.fname)
    first = [name for name in (*PREFERRED, CARRIED) if name in faces]
    return [(name, faces[name]) for name in dict.fromkeys([*first, *faces])]


def _weight(weight: str | int) -> int:
    return weight if isinstance(weight, int) else font_manager.weight_dict.get(weight, 400)


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        face = ft2font.FT2Font(path)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return frozenset()
    return frozenset(face.get_charmap() if face.scalable else ())


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, path in _faces() if ord(letter) in _letters(path)), None)


class Fonts:
    """The `families` that one picture needs, and the letters that none of them has."""

    def __init__(self) -> None:
        self.families = list(dict.fromkeys([_faces()[0][0], CARRIED]))
        self.missing: set[str] = set()

    def legible(self, text: str) -> str:
        """Return the text, with any letter that no font has written as its Unicode number."""
        return "".join(map(self._letter, unicodedata.normalize("NFC", text)))

    def _letter(self, letter: str) -> str:
        if letter.isspace():
            return letter if letter == "\n" else " "
        family = None if unicodedata.category(letter) in ("Cc", "Cs") else _family_with(letter)
        if family is None:
            self.missing.add(letter)
            return f"[U+{ord(letter):04X}]"
        if family not in self.families:
            self.families.append(family)
        return letter
