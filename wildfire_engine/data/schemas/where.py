"""Which columns hold the position, and how it is written."""

from dataclasses import dataclass, replace

import numpy as np

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import fold, words
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    Rule,
    Sources,
    best,
    no_column,
    says,
    which_column,
)
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_USER, Source
from wildfire_engine.data.tables.crs import parse_crs
from wildfire_engine.data.tables.table import GEOMETRY_X, Table, as_text, some
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.moments import Texts
from wildfire_engine.data.values.numbers import parse_coordinates
from wildfire_engine.data.values.positions import (
    ANGLE_PARTS,
    PAIR,
    PlaceFormat,
    read_positions,
    split_pairs,
)
from wildfire_engine.geo.outlines import near_land

Pair = tuple[str, str]
PLACE_ROLES = {"lon": "Longitude or x", "lat": "Latitude or y", "position": "Both coordinates"}
ANGLE_ROLES = [f"{role}_{part}" for role in ("lon", "lat") for part in ANGLE_PARTS]
COAST_REACH = 0.5
ABOUT_A_PLACE = ("place", "degrees", "number", "fire", "start", "station", "unit")
AXES = {
    "lon": Rule(("lon", "x"), ABOUT_A_PLACE, never=("lat", "y", "wind")),
    "lat": Rule(("lat", "y"), ABOUT_A_PLACE, never=("lon", "x", "wind")),
}
BOTH = Rule(("place", "shape", "lon", "lat"), ABOUT_A_PLACE, never=())
SAME_PLACE_DEGREES = 0.02


def choose_place(table: Table, stated: Sources) -> Sources:
    """Add to `stated` the columns `lon` and `lat`, or one column of both."""
    given = {role: source.column for role, source in stated.items() if source.column}
    if "position" in given:
        return {role: source for role, source in stated.items() if role not in AXES}
    sources = dict(stated)
    if not AXES.keys() <= given.keys():
        sources |= _by_header(table, stated)
    for role in AXES.keys() & {role for role, source in sources.items() if source.column}:
        sources |= _angle_parts(table, role, sources[role].column)
    return sources


def _pairs(table: Table, stated: Sources) -> list[Pair]:
    """Pair each longitude with the latitude whose name is most like its own."""
    easts, norths = (
        list(filter(None, [stated[role].column]))
        if role in stated
        else rule.candidates(table, stated)
        for role, rule in AXES.items()
    )

    def likeness(x: str, y: str) -> tuple[bool, int, int]:
        same_kind = says(table, x, "lon") == says(table, y, "lat")
        apart = abs(table.columns.index(x) - table.columns.index(y))
        return same_kind, -len(set(words(x)) ^ set(words(y))), -apart

    return [(x, max(norths, key=lambda y: likeness(x, y))) for x in easts if norths]


@dataclass(frozen=True)
class _Candidate:
    """Two columns, with a few of their `values` and the `share` of rows that have both."""

    pair: Pair
    values: np.ndarray
    share: float
    in_degrees: bool
    is_plain: bool
    says_longitude: bool

    @classmethod
    def of(cls, table: Table, pair: Pair) -> "_Candidate":
        rows = some(table.sample[list(pair)], 400)
        values = np.array([parse_coordinates(as_text(rows[column])) for column in pair])
        filled = values[:, np.isfinite(values).all(axis=0)]
        return cls(
            pair,
            values,
            filled.size / max(values.size, 1),
            in_degrees=bool((np.abs(filled) <= 360).sum() >= 0.75 * filled.size),
            is_plain=all(r.is_plain(table, c) for r, c in zip(AXES.values(), pair, strict=True)),
            says_longitude=says(table, pair[0], "lon"),
        )

    def merit(self, table: Table) -> tuple[float, ...]:
        own_geometry = self.pair[0] == GEOMETRY_X
        convertible = self.in_degrees or (own_geometry and table.crs is not None)
        return (
            self.share >= ENOUGH,
            convertible,
            self.is_plain,
            round(self.share, 1),
            own_geometry,
            self.says_longitude,
        )

    def is_elsewhere(self, other: "_Candidate") -> bool:
        gaps = np.abs(self.values - other.values).max(axis=0)
        return self.in_degrees and bool((gaps > SAME_PLACE_DEGREES).mean() > 0.05)


def _named_pair(table: Table, candidates: list[_Candidate], *, half_given: bool) -> Pair | None:
    # An x and a y among unknown words may be anything, unless they are too large for degrees.
    usable = [
        each
        for each in candidates
        if each.share
        and (half_given or each.is_plain or each.says_longitude or not each.in_degrees)
    ]
    if not usable:
        return None
    first, *rivals = best(usable, lambda each: each.merit(table))
    doubts = [rival.pair[0] for rival in rivals if rival.is_elsewhere(first)]
    if first.in_degrees and not first.is_plain and not half_given:
        unnamed = [c for c in table.columns if not topics(c) and _could_be_degrees(table, c)]
        doubts += unnamed if len(unnamed) >= 2 else []
    if doubts:
        raise which_column(table, "lon", "the longitude", [first.pair[0], *doubts])
    return first.pair


def _by_header(table: Table, stated: Sources) -> Sources:
    candidates = [_Candidate.of(table, pair) for pair in _pairs(table, stated)]
    pair = _named_pair(table, candidates, half_given=bool(AXES.keys() & stated))
    for column in [] if pair else BOTH.candidates(table, stated):
        if _holds_pairs(table, column):
            return {"position": Source(column, BY_HEADER)}
    # Columns that are named as coordinates but unreadable do not give way to other numbers.
    pair = pair or next((each.pair for each in candidates if each.is_plain), None)
    if not pair:
        raise _no_position(table, stated)
    found = zip(AXES, pair, strict=True)
    return {role: stated.get(role) or Source(column, BY_HEADER) for role, column in found}


def _holds_pairs(table: Table, column: str) -> bool:
    return bool(table.filled(column).str.match(PAIR).mean() >= ENOUGH)


def _no_position(table: Table, stated: Sources) -> WildfireError:
    if pairs := [column for column in table.columns if _holds_pairs(table, column)]:
        return no_column(table, "position", "a position", [], pairs)
    has_lon = stated["lon"].column if "lon" in stated else AXES["lon"].candidates(table, stated)
    role, what = ("lat", "a latitude") if has_lon else ("lon", "a longitude")
    possible = [column for column in table.columns if _could_be_degrees(table, column)]
    named = [] if role in stated else AXES[role].plainly_named(table)
    return no_column(table, role, f"{what} of the position", named, possible)


def _could_be_degrees(table: Table, column: str) -> bool:
    return bool(table.filled(column).str.fullmatch(r"-?\d+[.,]\d{3,}").mean() > ENOUGH)


def _angle_parts(table: Table, role: str, column: str) -> Sources:
    """Find the columns of minutes and seconds that follow a column of whole degrees."""
    parts = {}
    following = table.columns[table.columns.index(column) + 1 :]
    for name, part in zip(following, ANGLE_PARTS, strict=False):
        if not says(table, name, f"arc {part}") or says(table, name, "temperature", "humidity"):
            break
        parts[f"{role}_{part}"] = Source(name, BY_HEADER)
    return parts if parts and not np.nansum(parse_coordinates(table.filled(column)) % 1) else {}


def _lon_comes_first(texts: Texts) -> bool:
    values = some(texts["position"], 400)
    name = fold(str(values.name))
    if "lon" in name and "lat" in name:
        return name.index("lon") < name.index("lat")
    first, second = split_pairs(values)
    land = [near_land(*pair, COAST_REACH).mean() for pair in ((first, second), (second, first))]
    if abs(land[0] - land[1]) >= 0.2:
        return bool(land[0] > land[1])
    # WKT and JSON arrays put longitude first; people put latitude first.
    return bool(values.str.match(r"(?i)point|\[").any())


def settle_place(
    table: Table, texts: Texts, sources: Sources, options: ReadOptions
) -> tuple[PlaceFormat, Sources]:
    """Return the format of the positions, and `sources` with the unit of the coordinates."""
    form = PlaceFormat(lon_first="position" not in texts or _lon_comes_first(texts))
    x, y = read_positions({role: some(values, 2000) for role, values in texts.items()}, form)
    written = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
    unit, evidence = "degrees", ""
    if written.any() and np.median(np.maximum(np.abs(x), np.abs(y))[written]) > 360:
        stated = [(options.crs, BY_USER), (table.crs, "the file's coordinate system")]
        if "lon" in texts and texts["lon"].name == GEOMETRY_X:
            stated.reverse()
        systems = [(crs, why) for crs, why in stated if crs and not parse_crs(crs).is_geographic]
        if not systems:
            raise AmbiguityError(
                f"Positions such as ({np.median(x[written]):.0f}, {np.median(y[written]):.0f}) are "
                "not degrees. Which coordinate system are they in (an EPSG code, such as "
                "EPSG:2154)?",
                "crs",
            )
        crs, evidence = systems[0]
        form, unit = replace(form, crs=crs), parse_crs(crs).name
    elif options.crs:
        parse_crs(options.crs)  # a mistyped code is an error even where it is not needed
    return form, sources | {
        role: replace(sources[role], unit=unit, unit_evidence=evidence)
        for role in PLACE_ROLES.keys() & sources.keys()
    }
