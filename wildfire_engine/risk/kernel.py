"""The exponential kernel β·exp(-β·age), summed over past events without pairing them."""

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.study.study import Study


def recent_mass(study: Study, period: Period, beta: float) -> np.ndarray:
    first = study.train.index(period.start)
    known = study.time + study.counted.days_unknown
    return daily_excitation(known, study.cell, len(study.grid), beta, first, len(period))


def daily_excitation(
    time: np.ndarray, cell: np.ndarray, cells: int, beta: float, first_day: int, days: int
) -> np.ndarray:
    """Return the kernel's mass on each day, from events before it began, as days × source cells.

    `time` is sorted, in days. An event at exactly 00:00 first counts on the next day.
    """
    mass = np.zeros((days, cells), np.float32)
    old, seen = np.searchsorted(time, [first_day, first_day + days - 1])
    level = np.bincount(cell[:old], np.exp(-beta * (first_day - time[:old])), cells)
    next_day = np.floor(time[old:seen]) + 1
    fresh = np.exp(-beta * (next_day - time[old:seen]))
    arrivals = np.searchsorted(next_day, first_day + np.arange(days + 1) + 0.5)
    recent, decay = cell[old:seen], np.exp(-beta)
    for day in range(days):
        # Values this small would be slow subnormal floats, and count for nothing.
        mass[day] = np.where(level > 1e-25, level * (1 - decay), 0)
        level = level * decay
        new = slice(arrivals[day], arrivals[day + 1])
        np.add.at(level, recent[new], fresh[new])
    return mass
