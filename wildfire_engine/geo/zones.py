"""The time zone of a position."""

import numpy as np
import pandas as pd


def time_zones(lon: np.ndarray, lat: np.ndarray) -> pd.Categorical:
    """Return the IANA name of the time zone at each point, to about 100 m."""
    import tzfpy

    spot, spots = pd.factorize(np.round(lon + 1j * lat, 3))
    names = map(tzfpy.get_tz, spots.real.tolist(), spots.imag.tolist())
    return pd.Categorical([name or "UTC" for name in names])[spot]
