"""Decoding a file, in the encoding that it declares or that its letters show."""

import codecs
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import charset_normalizer

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.tables.source import SourceFile

T = TypeVar("T")
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
WESTERN_LETTERS = set("áàâãäçéèêëíîïñóôõöúùûüœÁÀÃÇÉÈÍÑÓÚ°ºª²€–—‘’“”«»\xa0")


@dataclass(frozen=True)
class Text:
    """A file and its encoding. An encoding that was `inferred` may not fit every byte."""

    file: SourceFile
    encoding: str
    inferred: bool = False

    def open(self) -> io.TextIOWrapper:
        errors = "replace" if self.inferred else "strict"
        return io.TextIOWrapper(self.file.open(), self.encoding, errors, newline="")

    @property
    def notes(self) -> tuple[str, ...]:
        note = f"is not valid UTF-8. It was read as {self.encoding}; --encoding changes that."
        return (f"{self.file.name} {note}",) if self.inferred else ()


def decoded(file: SourceFile, encoding: str | None, read: Callable[[Text], T]) -> T:
    """Call `read` on the decoded file. If UTF-8 fails part of the way, guess and start again."""
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise WildfireError(f"There is no encoding called {encoding!r}.") from None
    declared = encoding or _marked(file.head)
    try:
        return read(Text(file, declared or "utf-8"))
    except UnicodeError as error:
        if declared or not isinstance(error, UnicodeDecodeError):
            raise file.error(f"is not valid {declared} text.") from None
        around = error.object[max(error.start - 1_000_000, 0) : error.start + 1_000_000]
    return read(Text(file, _code_page(around), inferred=True))


def whole_text(file: SourceFile, encoding: str | None) -> str:
    def read(text: Text) -> str:
        with text.open() as stream:
            return without_marks(stream.read())

    return decoded(SourceFile(file.name, file.content), encoding, read)


def without_marks(text: str) -> str:
    """Remove DOS's end-of-file mark, and the byte-order marks that joined files have inside."""
    return text.replace("\ufeff", "").rstrip("\x00\x1a")


def _marked(head: bytes) -> str | None:
    start = head[:2000]
    marked = next((name for mark, name in BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def _code_page(content: bytes) -> str:
    """Guess the encoding of bytes that are not valid UTF-8.

    Detectors confuse Western code pages on short files, so those are judged by their letters.
    """
    as_unicode = content.decode(errors="replace")
    if len(re.findall("[^\\x00-\\x7f]", as_unicode)) > 10 * as_unicode.count("\ufffd") > 0:
        return "utf-8"  # but for a few stray bytes
    high = b"".join(re.findall(rb"[\x80-\xff]", content))
    familiar = {
        page: sum(c in WESTERN_LETTERS for c in high.decode(page, errors="replace")) / len(high)
        for page in WESTERN_CODE_PAGES
    }
    page = max(familiar, key=familiar.__getitem__)
    guess = None if familiar[page] >= 0.8 else charset_normalizer.from_bytes(content).best()
    return guess.encoding if guess else page
