"""CSV and its relatives, in any usual encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest

import charset_normalizer
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_ROWS
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import (
    HEADER_SEARCH_ROWS,
    Table,
    check_shape,
    table_from_grid,
)

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
WESTERN_LETTERS = set("áàâãäçéèêëíîïñóôõöúùûüœÁÀÃÇÉÈÍÑÓÚ°ºª²€–—‘’“”«»\xa0")
SEPARATORS = ("\t", ";", "|", ",")
ROWS_PER_CHUNK = 50_000
csv.field_size_limit(1 << 28)  # a perimeter written as WKT is one long field


def decode(file: SourceFile, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if the encoding had to be inferred."""
    content = file.content
    notes: tuple[str, ...] = ()
    marked = next((e for mark, e in BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    if not marked and content[:2000].count(0) > len(content[:2000]) / 4:
        marked = (
            "utf-16-le" if content[1:2000:2].count(0) > content[:2000:2].count(0) else "utf-16-be"
        )
    try:
        text = content.decode(encoding or marked or "utf-8")
    except LookupError:
        raise WildfireError(f"There is no encoding called {encoding!r}.") from None
    except UnicodeError:
        if encoding or marked:
            raise file.error(f"is not valid {encoding or marked} text.") from None
        page = _code_page(content)
        text = content.decode(page, errors="replace")
        notes = (
            f"{file.name} is not valid UTF-8. It was read as {page}; --encoding changes that.",
        )
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", text[:4000])) > len(text[:4000]) / 100:
        raise file.error("is not a table or a map file of any kind that can be read here.")
    return text, notes


def _code_page(content: bytes) -> str:
    """Detectors confuse Western code pages on short files, so judge those by their letters."""
    start = content[:2_000_000].decode(errors="replace")
    if len(re.findall("[^\\x00-\\x7f]", start)) > 10 * start.count("\ufffd") > 0:
        return "utf-8"  # but for a few stray bytes
    high = b"".join(re.findall(rb"[\x80-\xff]", content[:2_000_000])) or b"\xe9"
    familiar = {
        page: sum(c in WESTERN_LETTERS for c in high.decode(page, errors="replace")) / len(high)
        for page in WESTERN_CODE_PAGES
    }
    page = max(familiar, key=familiar.__getitem__)
    guess = None if familiar[page] >= 0.8 else charset_normalizer.from_bytes(content).best()
    return guess.encoding if guess else page


def _separator(text: str) -> str:
    """The one that cuts most lines, the header among them, into the same number of cells."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = list(islice(_reader(text[:200_000], separator, strict=False), 300))
        widths = Counter(len(row) for row in rows if len(row) > 2 and any(row))
        width, lines = widths.most_common(1)[0] if widths else (0, 0)
        return lines, width

    best = max(SEPARATORS, key=merit)
    if merit(best)[0]:
        return best
    aligned = merit(" ")[0] > 0.8 * min(text[:200_000].count("\n"), 300)
    return " " if aligned else max(SEPARATORS, key=text[:2000].count)


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    stream = io.StringIO(text, newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _grid(file: SourceFile, text: str, strict: bool) -> tuple[pd.DataFrame, pd.Series]:
    separator = _separator(text)
    reader = _reader(text, separator, strict)
    chunks = []
    widths: list[int] = []
    while rows := list(islice(reader, ROWS_PER_CHUNK)):
        widths += map(len, rows)
        check_shape(file.name, len(widths) - HEADER_SEARCH_ROWS, max(widths[-len(rows) :]))
        if not strict:
            _refuse_open_quote(file, rows, len(widths) - len(rows), separator)
        columns = enumerate(zip_longest(*rows, fillvalue=""))
        cells = {i: pd.Series(column, dtype="str").str.strip() for i, column in columns}
        chunks.append(pd.DataFrame(cells, index=range(len(rows))))
    index = pd.RangeIndex(1, len(widths) + 1)
    return pd.concat(chunks).fillna("").set_axis(index), pd.Series(widths, index)


def _refuse_open_quote(
    file: SourceFile, rows: list[list[str]], before: int, separator: str
) -> None:
    """An unclosed quote swallows the lines after it, which would lose rows in silence."""
    for number, row in enumerate(rows, before + 1):
        if any("\n" in cell and cell.count(separator) > 2 for cell in row):
            raise file.error(f'has a quote (") in row {number} that is never closed.')


def _refuse_if_cut(file: SourceFile, grid: pd.DataFrame, widths: pd.Series) -> None:
    """A last line that starts like the others, but is short and unfinished, was cut off."""
    if len(grid) < 4 or widths.iloc[-4:-1].nunique() > 1 or widths.iloc[-1] >= widths.iloc[-2]:
        return
    last, previous = (re.sub(r"\d", "9", cell)[:4] for cell in grid.iloc[[-1, -2], 0])
    if last and (previous.startswith(last) or widths.iloc[-1] > 2):
        raise file.error(f"is cut short in row {len(grid):,}. Download or export it again.")


def read_delimited(file: SourceFile, text: str, notes: tuple[str, ...]) -> Table:
    if not text.strip():
        raise file.error("is empty.")
    if text.lstrip().startswith("<"):
        raise file.error("is HTML or XML, not a table. Export it as CSV, Excel or GeoJSON.")
    if text.count("\n") > MAX_ROWS and '"' not in text:  # no need to parse it to know
        check_shape(file.name, text.rstrip().count("\n") - HEADER_SEARCH_ROWS)
    try:
        grid, widths = _grid(file, text, strict=True)
    except csv.Error:
        grid, widths = _grid(file, text, strict=False)
    if not text.endswith(("\n", "\r")):
        _refuse_if_cut(file, grid, widths)
    return table_from_grid(file.name, grid, widths, notes)
