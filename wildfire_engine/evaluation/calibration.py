"""Year by year: did the ranges hold, and did as many fires grow large as was expected?"""

from itertools import pairwise

import numpy as np
import pandas as pd

from wildfire_engine.evaluation.totals import ranges_held, totals_of
from wildfire_engine.magnitude.large import LargeFireModel, sized_fires
from wildfire_engine.risk.counts import Dispersion
from wildfire_engine.risk.model import Forecast
from wildfire_engine.study.study import Study

CHECKED = ("all", "county", "month", "week", "day")
CHANCE_EDGES = (0, 0.02, 0.05, 0.1, 1)


def range_check(
    study: Study, forecast: Forecast, dispersion: Dispersion, inside: np.ndarray
) -> pd.DataFrame:
    """Count, for each grouping (`by`), its 90% `ranges` and how many of them `held` the count."""
    rows = [
        (by, *ranges_held(totals_of(study, forecast, dispersion, by, inside=inside)))
        for by in CHECKED
    ]
    return pd.DataFrame(rows, columns=["by", "held", "ranges"])


def large_fire_check(study: Study, model: LargeFireModel, inside: np.ndarray) -> pd.DataFrame:
    """Count the test `fires`, and the large ones `expected` and `observed`, by `band` of chance."""
    fires = sized_fires(model, study, study.test)
    fires = fires[inside[fires["cell"]]]
    band = np.searchsorted(CHANCE_EDGES[1:-1], fires["chance"])
    sums = {"fires": None, "expected": fires["chance"], "observed": fires["large"]}
    table = pd.DataFrame({n: np.bincount(band, v, len(CHANCE_EDGES) - 1) for n, v in sums.items()})
    edges = pairwise(CHANCE_EDGES)
    table.insert(0, "band", [f"{100 * low:g}-{100 * high:g}%" for low, high in edges])
    return table.astype({"observed": int})
