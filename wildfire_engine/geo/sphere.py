"""Distances on the Earth, in a form that a k-d tree can search."""

import numpy as np

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = 111.2


def in_space(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Convert degrees to (x, y, z) in km from the Earth's centre.

    Up to 1,000 km, the straight line between two points is within 0.1% of the arc.
    """
    east, north = np.radians(lon, dtype=float), np.radians(lat, dtype=float)
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
