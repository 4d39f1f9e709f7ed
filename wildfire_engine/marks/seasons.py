"""The time of year, and each cell's usual weather for it."""

import numpy as np

from wildfire_engine.base.period import Period

YEAR_DAYS = 365.25
SEASONS = ("Winter", "Spring", "Summer", "Autumn")
# Keeps the harmonics of a record under a year long from swinging in the months it lacks.
HARMONIC_RIDGE = 2.0


def day_of_year(period: Period) -> np.ndarray:
    """Days × 1, counted from 1."""
    return period.dates.day_of_year.to_numpy(np.float32)[:, None]


def season_of(day: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Indices into SEASONS: winter is December to February, or June to August in the south."""
    northern = np.searchsorted([60, 152, 244, 335], day, side="right")
    return (northern + 2 * (lat < 0)) % 4


def middle_of(season: str, lat: np.ndarray) -> np.ndarray:
    """The day of the year at the heart of a season."""
    return np.array([15, 105, 196, 288])[(SEASONS.index(season) + 2 * (lat < 0)) % 4]


def harmonics(day: np.ndarray, waves: int = 2) -> list[np.ndarray]:
    """The cosine and sine of one, two, ... cycles a year."""
    angle = np.float32(2 * np.pi / YEAR_DAYS) * day
    return [wave(n * angle) for n in range(1, waves + 1) for wave in (np.cos, np.sin)]


def learn_normals(values: np.ndarray, day: np.ndarray) -> np.ndarray:
    """5 × cells: each cell's mean and two annual harmonics, by least squares on its known days."""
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
