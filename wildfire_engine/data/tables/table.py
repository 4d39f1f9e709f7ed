"""A table of text with named columns, and finding its header among titles and group rows."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_COLUMNS, MAX_ROWS
from wildfire_engine.base.text import words
from wildfire_engine.data.tables.vocabulary import HEADER_WORDS, UNIT_WORDS, name_words

HEADER_SEARCH_ROWS = 100
SAMPLE_ROWS = 400
# Columns that hold a spatial file's own geometry.
GEOMETRY_X, GEOMETRY_Y = "geometry x", "geometry y"
VALUE_LIKE = re.compile(r"[-+−(]?\s*[.,]?\d|[A-Za-z]{3,9}\.?,? (\d|[A-Za-z]{3,9} \d)|POINT ?\(")


@dataclass(frozen=True)
class Table:
    """Every cell is stripped text, "" where blank. The index is the spreadsheet row number.

    `hints` holds what is written above a column (its group) or below it (its unit).
    `overfull` lists rows with more cells than the header, whose columns cannot be trusted.
    """

    name: str
    cells: pd.DataFrame
    hints: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    overfull: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    from_archive: bool = False

    @cached_property
    def samples(self) -> dict[str, pd.Series]:
        """Filled values from all through each column that has any."""
        filled = {name: column[column != ""] for name, column in self.cells.items()}
        return {n: v.iloc[:: max(1, len(v) // SAMPLE_ROWS)] for n, v in filled.items() if len(v)}

    def words(self, column: str) -> set[str]:
        return name_words(f"{self.hints.get(column, '')} {column}")

    def error(self, problem: str) -> WildfireError:
        return WildfireError(f"{self.name}: {problem}")


def check_shape(name: str, rows: int, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise WildfireError(
            f"{name} has over {MAX_ROWS:,} rows, the limit. Export fewer years or a smaller area."
        )
    if columns > MAX_COLUMNS:
        raise WildfireError(f"{name} has over {MAX_COLUMNS:,} columns, the limit. Export fewer.")


def distinct_names(names: list[str]) -> list[str]:
    result: list[str] = []
    for position, raw in enumerate(names, 1):
        name = base = " ".join(raw.split()) or f"column {position}"
        copy = 1
        while name in result:
            copy += 1
            name = f"{base} ({copy})"
        result.append(name)
    return result


def _header_position(rows: list[list[str]]) -> int | None:
    """The most header-like row above the data; None where the data starts at once."""
    filled = [sum(map(bool, row)) for row in rows]
    values = [sum(bool(VALUE_LIKE.match(cell)) for cell in row) for row in rows]
    known = [sum(bool(HEADER_WORDS.intersection(words(c))) for c in row[:200]) for row in rows]
    typical = np.median(values[len(values) // 2 :])
    first_data = next(
        (i for i, v in enumerate(values) if v >= max(2, typical / 2) and known[i] < max(v, 3)),
        len(rows),
    )
    names = [count - value for count, value in zip(filled, values, strict=True)]
    above = [i for i in range(first_data) if filled[i] >= 2 or first_data == len(rows)]
    return max(above, key=lambda i: (min(known[i], 3), names[i], -i), default=None)


def table_from_grid(
    name: str, grid: pd.DataFrame, widths: pd.Series | None = None, notes: tuple[str, ...] = ()
) -> Table:
    """`widths` is the number of cells that each row of a text file was written with."""
    grid = grid[(grid != "").any(axis=1)]
    if grid.empty:
        raise WildfireError(f"{name} is empty.")
    rows = grid.head(HEADER_SEARCH_ROWS).to_numpy().tolist()
    at = _header_position(rows)
    if at is None:
        return Table(name, grid.set_axis(distinct_names([""] * grid.shape[1]), axis=1), notes=notes)
    header, hints, first = rows[at], [""] * grid.shape[1], at + 1
    if at and sum(map(bool, rows[at - 1])) >= 2 and not any(map(VALUE_LIKE.match, rows[at - 1])):
        header = [own or above for own, above in zip(header, rows[at - 1], strict=True)]
        hints = pd.Series(rows[at - 1]).replace("", None).ffill().fillna("").tolist()
    below = set(words(" ".join(rows[first]))) if first < len(rows) else set()
    if (
        below
        and len(below & UNIT_WORDS) >= len(below) / 2
        and not any(map(VALUE_LIKE.match, rows[first]))
    ):
        hints = [f"{hint} {unit}" for hint, unit in zip(hints, rows[first], strict=True)]
        first += 1
    names = distinct_names(header)
    cells = grid.iloc[first:].set_axis(names, axis=1)
    check_shape(name, len(cells))
    overfull: tuple[int, ...] = ()
    if widths is not None:
        width = max(widths[grid.index[at]], int(widths[cells.index].median()) if len(cells) else 0)
        overfull = tuple(cells.index[(cells.iloc[:, width:] != "").any(axis=1)])
    return Table(name, cells, dict(zip(names, hints, strict=True)), None, overfull, notes)


def as_text(column: pd.Series) -> pd.Series:
    if column.dtype == object:
        column = column.map(lambda value: "" if isinstance(value, bytes) else value)
    return column.astype("str").fillna("").str.strip()


def table_from_frame(name: str, frame: pd.DataFrame, crs: str | None = None) -> Table:
    """From a typed source, whose records are numbered from 1."""
    check_shape(name, *frame.shape)
    frame = frame.set_axis(distinct_names([str(c) for c in frame.columns]), axis=1)
    cells = pd.DataFrame({column: as_text(values) for column, values in frame.items()})
    return Table(name, cells.set_axis(pd.RangeIndex(1, len(cells) + 1)), crs=crs)
