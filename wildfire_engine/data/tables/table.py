"""A table of text with named columns, of which only the wanted ones are ever held whole."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_COLUMNS, MAX_ROWS

Rows = TypeVar("Rows", pd.DataFrame, pd.Series)
SAMPLE_ROWS = 20_000
HELD_BYTES = 1 << 27
# Columns that hold a spatial file's own geometry.
GEOMETRY_X, GEOMETRY_Y = "geometry x", "geometry y"
# The column that marks rows with more cells than the header, none of which can be trusted.
OVERFULL = "\noverfull"


class Blocks:
    """Blocks of rows to go through more than once. A small file's are held, not read again."""

    def __init__(self, read: Callable[[], Iterable[pd.DataFrame]]) -> None:
        self._read = read
        self._held: list[pd.DataFrame] | None = None

    def __iter__(self) -> Iterator[pd.DataFrame]:
        if self._held is not None:
            yield from self._held
            return
        held: list[pd.DataFrame] = []
        size = 0
        for block in self._read():
            if size <= HELD_BYTES:
                size += block.memory_usage(index=False).sum()
                held = [*held, block] if size <= HELD_BYTES else []
            yield block
        self._held = held if size <= HELD_BYTES else None


@dataclass(frozen=True, eq=False)
class Table:
    """A table of text, whose rows are indexed by their number in a spreadsheet.

    `sample` has every column, and rows from all through the table: all of them, in a small one.
    `groups` and `units` hold what is written above and below a column's name, and `preamble` the
    rows above the header. `descriptions` say what columns are, where their names do not.
    """

    name: str
    length: int
    sample: pd.DataFrame
    blocks: Callable[[], Iterable[pd.DataFrame]]
    groups: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    descriptions: Mapping[str, str] = field(default_factory=dict)
    preamble: tuple[tuple[str, ...], ...] = ()
    crs: str | None = None
    sheet: str = ""
    notes: tuple[str, ...] = ()
    from_archive: bool = False
    is_spaced: bool = False  # only spaces part its cells

    @property
    def columns(self) -> list[str]:
        return list(self.sample.columns)

    @property
    def title(self) -> str:
        """Return the name with its sheet, which that of a workbook's first table leaves out."""
        return f"{self.name} [{self.sheet}]" if self.sheet and "[" not in self.name else self.name

    def filled(self, column: str, most: int = 400) -> pd.Series:
        """Return a sample of the column's values that are not blank."""
        values = as_text(self.sample[column])
        return some(values[values != ""], most)

    def filled_share(self, column: str) -> float:
        return float((as_text(self.sample[column]) != "").mean()) if self.length else 0.0

    def read(self, columns: Iterable[str]) -> pd.DataFrame:
        """Read these columns whole, as stripped text that is "" where blank, and add OVERFULL."""
        wanted = list(dict.fromkeys(columns))
        return pd.concat(
            pd.DataFrame({name: as_text(block[name]) for name in wanted}, block.index).assign(
                **{OVERFULL: block.get(OVERFULL, False)}
            )
            for block in self.blocks()
        )

    def error(self, problem: str) -> WildfireError:
        return WildfireError(f"{self.name}: {problem}")


def table_of(name: str, blocks: Blocks) -> Table:
    """Make a table from blocks whose columns already have their names."""
    lengths, samples = zip(
        *((len(block), some(block, SAMPLE_ROWS)) for block in blocks), strict=True
    )
    return Table(name, sum(lengths), some(pd.concat(samples), SAMPLE_ROWS), blocks.__iter__)


def some(rows: Rows, most: int) -> Rows:
    """Sample at most `most` rows, in order and always the same ones.

    They are drawn at random, since a fixed stride could hit one hour of every day.
    """
    if len(rows) <= most:
        return rows
    return rows.iloc[np.sort(np.random.default_rng(0).choice(len(rows), most, replace=False))]


def as_text(column: pd.Series) -> pd.Series:
    if column.dtype == object:
        column = column.map(lambda value: "" if isinstance(value, bytes) else value)
    text = column if column.dtype == "str" else column.astype("str")
    return (text.fillna("") if text.hasnans else text).str.strip()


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
