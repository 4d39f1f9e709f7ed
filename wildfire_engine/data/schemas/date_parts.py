"""A date in three columns whose names are not plain, such as `agency_year` and `agency_month`."""

from itertools import permutations

from wildfire_engine.base.text import listing, words
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    MissingColumnError,
    Sources,
    glimpses,
    says,
)
from wildfire_engine.data.schemas.schema import BY_HEADER, Source
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.numbers import parse_numbers

RANGES = {"year": (1800, 2200), "month": (1, 12), "day": (1, 31)}


def _could_be(table: Table, column: str, part: str) -> bool:
    values, (low, high) = table.filled(column), RANGES[part]
    if values.empty:
        return False
    if part == "month" and says(table, column, part) and values.str.isalpha().mean() > ENOUGH:
        return True
    numbers = parse_numbers(values)
    return bool(((numbers >= low) & (numbers <= high) & (numbers % 1 == 0)).mean() > 0.9)


def _stem(column: str, part: str) -> list[str]:
    """Return the words of a column's name without the one for its part of the date."""
    return [word for word in words(column) if part not in topics(word)]


def fellows(table: Table, year: str) -> Sources:
    """Return this column of years with the month and day that are named like it, if both exist."""
    found = {
        part: Source(column, BY_HEADER)
        for part in ("month", "day")
        for column in reversed(table.columns)
        if says(table, column, part)
        and _stem(column, part) == _stem(year, "year")
        and _could_be(table, column, part)
    }
    return {"year": Source(year, BY_HEADER), **found} if len(found) == 2 else {}


def _which(table: Table, part: str, candidates: list[str]) -> MissingColumnError:
    choices = glimpses(table, candidates)
    question = (
        f"{table.name}: the date seems to be in three columns. Which is its {part}: "
        f"{listing(choices.values(), 'or')}?"
    )
    return MissingColumnError(question, f"column:{part}", choices)


def _side_by_side(table: Table, possible: dict[str, list[str]]) -> bool:
    columns = table.columns
    return any(
        all(column in possible[part] for column, part in zip(columns[at:], order, strict=False))
        for at in range(len(columns) - 2)
        for order in permutations(RANGES)
    )


def in_three_columns(table: Table, stated: Sources) -> Sources:
    """Find the year, month and day in a table with no column of dates, if it has them.

    Where the names do not settle it, the question is about a part, since no one column would do.
    """
    given = {part: stated[part] for part in RANGES if part in stated and stated[part].column}
    used = {source.column for source in stated.values()}
    possible = {
        part: [c for c in table.columns if c not in used and _could_be(table, c, part)]
        for part in RANGES
        if part not in given
    }
    years = [year for year in possible.get("year", ()) if fellows(table, year)]
    early = [year for year in years if not says(table, year, "late")]
    if len(years) == len(early) == 1:
        return fellows(table, years[0])
    if years:
        raise _which(table, "year", early or years)
    if not all(possible.values()) or not (given or _side_by_side(table, possible)):
        return {}
    for part, columns in possible.items():
        raise _which(table, part, [c for c in columns if says(table, c, part)] or columns)
    return given
