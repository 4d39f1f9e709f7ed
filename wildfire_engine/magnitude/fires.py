"""Fires of known size, and what was known of each when it started."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count
from wildfire_engine.data.incidents import SIZE_CLASSES
from wildfire_engine.risk.boosting import features
from wildfire_engine.risk.model import values_at
from wildfire_engine.study.study import Study

FEWEST_SIZED_FIRES = 20
# The latest are kept: thirty classifiers on more would take minutes and learn little more.
MOST_TRAINING_FIRES = 8000


@dataclass(frozen=True)
class Fires:
    """The day, cell and size class of some fires of a period.

    `rows` index the study's incidents. `label` indexes SIZE_CLASSES, or is -1 if unknown.
    """

    period: Period
    rows: np.ndarray
    day: np.ndarray
    cell: np.ndarray
    label: np.ndarray

    @classmethod
    def imagined(cls, day: date, cell: int) -> "Fires":
        """Make one fire, of unknown size, that might start on this day in this cell."""
        return cls(Period.of(day), np.array([-1]), np.array([0]), np.array([cell]), np.array([-1]))

    def features(self, study: Study) -> np.ndarray:
        """Return each fire's features.

        They describe only its cell and day, so that any cell and day can be asked about.
        """
        return values_at(
            study, self.period, lambda days: features(study, days), self.day, self.cell
        )

    def where(self, keep: np.ndarray) -> "Fires":
        return Fires(
            self.period, self.rows[keep], self.day[keep], self.cell[keep], self.label[keep]
        )


def fires_of(study: Study, period: Period) -> Fires:
    """Return the period's fires of every size, whichever sizes the study counts."""
    study = study.ignitions
    rows = np.arange(len(study.incidents))[study.during(period)]
    label = pd.Index(SIZE_CLASSES).get_indexer(study.incidents.frame["size_class"].iloc[rows])
    return Fires(period, rows, *study.fires(period), label)


def training_fires(study: Study) -> Fires:
    if least := study.counted.recorded_from_acres:
        raise WildfireError(
            f"This record holds only fires of {least} acres or more, so it cannot tell which fires "
            "grow large. Choose a record with fires of every size, such as california-all-causes."
        )
    fires = fires_of(study, study.held)
    sized = np.flatnonzero(fires.label >= 0)
    if len(sized) < FEWEST_SIZED_FIRES:
        raise WildfireError(
            f"Fire sizes cannot be learnt: {count(len(sized), 'training fire')} of "
            f"{len(fires.rows):,} {'has' if len(sized) == 1 else 'have'} a size, and at least "
            f"{FEWEST_SIZED_FIRES} are needed. Give a file with an area or size-class column, "
            "or choose a larger region."
        )
    return fires.where(sized[-MOST_TRAINING_FIRES:])
