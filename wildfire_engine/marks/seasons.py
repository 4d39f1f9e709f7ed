"""The time of year, and each cell's usual weather for it."""

import numpy as np

from wildfire_engine.base.period import YEAR_DAYS, Period

SEASONS = ("Winter", "Spring", "Summer", "Autumn")
# Keeps the harmonics of a record under a year long from swinging in the months it lacks.
HARMONIC_RIDGE = 2.0


def day_of_year(period: Period) -> np.ndarray:
    """Return each day's number in its year, counted from 1, as days × 1."""
    return period.dates.day_of_year.to_numpy(np.float32)[:, None]


def season_of(day: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return each day's index into SEASONS.

    Winter is December to February in the north, and June to August in the south.
    """
    northern = np.searchsorted([60, 152, 244, 335], day, side="right")
    return (northern + 2 * (lat < 0)) % 4


def middle_of(season: str, lat: np.ndarray) -> np.ndarray:
    """Return the day of the year in the middle of a season, at each latitude."""
    return np.array([15, 105, 196, 288])[(SEASONS.index(season) + 2 * (lat < 0)) % 4]


def harmonics(day: np.ndarray, waves: int = 2) -> list[np.ndarray]:
    """Return the cosine and sine of each frequency from one to `waves` cycles a year."""
    angle = np.float32(2 * np.pi / YEAR_DAYS) * day
    return [wave(n * angle) for n in range(1, waves + 1) for wave in (np.cos, np.sin)]


def learn_normals(values: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Fit each cell's mean and two annual harmonics to its known days, and return 5 × cells."""
    basis = np.column_stack([np.ones_like(day), *harmonics(day)]).astype(np.float32)
    known = np.isfinite(values)
    products = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
    gram = (known.T.astype(np.float32) @ products).reshape(-1, 5, 5).astype(float)
    moments = (np.where(known, values, np.float32(0)).T @ basis).astype(float)
    unseen = ~known.any(axis=0)
    gram[unseen], moments[unseen] = gram[~unseen].mean(axis=0), moments[~unseen].mean(axis=0)
    ridge = np.diag([0, *[HARMONIC_RIDGE] * 4])
    return np.linalg.solve(gram + ridge, moments[:, :, None])[:, :, 0].T.astype(np.float32)


def normal_on(normals: np.ndarray, day: np.ndarray) -> np.ndarray:
    return normals[0] + sum(w * wave for w, wave in zip(normals[1:], harmonics(day), strict=True))
