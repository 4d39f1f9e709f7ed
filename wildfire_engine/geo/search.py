"""The towns and counties of a grid, by name."""

import numpy as np

from wildfire_engine.base.store import remember
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.outlines import names_at
from wildfire_engine.geo.places import towns_on

MOST_TOWNS = 3000


def place_index(grid: Grid) -> dict[str, np.ndarray]:
    """Map the name of each county to its cells, then of each town (largest first) to its cell."""

    def build() -> dict[str, np.ndarray]:
        towns = towns_on(grid.outline).head(MOST_TOWNS)
        lon, lat = towns["lon"].to_numpy(), towns["lat"].to_numpy()
        cells, county = grid.locate(lon, lat, nearest=True), names_at("counties", lon, lat, 0.1)
        own = grid.places["county"].to_numpy()
        # A county may be too small to hold any cell's centre.
        index = {
            name: np.flatnonzero(own == name) if name in own else cells[county == name]
            for name in sorted({*own, *county} - {""})
        }
        for name, around, cell in zip(towns["name"], county, cells, strict=True):
            index.setdefault(", ".join(filter(None, (name, around))), np.array([cell]))
        return index

    return remember("place-index", grid, build)
