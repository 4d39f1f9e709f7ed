"""Giving a role to a column: as the user says, else as the layout says, else by its header.

Values take part only to confirm or veto a column that its name puts forward.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import count, listing, words
from wildfire_engine.data.options import DECIMAL_MARKS, ReadOptions
from wildfire_engine.data.schemas.layout import Layout
from wildfire_engine.data.schemas.schema import BY_LAYOUT, BY_USER, Source
from wildfire_engine.data.tables.table import Table, some
from wildfire_engine.data.tables.vocabulary import Word, meaning
from wildfire_engine.data.values.numbers import decimal_mark, either_way, parse_numbers

T = TypeVar("T")
Sources = dict[str, Source]
ENOUGH = 0.5
MOST_CANDIDATES = 6
BLANKS = r"(?i)|-+|\?|m|na|n/a|#n/a|nan|null|none|unknown"
# What a heading over several columns can add to each of their names.
GROUP_TOPICS = frozenset(("start", "discovery", "late", "max", "min", "mean"))
MERE_QUALIFIERS = frozenset(("max", "min", "mean", "amount", "unit", "degrees", "number"))


class MissingColumnError(AmbiguityError):
    """No column is named for a role that is needed, so this may be a table of something else."""


def name_of(table: Table, column: str) -> tuple[Word, ...]:
    """Return the words of a column's name, with what the heading above adds to them."""
    own = meaning(table.descriptions.get(column, column))
    group = meaning(table.groups.get(column, ""))
    if all(word & MERE_QUALIFIERS for word in own):
        return own + group
    return own + tuple(word for word in group if word & GROUP_TOPICS and word not in own)


def says(table: Table, column: str, *topics: str) -> bool:
    return any(word.intersection(topics) for word in name_of(table, column))


@dataclass(frozen=True)
class Rule:
    """The names that put a column forward for a role. Each field lists topics of the vocabulary.

    A name must have a word that `needs` lists. It is *plain* if the role `allows` all its other
    words, and it is ruled out by a word that the role `never` has: by default, any known word
    that is not allowed.
    """

    needs: tuple[str, ...]
    allows: tuple[str, ...] = ()
    never: tuple[str, ...] | None = None

    def _strange(self, table: Table, column: str) -> list[Word]:
        allowed = {"filler", *self.needs, *self.allows}
        return [word for word in name_of(table, column) if not word & allowed]

    def is_plain(self, table: Table, column: str) -> bool:
        return not self._strange(table, column)

    def plainly_named(self, table: Table) -> list[str]:
        return [c for c in table.columns if says(table, c, *self.needs) and self.is_plain(table, c)]

    def candidates(self, table: Table, taken: Mapping[str, Source]) -> list[str]:
        def ruled_out(word: Word) -> bool:
            return bool(word if self.never is None else word.intersection(self.never))

        used = {source.column for source in taken.values()}
        return [
            column
            for column in table.columns
            if column not in used
            and says(table, column, *self.needs)
            and not any(map(ruled_out, self._strange(table, column)))
            and table.filled_share(column)
        ]


def best(candidates: Sequence[T], merit: Callable[[T], Any]) -> list[T]:
    merits = list(map(merit, candidates))
    return [each for each, own in zip(candidates, merits, strict=True) if own == max(merits)]


def column_called(columns: Collection[str], name: str) -> str | None:
    """Find the column with exactly this name, or else ignoring case, accents and punctuation."""
    if name in columns:
        return name
    return next((c for c in columns if "".join(words(c)) == "".join(words(name))), None)


def check_choices(options: ReadOptions, roles: Collection[str], tables: Sequence[Table]) -> None:
    """Refuse a `--column` whose role is unknown, or whose column is in none of the tables.

    With several files, a column that the user names applies to those that have it.
    """
    for role, name in options.column.items():
        if role not in roles:
            raise WildfireError(f"{role!r} is not a role of a column. Use {listing(roles, 'or')}.")
        if name and tables and not any(column_called(table.columns, name) for table in tables):
            raise WildfireError(
                f"There is no column {name!r}. {tables[0].name} has "
                f"{some_names(tables[0].columns, 40)}."
            )


def stated_sources(table: Table, layout: Layout, options: ReadOptions) -> Sources:
    """Return the columns that the user and the layout name. A role that either declines gets ""."""
    sources = {
        role: Source(column or "", BY_LAYOUT)
        for role, pattern in layout.columns.items()
        if (column := layout.column(table, pattern)) or not pattern
    }
    for role, name in options.column.items():
        if not name or (column := column_called(table.columns, name)):
            sources[role] = Source((name and column) or "", BY_USER)
    return sources


def played(sources: Mapping[str, Source], order: Iterable[str]) -> Sources:
    return {role: sources[role] for role in order if role in sources and sources[role].column}


def refusal_of_longest(refusals: Mapping[Table, WildfireError]) -> WildfireError:
    """Return the error of the longest refused table, which is the likeliest to have been meant."""
    table = max(refusals, key=lambda table: table.length)
    return refusals[table] if table.length else WildfireError(f"{table.name} has no rows of data.")


def some_names(columns: Sequence[str], most: int = 12) -> str:
    names = [repr(name[:30]) for name in columns]
    return listing(
        names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    )


def glimpses(table: Table, columns: Sequence[str], most: int = MOST_CANDIDATES) -> dict[str, str]:
    def glimpse(column: str) -> str:
        values = table.filled(column).drop_duplicates().head(3).str[:24]
        return f"{column!r} ({'; '.join(values) or 'blank'})"

    return {column: glimpse(column) for column in columns[:most]}


def which_column(
    table: Table, role: str, what: str, candidates: Sequence[str], *, optional: bool = False
) -> AmbiguityError:
    """Build the question of which candidate plays a role.

    Every candidate is a choice, though the question shows the values of only a few.
    """
    choices = glimpses(table, candidates, len(candidates))
    few = list(choices.values())[:MOST_CANDIDATES]
    if len(choices) > len(few):
        few.append(f"one of {len(choices) - len(few)} more")
    shown = listing([*few, "none"] if optional else few, "or")
    question = f"{table.name}: which column is {what}: {shown}?"
    return AmbiguityError(question, f"column:{role}", choices | ({"": "None"} if optional else {}))


def no_column(
    table: Table, role: str, what: str, named: Sequence[str], possible: Sequence[str]
) -> WildfireError:
    """Build the error for a role that no column plays.

    The columns in `named` have the right name but not the right values. Those in `possible` have
    the right values but not the right name.
    """
    question = f"{table.name}: no column is named as {what} among {some_names(table.columns)}."
    if named:
        shown = listing(glimpses(table, named).values(), "or")
        question = f"{table.name}: found no {what.removeprefix('a ')} in {shown}."
    if possible:
        question += f" Is it {listing(glimpses(table, possible).values(), 'or')}?"
    return MissingColumnError(question, f"column:{role}", example="NAME")


@contextmanager
def naming(table: Table) -> Iterator[None]:
    """Put the table's name before any question that is raised inside the block."""
    try:
        yield
    except AmbiguityError as doubt:
        question = f"{table.name}: {doubt.question.removeprefix(f'{table.name}: ')}"
        raise AmbiguityError(question, doubt.option, doubt.choices, doubt.example) from None


def with_length(table: Table) -> str:
    return f"{table.title} ({count(table.length, 'row')})"


def left_out(titles: Sequence[str], wanted: str) -> list[str]:
    return [f"Not read, as not {wanted}: {listing(titles)}."] if titles else []


def number_share(values: pd.Series) -> float:
    values = values[~values.str.fullmatch(BLANKS)]
    return float(np.isfinite(parse_numbers(values)).mean()) if len(values) else 0.0


def settle_decimal(values: pd.Series, others: Iterable[pd.Series], options: ReadOptions) -> str:
    """Return a column's decimal mark: as it shows, else as the user says, else as `others` show."""
    marked = values[values.str.contains(r"[.,]")]
    if marked.empty:
        return "point"
    mark = decimal_mark(some(marked, 2000)) or options.decimal
    mark = mark or decimal_mark(pd.concat([marked[:0], *(some(other, 400) for other in others)]))
    if not mark and len(doubtful := either_way(marked[marked.str.contains(",")])):
        question = f"Is {doubtful.iloc[0]} in column {values.name!r} a decimal or thousands?"
        raise AmbiguityError(question, "decimal", DECIMAL_MARKS)
    return mark or "point"
