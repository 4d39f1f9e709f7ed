"""The kinds of area that a territory is made of, and the cells that their names stand for."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.base.text import count, fold, listing
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.geo.grid import ROUNDING, Grid, covered_share
from wildfire_engine.geo.polygon_text import polygon_from
from wildfire_engine.study.study import Study

EVERYWHERE, CELLS, COUNTY, CIRCUIT, POLYGON = "everywhere", "cells", "county", "circuit", "polygon"
NO_COUNTY = "Offshore"
# A polygon's name is its title, this mark, and its corners as text.
BEFORE_CORNERS = "~"
MOST_NAMED, MOST_SUGGESTED = 3, 12


@dataclass(frozen=True)
class Selection:
    """Some areas of one kind, found in a study.

    `names` are spelt as the study has them, and `cells` says whether each cell is in any. Counties
    and polygons have a `shape` of their own, which their cells only approximate.
    """

    kind: str
    names: tuple[str, ...]
    cells: np.ndarray
    label: str
    shape: shapely.Geometry | None = None


def cell_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10):
        raise WildfireError(f"A cell is a whole number, not {text!r}.")
    return int(text)


def checked_cells(study: Study, cells: list[int]) -> list[int]:
    for cell in cells:
        if not 0 <= cell < len(study.grid):
            raise WildfireError(
                f"There is no cell {cell}: they run from 0 to {len(study.grid) - 1}."
            )
    return cells


def _matching(name: str, levels: Sequence[str], kind: str) -> list[str]:
    """Return the levels that a name may mean.

    "Lake" is both "Lake County, Oregon" and "Lake County, California".
    """
    if name in levels:
        return [name]
    first, comma, state = name.partition(",")
    spellings = [fold(text) for text in (name, f"{first} {kind}{comma}{state}", f"{kind} {name}")]
    for wanted in spellings:
        if found := [v for v in levels if fold(v) == wanted or (wanted, v) == ("fall", "Autumn")]:
            return found[:1]
    return [v for v in levels if kind == COUNTY and fold(v.partition(",")[0]) in spellings]


def level_named(name: str, levels: Sequence[str], kind: str) -> str:
    """Find the level that a user means: "butte" is Butte County and "3" is Tier 3."""
    found = _matching(name, levels, kind)
    if len(found) == 1:
        return found[0]
    if found:
        raise WildfireError(f"{name!r} could be {listing(map(repr, found), 'or')}. Say which.")
    hint = f"Choose {listing(levels, 'or')}."
    if len(levels) > MOST_SUGGESTED:
        folded = {fold(level).removesuffix(f" {kind}"): level for level in levels}
        close = difflib.get_close_matches(fold(name).removesuffix(f" {kind}"), folded, n=1)
        hint = (
            f"Did you mean {folded[close[0]]}?" if close else f"Choose {', '.join(levels[:8])}, …"
        )
    raise WildfireError(f"This study has no {kind.replace('_', ' ')} {name!r}. {hint}")


def names_by_cell(study: Study) -> dict[str, np.ndarray]:
    """Name every cell's county, and the level of each static mark that covers most of the cell."""
    static = {n: np.array(m.levels)[m.dominant] for n, m in study.marks.static.items()}
    return {COUNTY: study.grid.places["county"].replace("", NO_COUNTY).to_numpy(str)} | static


def names_on_offer(study: Study) -> dict[str, list[str]]:
    """List the names that this study has for each kind of area."""
    names = {kind: np.unique(own).tolist() for kind, own in names_by_cell(study).items()}
    names[COUNTY] = sorted({*names[COUNTY], *study.grid.county_outlines})
    if study.circuits is not None:
        names.setdefault(CIRCUIT, study.circuits.table["circuit"].tolist())
    return names


def kind_of(study: Study, name: str) -> str:
    """Find the kind of an area that was named without one, such as "Butte" or "tier 3"."""
    offered = {kind: names for kind, names in names_on_offer(study).items() if kind != CIRCUIT}
    kinds = [kind for kind, names in offered.items() if _matching(name, names, kind)]
    if len(kinds) > 1:
        ways = listing((f"{kind}={name}" for kind in kinds), "or")
        raise WildfireError(f"More than one area is called {name!r}. Write {ways}.")
    if not kinds:
        raise WildfireError(
            f"This study has no area called {name!r}. Write KIND=NAME, where the kind is "
            f"{listing([*names_on_offer(study), CELLS], 'or')}, or give a polygon file."
        )
    return kinds[0]


def cells_under(grid: Grid, shape: shapely.Geometry) -> np.ndarray:
    """Say for each cell whether the shape holds its centre, which is the rule for a county.

    A piece so small or thin that those cells hold under half of it gets every cell that it touches.
    """
    cells = np.zeros(len(grid), bool)
    for piece in shapely.get_parts(shape):
        share = covered_share(grid.squares, piece)
        centred = shapely.intersects_xy(piece, *grid.spots.T)
        cells |= centred if share[centred].sum() > share.sum() / 2 else share > ROUNDING
    return cells


def _circuits(study: Study) -> Circuits:
    if study.circuits is None:
        raise WildfireError(f"{study.label} has no circuits to choose from.")
    return study.circuits


def circuits_by_cell(study: Study) -> sparse.csr_array:
    """Return how much of each circuit lies in each cell, as cells × circuits."""
    circuits, grid = _circuits(study), study.grid
    return remember("lying", (circuits, grid), lambda: circuits.shares_in(grid), on_disk=False)


def circuit_rows(study: Study, names: Sequence[str]) -> np.ndarray:
    """Say for each of the study's circuits whether it is among those named."""
    known = _circuits(study).table["circuit"]
    levels = known.tolist()
    return known.isin([level_named(name, levels, CIRCUIT) for name in names]).to_numpy()


def _few(names: Sequence[str], plural: str) -> str:
    if len(names) <= MOST_NAMED:
        return listing(names)
    return listing([*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1} other {plural}"])


def _numbered(study: Study, names: Sequence[str]) -> Selection:
    numbers = sorted(set(checked_cells(study, [cell_number(name) for name in names])))
    place = study.grid.places["place"].iloc[numbers[0]]
    label = f"the cell {place}" if len(numbers) == 1 else count(len(numbers), "chosen cell")
    cells = np.isin(np.arange(len(study.grid)), numbers)
    return Selection(CELLS, tuple(map(str, numbers)), cells, label)


def _crossed(study: Study, names: Sequence[str]) -> Selection:
    rows = circuit_rows(study, names)
    found = tuple(_circuits(study).table["circuit"][rows])
    label = f"the cells along {_few(found, 'circuits')}"
    return Selection(CIRCUIT, found, circuits_by_cell(study) @ rows > 0, label)


def _drawn(study: Study, names: Sequence[str]) -> Selection:
    titles, _, corners = zip(*(name.rpartition(BEFORE_CORNERS) for name in names), strict=True)
    if not all(titles):
        raise WildfireError("A polygon must come from a file, such as a .geojson or a .gpkg.")
    shape = shapely.union_all([polygon_from(text) for text in corners])
    cells = cells_under(study.grid, shape)
    return Selection(POLYGON, tuple(names), cells, _few(titles, "areas"), shape)


def _named(study: Study, kind: str, names: Sequence[str]) -> Selection:
    offered, own = names_on_offer(study)[kind], names_by_cell(study)[kind]
    found = tuple(sorted({level_named(name, offered, kind) for name in names}))
    cells = np.isin(own, found)
    if kind != COUNTY:
        return Selection(kind, found, cells, f"the {listing(found)} cells")
    grid, outlines = study.grid, study.grid.county_outlines
    for small in set(found) - set(own):
        cells |= cells_under(grid, outlines[small])
    shapes = [outlines.get(name) or shapely.union_all(grid.shapes[own == name]) for name in found]
    return Selection(kind, found, cells, _few(found, "counties"), shapely.union_all(shapes))


def select(study: Study, kind: str, names: Sequence[str]) -> Selection:
    """Find the named areas of one kind, or say which name the study lacks."""
    if kind == COUNTY or kind in study.marks.static:
        return _named(study, kind, names)
    finders = {CELLS: _numbered, CIRCUIT: _crossed, POLYGON: _drawn}
    if kind not in finders:
        kinds = listing([EVERYWHERE, CELLS, *names_on_offer(study), POLYGON], "or")
        raise WildfireError(f"This study has no areas by {kind!r}. Choose {kinds}.")
    return finders[kind](study, names)
