"""What each part of the calibrated model is worth, on the validation years alone."""

import numpy as np

from benchmarks.timing import Rows
from wildfire_engine import cache, open_study
from wildfire_engine.risk.calibrated.model import Calibrated

YEARS = (2016, 2017, 2018)
WEATHER = ("heat", "dry air", "wind", "rain", "regional weather")
PARTS = (
    *("season", "season by position", "season by land cover", "excitation"),
    *("towns", "neighbours", "land", "tier", "land_cover", "utility"),
)


def rows() -> Rows:
    studies = [open_study(start=f"{year}-01-01", end=f"{year}-12-31") for year in YEARS]

    def bits(*without: str) -> np.ndarray:
        return np.array(
            [cache.skill(s, Calibrated(without)).scores["bits_per_fire"] for s in studies]
        )

    def row(label: str, values: np.ndarray) -> tuple[str, ...]:
        return label, *(f"{value:+.3f}" for value in (*values, values.mean()))

    yield "Bits a fire", *map(str, YEARS), "Mean"
    yield row("The whole model", whole := bits())
    yield row("Without any weather", bits(*WEATHER) - whole)
    for part in (*WEATHER, *PARTS):
        yield row(f"Without {part.replace('_', ' ')}", bits(part) - whole)
