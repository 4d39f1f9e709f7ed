"""The time and position columns of a table: the user's choices first, then what is found."""

from collections.abc import Mapping

from wildfire_engine.base.text import fold, listing, words
from wildfire_engine.data.tables import columns as find
from wildfire_engine.data.tables.table import Table


class MissingColumnError(LookupError):
    """The table has no column for `role`, so it may not be a table of the wanted kind."""

    def __init__(self, role: str) -> None:
        self.role = role


def _letters(name: str) -> str:
    return "".join(words(name))


def column_called(table: Table, name: str) -> str | None:
    """Exactly so, or else but for case, accents and punctuation."""
    if name in table.cells:
        return name
    return next((column for column in table.cells if _letters(column) == _letters(name)), None)


def has_time(columns: Mapping[str, str]) -> bool:
    return "time" in columns or {"year", "day"} <= columns.keys()


def with_time(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    if has_time(columns):
        return dict(columns)
    found, parts = find.find_time(table), find.find_date_parts(table)
    if parts and (found is None or find.is_late(table, found)):
        return {**parts, **columns}
    if found is None:
        raise MissingColumnError("time")
    return {**columns, "time": found}


def with_position(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    columns = dict(columns)
    for given, other in (("lon", "lat"), ("lat", "lon")):
        if (
            given in columns
            and other not in columns
            and (beside := find.partner_of(table, columns[given]))
        ):
            named = [c for c in table.samples if other in fold(c) and c != columns[given]]
            columns[other] = named[0] if named else beside
    if "position" not in columns and not {"lon", "lat"} <= columns.keys():
        columns = find.find_position(table) | columns
    if "position" not in columns and not {"lon", "lat"} <= columns.keys():
        raise MissingColumnError("lon")
    return columns


def describe_missing(table: Table, role: str) -> str:
    if table.cells.empty:
        return f"{table.name} has no rows of data."
    names = [repr(name[:30]) for name in table.cells.columns]
    shown = listing(names if len(names) <= 12 else [*names[:11], f"{len(names) - 11} more"])
    what, option = {
        "time": ("a date", "--column time=NAME"),
        "lon": ("longitude and latitude", "--column lon=NAME --column lat=NAME"),
    }[role]
    return f"{table.name}: found no column with {what} among {shown}. Name it with {option}."
