"""Which column of an incident table plays which role."""

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing, words
from wildfire_engine.data.incident_files.layouts import Layout
from wildfire_engine.data.incident_files.sizes import letter_class, unit_named
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables import vocabulary as v
from wildfire_engine.data.tables.columns import ENOUGH, filled_share, find_clock, find_stand_in
from wildfire_engine.data.tables.mapping import column_called, with_position, with_time
from wildfire_engine.data.tables.table import Table

ROLES = {
    "time": "Date, or date and time",
    "clock": "Time of day",
    "other_time": "Date, where that is blank",
    "year": "Year",
    "month": "Month",
    "day": "Day",
    "lon": "Longitude or x",
    "lat": "Latitude or y",
    "position": "Both coordinates",
    "size": "Size",
    "size_class": "Size class",
    "utility": "Utility",
    "kind": "Kind of incident",
}
NOT_A_SIZE = {"date", "time", "shape", "code", "id", "name", "tier", "percent", "pct", "unit"}


def _find_size(table: Table, taken: set[str]) -> str | None:
    ranks = {}
    for column, sample in table.samples.items():
        name = v.name_words(column)
        with_unit = unit_named(table.words(column)) is not None
        unit_in_values = sample.str.contains(r"(?i)\d\s*(?:acres?|ha|hect\w+)\b").mean() > ENOUGH
        named = v.has_stem(name, v.SIZE_STEMS) or with_unit or unit_in_values
        sized = sample.str.match(r"(?i)(?:[<>≤≥]|less than|greater than|over|under)?\s*[.,]?\d")
        if named and column not in taken and not name & NOT_A_SIZE and sized.mean() >= 0.3:
            ranks[column] = (
                not v.has_stem(name, v.PROVISIONAL_STEMS),
                filled_share(table, column) >= 0.2,
                with_unit or unit_in_values,
                v.has_stem(name, v.WHOLE_STEMS),
                round(filled_share(table, column), 1),
            )
    return max(ranks, key=ranks.__getitem__, default=None)


def _find_size_class(table: Table, taken: set[str]) -> str | None:
    for column, sample in table.samples.items():
        name = v.name_words(column)
        named = name & v.CLASS_WORDS or v.has_stem(name, v.SIZE_STEMS)
        if named and column not in taken and (sample.map(letter_class) != "").mean() > ENOUGH:
            return column
    return None


def _find_utility(table: Table, taken: set[str]) -> str | None:
    for column, sample in table.samples.items():
        name = v.name_words(column)
        few_names = sample.nunique() <= 60 and sample.str.contains(r"[^\d.,]").mean() > ENOUGH
        if v.has_stem(name, v.UTILITY_STEMS) and not name & {"other", "facility"} and few_names:
            return column if column not in taken else None
    return None


def _find_kind(table: Table, taken: set[str]) -> str | None:
    for column in table.samples:
        name = v.name_words(column)
        if v.has_stem(name, v.KIND_STEMS) and not name & {"cause", "causa"} and column not in taken:
            values = set(words(" ".join(table.cells[column].unique()[:200]).lower()))
            if values & (
                v.PRESCRIBED - {"controlled", "controlada", "controlado"} | v.NOT_A_FIRE
            ) or (values & v.PRESCRIBED and values & {"burn", "quema", "queima", "fogo"}):
                return column
    return None


def assign_roles(table: Table, layout: Layout, options: ReadOptions) -> dict[str, str]:
    """The user's choices, then the layout's, then what names and values suggest."""
    columns = {}
    for role, candidates in layout.columns.items():
        found = [column for name in candidates if (column := column_called(table, name))]
        columns[role] = found[0] if found else ""
    for role, name in options.column.items():
        if role not in ROLES:
            raise WildfireError(f"{role!r} is not a role of a column. Use {listing(ROLES, 'or')}.")
        # With several files, a name applies to those that have it.
        if not name or (column := column_called(table, name)):
            columns[role] = (name and column) or ""
    declined = {role for role, column in columns.items() if not column}
    columns = {role: column for role, column in columns.items() if column}
    columns = with_position(table, with_time(table, columns))
    if "clock" not in columns and "clock" not in declined:
        columns["clock"] = find_clock(table, columns.get("time") or columns["day"]) or ""
    if "time" in columns and "other_time" not in {*columns, *declined}:
        columns["other_time"] = find_stand_in(table, columns["time"]) or ""
    finders = {
        "size": _find_size,
        "size_class": _find_size_class,
        "utility": _find_utility,
        "kind": _find_kind,
    }
    for role, finder in finders.items():
        if role not in columns and role not in declined:
            columns[role] = finder(table, set(columns.values())) or ""
    return {role: columns[role] for role in ROLES if columns.get(role)}
