"""CSV and its relatives, a block of lines at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from wildfire_engine.data.tables.encoding import Text, decoded, without_marks
from wildfire_engine.data.tables.header import TOP_ROWS, tables_in
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Blocks, Table, check_shape

SEPARATORS = ("\t", ";", "|", ",")
# The first block is small, since a preamble makes it ragged, and ragged blocks are slow.
FIRST_BLOCK, BLOCK = 1 << 16, 1 << 23
LONGEST_LINE = 1 << 28  # a perimeter written as WKT is one long field
MOST_LINES_IN_A_CELL = 1000
csv.field_size_limit(LONGEST_LINE)


def read_delimited(file: SourceFile, encoding: str | None) -> list[Table]:
    return decoded(file, encoding, _tables)


def _tables(text: Text) -> list[Table]:
    with text.open() as stream:
        start = without_marks(stream.read(200_000))
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", start[:4000])) > len(start[:4000]) / 100:
        raise text.file.error("is not a table or a map file of any kind that can be read here.")
    if not start.strip():
        raise text.file.error("is empty.")
    if start.lstrip().startswith("<"):
        raise text.file.error("is HTML or XML, not a table. Export it as CSV, Excel or GeoJSON.")
    separator = _separator(start)
    tables = tables_in(text.file.name, Blocks(partial(_grids, text, separator)))
    return [replace(table, notes=text.notes, is_spaced=separator == " ") for table in tables]


def _separator(start: str) -> str:
    """Find the separator that cuts most lines, header included, into the same number of cells."""
    if declared := re.match(r'"?sep=([^"\r\n])', start):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = list(islice(_rows(start, separator, strict=False), 300))
        widths = Counter(len(row) for row in rows if len(row) > 2 and any(row))
        width, lines = widths.most_common(1)[0] if widths else (0, 0)
        return lines, width

    best = max(SEPARATORS, key=merit)
    # A sentence with commas above the header does not make a table of commas.
    spaced, lines = merit(" ")[0], start.splitlines()[:300]
    last = "".join(lines[len(lines) // 2 :])
    bare = not any(separator in last for separator in SEPARATORS)
    if merit(best)[0] and not (bare and spaced > 5 * merit(best)[0]):
        return best
    aligned = spaced > (0.3 if bare else 0.8) * len(lines)
    return " " if aligned else max(SEPARATORS, key=start[:2000].count)


def _rows(lines: str, separator: str, strict: bool) -> Iterator[list[str]]:
    stream = io.StringIO(lines, newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _blocks_of_lines(text: Text) -> Iterator[str]:
    """Yield the text in blocks, each ending at the end of a line and outside any quoted cell."""
    with text.open() as stream:
        size = FIRST_BLOCK
        while start := stream.read(size):
            parts = [start, stream.readline(LONGEST_LINE)]
            quotes = sum(part.count('"') for part in parts)
            while quotes % 2 and parts[-1] and len(parts) < MOST_LINES_IN_A_CELL:
                parts.append(stream.readline(LONGEST_LINE))
                quotes += parts[-1].count('"')
            if any(len(part) == LONGEST_LINE for part in parts):
                raise text.file.error("has a line too long to be a row of a table.")
            if lines := without_marks("".join(parts)):
                yield lines
            size = BLOCK


def _grids(text: Text, separator: str) -> Iterator[pd.DataFrame]:
    """Yield blocks of cells by row number.

    Cells beyond the end of a line are missing, not blank.
    """
    done = 0
    for lines in _blocks_of_lines(text):
        grid = _regular_grid(lines, separator)
        if grid is None:
            grid = _ragged_grid(text.file, lines, separator, done)
        check_shape(text.file.name, done + len(grid) - TOP_ROWS, grid.shape[1])
        yield grid.set_axis(pd.RangeIndex(done + 1, (done := done + len(grid)) + 1))


def _regular_grid(lines: str, separator: str) -> pd.DataFrame | None:
    """Parse lines quickly with Arrow, or return None unless each is one row of the same width."""
    if separator == " " or f'{separator} "' in lines:
        return None
    width = len(next(_rows(lines[:FIRST_BLOCK], separator, strict=False)))
    names = [str(position) for position in range(width)]
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader(lines.encode()),
            pyarrow.csv.ReadOptions(column_names=names, block_size=2 * BLOCK, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except (pa.ArrowException, ValueError):
        return None
    if width < 2 or cells.num_rows != lines.count("\n") + (not lines.endswith("\n")):
        return None
    return cells.to_pandas().set_axis(range(width), axis=1)


def _ragged_grid(file: SourceFile, lines: str, separator: str, before: int) -> pd.DataFrame:
    try:
        rows = list(_rows(lines, separator, strict=True))
    except csv.Error:
        rows = list(_rows(lines, separator, strict=False))
        # An unclosed quote swallows the lines after it, which would lose rows in silence.
        for number, row in enumerate(rows, before + 1):
            if any("\n" in cell and cell.count(separator) > 2 for cell in row):
                raise file.error(f'has a quote (") in row {number} that is never closed.') from None
    check_shape(file.name, len(rows) - TOP_ROWS, max(map(len, rows)))
    if not lines.endswith(("\n", "\r")) and _is_cut_off(rows):
        raise file.error(
            f"is cut short in row {before + len(rows):,}. Download or export it again."
        )
    columns = enumerate(zip_longest(*rows))
    cells = {position: pd.array(column, dtype="str") for position, column in columns}
    return pd.DataFrame(cells, index=range(len(rows)))


def _is_cut_off(rows: list[list[str]]) -> bool:
    """Say whether the last row starts like the others, but is short."""
    widths = [len(row) for row in rows[-4:]]
    if len(widths) < 4 or len(set(widths[:-1])) > 1 or not 0 < widths[-1] < widths[-2]:
        return False
    previous, last = (re.sub(r"\d", "9", row[0].strip())[:4] for row in rows[-2:])
    return bool(last) and (previous.startswith(last) or widths[-1] > 2)
