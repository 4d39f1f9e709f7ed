"""NASA's global map of land cover, in the product's classes."""

import io

import numpy as np

from wildfire_engine.base import store
from wildfire_engine.data import download
from wildfire_engine.data.layers import LAND_COVERS, RasterLayer
from wildfire_engine.geo.outlines import Bounds

FILE = "land_cover_2019.tif"
CREDIT = "Land cover: MODIS MCD12C1 v006 for 2019, NASA LP DAAC."
IGBP_CLASSES = {
    "Forest": (1, 2, 3, 4, 5),
    "Shrub": (6, 7),
    "Savanna": (8, 9),
    "Grass": (10, 11),
    "Crop": (12, 14),
    "Urban": (13,),
    "Barren": (15, 16),
}
PIXEL = 0.05
WORLD = (-180, -60, 180, 85)


def land_cover_within(content: bytes, bounds: Bounds) -> RasterLayer:
    from PIL import Image

    west, south, east, north = bounds
    window = (np.array([west + 180, 90 - north, east + 180, 90 - south]) / PIXEL).round()
    with Image.open(io.BytesIO(content)) as world:
        igbp = np.asarray(world.crop(tuple(window)))
    codes = np.full(igbp.shape, -1, np.int8)
    for code, level in enumerate(LAND_COVERS):
        codes[np.isin(igbp, IGBP_CLASSES[level], kind="table")] = code
    corner = (float(west), float(north))
    return RasterLayer("land_cover", "Land cover", LAND_COVERS, codes, corner, PIXEL)


def world_land_cover() -> RasterLayer:
    """Load the whole world's land cover, since a data set's region can change after it is saved."""
    wanted = download.sources_named(FILE)
    return store.remember(
        "land-cover", wanted, lambda: land_cover_within(download.fetch(wanted)[FILE], WORLD)
    )
