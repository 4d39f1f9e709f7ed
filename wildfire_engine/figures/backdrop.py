"""What a map shows besides its values: the outlines, the towns and the territory."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import distance

from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.data.live import credit
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.outlines import Bounds, shapes_meeting, shapes_within
from wildfire_engine.geo.places import towns_on, towns_within
from wildfire_engine.geo.regions import bulk_bounds
from wildfire_engine.geo.sphere import in_space

MOST_TOWNS, MOST_TOWNS_RANKED, FARTHEST_ISOLATION_KM = 500, 1500, 600
FEW_TOWNS, NEIGHBOURING_TOWNS = 8, 30
COUNTIES_UNDER_DEGREES = 16
# A territory is shown with this share of its span around it, and never closer than so many degrees.
TERRITORY_MARGIN, NARROWEST_DEGREES = 0.07, 0.5


def span_of(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1], NARROWEST_DEGREES)


def around(bounds: Bounds, share: float) -> Bounds:
    """Add a margin to a box, as a share of its span. The sides get more, as frames are wide."""
    wider = np.add(bounds, share * span_of(bounds) * np.array([-1.3, -0.6, 1.3, 0.6]))
    return tuple(wider.clip([-180, -85, -180, -85], [180, 85, 180, 85]).tolist())


def by_prominence(towns: pd.DataFrame) -> pd.DataFrame:
    """Rank towns by their size and by their distance from any town over twice as large.

    So a remote town outranks a suburb of the same size.
    """
    towns = towns.head(MOST_TOWNS_RANKED)
    points = in_space(towns["lon"].to_numpy(), towns["lat"].to_numpy())
    people = towns["population"].to_numpy(float)
    apart = np.where(people > 2 * people[:, None], distance.cdist(points, points), np.inf)
    isolation = apart.min(axis=1, initial=FARTHEST_ISOLATION_KM)
    return towns.iloc[np.argsort(-(people**0.8) * isolation, kind="stable")].head(MOST_TOWNS)


def _geojson(shapes: np.ndarray, tolerance: float) -> Any:
    shapes = shapely.get_parts(shapely.simplify(shapes, tolerance))
    shapes = shapes[shapely.area(shapes) > 4 * tolerance**2]
    rounded = shapely.transform(shapely.MultiPolygon(list(shapes)), lambda points: points.round(3))
    return json.loads(shapely.to_geojson(rounded)) if len(shapes) else None


def _for_leaflet(ring: shapely.Geometry) -> list[list[float]]:
    return shapely.get_coordinates(ring)[:-1, ::-1].round(4).tolist()


def _rings(shape: shapely.Geometry | None, tolerance: float) -> list[list[list[float]]]:
    rings = shapely.get_rings(shapely.get_parts(shapely.simplify(shape, tolerance)))
    return list(map(_for_leaflet, rings))


def _cut_cells(grid: Grid) -> dict[int, Any]:
    """Return the rings of each cell that the coast or the border cuts."""
    cut = np.flatnonzero(~shapely.equals_exact(grid.shapes, grid.squares)).tolist()
    shapes = shapely.simplify(grid.shapes[cut], grid.cell_size / 60)
    return {
        cell: [[_for_leaflet(part.exterior)] for part in shapely.get_parts(shape)]
        for cell, shape in zip(cut, shapes, strict=True)
    }


@dataclass(frozen=True)
class Backdrop:
    """The area that a map covers, with its outlines and towns.

    `area` is a grid, or a box for a map of points alone. With a `territory`, the map zooms to that
    shape and outlines it. Everything is faded outside `lit`, the shape of the territory's cells.
    """

    area: Grid | Bounds
    simulated: bool = False
    units: Units = METRIC
    territory: shapely.Geometry | None = None
    lit: shapely.Geometry | None = None
    places: tuple[str, ...] = ()  # the cells' names, if not the grid's own
    open_meteo: bool = False  # whether that provider's credit is owed

    @property
    def grid(self) -> Grid | None:
        return self.area if isinstance(self.area, Grid) else None

    @cached_property
    def whole(self) -> Bounds:
        """Return the bounding box of the whole area."""
        if not isinstance(self.area, Grid):
            return self.area
        bounds = self.area.bounds
        crosses_date_line = bounds[2] - bounds[0] > 180
        return bulk_bounds(self.area.lon, self.area.lat) if crosses_date_line else bounds

    @cached_property
    def bounds(self) -> Bounds:
        """Return the box that the map opens on."""
        if self.territory is None:
            return self.whole
        own = tuple(shapely.total_bounds([self.territory, self.lit]).tolist())
        if own[2] - own[0] > 180:
            return self.whole
        size = np.subtract(own[2:], own[:2])
        margin = TERRITORY_MARGIN * span_of(own) + (NARROWEST_DEGREES - size).clip(0) / 2
        return tuple(np.add(own, np.r_[-margin, margin]).tolist())

    def towns(self, within: Bounds | None = None) -> pd.DataFrame:
        """List the territory's or region's `own` towns, most prominent first, then a few others."""
        land = self.territory or (self.grid.outline if self.grid else shapely.box(*self.whole))
        own = towns_on(land)
        if within:
            own = own[own.index.isin(towns_within(within).index)]
        ranked = by_prominence(own).assign(own=True)
        if self.territory is None and len(own) >= FEW_TOWNS:
            return ranked
        others = towns_within(within or around(self.bounds, 0.5)).drop(own.index, errors="ignore")
        others = by_prominence(others).head(NEIGHBOURING_TOWNS)
        return pd.concat([ranked, others.assign(own=self.territory is None)])

    def faded(self, land: np.ndarray) -> np.ndarray:
        """Return the parts of the land that lie outside the territory's cells."""
        parts = shapely.get_parts(shapely.difference(shapely.make_valid(land), self.lit))
        return parts[shapely.area(parts) > 0]

    def for_browser(self) -> dict[str, Any]:
        """Return the outlines, towns and cells in the form that map.js reads."""
        grid, span = self.grid, span_of(self.bounds)
        detail = max(span, span_of(self.whole) / 5)  # a reader may zoom out to the whole area
        local = span_of(self.whole) < COUNTIES_UNDER_DEGREES
        counties = shapes_meeting("counties", self.whole if local else around(self.bounds, 0.5))
        land = shapes_within("land", around(self.whole, 1.2))
        places = self.places or (grid.places["place"] if grid else ())
        return {
            "bounds": self.bounds,
            "land": _geojson(land, detail / 1200),
            "counties": _geojson(counties, detail / 700) if span < COUNTIES_UNDER_DEGREES else None,
            "territory": _rings(self.territory, span / 2000),
            "veil": _geojson(self.faded(land), detail / 1200) if self.lit else None,
            "towns": self.towns()[["lon", "lat", "name", "own"]].to_numpy().tolist(),
            "simulated": self.simulated,
            "origin": grid.origin if grid else (0, 0),
            "size": grid.cell_size if grid else 1,
            "cells": grid.steps.tolist() if grid else [],
            "cut": _cut_cells(grid) if grid else {},
            "sea": grid.sea.tolist() if grid else [],
            "places": list(map(self.units.places, places)),
            "credit": credit.as_html(f"Weather: {credit.SITE}") if self.open_meteo else "",
        }
