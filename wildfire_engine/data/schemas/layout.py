"""What is known of a publisher's files, and how a header is recognised as theirs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import TypeVar

from wildfire_engine.base.text import fold
from wildfire_engine.data.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The facts about one publisher's files. A table has it if it has every column in `signature`.

    Columns are named as their publisher does, but case, punctuation, a unit in brackets and any of
    `prefixes` do not count. `a|b` is the first of the two that a table has, and `*` is any text.

    - `looks`: a pattern that a column's values must match, where a signature is too common.
    - `columns`: the column of each role, or "" for none. Other roles are found by their words.
    - `units`: the unit of a column whose header states none.
    - `missing`: a column's codes for no value.
    - `clock`: that of times which state no offset. `false_offsets` is for a Z after local times.
    """

    name: str = ""
    signature: tuple[str, ...] = ()
    prefixes: tuple[str, ...] = ()
    looks: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    missing: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    date_order: str | None = None
    clock: str | None = None
    false_offsets: bool = False

    def names(self, column: str, pattern: str) -> bool:
        keys = [_key(column).removeprefix(_key(prefix)) for prefix in ("", *self.prefixes)]
        return any(fnmatchcase(key, _key(one)) for one in pattern.split("|") for key in keys)

    def column(self, table: Table, pattern: str) -> str | None:
        """Find the column that a pattern names. Among alternatives, a blank one is passed over."""
        found = [
            column
            for one in filter(None, pattern.split("|"))
            for column in sorted(table.columns, key=lambda name: len(_key(name)))
            if self.names(column, one)
        ]
        return next(filter(table.filled_share, found), found[0]) if found else None

    def about(self, column: str, facts: Mapping[str, "Fact"]) -> "Fact | None":
        return next((fact for name, fact in facts.items() if self.names(column, name)), None)

    def fits(self, table: Table) -> bool:
        if not all(self.column(table, pattern) for pattern in self.signature):
            return False
        return all(
            table.filled(column).str.fullmatch(look).mean() > 0.5
            for name, look in self.looks.items()
            if (column := self.column(table, name))
        )


Fact = TypeVar("Fact")
SomeLayout = TypeVar("SomeLayout", bound=Layout)


@lru_cache(10_000)
def _key(name: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[^a-z0-9*]", "", fold(name))


def layout_of(table: Table, layouts: Iterable[SomeLayout]) -> SomeLayout | None:
    return next((layout for layout in layouts if layout.fits(table)), None)
