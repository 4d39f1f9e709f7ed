"""The units of circuits' lengths, and how stated lengths compare with the lines that are drawn."""

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import amount, count, listing, words
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import column_called

KM_IN = {"miles": KM_PER_MILE, "km": 1.0, "metres": 0.001, "feet": 0.0003048}
SPELLINGS = {
    "miles": ("mi", "mile", "miles", "mileage"),
    "km": ("km", "kms", "kilometres", "kilometers"),
    "metres": ("m", "metre", "metres", "meter", "meters", "metros"),
    "feet": ("ft", "feet", "foot", "footage"),
}
# Miles taken for km are out by a factor of 1.6. One roughly drawn circuit may be out by more.
FAR_IN_ALL, FAR_FOR_ONE, LEAST_KM = 1.4, 3.0, 0.5


def unit_named(text: str) -> str | None:
    return next((unit for unit, names in SPELLINGS.items() if set(words(text)) & set(names)), None)


def unit_of(column: str, usual: str, options: ReadOptions) -> str:
    """Return a column's unit: the one that the user gives, else its header's, else `usual`."""
    if given := options.unit.get(column_called(options.unit, column) or ""):
        if not (unit := unit_named(given)):
            raise WildfireError(
                f"The unit of {column!r} must be {listing(KM_IN, 'or')}, not {given!r}."
            )
        return unit
    return unit_named(column) or usual


def unit_that_fits(numbers: np.ndarray, drawn_km: np.ndarray) -> str | None:
    """Return the unit in which these numbers match the drawn lengths, if there is one."""
    both = (numbers > 0) & (drawn_km > 0)
    ratios = drawn_km[both] / numbers[both]
    agreeing = {unit: (np.abs(ratios / km - 1) < 0.2).sum() for unit, km in KM_IN.items()}
    return next((unit for unit, rows in agreeing.items() if rows > 0.8 * len(ratios)), None)


def far_from_drawn(names: pd.Series, stated_km: pd.Series, drawn_km: np.ndarray) -> list[str]:
    """Return a warning if the circuits' stated lengths are far from those of their lines."""
    both = (stated_km.to_numpy() > 0) & (drawn_km > 0)
    if not both.any():
        return []
    stated, drawn = stated_km.to_numpy()[both], drawn_km[both]
    out_by = np.maximum(stated / drawn, drawn / stated)
    if np.median(out_by) > FAR_IN_ALL:
        return [
            f"The stated lengths come to {amount(stated.sum())} km, but the lines as drawn to "
            f"{amount(drawn.sum())} km. The stated ones were used. If their unit is wrong, correct "
            "that with --unit."
        ]
    far = np.flatnonzero((out_by > FAR_FOR_ONE) & (np.abs(stated - drawn) > LEAST_KM))
    if not len(far):
        return []
    worst = far[np.abs(stated - drawn)[far].argmax()]
    return [
        f"For {count(len(far), 'circuit')} the stated length, which was used, is far from that of "
        f"the line as drawn: {names[both].iloc[worst]} has {amount(stated[worst])} km against "
        f"{amount(drawn[worst])} km."
    ]
