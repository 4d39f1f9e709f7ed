"""The paper's mark vector: discrete marks one-hot, the others scaled to [0, 1]."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.marks.seasons import SEASONS
from wildfire_engine.marks.table import Marks

DAYS_PER_BLOCK = 128


@dataclass(frozen=True)
class Encoding:
    """The rule, learnt on training days, that turns marks into the paper's vector.

    `ranges` holds each numeric mark's least and greatest value on those days, and later values are
    clipped to them. The paper standardises first, which scaling to [0, 1] undoes.
    """

    ranges: Mapping[str, tuple[float, float]]
    static: tuple[str, ...]

    @classmethod
    def learn(cls, marks: Marks, train: Period, *, static: bool = True) -> "Encoding":
        names = [*marks.weather, *(["fosberg"] if "fosberg" in marks.numeric else [])]
        ranges = {name: value_range(marks, name, train) for name in names}
        return cls(ranges, tuple(marks.static) if static else ())

    def columns(self, marks: Marks) -> pd.DataFrame:
        """List each column's `name`, `label` and `kind`, which is static or dynamic."""
        rows = [(f"season={season}", season, "dynamic") for season in SEASONS]
        rows += [(name, marks.numeric[name].label, "dynamic") for name in self.ranges]
        rows += [
            (f"{name}={level}", f"{marks.static[name].label}: {level}", "static")
            for name in self.static
            for level in marks.static[name].levels
        ]
        return pd.DataFrame(rows, columns=["name", "label", "kind"])

    def over(self, marks: Marks, period: Period) -> np.ndarray:
        """Encode every cell-day of the period as (days × cells) × columns, day after day."""
        return np.stack(self._fields(marks, period), axis=-1).reshape(
            len(period) * len(marks.lat), -1
        )

    def at(self, marks: Marks, period: Period, day: np.ndarray, cell: np.ndarray) -> np.ndarray:
        """Encode each pair of a day, counted from the start of `period`, and a cell as one row."""
        result = np.empty((len(day), len(self.columns(marks))), np.float32)
        for block in period.split(DAYS_PER_BLOCK):
            rows = period.rows(block)
            if len(hits := np.flatnonzero((day >= rows.start) & (day < rows.stop))):
                where = day[hits] - rows.start, cell[hits]
                result[hits] = np.column_stack([f[where] for f in self._fields(marks, block)])
        return result

    def _fields(self, marks: Marks, period: Period) -> list[np.ndarray]:
        season = marks.season(period)
        fields = [season == index for index in range(len(SEASONS))]
        for name, (low, high) in self.ranges.items():
            fields.append(((marks.value(name, period) - low) / (high - low or 1)).clip(0, 1))
        for mark in (marks.static[name] for name in self.static):
            fields += [mark.dominant == index for index in range(len(mark.levels))]
        return [np.broadcast_to(field.astype(np.float32), season.shape) for field in fields]


def value_range(marks: Marks, name: str, period: Period) -> tuple[float, float]:
    blocks = (marks.value(name, block) for block in period.split(DAYS_PER_BLOCK))
    lows, highs = zip(*((block.min(), block.max()) for block in blocks), strict=True)
    return float(min(lows)), float(max(highs))
