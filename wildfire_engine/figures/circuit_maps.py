"""Circuits on a map, as the small squares that they cross."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from wildfire_engine.base.store import remember
from wildfire_engine.base.text import amount
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView, PointKind, Points
from wildfire_engine.figures.style import BLUE, SKY
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.tracing import FINEST_TILE
from wildfire_engine.power_lines.sharing import Network, circuits_of
from wildfire_engine.power_lines.whereabouts import pieces_in
from wildfire_engine.study.study import Study

# More squares are slow to draw, and smaller ones cannot be seen.
MOST_SQUARES, MOST_ACROSS = 9000, 300
LEGEND_LETTERS = 30
DAYS_OFF = scales.COOL[0][1:], scales.COOL[1][1:]  # the palest would pass for "never"


class _Unnamed(Grid):
    """A grid without place names, since thousands would be sent again with every click."""

    @cached_property
    def places(self) -> pd.DataFrame:
        return pd.DataFrame({"place": [""] * len(self)})


@dataclass(frozen=True)
class Squares:
    """A fine grid of the squares that circuits cross.

    `crossing` is squares × the network's circuits, and is 1 where the circuit crosses the square.
    """

    grid: Grid
    crossing: sparse.csr_array

    def of(self, circuit: int) -> list[int]:
        return self.crossing[:, [circuit]].nonzero()[0].tolist()

    def leaders(self, values: np.ndarray) -> np.ndarray:
        """Find the circuit with the highest value in each square. NaN ranks last."""
        order = np.argsort(-values, kind="stable")
        rank = np.argsort(order)[self.crossing.indices]
        return order[np.minimum.reduceat(rank, self.crossing.indptr[:-1])]


def squares_of(study: Study, network: Network) -> Squares:
    """Find the squares that the network's circuits cross.

    They start as the publisher's pixels, or else as the finest tiles, and double in size until they
    are few enough to draw.
    """

    number = network.table["number"].to_numpy()

    def build() -> Squares:
        circuits = circuits_of(study)
        pieces = pieces_in(study.grid, circuits)
        pieces = pieces[pieces["shape"].isin(number)]
        points = pieces[["lon", "lat"]].to_numpy()
        origin = shapely.total_bounds(circuits.shapes)[:2] if circuits.pixel else np.zeros(2)
        size = circuits.pixel or FINEST_TILE
        while True:
            square, steps = pd.factorize(np.floor((points - origin) / size) @ [1, 1j])
            across = np.ptp(points, axis=0).max() / size
            if len(steps) <= MOST_SQUARES and across <= MOST_ACROSS:
                break
            size *= 2
        steps = np.column_stack([steps.real, steps.imag]).astype(int)
        corner = float(origin[0]), float(origin[1])
        grid = _Unnamed(corner, size, steps, np.ones(len(steps)), steps[:0], study.grid.outline)
        circuit = pd.Index(number).get_indexer(pieces["shape"])
        return Squares(grid, sparse.csr_array((np.ones(len(square), bool), (square, circuit))))

    return remember("squares", (study.grid, study.circuits, number), build, on_disk=False)


def how_drawn(study: Study) -> str:
    if circuits_of(study).pixel:
        return "The record has no routes, so a circuit is drawn as the pixels that it crosses."
    return "A circuit is drawn as the squares that it crosses."


def risk_scale(title: str, typical_day: float, days: int) -> scales.Scale:
    """Make a scale of expected fires that depends on how many days are shown, but not on which.

    A short period can stray further from the typical, so its scale reaches higher.
    """
    return scales.banded(title, scales.ladder(typical_day * days, 1, 7 if days < 30 else 4))


def risk_map(
    squares: Squares, names: pd.Series, values: np.ndarray, scale: scales.Scale, chosen: int
) -> MapView:
    """Map each square's riskiest circuit. The chosen one is filled, as outlines would hide it."""
    leaders, listed = squares.leaders(values), names.tolist()
    named = {c: f"{listed[c]}: {amount(values[c])}" for c in np.unique(leaders).tolist()}
    classes = scale.classes(values[leaders])
    if np.isnan(values[leaders]).any():
        scale = scale.with_grey("Length unknown")
    classes[squares.of(chosen)] = len(scale.light)
    with_chosen = replace(
        scale,
        edges=(),  # the values are classes already
        names=(*scale.names, listed[chosen][:LEGEND_LETTERS]),
        light=(*scale.light, BLUE),
        dark=(*scale.dark, SKY),
    )
    return MapView(with_chosen, classes, [named[circuit] for circuit in leaders.tolist()])


def hardening_map(squares: Squares, names: pd.Series, chosen: pd.DataFrame) -> MapView:
    in_plan = names.index.isin(chosen.index).astype(float)
    leaders = squares.leaders(in_plan)
    scale = scales.categories("Circuits", ["To harden"], [BLUE]).with_grey("Left as they are")
    return MapView(scale, 1 - in_plan[leaders], names.iloc[leaders].tolist())


def shutoff_map(squares: Squares, names: pd.Series, days_off: pd.Series) -> MapView:
    days = days_off.reindex(names.index).to_numpy(float)
    leaders = squares.leaders(days)
    details = [
        name if np.isnan(n) else f"{name}: off on {n:.0f} of the days"
        for name, n in zip(names.iloc[leaders].tolist(), days[leaders].tolist(), strict=True)
    ]
    scale = scales.banded("Days switched off", [2, 4, 7, 11], DAYS_OFF)
    return MapView(scale.with_grey("Never"), days[leaders], details)


def preview_map(lon: np.ndarray, lat: np.ndarray) -> MapView:
    dots = Points(lon, lat, np.zeros(len(lon)), [PointKind("Your lines", BLUE, 1.5)])
    return MapView(scales.categories("Points along the circuits", []), points=dots)
