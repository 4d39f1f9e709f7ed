"""What the days after training tell the model, one day at a time. Nothing is refitted."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire_engine.base.period import Period
from wildfire_engine.risk.level import Level, Reporting
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class History:
    """What the days after training did to the rate, as days × cells.

    `level` multiplies it. `carried` is the excitation from fires that are expected but not
    reported.
    """

    period: Period
    level: np.ndarray
    carried: np.ndarray

    def during(self, period: Period) -> tuple[np.ndarray, np.ndarray]:
        """Return the level and the carried excitation of a period. Training days get 1 and 0."""
        shape = len(period), self.level.shape[1]
        level, carried = np.ones(shape, np.float32), np.zeros(shape, np.float32)
        if period.end >= self.period.start:
            later = Period(max(period.start, self.period.start), period.end)
            rows = self.period.rows(later)
            level[-len(later) :], carried[-len(later) :] = self.level[rows], self.carried[rows]
        return level, carried


class Echo:
    """The excitation from the fires expected since the last reported one, at any hour."""

    def __init__(self, kernels: Sequence[tuple[sparse.csr_array, float]]) -> None:
        self.onto = sparse.hstack([alpha.T for alpha, _ in kernels], format="csr")
        beta = np.array([[beta] for _, beta in kernels])
        self.decay, self.next_days_mass = np.exp(-beta), np.expm1(-beta) ** 2 / beta
        self.mass = np.zeros((len(kernels), self.onto.shape[0]))

    def today(self) -> np.ndarray:
        return self.onto @ self.mass.ravel()

    def learn(self, fires: np.ndarray, expected: np.ndarray) -> None:
        self.mass = (self.decay * self.mass + self.next_days_mass * expected) * (not fires.any())


def follow(
    study: Study,
    days: Iterable[tuple[np.ndarray, np.ndarray, np.ndarray]],
    levels: Sequence[Level],
    echo: Echo | None = None,
) -> History:
    """Walk through the days after training, adapting the levels to the fires of each.

    `days` gives each day's ground rate, mark factor and fires, by cell. Each level corrects the
    rate that those before it give. In a record of large fires it learns of each day only once the
    sizes are known.
    """
    period, reporting = study.after_training, Reporting(study)
    shape = len(period), len(study.grid)
    history = History(period, np.ones(shape, np.float32), np.zeros(shape, np.float32))
    waiting: list[deque[tuple[np.ndarray, np.ndarray]]] = [deque() for _ in levels]
    for day, (ground, factor, fires) in enumerate(days):
        if echo and not reporting:
            history.carried[day] = echo.today()
        rate = (ground + history.carried[day]) * factor
        for level, unknown in zip(levels, waiting, strict=True):
            ratio = level.today(reporting=bool(reporting))
            unknown.append((fires, rate))
            if len(unknown) > study.counted.days_unknown:
                level.learn(*unknown.popleft())
            history.level[day] *= ratio
            rate = rate * ratio
        if echo:
            echo.learn(fires, rate)
        reporting.learn(fires, rate)
    return history
