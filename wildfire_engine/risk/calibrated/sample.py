"""The cell-days that the likelihood sums over, with their terms and recent fires."""

from dataclasses import dataclass

import numpy as np

from wildfire_engine.base import progress
from wildfire_engine.risk.calibrated.conditions import Conditions
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS, RINGS, Rings
from wildfire_engine.risk.calibrated.terms import Term
from wildfire_engine.risk.model import blocks
from wildfire_engine.study.study import Study

# Beyond this many cell-days, the likelihood's integral is taken over an even sample of them.
MOST_CELL_DAYS = 4_000_000
KERNELS = len(DELAYS_DAYS) * len(RINGS)


@dataclass(frozen=True)
class Rows:
    """Some cell-days, in order of `day`, each of which stands for `weight` cell-days.

    `terms` is terms × rows and `recent` is kernels × rows.
    """

    day: np.ndarray
    cell: np.ndarray
    terms: np.ndarray
    recent: np.ndarray
    weight: float = 1.0


def gather(study: Study, terms: list[Term], rings: Rings) -> tuple[Rows, Rows]:
    """Make a row for each training fire, and a row for each training cell-day, quiet or not."""
    period, cells = study.learning, len(study.grid)
    stride = -(-len(period) * cells // MOST_CELL_DAYS)
    position = np.arange(0, len(period) * cells - stride + 1, stride, dtype=np.int32)
    if stride > 1:
        position += np.random.default_rng(study.seed).integers(
            stride, size=len(position), dtype=np.int32
        )
    fires = _empty(*study.fires(period), len(terms), 1)
    everywhere = _empty(*np.divmod(position, cells), len(terms), stride)
    for block in blocks(study, period):
        days = period.rows(block)
        progress.report("Reading the training days", days.start / len(period))
        conditions = Conditions(study.marks, study.grid, block)
        fields = [np.broadcast_to(t.compute(conditions), (len(block), cells)) for t in terms]
        recent = rings.recent_fires(study, block).reshape(KERNELS, -1)
        for rows in (fires, everywhere):
            span = slice(*np.searchsorted(rows.day, [days.start, days.stop]))
            whole = rows is everywhere and stride == 1
            flat = slice(None) if whole else (rows.day[span] - days.start) * cells + rows.cell[span]
            rows.recent[:, span] = recent[:, flat]
            for index, field in enumerate(fields):
                rows.terms[index, span] = field.reshape(-1)[flat]
    return fires, everywhere


def _empty(day: np.ndarray, cell: np.ndarray, terms: int, weight: float) -> Rows:
    recent = np.empty((KERNELS, len(day)), np.float32)
    return Rows(day, cell, np.empty((terms, len(day)), np.float32), recent, weight)
