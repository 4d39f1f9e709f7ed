"""A calendar for sparse records: its map of places is smoothed as far as training supports."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.risk.climatology import FittedCalendar, cell_shares, monthly_rates
from wildfire_engine.risk.level import nearness
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study

REACHES_KM = (15, 30, 60, 120)
FOLDS, DAYS_PER_RUN = 5, 73
MIXING_STEPS = 200


def _maps(study: Study, fires: np.ndarray, started: np.ndarray) -> np.ndarray:
    """Make maps of the land, and of the fires as they are and blurred: rows that add up to one."""
    land = study.grid.land_share + 0.02
    maps = [land, fires + 1e-9, started + 1e-9]
    for reach, counts in product(REACHES_KM, (fires, started) if study.min_acres else (fires,)):
        block, weights = nearness(study.grid, reach)
        density = weights @ np.bincount(block, counts) / (weights @ np.bincount(block, land))
        maps.append(land * density + 1e-9)
    return np.array([values / values.sum() for values in maps])


def smoothed_shares(study: Study) -> np.ndarray:
    """Estimate each cell's share of fires, as the mix of maps that best foretold held-out fires.

    Runs of days are held out together, since the fires of one storm are not independent.
    """
    cells, records = len(study.grid), [s.fires(study.taught) for s in (study, study.ignitions)]
    day, cell = records[0]
    if len(day) < 2 * FOLDS:
        return cell_shares(study.ignitions)
    # The shift by a run each year keeps a fold from being always the same season.
    folds = [(days // DAYS_PER_RUN + days // WHOLE_YEAR_DAYS) % FOLDS for days, _ in records]
    unseen = np.empty((len(_maps(study, np.ones(cells), np.ones(cells))), len(day)))
    for fold in np.unique(folds[0]):
        fires, started = (
            np.bincount(where[among != fold], minlength=cells)
            for (_, where), among in zip(records, folds, strict=True)
        )
        unseen[:, folds[0] == fold] = _maps(study, fires, started)[:, cell[folds[0] == fold]]
    mix = np.full(len(unseen), 1 / len(unseen))
    for _ in range(MIXING_STEPS):  # expectation-maximisation
        mix = mix * (unseen / (mix @ unseen)).sum(axis=1)
        mix[0] += 1  # one fire that could have been anywhere, so that no cell is ruled out
        mix /= mix.sum()
    fires, started = (np.bincount(where, minlength=cells) for _, where in records)
    return mix @ _maps(study, fires, started)


@dataclass(frozen=True)
class SmoothedClimatology(RiskModel):
    label = "Smoothed climatology"
    about = "The usual rate for the month, times a map of past fires smoothed as training chose."
    uses_marks = False
    learns_sizes = True

    def _fit(self, study: Study) -> FittedCalendar:
        return FittedCalendar(monthly_rates(study), smoothed_shares(study))
