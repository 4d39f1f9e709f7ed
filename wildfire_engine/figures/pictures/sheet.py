"""A sheet to draw on, measured in inches from its top left, and the words around a picture."""

import io
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.live import credit
from wildfire_engine.figures.pictures.caption import Caption
from wildfire_engine.figures.pictures.fonts import PREFERRED, Fonts
from wildfire_engine.figures.style import SIMULATED

INK, MUTED, RULE, PAPER, BADGE = "#23201d", "#66625c", "#e3dfd8", "#ffffff", "#f0c419"
POINTS_AN_INCH, LEADING = 72, 1.28
PNG_PIXELS_ACROSS, MOST_DPI = 2400, 260
SPELLED_OUT = "Letters that no installed font has are written as their Unicode numbers."
SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a user's dollar signs do not start a formula
    "text.hinting": "no_hinting",  # so that text is as wide as measured at any resolution
    "text.color": INK,
    "svg.hashsalt": "wildfire",  # the same picture gives the same bytes
}
# matplotlib's settings and font cache belong to the whole process.
_DRAWING = threading.Lock()

Colour = tuple[float, float, float, float]


def colour(css: str) -> Colour:
    """Parse a CSS colour: a name, a hex code, `rgb()` or `rgba()`."""
    if not css.startswith("rgb"):
        return to_rgba("none" if css == "transparent" else css)
    red, green, blue, *alpha = map(float, css[css.index("(") + 1 : -1].split(","))
    return red / 255, green / 255, blue / 255, alpha[0] if alpha else 1.0


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


class Sheet:
    """A matplotlib figure with methods that write text and lay it out in inches.

    `points` is the size of the ordinary type, `em` is that size in inches, and a `scale` is a
    multiple of it. With `outlined`, an SVG holds the shapes of its letters and so needs no font.
    """

    def __init__(
        self, caption: Caption, size: tuple[float, float], points: float, *, outlined: bool
    ) -> None:
        self.caption, self.points, self.em = caption, points, points / POINTS_AN_INCH
        self.box, self.outlined, self.fonts = Box(0, 0, *size), outlined, Fonts()
        self.figure = Figure(size, dpi=144, facecolor=PAPER)
        self.renderer = FigureCanvasAgg(self.figure).get_renderer()
        self.front = self.axes(self.box)
        self.front.set(xlim=(0, size[0]), ylim=(size[1], 0), zorder=10)
        self.front.set_axis_off()

    def rectangle(self, box: Box) -> tuple[float, float, float, float]:
        """Convert a box to the fractions of the figure by which matplotlib places axes."""
        width, height = self.box.width, self.box.height
        return box.left / width, 1 - box.bottom / height, box.width / width, box.height / height

    def axes(self, box: Box) -> Axes:
        return self.figure.add_axes(self.rectangle(box))

    def width_of(self, text: str, scale: float = 1, weight: str = "normal") -> float:
        lines = self.fonts.legible(text).split("\n")
        font = FontProperties(family=self.fonts.families, size=scale * self.points, weight=weight)
        widths = (self.renderer.get_text_width_height_descent(s, font, False)[0] for s in lines)
        return max(widths) / self.figure.dpi

    def line_height(self, scale: float = 1) -> float:
        return LEADING * scale * self.em

    def write(self, x: float, y: float, text: str, scale: float = 1, **style: Any) -> Text:
        """Write one line of text, centred vertically on `y`."""
        text = self.fonts.legible(text)
        baseline = y + 0.35 * scale * self.em
        return self.front.text(x, baseline, text, size=scale * self.points, **style)

    def wrapped(
        self, text: str, width: float, scale: float = 1, weight: str = "normal"
    ) -> list[str]:
        """Split text into lines that fit the width.

        A word that is too long for a line, as in a script without spaces, is broken.
        """
        lines = [""]
        for word in text.split():
            fits = self.width_of(word, scale, weight) <= width
            for at, piece in enumerate([word] if fits else word):
                longer = f"{lines[-1]}{'' if at else ' '}{piece}".lstrip()
                if lines[-1] and self.width_of(longer, scale, weight) > width:
                    lines.append(piece)
                else:
                    lines[-1] = longer
        return lines if lines[0] else []

    def paragraph(
        self, box: Box, text: str, scale: float = 1, weight: str = "normal", ink: str = INK
    ) -> Box:
        """Write wrapped text from the top of the box, and return the room that is left."""
        top, step = box.top, self.line_height(scale)
        for line in self.wrapped(text, box.width, scale, weight):
            link = credit.ADDRESS if credit.SITE in line or credit.ADDRESS in line else None
            self.write(box.left, top + step / 2, line, scale, weight=weight, color=ink, url=link)
            top += step
        return replace(box, top=top)

    def heading(self, box: Box, *, narrow: bool) -> Box:
        """Write the title, as large as fits, and then the facts. Return the room that is left."""
        title, facts, most = self.caption.title, self.caption.facts, 5.2 if narrow else 2
        fitting = (
            s for s in (2, 1.7, 1.45) if s * len(self.wrapped(title, box.width, s, "bold")) <= most
        )
        box = self.paragraph(box, title, next(fitting, 1.25), "bold")
        box = replace(box, top=box.top + 0.35 * self.em)
        if not narrow:
            box = self.paragraph(box, " · ".join(facts), 1.08, ink=MUTED)
        for line, (scale, ink) in zip(
            facts if narrow else (), ((1.1, INK), (0.95, MUTED)), strict=False
        ):
            for part in [line] if self.width_of(line, scale) <= box.width else line.split(" · "):
                box = self.paragraph(box, part, scale, ink=ink)
        return replace(box, top=box.top + self.em)

    def footer(self, box: Box, *more: str) -> Box:
        """Write the credits at the foot of the box, and return the room above them."""
        text = " ".join([*map(credit.with_address, self.caption.credits), *more])
        self.fonts.legible(text)
        text = f"{text} {SPELLED_OUT}" if self.fonts.missing else text
        top = box.bottom - len(self.wrapped(text, box.width, 0.65)) * self.line_height(0.65)
        self.paragraph(replace(box, top=top), text, 0.65, ink=MUTED)
        return replace(box, bottom=top - 0.8 * self.em)

    def under_heading(self, *credits: str) -> Box:
        """Write the heading and credits, unless the sheet is bare, and return the room between."""
        margin = (2.6 if self.caption.title else 0.2) * self.em
        box = Box(margin, 0.8 * margin, self.box.right - margin, self.box.bottom - 0.5 * margin)
        if not self.caption.title:
            return box
        return self.footer(self.heading(box, narrow=False), *credits)

    def badge(self, right: float, top: float) -> Box:
        """Draw the "Simulated data" badge if it applies, and return the box that it takes."""
        if not self.caption.simulated:
            return Box(right, top, right, top)
        patch = {"boxstyle": "round,pad=0.35", "facecolor": BADGE, "linewidth": 0}
        x, y = right - 0.4 * self.em, top + 0.85 * self.em
        self.write(x, y, SIMULATED, 0.95, weight="bold", ha="right", bbox=patch)
        width = self.width_of(SIMULATED, 0.95, "bold") + 0.8 * self.em
        return Box(right - width, top, right, top + 1.7 * self.em)

    def saved(self, kind: str) -> bytes:
        for text in self.figure.findobj(Text):
            text.set_fontfamily(self.fonts.families)
        about: dict[str, Any] = {"Date": None, "Creator": None} if kind == "svg" else {}
        if self.caption.title:
            words = {"Title": self.caption.title, "Description": " · ".join(self.caption.facts)}
            about |= {key: self.fonts.legible(text) for key, text in words.items()}
        stream, dpi = io.BytesIO(), min(PNG_PIXELS_ACROSS / self.box.width, MOST_DPI)
        self.figure.savefig(stream, format=kind, dpi=dpi, metadata=about)
        if kind == "png":
            return stream.getvalue()
        either = ", ".join(f"'{name}'" for name in PREFERRED)
        named = rb'(<text style="[^"]*font-family: )([^;"]*)'
        return re.sub(named, rb"\1%b, \2, sans-serif" % either.encode(), stream.getvalue())


def rendered(
    draw: Callable[[Sheet], None],
    caption: Caption,
    suffix: str,
    size: tuple[float, float],
    points: float | None,
) -> bytes:
    kind = suffix.lower().removeprefix(".")
    if kind not in ("png", "svg"):
        raise WildfireError(f"A picture is a .png or an .svg file, not {suffix!r}.")
    outlined = kind == "png" or not caption.title
    with _DRAWING, mpl.rc_context():
        mpl.rcdefaults()  # whatever a notebook has set
        mpl.rcParams.update(SETTINGS | {"svg.fonttype": "path" if outlined else "none"})
        sheet = Sheet(caption, size, points or min(max(size[0] + 2, 8), 13), outlined=outlined)
        mpl.rcParams.update({"font.family": sheet.fonts.families, "font.size": sheet.points})
        draw(sheet)
        return sheet.saved(kind)
