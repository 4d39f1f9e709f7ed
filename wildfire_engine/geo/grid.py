"""Square cells over a region, with the sea masked."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.limits import MAX_CELLS
from wildfire_engine.geo.outlines import Bounds, counties_of, land_within, mostly_in_united_states
from wildfire_engine.geo.places import place_names
from wildfire_engine.geo.regions import Region

DEFAULT_CELL_SIZE = 0.24
# Keeps a point that lies on a cell's edge, but for rounding, in the cell that starts there.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Grid:
    """The square cells of a region, numbered west to east and then south to north.

    Cell k is the square at `steps[k]` (east, north) cells from `origin`. `sea` holds the steps of
    masked cells, and `outline` is the region's land.
    """

    origin: tuple[float, float]
    cell_size: float
    steps: np.ndarray
    land_share: np.ndarray
    sea: np.ndarray
    outline: shapely.Geometry

    @cached_property
    def digest(self) -> str:
        return digest(field_values(self))

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def lon(self) -> np.ndarray:
        return (self.origin[0] + (self.steps[:, 0] + 0.5) * self.cell_size).round(9)

    @property
    def lat(self) -> np.ndarray:
        return (self.origin[1] + (self.steps[:, 1] + 0.5) * self.cell_size).round(9)

    @property
    def bounds(self) -> Bounds:
        return tuple(shapely.total_bounds(self.squares).tolist())

    @cached_property
    def squares(self) -> np.ndarray:
        return _squares(self.origin, self.cell_size, self.steps)

    @cached_property
    def shapes(self) -> np.ndarray:
        """Cut each square at the coast and the border. A square with no land stays whole."""
        shapes = self.squares.copy()
        for cell in np.flatnonzero((self.land_share > ROUNDING) & (self.land_share < 1 - 1e-6)):
            piece = shapely.clip_by_rect(self.outline, *shapes[cell].bounds)
            piece = shapely.make_valid(piece, method="structure", keep_collapsed=False)
            shapes[cell] = piece if piece.area else shapes[cell]
        return shapes

    @cached_property
    def spots(self) -> np.ndarray:
        """Return cells × (lon, lat): each centre, or a point on the cell's land if it is off it."""
        return spots_in(self.shapes, self.lon, self.lat)

    @cached_property
    def _counties(self) -> tuple[np.ndarray, dict[str, shapely.Geometry]]:
        return counties_of(self.outline, self.spots[:, 0], self.spots[:, 1], self.cell_size)

    @property
    def county_outlines(self) -> dict[str, shapely.Geometry]:
        """Return each county's outline by name, even if it is too small to hold a cell's centre."""
        return self._counties[1]

    @cached_property
    def places(self) -> pd.DataFrame:
        """Return each cell's `county` (its country, outside the United States) and `place` name.

        A cell whose centre lies outside the region is named for its part inside.
        """
        place = place_names(self.lon, self.lat, self.cell_size, self.spots, self.outline)
        return pd.DataFrame({"county": self._counties[0], "place": place})

    @cached_property
    def in_united_states(self) -> bool:
        return mostly_in_united_states(self.lon, self.lat, self.cell_size)

    def locate(self, lon: np.ndarray, lat: np.ndarray, *, nearest: bool = False) -> np.ndarray:
        """Return the cell of each point. One outside the grid gets -1, or the `nearest` cell."""
        steps = _steps_of(self.origin, self.cell_size, lon, lat)
        distance, cell = KDTree(self.steps).query(steps)
        return cell if nearest else np.where(distance == 0, cell, -1)

    def neighbours(self, radius: float, beyond: float = -1) -> sparse.csr_array:
        """Return a 0/1 matrix of the pairs over `beyond` and at most `radius` cells apart."""
        return _links(self.steps.tobytes(), (1, 1), radius, beyond)

    def blocks(self, side: int) -> np.ndarray:
        """Group the cells into blocks of `side` × `side`, and return each cell's block number."""
        return np.unique((self.steps // side) @ [1, 1j], return_inverse=True)[1]

    def lines(self, reach: int) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Return two 0/1 matrices of the pairs within `reach` cells: in a row, and in a column."""
        steps, apart = self.steps.tobytes(), reach + 1
        return _links(steps, (1, apart), reach, -1), _links(steps, (apart, 1), reach, -1)


@lru_cache(maxsize=16)
def _links(
    steps: bytes, stretch: tuple[int, int], radius: float, beyond: float
) -> sparse.csr_array:
    tree = KDTree(np.frombuffer(steps, int).reshape(-1, 2) * stretch)
    pairs = tree.sparse_distance_matrix(tree, radius + ROUNDING, output_type="ndarray")
    pairs = pairs[pairs["v"] > beyond + ROUNDING]
    ones = np.ones(len(pairs), dtype=np.float32)
    return sparse.csr_array((ones, (pairs["i"], pairs["j"])), shape=(tree.n, tree.n))


def spots_in(shapes: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return shapes × (lon, lat): each given position if its shape holds it, or a point inside."""
    spot = np.column_stack([lon, lat])
    outside = ~shapely.contains_xy(shapes, lon, lat) & ~shapely.is_empty(shapes)
    spot[outside] = shapely.get_coordinates(shapely.point_on_surface(shapes[outside]))
    return spot


def _squares(origin: tuple[float, float], size: float, steps: np.ndarray) -> np.ndarray:
    corners = np.column_stack([origin + steps * size, origin + (steps + 1) * size]).round(9)
    return shapely.box(*corners.T)


def _steps_of(
    origin: tuple[float, float], size: float, lon: np.ndarray, lat: np.ndarray
) -> np.ndarray:
    return np.floor((np.column_stack([lon, lat]) - origin) / size + ROUNDING).astype(int)


def _lattice(origin: tuple[float, float], size: float, bounds: Bounds) -> np.ndarray:
    first = np.floor((np.array(bounds[:2]) - origin) / size + ROUNDING).astype(int)
    stop = np.ceil((np.array(bounds[2:]) - origin) / size - ROUNDING).astype(int)
    return np.mgrid[first[0] : stop[0], first[1] : stop[1]].reshape(2, -1).T


def _distinct(steps: list[np.ndarray]) -> np.ndarray:
    return np.unique(np.concatenate([np.empty((0, 2), int), *steps])[:, ::-1], axis=0)[:, ::-1]


def covered_share(squares: np.ndarray, shape: shapely.Geometry) -> np.ndarray:
    """Return the share of each square that the shape covers."""
    parts = shapely.get_parts(shape)
    parts = parts[shapely.area(parts) > 0]
    tree = shapely.STRtree(squares)
    share = np.zeros(len(squares))
    share[tree.query(parts, predicate="contains")[1]] = 1
    for part, square in tree.query(parts, predicate="intersects").T:
        if share[square] < 1:
            piece = shapely.clip_by_rect(parts[part], *squares[square].bounds)
            share[square] += piece.area / squares[square].area
    return share.clip(0, 1)


def check_cell_size(cell_size: float) -> None:
    if not 0.01 <= cell_size <= 10:
        raise WildfireError(f"The cell size must be 0.01 to 10 degrees, not {cell_size:g}.")


def build_grid(region: Region, cell_size: float, lon: np.ndarray, lat: np.ndarray) -> Grid:
    """Build a grid of the cells that touch the region's land or hold one of the given points."""
    check_cell_size(cell_size)
    land = region.land()
    if land.area / cell_size**2 > MAX_CELLS:
        raise WildfireError(
            f"At {cell_size:g}°, {region.label} has about {land.area / cell_size**2:,.0f} cells; "
            f"the limit is {MAX_CELLS:,}. Choose a smaller region or a larger cell size."
        )
    origin = region.shape.bounds[:2] if region.is_box else (0.0, 0.0)
    held = _distinct([_steps_of(origin, cell_size, lon, lat)])
    parts = [part for part in shapely.get_parts(land) if part.area > 0]
    steps = _distinct([held, *(_lattice(origin, cell_size, part.bounds) for part in parts)])
    share = covered_share(_squares(origin, cell_size, steps), land)
    kept = (share > ROUNDING) | np.isin(steps @ [1, 1j], held @ [1, 1j])
    if not kept.any():
        raise WildfireError(f"There is no land in {region.label}.")
    sea = _sea(region, cell_size, steps[kept])
    return Grid(origin, cell_size, steps[kept], share[kept], sea, land)


def _sea(region: Region, size: float, kept: np.ndarray) -> np.ndarray:
    """Find the masked cells to draw: those in the region's box, near a kept cell, with no land."""
    origin = region.shape.bounds[:2] if region.is_box else (0.0, 0.0)
    around = np.mgrid[-6:7, -6:7].reshape(2, -1).T
    steps = np.unique((kept @ [1, 1j])[:, None] + around @ [1, 1j])
    steps = np.setdiff1d(steps, kept @ [1, 1j])
    steps = np.column_stack([steps.real, steps.imag]).astype(int)
    squares = _squares(origin, size, steps)
    in_box = shapely.area(shapely.clip_by_rect(squares, *region.shape.bounds)) > ROUNDING
    if not in_box.any():
        return steps[in_box]
    land = land_within(tuple(shapely.total_bounds(squares[in_box]).tolist()))
    shapely.prepare(land)
    return steps[in_box & ~shapely.intersects(land, squares)]
