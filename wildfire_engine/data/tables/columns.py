"""Which columns hold the time and the position, judged by their names and their values."""

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.text import words
from wildfire_engine.data.tables import vocabulary as v
from wildfire_engine.data.tables.dates import date_share, parse_clocks, parse_stamps
from wildfire_engine.data.tables.numbers import parse_coordinates
from wildfire_engine.data.tables.table import GEOMETRY_X, GEOMETRY_Y, Table
from wildfire_engine.geo.outlines import near_land

ENOUGH = 0.5
COAST_REACH = 0.5
PAIR = r"(?i)^(?:point\s*z?\s*)?[(\[]?\s*(-?\d+\.\d+)°?\s*[,; ]\s*(-?\d+\.\d+)°?[\s\d.]*[)\]]?$"


def filled_share(table: Table, column: str) -> float:
    return float((table.cells[column] != "").mean())


def is_late(table: Table, column: str) -> bool:
    """Whether the name speaks of containment, an update or an outage."""
    name = table.words(column)
    late_words = v.LATE_WORDS if "mise" in name else v.LATE_WORDS - {"jour"}
    return v.has_stem(name, v.LATE_STEMS) or bool(name & late_words)


def _earliness(table: Table, column: str) -> int:
    name = table.words(column)
    if is_late(table, column):
        return -1
    return (
        2
        if v.has_stem(name, v.START_STEMS | v.DISCOVERY_STEMS)
        else 1 - v.has_stem(name, v.REPORT_STEMS)
    )


def find_time(table: Table) -> str | None:
    """Of the columns of dates, the one most like a start; among equals, the earliest."""
    ranks = {}
    for column, sample in table.samples.items():
        name = table.words(column)
        named = v.has_stem(name, v.DATE_STEMS | v.START_STEMS | v.DISCOVERY_STEMS)
        epoch = sample.str.fullmatch(r"1\d{12}(\.0)?").all() and "id" not in name
        share = date_share(
            sample.iloc[:: max(1, len(sample) // 60)], (named and "id" not in name) or epoch
        )
        if share < ENOUGH:
            continue
        stamps = parse_stamps(sample, "dmy")
        years = stamps.day[~np.isnat(stamps.day)].astype("datetime64[Y]").astype(int) + 1970
        if len(years) and np.median(years) < 1905:  # a time of day on Excel's day zero
            continue
        ranks[column] = (
            _earliness(table, column) >= 0,
            filled_share(table, column) * share >= ENOUGH,
            _earliness(table, column),
            round(filled_share(table, column) * share, 1),
            bool(np.isfinite(stamps.seconds).any()),
        )
    best = [column for column in ranks if ranks[column] == max(ranks.values())]
    return _earliest(table, best) if len(best) > 1 else next(iter(best), None)


def _earliest(table: Table, columns: list[str]) -> str:
    rows = table.cells[columns].head(500)
    stamps = [parse_stamps(rows[column], "dmy") for column in columns]
    moments = pd.DataFrame(
        {
            column: s.day + np.nan_to_num(s.seconds).astype("timedelta64[s]")
            for column, s in zip(columns, stamps, strict=True)
        }
    )
    return str(moments.eq(moments.min(axis=1), axis=0).sum().idxmax())


def find_stand_in(table: Table, column: str) -> str | None:
    """Another date of discovery or report, for the rows on which `column` is blank."""
    blank, filled = table.cells[column] == "", table.cells[table.cells[column] != ""].head(300)
    if not blank.any() or filled.empty:
        return None
    stems, gains = v.START_STEMS | v.DISCOVERY_STEMS | v.REPORT_STEMS, {}
    for other in table.samples:
        if v.has_stem(table.words(other), stems) and not is_late(table, other):
            ours, theirs = (parse_stamps(filled[name], "dmy").day for name in (column, other))
            if (ours == theirs).sum() > ENOUGH * max((~np.isnat(ours)).sum(), 1):
                gains[other] = (table.cells[other][blank] != "").sum()
    return max((other for other in gains if gains[other]), key=gains.__getitem__, default=None)


def find_date_parts(table: Table) -> dict[str, str]:
    """Columns of the year with the month and day, or with the day of the year."""
    parts = {}
    for role, names in (("year", v.YEAR), ("month", v.MONTH), ("day", v.DAY)):
        found = [c for c in table.samples if set(words(c)) & names and not is_late(table, c)]
        if found:
            parts[role] = min(found, key=lambda column: len(words(column)))
    if len(parts) == 3:
        return parts
    ordinal = [c for c in table.samples if table.words(c) & v.DAY_OF_YEAR and not is_late(table, c)]
    return {"year": parts["year"], "day": ordinal[0]} if "year" in parts and ordinal else {}


def find_clock(table: Table, date_column: str) -> str | None:
    """The time-of-day column that goes with a column of dates."""
    names = list(table.cells.columns)
    own = parse_stamps(table.samples.get(date_column, table.cells[date_column]), "dmy").seconds
    timed = np.isfinite(own).mean() > ENOUGH
    ranks = {}
    for column, sample in table.samples.items():
        if column == date_column or is_late(table, column) != is_late(table, date_column):
            continue
        name = set(words(column))
        beside = names.index(column) == names.index(date_column) + 1
        named = bool(name & v.CLOCK_WORDS) and not name & {
            "zone",
            "response",
            "elapsed",
            "duration",
        }
        with_colon = sample.str.contains(r"\d[:h]\d\d").mean() > ENOUGH
        shared = len((table.words(column) & table.words(date_column)) - v.DATE_STEMS)
        if timed and not (beside and with_colon and name <= v.CLOCK_WORDS):
            continue
        if not timed and date_share(sample.head(60), False) > ENOUGH and not (named and beside):
            continue
        if (named or with_colon) and np.isfinite(parse_clocks(sample)[0]).mean() > ENOUGH:
            ranks[column] = (shared, named, beside, _earliness(table, column))
    return max(ranks, key=ranks.__getitem__, default=None)


def _named_pairs(table: Table, xs: frozenset[str], ys: frozenset[str]) -> list[tuple[str, str]]:
    def named(names: frozenset[str], other: frozenset[str]) -> list[str]:
        found = [(c, {w.rstrip("0123456789") for w in words(c)}) for c in table.samples]
        return [column for column, name in found if name & names and not name & other]

    norths = named(ys, xs)
    return [
        (x, max(norths, key=lambda y: len(table.words(x) & table.words(y))))
        for x in named(xs, ys)
        if norths
    ]


def _degree_share(table: Table, x: str, y: str) -> tuple[float, float]:
    """The share of rows with two numbers, and of those the share that could be degrees."""
    rows = table.cells[[x, y]].iloc[:: max(1, len(table.cells) // 400)]
    values = np.abs([parse_coordinates(rows[x]), parse_coordinates(rows[y])])
    both = np.isfinite(values).all(axis=0)
    return float(both.mean()), float(
        (values[:, both].max(axis=0) <= 360).mean()
    ) if both.any() else 0


def find_position(table: Table) -> dict[str, str]:
    """`lon` and `lat` columns, or one `position` column; degrees before projected metres."""
    pairs = _named_pairs(table, v.LONGITUDE, v.LATITUDE) + _named_pairs(
        table, v.EASTING, v.NORTHING
    )
    ranks = {}
    for x, y in pairs:
        filled, degrees = _degree_share(table, x, y)
        own_geometry = (x, y) == (GEOMETRY_X, GEOMETRY_Y)
        if filled:
            ranks[x, y] = (
                filled >= ENOUGH,
                degrees >= ENOUGH or (own_geometry and table.crs is not None),
                not v.has_stem(table.words(x), v.PROVISIONAL_STEMS),
                round(filled, 1),
                own_geometry,
            )
    if ranks:
        return dict(zip(("lon", "lat"), max(ranks, key=ranks.__getitem__), strict=True))
    for column, sample in table.samples.items():
        if sample.str.match(PAIR).mean() >= ENOUGH:
            return {"position": column}
    # Columns that are named as coordinates but unreadable must not give way to other numbers.
    return dict(zip(("lon", "lat"), pairs[0], strict=True)) if pairs else _position_by_values(table)


def _position_by_values(table: Table) -> dict[str, str]:
    """Two columns of fine decimals that put the rows on land in one way only."""
    fine = [
        c for c, s in table.samples.items() if s.str.fullmatch(r"-?\d{1,3}[.,]\d{2,}").mean() > 0.7
    ]
    rows = table.cells.iloc[:: max(1, len(table.cells) // 200)]
    values = {column: parse_coordinates(rows[column]) for column in fine[:8]}
    places = {
        c: table.samples[c].str.replace(r"^.*[.,]", "", regex=True).str.len().median()
        for c in values
    }
    fits = [
        (x, y)
        for x in values
        for y in values
        if x != y
        and abs(fine.index(x) - fine.index(y)) == 1
        and near_land(values[x], values[y], COAST_REACH).mean() >= 0.85
    ]
    finest = max((min(places[x], places[y]) for x, y in fits), default=0)
    fits = [(x, y) for x, y in fits if min(places[x], places[y]) == finest]
    if len(fits) > 1:
        choices = {x: x for x, _ in fits}
        raise AmbiguityError(f"{table.name}: which column is the longitude?", "column:lon", choices)
    return dict(zip(("lon", "lat"), fits[0], strict=True)) if fits else {}


def partner_of(table: Table, column: str) -> str | None:
    """The column of coordinates beside one that the user named."""
    names = list(table.cells.columns)
    at = names.index(column)
    beside = [c for c in names[max(at - 1, 0) : at + 2] if c != column and c in table.samples]
    fine = {c: table.samples[c].str.fullmatch(r"-?\d+[.,]\d{3,}").mean() for c in beside}
    return max((c for c in fine if fine[c] > ENOUGH), key=fine.__getitem__, default=None)
