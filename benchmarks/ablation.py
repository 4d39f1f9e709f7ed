"""What each part of the calibrated model is worth."""

import numpy as np

from benchmarks.timing import Rows
from benchmarks.years import YEARS, row, studies
from wildfire_engine import results
from wildfire_engine.evaluation.scores import bits_per_fire
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.study.study import Study

WEATHER = ("heat", "dry air", "wind", "rain", "regional weather", "regional anomalies")
PARTS = (
    *("season", "season by position", "season by land cover", "excitation", "level", "bound"),
    *("towns", "neighbours", "spill", "land", "tier", "land_cover", "utility"),
)


def _bits(study: Study, without: tuple[str, ...]) -> float:
    rate, usual = (
        Calibrated(without).fit(study).forecast(study),
        results.forecast(study, Climatology()),
    )
    return bits_per_fire(rate.rate, study.counts(study.test), usual.rate)


def rows() -> Rows:
    def bits(*without: str) -> np.ndarray:
        return np.array([_bits(study, without) for study in studies()])

    yield "Bits a fire", *map(str, YEARS), "Mean"
    yield row("The whole model", whole := bits())
    yield row("Without any weather", bits(*WEATHER) - whole)
    for part in (*WEATHER, *PARTS):
        yield row(f"Without {part.replace('_', ' ')}", bits(part) - whole)
