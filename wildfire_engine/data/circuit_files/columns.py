"""Which columns hold a circuit's name, its length, its customers and its other figures."""

import re
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from wildfire_engine.base.text import words
from wildfire_engine.data.circuit_files.lengths import KM_IN, unit_named, unit_of
from wildfire_engine.data.circuit_files.underground import placement_column
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    Sources,
    best,
    number_share,
    settle_decimal,
    stated_sources,
    which_column,
)
from wildfire_engine.data.schemas.layout import Layout
from wildfire_engine.data.schemas.schema import BY_HEADER, Source
from wildfire_engine.data.tables.table import Table

ROLES = {
    "circuit": "Name of the circuit",
    "miles": "Length, miles",
    "km": "Length, km",
    "customers": "Customers",
    "hardened_miles": "Hardened, miles",
    "hardened_km": "Hardened, km",
    "consequence": "Loss for each fire",
    "placement": "Overhead or underground",
}
# Each word is known by how it starts, since a shapefile cuts names at ten letters.
CIRCUIT = ("circuit", "circt", "circ", "ckt", "feeder", "fdr", "alimentador", "depart")
# What grid-planning programs call a feeder.
NETWORK = r"net(work)?id"
LINE = ("line", "linha", "ligne", "route", "asset", "segment")
NAME = ("nam", "nom", "label", "title")
NUMBER = ("id", "no", "num", "code", "nu", "numb", "numbe", "number", "nbr", "nr")
CUSTOMERS = ("cust", "client", "consumer", "accounts")
HARDENED = ("hardene", "hrdn", "covered")
NOT_YET = ("to", "not", "non", "planned", "cost", "pct", "percent")
CONSEQUENCE = ("conseq", "consq")
WHOLE = ("tot", "all", "sum")
OVERHEAD = ("oh", "overhead")
A_PART = ("ug", "underground", "tier", "hftd", "per", "pct", "percent", "hours", "minutes")
LENGTH = ("len", "long", "comprim")
NO_LENGTH = ("shape", "span", "avg", "mean", "max", "min", "pole", "st")
LENGTH_ROLES, HARDENED_ROLES = {"miles", "km"}, {"hardened_miles", "hardened_km"}
# If more rows than this all have one name, it is that of something else, such as their state.
MOST_ROWS_OF_ONE_NAME = 20


def _has(column: str, starts: tuple[str, ...]) -> bool:
    return any(word.startswith(starts) for word in words(column))


def _name_merit(column: str) -> int:
    """Rate a column's header as that of the circuits' names, or return 0 if it is not.

    A name beats a number, and a circuit's beats a line's.
    """
    joined = "".join(words(column))
    if re.fullmatch(NETWORK, joined):
        return 10
    subject = next((start for start in (*CIRCUIT, *LINE) if start in joined), "")
    rest = joined.replace(subject, "", 1)
    rest = rest[1:] if subject and rest[:1] in ("s", "o") else rest  # circuits, circuito
    named = rest.startswith(NAME) or bool(subject and rest == "na")
    numbered = rest in NUMBER and bool(subject or rest in NUMBER[:4])
    kind = 3 if named else 2 if subject and not rest else int(numbered)
    for_subject = 11 if subject in CIRCUIT else 1 if subject else 0
    return 2 * kind + for_subject if kind else 0


def _names(table: Table) -> list[str]:
    def tells_apart(column: str) -> bool:
        values = table.filled(column, table.length)
        if words(column) == ["circuits"] and values.str.fullmatch(r"\d").mean() > ENOUGH:
            return False  # how many a line carries
        few = table.length <= MOST_ROWS_OF_ONE_NAME or _has(column, CIRCUIT)
        return values.nunique() > (0 if few else 1)

    return best([c for c in table.columns if _name_merit(c) and tells_apart(c)], _name_merit)


def _amounts(table: Table, is_named: Callable[[str], bool]) -> list[str]:
    """Return the best columns of numbers that `is_named` accepts.

    The overhead length, or the total, comes before any other.
    """
    named = [c for c in table.columns if is_named(c) and not set(words(c)).intersection(A_PART)]
    return best(
        [column for column in named if number_share(table.filled(column)) >= ENOUGH],
        lambda column: (_has(column, OVERHEAD), _has(column, WHOLE), len(words(column)) == 1),
    )


def is_length(column: str) -> bool:
    """Say whether a header names a length of line, with its unit.

    Metres and feet also measure heights and spans, so they need the word for a length.
    """
    unit = unit_named(column)
    plain = _has(column, (*LENGTH, *OVERHEAD)) and not _has(column, NO_LENGTH)
    return unit in ("miles", "km") or bool(unit and plain)


def may_be_length(column: str) -> bool:
    return _has(column, ("len",)) and not _has(column, NO_LENGTH)


def _is_hardened(column: str) -> bool:
    return _has(column, HARDENED) and not set(words(column)).intersection(NOT_YET)


def _only(table: Table, role: str, what: str, candidates: list[str]) -> Sources:
    if len(candidates) > 1:
        raise which_column(table, role, what, candidates, optional=True)
    return {role: Source(candidates[0], BY_HEADER)} if candidates else {}


def _length(table: Table, prefix: str, what: str, is_named: Callable[[str], bool]) -> Sources:
    """Choose a column of lengths. Where there are several units, the first in `KM_IN` wins."""
    columns = _amounts(table, is_named)
    unit = next((unit for unit in KM_IN if unit in map(unit_named, columns)), "km")
    role = prefix + ("miles" if unit in ("miles", "feet") else "km")
    return _only(table, role, f"{what} in {unit}", [c for c in columns if unit_named(c) == unit])


def choose_columns(table: Table, options: ReadOptions) -> Sources:
    """Give each role a column: the one that the user names, or else by the headers.

    A role that the user declines has no column.
    """
    sources = stated_sources(table, Layout(), options)
    if "circuit" not in sources:
        sources |= _only(table, "circuit", "the circuit's name", _names(table))
    if not LENGTH_ROLES & sources.keys():
        sources |= _length(
            table,
            "",
            "the overhead length",
            lambda c: is_length(c) and not _has(c, (*HARDENED, "harden", "unharden")),
        )
    if "customers" not in sources:
        counts = _amounts(table, lambda column: _has(column, CUSTOMERS))
        sources |= _only(table, "customers", "the number of customers", counts)
    if not HARDENED_ROLES & sources.keys():
        what = "the length already hardened"
        sources |= _length(
            table, "hardened_", what, lambda c: _is_hardened(c) and bool(unit_named(c))
        )
    if "consequence" not in sources:
        named = [c for c in table.columns if _has(c, CONSEQUENCE)]
        losses = [c for c in named if number_share(without_currency(table.filled(c))) >= ENOUGH]
        sources |= _only(table, "consequence", "the loss for each fire", losses)
    taken = [source.column for source in sources.values()]
    if "placement" not in sources and (column := placement_column(table, taken)):
        sources["placement"] = Source(column, "its values")
    return sources


def without_currency(values: pd.Series) -> pd.Series:
    return values.str.strip("$€£ ")


def with_formats(table: Table, sources: Sources, options: ReadOptions) -> Sources:
    """Return `sources` with the decimal mark of each number and the unit of each length."""
    settled = dict(sources)
    for role in sources.keys() - {"circuit", "placement"}:
        column = sources[role].column
        values = without_currency(table.filled(column, 2000))
        if role == "customers":  # they are whole, so either mark in 1,234 parts thousands
            mark = "comma" if values.str.fullmatch(r"\d{1,3}\.\d{3}(?<!000)").any() else "point"
        else:
            others = (table.filled(c) for c in table.columns if c != column)
            mark = settle_decimal(values, others, options)
        measures = role in LENGTH_ROLES | HARDENED_ROLES
        unit = unit_of(column, role.removeprefix("hardened_"), options) if measures else ""
        settled[role] = replace(sources[role], decimal=mark, unit=unit)
    return settled


def unused_length(table: Table, sources: Sources) -> str | None:
    """Return a column that may be the length, but was not used because it names no unit."""
    named = filter(may_be_length, table.columns)
    return None if LENGTH_ROLES & sources.keys() else next(named, None)


def unused_hardened(table: Table, sources: Sources) -> str | None:
    named = filter(_is_hardened, table.columns)
    return None if HARDENED_ROLES & sources.keys() else next(named, None)
