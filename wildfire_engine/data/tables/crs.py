"""Coordinate systems. Most files are in plain degrees, so pyproj loads only when one is named."""

import contextlib
import re
from typing import TYPE_CHECKING

import numpy as np

from wildfire_engine.base.errors import WildfireError

if TYPE_CHECKING:
    import pyproj


def parse_crs(text: str) -> "pyproj.CRS":
    """Parse an authority code or WKT. PROJ strings are refused, since they can name files."""
    import pyproj

    text = text.strip()
    with contextlib.suppress(pyproj.exceptions.CRSError):
        if text.endswith("CRS84"):
            return pyproj.CRS.from_epsg(4326)
        if code := re.fullmatch(r"(?i)(?:urn:ogc:def:crs:)?(?:(epsg|esri)[:.\d]*:)?(\d+)", text):
            return pyproj.CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        if not re.search(r"(?i)parameterfile|proj4|grids", text):
            return pyproj.CRS.from_wkt(text)
    raise WildfireError(f"{text[:60]!r} is not a known coordinate system. Give one like EPSG:2154.")


def in_degrees(crs: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Convert positions in the system `crs` to longitude and latitude."""
    import pyproj

    return pyproj.Transformer.from_crs(parse_crs(crs), 4326, always_xy=True).transform(x, y)
