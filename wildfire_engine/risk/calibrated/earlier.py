"""What the years before the marks teach: where fires start, and in which season."""

import numpy as np

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, YEAR_DAYS
from wildfire_engine.marks.seasons import day_of_year, learn_normals, normal_on
from wildfire_engine.risk.calibrated.terms import SEASON, Term
from wildfire_engine.risk.level import nearness
from wildfire_engine.study.study import Study

EARLIER_SEASON = "earlier_season"
PARTS_OF_A_YEAR, REACH_KM = 24, 80
# A place's season is pulled toward the whole region's, as if by this many of the region's fires.
PRIOR_FIRES = 30
# Where large fires burn shifts over the decades, so old ones count for less.
LARGE_FIRE_WEIGHT = 0.5


def earlier_fires(study: Study) -> np.ndarray:
    """Count each cell's fires in the years before the marks."""
    cells = study.fires(study.earlier)[1] if study.earlier else np.zeros(0, int)
    weight = LARGE_FIRE_WEIGHT if study.counted.recorded_from_acres else 1.0
    return weight * np.bincount(cells, minlength=len(study.grid))


def earlier_season(study: Study) -> np.ndarray | None:
    """Learn each cell's season from the years before the marks, if there are any.

    The result is 5 × cells: the harmonics of the log share of a year's fires that each day had
    nearby.
    """
    if study.earlier is None:
        return None
    day, cell = study.fires(study.earlier)
    elapsed = (day_of_year(study.earlier)[day, 0] - 1) / (WHOLE_YEAR_DAYS + 1)  # always below 1
    part = (elapsed * PARTS_OF_A_YEAR).astype(int)
    block, weights = nearness(study.grid, REACH_KM)
    fires = np.zeros((weights.shape[1], PARTS_OF_A_YEAR))
    np.add.at(fires, (block[cell], part), 1)
    everywhere = fires.sum(axis=0) + 0.5
    nearby = weights @ fires + PRIOR_FIRES * everywhere / everywhere.sum()
    middles = (np.arange(PARTS_OF_A_YEAR, dtype=np.float32) + 0.5) * YEAR_DAYS / PARTS_OF_A_YEAR
    shares = nearby / nearby.mean(axis=1, keepdims=True)
    return learn_normals(np.log(shares).T.astype(np.float32), middles[:, None])


def season_term(harmonics: np.ndarray | None) -> dict[str, Term]:
    if harmonics is None:
        return {}
    label = "The season of earlier years' fires nearby"
    return {
        EARLIER_SEASON: Term(
            label, SEASON, "earlier", +1, (), lambda c: normal_on(harmonics, c.day)
        )
    }
