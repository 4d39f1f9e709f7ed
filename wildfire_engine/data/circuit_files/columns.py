"""Which columns hold a circuit's name, its length, its customers and its other figures."""

from collections.abc import Callable
from dataclasses import replace

from wildfire_engine.base.text import words
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.plans.choosing import (
    ENOUGH,
    Sources,
    best,
    number_share,
    settle_decimal,
    stated_sources,
    which_column,
)
from wildfire_engine.data.plans.layout import Layout
from wildfire_engine.data.plans.plan import BY_HEADER, Source
from wildfire_engine.data.tables.table import Table

ROLES = {
    "circuit": "Name",
    "miles": "Length, miles",
    "km": "Length, km",
    "customers": "Customers",
    "hardened_miles": "Hardened, miles",
    "hardened_km": "Hardened, km",
    "consequence": "Loss for each fire",
}
# Each word is known by how it starts, since a shapefile cuts names at ten letters.
CIRCUIT = ("circuit", "ckt", "feeder", "fdr", "alimentador", "depart")
LINE = ("line", "linha", "ligne", "route", "asset", "segment")
NAME = ("nam", "nom", "label", "title")
NUMBER = ("id", "no", "num", "code")
CUSTOMERS = ("cust", "client", "consumer", "accounts")
HARDENED = ("harden", "hrdn", "covered")
CONSEQUENCE = ("conseq", "consq")
WHOLE = ("tot", "all", "sum")
OVERHEAD = ("oh", "overhead")
A_PART = ("ug", "underground", "tier", "hftd", "per", "pct", "percent", "hours", "minutes")
UNITS = {
    "miles": ("mi", "mile", "miles", "mileage"),
    "km": ("km", "kms", "kilometres", "kilometers"),
}
# So many rows with one `name` are named for something else, such as their state.
MOST_ROWS_OF_ONE_NAME = 20


def _has(column: str, starts: tuple[str, ...]) -> bool:
    return any(word.startswith(starts) for word in words(column))


def _name_merit(column: str) -> int:
    """0 for a column that is no name. A name beats a number, and a circuit's beats a line's."""
    joined = "".join(words(column))
    subject = next((start for start in (*CIRCUIT, *LINE) if start in joined), "")
    rest = joined.replace(subject, "", 1)
    rest = rest[1:] if subject and rest[:1] in ("s", "o") else rest  # circuits, circuito
    kind = 3 if rest.startswith(NAME) else 2 if subject and not rest else int(rest in NUMBER)
    return kind and 10 * (subject in CIRCUIT) + 2 * kind + bool(subject)


def _names(table: Table) -> list[str]:
    def tells_apart(column: str) -> bool:
        few = table.length <= MOST_ROWS_OF_ONE_NAME or _has(column, CIRCUIT)
        return table.filled(column, table.length).nunique() > (0 if few else 1)

    return best([c for c in table.columns if _name_merit(c) and tells_apart(c)], _name_merit)


def _amounts(table: Table, is_named: Callable[[str], bool]) -> list[str]:
    """Columns of numbers. The overhead length, or the total, comes before any other."""
    named = [c for c in table.columns if is_named(c) and not set(words(c)).intersection(A_PART)]
    return best(
        [column for column in named if number_share(table.filled(column)) >= ENOUGH],
        lambda column: (_has(column, OVERHEAD), _has(column, WHOLE), len(words(column)) == 1),
    )


def _unit(column: str) -> str | None:
    return next((role for role, names in UNITS.items() if set(words(column)) & set(names)), None)


def _only(table: Table, role: str, what: str, candidates: list[str]) -> Sources:
    if len(candidates) > 1:
        raise which_column(table, role, what, candidates, optional=True)
    return {role: Source(candidates[0], BY_HEADER)} if candidates else {}


def choose_columns(table: Table, options: ReadOptions) -> Sources:
    """The user's word, then the header's. A role that the user declines has no column."""
    sources = stated_sources(table, Layout(), options)
    if "circuit" not in sources:
        sources |= _only(table, "circuit", "the circuit's name", _names(table))
    if not UNITS.keys() & sources.keys():
        lengths = _amounts(table, lambda c: bool(_unit(c)) and not _has(c, HARDENED))
        role = "miles" if "miles" in map(_unit, lengths) else "km"
        lengths = [column for column in lengths if _unit(column) == role]
        sources |= _only(table, role, f"the overhead length in {role}", lengths)
    if "customers" not in sources:
        counts = _amounts(table, lambda column: _has(column, CUSTOMERS))
        sources |= _only(table, "customers", "the number of customers", counts)
    if not {"hardened_miles", "hardened_km"} & sources.keys():
        done = _amounts(table, lambda c: bool(_unit(c)) and _has(c, HARDENED))
        unit = "miles" if "miles" in map(_unit, done) else "km"
        done = [column for column in done if _unit(column) == unit]
        sources |= _only(table, f"hardened_{unit}", f"the {unit} already hardened", done)
    if "consequence" not in sources:
        named = [c for c in table.columns if _has(c, CONSEQUENCE)]
        losses = [c for c in named if number_share(table.filled(c)) >= ENOUGH]
        sources |= _only(table, "consequence", "the loss for each fire", losses)
    return sources


def with_decimal_marks(table: Table, sources: Sources, options: ReadOptions) -> Sources:
    settled = dict(sources)
    for role in sources.keys() - {"circuit"}:
        values = table.filled(sources[role].column, 2000)
        if role == "customers":  # they are whole, so either mark in 1,234 parts thousands
            mark = "comma" if values.str.fullmatch(r"\d{1,3}\.\d{3}(?<!000)").any() else "point"
        else:
            others = (table.filled(c) for c in table.columns if c != values.name)
            mark = settle_decimal(values, others, options)
        settled[role] = replace(sources[role], decimal=mark)
    return settled


def unused_length(table: Table, sources: Sources) -> str | None:
    """A column that may be the length, but has no unit that is understood."""
    if UNITS.keys() & sources.keys():
        return None
    return next((c for c in table.columns if _has(c, ("len",)) and not _has(c, ("shape",))), None)
