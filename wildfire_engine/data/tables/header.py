"""Finding the tables in a grid of cells: their headers, among titles, preambles and unit rows."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.tables.table import (
    OVERFULL,
    SAMPLE_ROWS,
    Table,
    as_text,
    check_shape,
    distinct_names,
    some,
)
from wildfire_engine.data.tables.vocabulary import COLUMN_TOPICS, UNIT_TOPICS, meaning, topics

Row = list[str]
# A header is sought in the first rows of a table, and a preamble can list a thousand sites.
HEADER_SEARCH_ROWS, TOP_ROWS = 100, 1200
MOST_GAPS_IN_A_BLOCK = 50
RULE = re.compile(r"[-=_+ ]{8,}")
VALUE_LIKE = re.compile(r"[-+−(]?\s*[.,]?\d|[A-Za-z]{3,9}\.?,? (\d|[A-Za-z]{3,9} \d)|POINT ?\(")


@dataclass(frozen=True)
class _Survey:
    """What one pass through a grid found.

    `numbers` lists every row that is not blank. `rows` holds a sample of them, which includes the
    first ones. `headers` are the rows that look like the start of a further table.
    """

    numbers: np.ndarray
    rows: pd.DataFrame
    headers: list[int]

    def top(self, start: int, stop: int, most: int = HEADER_SEARCH_ROWS) -> dict[int, Row]:
        rows = self.rows.loc[start : stop - 1].head(most)
        return dict(zip(rows.index, _lists(rows), strict=True))


def tables_in(name: str, grids: Iterable[pd.DataFrame]) -> list[Table]:
    """Find the tables in a grid. A blank line and then a new header with a date start another."""
    survey = _survey(name, grids)
    end = int(survey.numbers[-1]) + 1
    starts, preamble = [0], []
    for start in survey.headers:
        above = survey.top(starts[-1], start, TOP_ROWS)
        rows = list(above.values())
        at = _header_position(rows[:HEADER_SEARCH_ROWS])
        if not any(map(_is_data, rows)) or (
            at is not None and [rows[at]] == _header(survey, start)
        ):
            continue
        undated = at is not None and not _is_dated_header(rows[at])
        if _underlined(list(survey.top(start, end, 3).values())) is not None:
            undated = _underlined(rows) is None
        shorter = sum(map(_is_data, rows)) <= (survey.numbers > start).sum()
        if starts == [0] and undated and shorter and len(rows) < TOP_ROWS:
            starts, preamble = [start], rows
        else:
            starts.append(start)
    tables: list[Table] = []
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        table = _table(f"{name} [from row {start}]" if tables else name, survey, grids, start, stop)
        tables.append(replace(table, preamble=(*map(tuple, preamble), *table.preamble)))
    return tables


def _header(survey: _Survey, number: int) -> list[Row]:
    return _lists(survey.rows.loc[[number]])


def _lists(rows: pd.DataFrame) -> list[Row]:
    return [[cell.strip() for cell in row] for row in rows.to_numpy(object, na_value="").tolist()]


def _without_blank_rows(grid: pd.DataFrame) -> pd.DataFrame:
    blank = np.ones(len(grid), bool)
    for column in grid:
        blank &= (as_text(grid[column]) == "").to_numpy()
        if not blank.any():
            return grid
    return grid[~blank]


def _survey(name: str, grids: Iterable[pd.DataFrame]) -> _Survey:
    numbers, whole, thinned, headers, last, seen = [], [], [], [], 0, 0
    for grid in map(_without_blank_rows, grids):
        if grid.empty:
            continue
        after_gap = np.flatnonzero(np.diff(grid.index, prepend=last) > 1)[:MOST_GAPS_IN_A_BLOCK]
        for at in after_gap:
            row, *below = _lists(grid.iloc[at : at + 3])
            if _is_dated_header(row) and (not below or any(map(_is_data, below))):
                headers.append(int(grid.index[at]))
                whole.append(grid.iloc[at : at + HEADER_SEARCH_ROWS])
        if seen < SAMPLE_ROWS:
            whole.append(grid.iloc[: SAMPLE_ROWS - seen])
        seen += len(grid)
        if seen > SAMPLE_ROWS:
            thinned.append(some(grid, max(SAMPLE_ROWS * len(grid) // seen // 4, 100)))
        numbers.append(grid.index.to_numpy())
        last = grid.index[-1]
    if not numbers:
        raise WildfireError(f"{name} is empty.")
    rows = pd.concat(whole + thinned)
    return _Survey(np.concatenate(numbers), rows[~rows.index.duplicated()].sort_index(), headers)


def _values_in(row: Row) -> int:
    return sum(bool(VALUE_LIKE.match(cell)) for cell in row)


def _is_data(row: Row) -> bool:
    return _values_in(row) >= 2


def _is_dated_header(row: Row) -> bool:
    if _values_in(row) or sum(map(bool, row)) < 2:
        return False
    return any(topics(cell) & {"date", "clock", "year"} for cell in row[:200])


def _underlined(rows: list[Row]) -> int | None:
    """Find a header that a ruled line parts from its data, as in a printed report."""
    for at, (row, rule, below) in enumerate(zip(rows, rows[1:], rows[2:], strict=False)):
        if RULE.fullmatch("".join(rule)) and _is_dated_header(row) and _is_data(below):
            return at
    return None


def _header_position(rows: list[Row]) -> int | None:
    """Find the most header-like row above the data, or None if the data starts at once."""
    if not rows:
        return None
    if (underlined := _underlined(rows)) is not None:
        return underlined
    values = [_values_in(row) for row in rows]
    typical = np.median(values[len(values) // 2 :])
    merits: dict[int, tuple[int, int, int]] = {}
    for at, row in enumerate(rows):
        filled = sum(map(bool, row))
        known = sum(bool(topics(cell) & COLUMN_TOPICS) for cell in row[:200])
        if values[at] >= max(2, typical / 2) and known < max(values[at], 3):
            merits = {i: merit for i, merit in merits.items() if sum(map(bool, rows[i])) >= 2}
            break
        merits[at] = (min(known, 3), filled - values[at], -at)
    return max(merits, key=merits.__getitem__, default=None)


def _is_unit_row(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    units = [cell for cell in cells if all(word & UNIT_TOPICS for word in meaning(cell))]
    return not _values_in(row) and len(units) >= max(len(cells) / 3, 1)


def _table(
    name: str, survey: _Survey, grids: Iterable[pd.DataFrame], start: int, stop: int
) -> Table:
    top = survey.top(start, stop)
    numbers, rows = list(top), list(top.values())
    at = _header_position(rows)
    header = groups = units = [""] * survey.rows.shape[1]
    if at is not None:
        header, start = rows[at], numbers[at] + 1
        if at and sum(map(bool, rows[at - 1])) >= 2 and not _values_in(rows[at - 1]):
            header = [own or above for own, above in zip(header, rows[at - 1], strict=True)]
            groups = pd.Series(rows[at - 1]).replace("", None).ffill().fillna("").tolist()
        if at + 1 < len(rows) and _is_unit_row(rows[at + 1]):
            units, start = rows[at + 1], numbers[at + 1] + 1
    sample = survey.rows.loc[start : stop - 1]
    written = survey.rows.loc[numbers[at or 0] : stop - 1].head(TOP_ROWS).notna().sum(axis=1)
    width = int(
        max(written.iloc[0], written.median(), len(np.trim_zeros(list(map(len, header)), "b")))
    )
    names = distinct_names(header[:width])
    length = int(((survey.numbers >= start) & (survey.numbers < stop)).sum())
    check_shape(name, length)

    def blocks() -> Iterator[pd.DataFrame]:
        yield sample.iloc[:0, :width].set_axis(names, axis=1)
        for grid in grids:
            if len(grid := _without_blank_rows(grid.loc[start : stop - 1])):
                overfull = grid.index.isin(_without_blank_rows(grid.iloc[:, width:]).index)
                named = grid.reindex(columns=range(width)).set_axis(names, axis=1)
                yield named.assign(**{OVERFULL: overfull})

    return Table(
        name,
        length,
        sample.iloc[:, :width].set_axis(names, axis=1),
        blocks,
        groups=dict(zip(names, groups, strict=False)),
        units=dict(zip(names, units, strict=False)),
        preamble=tuple(map(tuple, rows[: at or 0])),
    )
