"""What a briefing says, in plain text. The HTML, the PDF and the slides are all drawn from this."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.units import Units
from wildfire_engine.data.live import credit
from wildfire_engine.figures.maps import MapView
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

SIMULATED = "Simulated data. Nothing in this briefing describes real fires."
NUMBER = re.compile(r"(under |over )?[-−+×]?[\d.,]+[%×]?( to [\d,]+)?|n/a|")
SENTENCE_END = re.compile(r"(?<!\b[SMF]t)\. ")
LETTERS_A_ROW = 128
Rewording = Callable[[str], str]


def _letters(text: str) -> float:
    """Estimate the width of a text, in lower-case letters."""
    return len(text) + sum(map(str.isupper, text)) / 4


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, texts: pd.DataFrame | Mapping[str, Iterable[str]]) -> "Table":
        """Make a table from columns whose values are already formatted as text."""
        rows = zip(*(texts[name] for name in texts), strict=True)
        return cls(tuple(texts), tuple(tuple(map(str, row)) for row in rows))

    @property
    def numeric(self) -> list[bool]:
        """Say for each column whether it holds only numbers, and so is aligned to the right."""
        columns = zip(*self.rows, strict=True)
        return [all(NUMBER.fullmatch(text) for text in column) for column in columns]

    @property
    def shares(self) -> list[float]:
        """Return each column's share of the width. In a crowded table, the long columns wrap."""
        columns = list(zip(self.columns, *self.rows, strict=True))
        whole = [max(len(heading) * 0.6, *map(_letters, entries)) for heading, *entries in columns]
        words = [1.2 * max(map(len, column[0].split()), default=0) for column in columns]
        for most in range(LETTERS_A_ROW // 2, 11, -1):
            widths = [3 + max(word, min(n, most)) for word, n in zip(words, whole, strict=True)]
            if sum(widths) <= LETTERS_A_ROW:
                break
        return [width / sum(widths) for width in widths]

    def reworded(self, change: Rewording) -> "Table":
        rows = tuple(tuple(map(change, row)) for row in self.rows)
        return Table(tuple(map(change, self.columns)), rows)


@dataclass(frozen=True)
class Picture:
    """A map or chart of a finding, with a `caption` that is also its alternative text.

    Only the HTML briefing can play a map's `film`.
    """

    drawing: MapView | go.Figure
    caption: str
    film: MapView | None = None

    @property
    def is_map(self) -> bool:
        return isinstance(self.drawing, MapView)


@dataclass(frozen=True)
class Finding:
    """One section of a briefing, with a sentence as its `title` and a short `topic` above that.

    What a reader must know goes in the `text`. On slides, the `method` is in the speaker's notes.
    """

    topic: str
    title: str
    text: tuple[str, ...] = ()
    pictures: tuple[Picture, ...] = ()
    table: Table | None = None
    method: str = ""

    def with_short_title(self) -> "Finding":
        """Keep the title's first sentence, and move any others to the start of the text.

        Names may hold full stops, so the sentence's end is sought only after the word "expect".
        """
        end = SENTENCE_END.search(self.title, self.title.find(" expect"))
        if not end or " expect" not in self.title:
            return self
        rest = self.title[end.end() :]
        return replace(self, title=self.title[: end.start() + 1], text=(rest, *self.text))

    def reworded(self, change: Rewording) -> "Finding":
        return Finding(
            change(self.topic),
            change(self.title),
            tuple(map(change, filter(None, self.text))),
            tuple(replace(picture, caption=change(picture.caption)) for picture in self.pictures),
            self.table.reworded(change) if self.table and self.table.rows else None,
            change(self.method),
        )


@dataclass(frozen=True)
class Briefing:
    """The whole content of a briefing, ready to be written in any form.

    An outlook's briefing opens with its morning `sheet`, and any other with its `summary`.
    `left_out` says why any scenario or plan is missing. Maps zoom to the `territory`.
    """

    title: str
    subtitle: str
    cautions: tuple[str, ...]
    left_out: tuple[str, ...]
    summary: tuple[str, ...]
    sheet: tuple[Finding, ...]
    notes: str
    findings: tuple[Finding, ...]
    sources: tuple[str, ...]
    command: str
    study: Study
    territory: Territory
    units: Units

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.cautions, *self.left_out)

    @property
    def footer(self) -> str:
        """Return the footer of every page and slide, with any "Simulated" label or credit owed."""
        parts = ["Simulated data"] if self.study.simulated else []
        if credit.is_owed(self.study.credits):
            parts.append(f"Weather data by {credit.SITE}")
        return " · ".join(parts or ["Wildfire briefing"])

    def reworded(self, change: Rewording) -> "Briefing":
        """Return a copy with every piece of its text passed through `change`."""
        return replace(
            self,
            title=change(self.title),
            subtitle=change(self.subtitle),
            cautions=tuple(map(change, self.cautions)),
            left_out=tuple(map(change, self.left_out)),
            summary=tuple(map(change, self.summary)),
            sheet=tuple(finding.reworded(change) for finding in self.sheet),
            notes=change(self.notes),
            findings=tuple(finding.reworded(change) for finding in self.findings),
            sources=tuple(map(change, self.sources)),
            command=change(self.command),
        )

    @property
    def texts(self) -> list[str]:
        """List every piece of the briefing's text."""
        found: list[str] = []

        def collect(text: str) -> str:
            found.append(text)
            return text

        self.reworded(collect)
        return found


@dataclass(frozen=True)
class Written:
    """A briefing in one form. `notices` tell its author what that form could not show."""

    content: bytes
    notices: tuple[str, ...] = ()


def by_code(letter: str) -> str:
    return f"[U+{ord(letter):04X}]"


def printable(text: str) -> str:
    """Make line ends and tabs plain, and write any control character as its code."""
    lines = "\n".join(text.replace("\t", " ").splitlines())
    return "".join(
        by_code(c)
        if c != "\n" and (unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff")
        else c
        for c in lines
    )
