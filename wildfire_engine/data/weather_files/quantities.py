"""Which column, or variable of a grid, holds which kind of reading."""

import re

import numpy as np
import pandas as pd

from wildfire_engine.base.limits import MAX_WEATHER_VARIABLES
from wildfire_engine.base.text import words
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    Rule,
    Sources,
    best,
    number_share,
    says,
    which_column,
)
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_LAYOUT, BY_USER, Source
from wildfire_engine.data.tables.table import Table, as_text, some
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.weather import CORE_VARIABLES, FIRE_INDICES
from wildfire_engine.data.weather_files.layouts import CF, WeatherLayout

# What humidity and wind are worked out from, where a file has neither.
INGREDIENTS = {
    "dew-point": ("Dew point", "rh_min"),
    "vapour-pressure": ("Vapour pressure", "rh_min"),
    "wind-east": ("Eastward wind", "wind_ms"),
    "wind-north": ("Northward wind", "wind_ms"),
}
LABELS = {
    **{name: about.label for name, about in CORE_VARIABLES.items()},
    **{name: label for name, (label, _) in INGREDIENTS.items()},
    **{name: about.label for name, about in FIRE_INDICES.items()},
}
ANY_READING = ("unit", "air", "day", "past day", "m2")
NO_READING = ("not air", "direction", "flag", "duration", "other", "id", "kind", "date")
RULES = {
    "tmax_c": Rule(
        ("temperature",),
        (*ANY_READING, "degrees", "max", "mean"),
        never=(*NO_READING, "min", "clock", "humidity", "wind", "rain"),
    ),
    "rh_min": Rule(
        ("humidity",), (*ANY_READING, "min", "mean"), never=(*NO_READING, "clock", "max")
    ),
    "wind_ms": Rule(
        ("wind",),
        (*ANY_READING, "speed", "mean", "max"),
        never=(*NO_READING, "min", "clock", "degrees", "x", "y"),
    ),
    "precip_mm": Rule(
        ("rain",), (*ANY_READING, "amount", "rate", "running", "clock"), never=NO_READING
    ),
}
# The statistic of a day that each role wants. Any other is a stand-in.
STATISTICS = {"tmax_c": "max", "rh_min": "min", "wind_ms": "mean"}
BY_ORDER = {
    "tmax_c": "it is the highest temperature in its rows",
    "rh_min": "it is the lowest humidity in its rows",
}
# A column with one of these topics in its name gives way to any other of its kind.
LESSER = {
    "tmax_c": ("mean",),
    "rh_min": ("mean",),
    "wind_ms": ("max",),
    "precip_mm": ("running", "past day", "rate"),
}
INDEX_NAMES = {
    "erc": r"energy release",
    "bi": r"burning index",
    "fwi": r"fire weather index",
    "fm100": r"fuel moisture 100 ?hr|\b100 ?hr? fm",
    "fm1000": r"fuel moisture 1000 ?hr|\b1000 ?hr? fm",
    "fpi": r"fire potential",
}
NOT_A_MARK = re.compile(
    r"\b(id|qc|flag\w*|quality|attributes|station|stn|estac\w+|site|cell|code|year|month|day|doy|jul|"
    r"hour|time|hora|index|unnamed|column|elev\w*|alt\w*|lat\w*|lon\w*|x|y|objectid|fid|value|"
    r"source|w?dir\w*|drct|azimuth|wind deg\w*)\b"
)
WITH_UNIT = r"^(-?[\d.,]+)\s*([°º]?[A-Za-z/]{1,5}|%)$"
# What is written for too little to measure.
NEARLY_NONE = {
    "precip_mm": r"t|ip|tr\.?|traces?|trazas?|spur(?:en)?|< ?0[.,]\d+",
    "wind_ms": r"calm[ae]?",
}


def unit_suffix(values: pd.Series) -> str:
    """Return the unit that is written after a column's numbers, such as the `mph` of "12 mph"."""
    suffixes = values.str.extract(WITH_UNIT)[1].dropna()
    return (
        suffixes.iloc[0] if len(suffixes) > ENOUGH * len(values) and suffixes.nunique() == 1 else ""
    )


def holds_numbers(table: Table, column: str) -> bool:
    values = table.filled(column)
    values = values[~values.str.fullmatch("|".join(NEARLY_NONE.values()), case=False)]
    return number_share(values.str.removesuffix(unit_suffix(values))) > ENOUGH


def weather_columns(table: Table) -> list[str]:
    """List the columns plainly named for temperature, humidity, wind, rain or a fire index."""
    named = [
        c for rule in RULES.values() for c in rule.candidates(table, {}) if rule.is_plain(table, c)
    ]
    named += [column for column in table.columns if _index_named(column)]
    return [column for column in named if holds_numbers(table, column)]


def is_stand_in(table: Table, layout: WeatherLayout, role: str, source: Source) -> bool:
    """Say whether a column only stands in for the role's daily value, as a mean for a maximum."""
    column, chosen = source.column, source.evidence in (BY_USER, *BY_ORDER.values())
    if chosen or layout.names(column, layout.columns.get(role, "")):
        return False
    if role not in STATISTICS:
        return layout.names(column, layout.stand_ins.get(role, ""))
    if role == "wind_ms":
        return says(table, column, "max")
    return not says(table, column, STATISTICS[role])


def _numeric(table: Table, rule: Rule, taken: Sources) -> list[str]:
    named = [column for column in rule.candidates(table, taken) if "source" not in words(column)]
    return [column for column in named if holds_numbers(table, column)]


def rivals(table: Table, layout: WeatherLayout, role: str, taken: Sources) -> list[str]:
    """List the other columns that could play a role as well as the one that was chosen."""
    plain = [c for c in _numeric(table, RULES[role], taken) if RULES[role].is_plain(table, c)]
    stand_in = layout.column(table, layout.stand_ins.get(role, ""))
    return [c for c in dict.fromkeys([stand_in, *plain]) if c and c != taken[role].column]


def _by_height(table: Table, role: str, taken: Sources) -> pd.DataFrame:
    """Return all the columns of temperature, highest first, or of humidity, lowest first.

    Humidity is negated. Its names can mislead: that at the hottest hour is the day's lowest.
    """
    rule = Rule(RULES[role].needs, never=(*NO_READING, "rain", "wind"))
    columns = [
        column
        for column in _numeric(table, rule, taken)
        if role == "rh_min" or not says(table, column, "humidity")
    ]
    rows = some(table.sample[columns], 2000)
    values = pd.DataFrame({column: parse_numbers(as_text(rows[column])) for column in columns})
    values = values.where(values.abs() < 400) * (-1 if role == "rh_min" else 1)
    return values[values.mean().sort_values(ascending=False).index]


def _settled_by_order(table: Table, role: str, values: pd.DataFrame, plain: list[str]) -> bool:
    """Say whether the first column is the day's extreme.

    It must lie beyond the others in nearly every row. A second instrument could too, so its name
    may add only a short mark to that of the reading, and beside a plain name only one like `Mx`.
    """
    if min(values.shape) < 2:
        return False
    first, mark = values.columns[0], "m?[nx]" if plain else "[a-z]{1,2}"
    known = {*RULES[role].allows, "temperature", "humidity", "max", "filler"}
    strange = [word for word in words(first) if not topics(word) & known]
    gaps = values.iloc[:, 1:].rsub(values[first], axis=0).stack().dropna()
    return (
        not RULES[role].is_plain(table, first)
        and all(re.fullmatch(mark, word) for word in strange)
        and bool((gaps >= 0).mean() >= 0.97 and (gaps > 0).mean() > ENOUGH)
    )


def _plainest(table: Table, role: str, possible: list[str]) -> list[str]:
    def merit(column: str) -> tuple[bool, ...]:
        lesser = says(table, column, *LESSER[role])
        wanted = says(table, column, STATISTICS.get(role, "amount"))
        whole = role != "precip_mm" or not re.match(r"(?i)(total )?rain", column)  # snow too
        return column == role, not lesser, wanted, whole

    return best([column for column in possible if RULES[role].is_plain(table, column)], merit)


def _says_it_all(table: Table, role: str, plain: list[str]) -> bool:
    return any(c == role or says(table, c, STATISTICS.get(role, "amount")) for c in plain)


def _by_header(table: Table, role: str, taken: Sources, *, may_ask: bool) -> Source | None:
    possible = _numeric(table, RULES[role], taken)
    plain = _plainest(table, role, possible)
    offered = plain or possible
    if may_ask and role in BY_ORDER and not _says_it_all(table, role, plain):
        values = _by_height(table, role, taken)
        if _settled_by_order(table, role, values, plain):
            return Source(values.columns[0], BY_ORDER[role])
        hottest = [c for c in values if role == "rh_min" and says(table, c, "temperature")]
        offered = [c for c in dict.fromkeys([*values, *offered]) if c in offered + hottest]
    if len(plain) == 1 or (plain and _one_reading_in_several_units(table, plain)):
        return Source(plain[0], BY_HEADER)
    if plain or (offered and may_ask):
        raise which_column(table, role, f"the {LABELS[role].lower()}", offered, optional=True)
    return None


def _one_reading_in_several_units(table: Table, columns: list[str]) -> bool:
    numbers = table.sample[columns].head(2000).apply(pd.to_numeric, errors="coerce")
    return bool((numbers.corr().iloc[0] > 0.9995).all())


def _index_named(column: str) -> str | None:
    text = " ".join(words(column))
    if topics(column) & {"flag", "date", "class"}:
        return None
    spelled_out = (name for name, pattern in INDEX_NAMES.items() if re.search(pattern, text))
    return next(spelled_out, None) or next((n for n in FIRE_INDICES if n in text.split()), None)


def choose_readings(table: Table, layout: WeatherLayout, stated: Sources) -> Sources:
    """Add to `stated` the four kinds of reading, what they can be worked out from, and indices."""
    sources = dict(stated)
    for role, rule in RULES.items():
        if role in sources:
            continue
        column = layout.column(table, layout.stand_ins.get(role, ""))
        own = _plainest(table, role, _numeric(table, rule, sources)) if layout.is_partial else []
        if column and not _says_it_all(table, role, own):
            sources[role] = Source(column, BY_LAYOUT)
        elif source := _by_header(table, role, sources, may_ask=layout is not CF):
            sources[role] = source
    for ingredient, (_, product) in INGREDIENTS.items():
        if (
            product in sources
            and ingredient in sources
            and sources[ingredient].evidence == BY_LAYOUT
        ):
            del sources[ingredient]
    for column in sorted(table.columns, key=len):
        free = all(source.column != column for source in sources.values())
        if free and (index := _index_named(column)) and holds_numbers(table, column):
            sources.setdefault(index, Source(column, BY_HEADER))
    return sources


def _keeps_time(numbers: np.ndarray) -> bool:
    """Say whether numbers go up by one step from most rows to the next, as hours or seconds do."""
    steps = pd.Series(np.diff(numbers))
    regular = steps.empty or steps.value_counts(normalize=True, dropna=False).max() >= 0.6
    return bool(np.all(numbers % 1 == 0) and numbers.min() >= 0 and regular)


def no_clocks(table: Table) -> list[str]:
    """List the columns that are named like the time of the row, but hold something else.

    `t` and `HR` may hold readings, and others give the time of the day's extreme.
    """
    found = []
    for column in table.columns:
        if not says(table, column, "clock"):
            continue
        if re.search(r"(?i)max|minim|t_?min|gust|racha", column):
            found.append(column)
        elif len(column) <= 2 or says(table, column, "temperature", "humidity"):
            numbers = parse_numbers(as_text(table.sample[column].head(500)))
            numbers = numbers[np.isfinite(numbers)]
            small = len(numbers) and np.median(numbers) < 400
            if small and holds_numbers(table, column) and not _keeps_time(numbers):
                found.append(column)
    return found


def of_unknown_meaning(table: Table, columns: list[str]) -> list[str]:
    """Keep the columns whose names do not say what else they hold, as `tmin` and `soil` do."""
    return [
        c for c in columns if not says(table, c, *NO_READING, "temperature", "humidity", "wind")
    ]


def choose_marks(table: Table, sources: Sources, reserved: set[str], notes: list[str]) -> Sources:
    """Add every other column of numbers as a mark, under its own name."""
    used = {source.column for source in sources.values()}
    marks: Sources = {}
    for column in table.columns:
        name = "_".join(words(column))
        excluded = NOT_A_MARK.search(name.replace("_index", "").replace("_", " "))
        if name and column not in used and not excluded and holds_numbers(table, column):
            marks.setdefault(name, Source(column, "a further column of numbers"))
    marks = {name: source for name, source in marks.items() if name not in reserved}
    if len(marks) + len(sources.keys() & LABELS.keys()) > MAX_WEATHER_VARIABLES:
        notes.append(
            f"{table.name}: {len(marks)} further columns of numbers did not become marks, since "
            f"the limit is {MAX_WEATHER_VARIABLES} variables. Remove those that are not wanted."
        )
        return sources
    return sources | marks
