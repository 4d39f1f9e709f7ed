"""Fire-weather indices from a day's temperature (°C), humidity (%) and wind (m/s)."""

import numpy as np

MPH_PER_MS = 2.236936


def vapour_deficit(tmax_c: np.ndarray, rh_min: np.ndarray) -> np.ndarray:
    """Compute the afternoon's vapour-pressure deficit in kPa, by the Tetens formula."""
    return 0.6108 * np.exp(17.27 * tmax_c / (tmax_c + 237.3)) * (1 - rh_min / 100)


def fosberg(tmax_c: np.ndarray, rh_min: np.ndarray, wind_ms: np.ndarray) -> np.ndarray:
    """Compute Fosberg's index, on which 100 is bone-dry fuel in a 30 mph wind.

    The fuel's moisture is Simard's equilibrium moisture content.
    """
    heat, rh = tmax_c * 1.8 + 32, rh_min
    moisture = np.select(
        [rh < 10, rh <= 50],
        [0.03229 + 0.281073 * rh - 0.000578 * rh * heat, 2.22749 + 0.160107 * rh - 0.014784 * heat],
        21.0606 + 0.005565 * rh**2 - 0.00035 * rh * heat - 0.483199 * rh,
    )
    wetness = (moisture / 30).clip(0, 1)
    damping = 1 + wetness * (-2 + wetness * (1.5 - 0.5 * wetness))
    return damping * np.sqrt(1 + (MPH_PER_MS * wind_ms) ** 2) / 0.3002
