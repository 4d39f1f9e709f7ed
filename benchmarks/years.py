"""The six years on which features and settings are chosen, each forecast from those before it."""

from functools import cache

import numpy as np

from wildfire_engine import open_study
from wildfire_engine.study.study import Study

YEARS = range(2016, 2022)


@cache
def studies() -> list[Study]:
    return [open_study("california-2021", start=f"{y}-01-01", end=f"{y}-12-31") for y in YEARS]


def row(label: str, values: np.ndarray, style: str = "+.3f") -> tuple[str, ...]:
    """Format a table's row: the label, each year's value, and their mean."""
    return label, *(f"{value:{style}}".replace("-", "−") for value in (*values, values.mean()))
