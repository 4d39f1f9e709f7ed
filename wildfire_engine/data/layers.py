"""Maps that do not change from day to day, such as fire-threat tier and land cover."""

from dataclasses import dataclass

import numpy as np
import shapely

from wildfire_engine.geo.grid import Grid, covered_share

SAMPLES_ACROSS_CELL = 8
TIERS = ("Tier 1", "Tier 2", "Tier 3")
LAND_COVERS = ("Forest", "Shrub", "Savanna", "Grass", "Crop", "Urban", "Barren")


@dataclass(frozen=True)
class PolygonLayer:
    """A map of classes, made of polygons.

    `shapes[i]` is where `levels[i + 1]` holds. The first level holds everywhere else.
    """

    name: str
    label: str
    levels: tuple[str, ...]
    shapes: tuple[shapely.Geometry, ...]

    def shares(self, grid: Grid) -> np.ndarray:
        """Return each level's share of each cell, as cells × levels. Each row sums to 1."""
        covered = np.column_stack([covered_share(grid.squares, shape) for shape in self.shapes])
        rest = np.maximum(grid.land_share - covered.sum(axis=1), 1e-9)
        shares = np.column_stack([rest, covered])
        return shares / shares.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class RasterLayer:
    """A map of classes, made of pixels.

    `codes` index `levels`, or are -1 for water. Row 0, column 0 is the north-west `corner`.
    """

    name: str
    label: str
    levels: tuple[str, ...]
    codes: np.ndarray
    corner: tuple[float, float]
    pixel: float

    def shares(self, grid: Grid) -> np.ndarray:
        """Return each level's share of each cell, as cells × levels.

        Each row sums to 1. A cell with no land pixel has the last level.
        """
        across = (
            (np.arange(SAMPLES_ACROSS_CELL) + 0.5) / SAMPLES_ACROSS_CELL - 0.5
        ) * grid.cell_size
        column = (grid.lon[:, None, None] + across[:, None] - self.corner[0]) // self.pixel
        row = (self.corner[1] - grid.lat[:, None, None] - across) // self.pixel
        bordered = np.pad(self.codes, 1, constant_values=-1)
        codes = bordered[
            (row.astype(int) + 1).clip(0, bordered.shape[0] - 1),
            (column.astype(int) + 1).clip(0, bordered.shape[1] - 1),
        ]
        counts = np.column_stack([(codes == i).sum(axis=(1, 2)) for i in range(len(self.levels))])
        counts[counts.sum(axis=1) == 0, -1] = 1
        return counts / counts.sum(axis=1, keepdims=True)


Layer = PolygonLayer | RasterLayer
