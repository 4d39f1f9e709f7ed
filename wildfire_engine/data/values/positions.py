"""Where each row is, in degrees."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.data.tables.crs import in_degrees
from wildfire_engine.data.values.moments import Texts
from wildfire_engine.data.values.numbers import parse_coordinates

PAIR = r"(?i)^(?:point\s*z?\s*)?[(\[]?\s*(-?\d+\.\d+)°?\s*[,; ]\s*(-?\d+\.\d+)°?[\s\d.]*[)\]]?$"
# The roles of columns that carry on an angle, such as `lon_minutes`, and their parts of a degree.
ANGLE_PARTS = {"minutes": 60, "seconds": 3600}


@dataclass(frozen=True)
class PlaceFormat:
    """How a table writes its positions.

    `crs` is the system of projected positions. `lon_first` gives the order where one column holds
    both coordinates.
    """

    crs: str | None = None
    lon_first: bool = True


def split_pairs(values: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    parts = values.str.extract(PAIR).fillna("")
    return parse_coordinates(parts[0]), parse_coordinates(parts[1])


def _angles(texts: Texts, role: str) -> np.ndarray:
    degrees = parse_coordinates(texts[role])
    for part, in_a_degree in ANGLE_PARTS.items():
        if f"{role}_{part}" in texts:
            more = np.nan_to_num(parse_coordinates(texts[f"{role}_{part}"])) / in_a_degree
            degrees = degrees + np.copysign(more, degrees)
    return degrees


def read_positions(texts: Texts, form: PlaceFormat) -> tuple[np.ndarray, np.ndarray]:
    """Parse longitude and latitude without checking them. Projected positions are converted."""
    if "position" in texts:
        first, second = split_pairs(texts["position"])
        x, y = (first, second) if form.lon_first else (second, first)
    else:
        x, y = _angles(texts, "lon"), _angles(texts, "lat")
    if form.crs:
        written = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
        x, y = np.where(written, np.round(in_degrees(form.crs, x, y), 7), [x, y])
    return x, y
