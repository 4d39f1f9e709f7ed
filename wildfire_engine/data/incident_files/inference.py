"""Inferring the schema of a table of incidents from its headers and values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.text import words
from wildfire_engine.data.incident_files import causes, kinds, placement, sizes
from wildfire_engine.data.incident_files.layouts import LAYOUTS, IncidentLayout
from wildfire_engine.data.incidents import UNKNOWN_CAUSE
from wildfire_engine.data.options import SIZE_UNITS, ReadOptions
from wildfire_engine.data.schemas import when, where
from wildfire_engine.data.schemas.choosing import (
    BLANKS,
    ENOUGH,
    Rule,
    Sources,
    best,
    played,
    says,
    settle_decimal,
    stated_sources,
    which_column,
)
from wildfire_engine.data.schemas.layout import layout_of
from wildfire_engine.data.schemas.schema import (
    BY_HEADER,
    BY_LAYOUT,
    BY_USER,
    Schema,
    Source,
    texts_of,
)
from wildfire_engine.data.tables.table import Table, as_text, some
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.unsized import unsized_names
from wildfire_engine.data.values.moments import Texts
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.values.positions import read_positions

ROLES = {
    **when.TIME_ROLES,
    **where.PLACE_ROLES,
    "size": "Size",
    "size_class": "Size class",
    "utility": "Utility",
    "cause": "Cause",
    "kind": "Kind of incident",
    "status": "Status",
    "prescribed": "Prescribed, yes or no",
    "name": "Name of the fire",
    "source": "Reporting unit",
}
SIZE = Rule(("size", "burnt", *SIZE_UNITS), ("fire", "whole", "measured", "number"))
ANY_SIZE = replace(SIZE, never=("date", "clock", "id", "name", "class", "shape", "duration"))
SIZE_CLASS = Rule(("class", "size"), ("fire", "whole", "burnt", "kind", "id"))
UTILITY = Rule(("utility",), ("name", "id", "fire", "report", "serving"))
MOST_UTILITIES = 60
REPORTER_WORDS = re.compile(r"unit|agenc|dispatch|source|district|office|reporte[rd]|utilit|organi")
# Headers in these words seldom describe fires in Asia.
IBERIAN_WORDS = r"(?i)longitud\b|fecha|queimada|ardida|foco|inc[eê]ndio"


@dataclass(frozen=True)
class IncidentSchema(Schema):
    """How to read a table of incidents.

    `not_wildfires` has, for roles such as the kind, the values that drop a row and why.

    `slip` indexes the mistake in `placement.SLIPS` that all positions share. `causes` has, for
    each column of causes, the cause that each of its values stands for.
    """

    not_wildfires: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    causes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    usual_cause: str = UNKNOWN_CAUSE
    sizes_are_ranges: bool = False
    slip: int | None = None
    detections: bool = False


@dataclass(frozen=True)
class Choice:
    """The columns of a table that play a role, known from its header and a sample of its rows."""

    table: Table
    layout: IncidentLayout
    sources: Sources
    notes: tuple[str, ...]


def choose_date_and_place(table: Table, options: ReadOptions) -> Choice:
    """Choose the columns of the date and the position, which every table of incidents needs."""
    layout = layout_of(table, LAYOUTS) or IncidentLayout()
    notes: list[str] = []
    sources = when.choose_time(table, stated_sources(table, layout, options), notes)
    return Choice(table, layout, where.choose_place(table, sources), tuple(notes))


def choose_the_rest(choice: Choice) -> Choice:
    table = choice.table
    sources = kinds.choose_kinds(table, when.choose_other_time(table, choice.sources))
    for role, find in (("size", _size), ("size_class", _size_class), ("utility", _utility)):
        if role not in sources and (column := find(table, sources)):
            sources[role] = Source(column, BY_HEADER)
    notes = list(choice.notes)
    sources = causes.choose_causes(table, choice.layout, sources, notes)
    if "size" not in sources and (column := _size_in_words(table)):
        sources["size"] = Source(column, "the only column of areas")
        notes.append(f"{table.name}: {column!r} was read as the size, since its values are areas.")
    if "source" not in sources and (column := _unsized_source(table, sources)):
        sources["source"] = Source(column, BY_HEADER)
    order = [*ROLES, *causes.ROLES, *where.ANGLE_ROLES]
    return replace(choice, sources=played(sources, order), notes=tuple(notes))


def _holds_sizes(table: Table, column: str) -> bool:
    sized = r"(?i)(?:[<>≤≥]|less than|greater than|over|under)?\s*[.,]?\d"
    return bool(table.filled(column).str.match(sized).mean() >= 0.3)


def _in_proportion(table: Table, first: str, second: str) -> bool:
    """Say whether two columns keep one ratio, as one size does in two units."""
    rows = some(table.sample, 400)
    ours, theirs = (parse_numbers(as_text(rows[column])) for column in (first, second))
    both = (ours > 0) & (theirs > 0)
    ratios = ours[both] / theirs[both]
    return bool(both.any() and (np.abs(ratios / np.median(ratios) - 1) < 0.1).mean() > 0.8)


def _size(table: Table, taken: Sources) -> str | None:
    """Choose the column of the whole fire's size.

    An area of something else, or of a part of the fire, is left for the user to name.
    """
    possible = [c for c in ANY_SIZE.candidates(table, taken) if _holds_sizes(table, c)]
    named = [
        column
        for column in SIZE.candidates(table, taken)
        if column in possible and (SIZE.is_plain(table, column) or says(table, column, "burnt"))
    ]
    leading = best(
        named,
        lambda column: (
            table.filled_share(column) >= 0.2,
            SIZE.is_plain(table, column),
            says(table, column, "whole"),
            bool(sizes.unit_named(column)),
            says(table, column, "fire", "burnt"),
            round(table.filled_share(column), 1),
        ),
    )
    if leading and all(_in_proportion(table, leading[0], other) for other in leading[1:]):
        return leading[0]
    if doubtful := leading or possible:
        raise which_column(table, "size", "the size of the fire", doubtful, optional=True)
    return None


def _size_in_words(table: Table) -> str | None:
    """Find the one column of values such as "12 acres" whose name allows it to be the size."""
    unnamed = [column for column in table.columns if topics(column) <= {"fire", "filler", "class"}]
    area = r"(?i)\d\s*(?:acres?|ha|hect\w+)\b"
    found = [
        column for column in unnamed if table.filled(column).str.contains(area).mean() > ENOUGH
    ]
    return found[0] if len(found) == 1 else None


def _size_class(table: Table, taken: Sources) -> str | None:
    for column in SIZE_CLASS.candidates(table, taken):
        lettered = (table.filled(column).map(sizes.letter_class) != "").mean() > ENOUGH
        if lettered and SIZE_CLASS.is_plain(table, column):
            return column
    return None


def _utility(table: Table, taken: Sources) -> str | None:
    for column in UTILITY.candidates(table, taken):
        names = table.filled(column)
        few_names = names.nunique() <= MOST_UTILITIES and names.str.contains(r"[^\d.,]").any()
        if few_names and UTILITY.is_plain(table, column):
            return column
    return None


def _unsized_source(table: Table, taken: Sources) -> str | None:
    """Find the column of who reported each fire, if one reporter stands out by giving no sizes."""
    if not (size := taken.get("size", Source("", "")).column):
        return None
    sized = ~as_text(table.sample[size]).str.fullmatch(rf"{BLANKS}|0([.,]0*)?")
    for column in table.columns if not sized.all() else ():
        name = " ".join(words(column))
        is_reporter = REPORTER_WORDS.search(name) and not says(table, column, "size", "date")
        if is_reporter and unsized_names(as_text(table.sample[column]), sized):
            return column
    return None


def _settle_size(choice: Choice, texts: Texts, options: ReadOptions) -> Source:
    table, layout, values = choice.table, choice.layout, texts["size"]
    column = str(values.name)
    header = f"{table.groups.get(column, '')} {column} {table.units.get(column, '')}"
    worded = some(values[values.str.contains("[A-Za-z]")], 400)
    stated = (
        (options.size_unit, BY_USER),
        (sizes.unit_named(column) or sizes.unit_named(header), BY_HEADER),
        (layout.about(column, layout.units), BY_LAYOUT),
        (sizes.unit_named(" ".join(worded.unique())), "the values name their unit"),
    )
    unit, evidence = next(((unit, why) for unit, why in stated if unit), ("", ""))
    numbers = [] if unit else values[values.str.contains("[1-9]")].unique()[:200]
    if example := next(filter(sizes.needs_unit, numbers), ""):
        question = f"What unit are sizes such as {example} in column {column!r} in?"
        raise AmbiguityError(question, "size_unit", SIZE_UNITS)
    # In a coordinate, three digits after the mark are decimals.
    coordinates = (
        some(texts[role], 400).str.replace(r"([.,]\d{3})$", r"\g<1>0", regex=True)
        for role in ("lon", "lat")
        if role in texts
    )
    return replace(
        choice.sources["size"],
        unit=unit,
        unit_evidence=evidence,
        decimal=settle_decimal(values, coordinates, options),
        missing=layout.about(column, layout.missing) or (),
    )


def _are_ranges(values: pd.Series) -> bool:
    values = some(values[~values.str.fullmatch(BLANKS)], 2000)
    numbers = np.isfinite(parse_numbers(values))
    return bool((~numbers & values.str.contains(r"\d")).sum() > numbers.sum())


def settle(choice: Choice, cells: pd.DataFrame, options: ReadOptions) -> IncidentSchema:
    """Infer the formats and units, and return the schema. `cells` has the chosen columns whole."""
    table, layout, notes = choice.table, choice.layout, list(choice.notes)
    texts = texts_of(cells, choice.sources)
    time = when.settle_time(table, texts, layout, options, notes)
    place, sources = where.settle_place(table, texts, choice.sources, options)
    if "size" in sources:
        sources["size"] = _settle_size(choice, texts, options)
    if "clock" in sources:
        sources["clock"] = replace(sources["clock"], unit=time.clock_form)
    slip = None
    if not layout.detections:  # an instrument makes no slips
        slip = placement.whole_file_slip(
            *read_positions({role: some(values, 2000) for role, values in texts.items()}, place),
            options.hemisphere,
            in_acres="size" in sources and sources["size"].unit == "acres",
            iberian=bool(pd.Series(table.columns).str.contains(IBERIAN_WORDS).any()),
        )
    return IncidentSchema(
        table.name,
        layout.name,
        sources,
        time,
        place,
        (*table.notes, *notes),
        not_wildfires={
            role: kinds.reasons_to_drop(table, layout, role, sources[role], texts[role].unique())
            for role in kinds.ROLES
            if role in texts
        },
        causes={
            role: causes.causes_named(texts[role].unique(), layout)
            for role in causes.ROLES
            if role in texts
        },
        usual_cause=UNKNOWN_CAUSE if "cause" in texts else layout.usual_cause,
        sizes_are_ranges="size" in texts and _are_ranges(texts["size"]),
        slip=slip,
        detections=layout.detections,
    )
