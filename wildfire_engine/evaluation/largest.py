"""The hard cases: the test period's largest fires, and how their cells ranked beforehand."""

import numpy as np
import pandas as pd

from wildfire_engine.data.incidents import SIZE_CLASSES
from wildfire_engine.evaluation.scoreboard import scored_period
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.study import Study

USUAL_FIRES, MOST_FIRES = 15, 60


def _are_listed(fires: pd.DataFrame) -> np.ndarray:
    """Choose which of the sorted fires to list. Fires that tie in size are all in or all out."""
    size = fires.groupby(["order", "acres"], sort=False, dropna=False).ngroup().to_numpy()
    if len(size) <= USUAL_FIRES:
        return size >= 0
    tied = size <= size[USUAL_FIRES - 1]
    return tied if tied.sum() <= MOST_FIRES else size < max(size[USUAL_FIRES - 1], 1)


def largest_fires(study: Study, forecast: Forecast, inside: np.ndarray) -> pd.DataFrame:
    """List the largest fires in the cells `inside`, largest first, whether foreseen or not.

    `rank` is the place of the fire's cell among those `cells` on its day, with 1 for the riskiest.
    `top_share` is the share of all the period's cell-days that were at least as risky. Ties count
    against the forecast.
    """
    period = scored_period(study)
    day, cell = study.fires(period)
    fires = study.incidents.frame.iloc[study.during(period)].assign(day=day, cell=cell)
    fires = fires.assign(order=pd.Index(SIZE_CLASSES).get_indexer(fires["size_class"]))
    fires = fires[inside[cell] & (fires["order"] >= 0)]
    fires = fires.sort_values(["order", "acres"], ascending=False, kind="stable")
    fires = fires[_are_listed(fires)]
    rate = forecast.during(period).rate
    own, rivals = rate[fires["day"], fires["cell"]], rate[:, inside]
    ranked = np.sort(rivals, axis=None)
    return (
        fires[["time", "lon", "lat", "size_class", "acres", "cell"]]
        .assign(
            probability=chance_of(own.astype(float)),
            rank=(rivals[fires["day"]] >= own[:, None]).sum(axis=1),
            cells=int(inside.sum()),
            top_share=1 - np.searchsorted(ranked, own) / len(ranked),
        )
        .reset_index(drop=True)
    )
