"""An outlook's skill at best, with each day's own weather, and at worst, with normals alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.timing import Rows
from benchmarks.years import studies
from wildfire_engine import results
from wildfire_engine.evaluation.scores import forecast_scores
from wildfire_engine.evaluation.weather_worth import with_normals_alone
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.counts import Groups
from wildfire_engine.risk.lead_time import NO_SKILL_DAYS, Widened
from wildfire_engine.study.study import Study

MEASURES = {
    "bits": ("Bits a fire over climatology", "+.2f"),
    "top": ("Fires in the top 5% of cell-days", ".0%"),
    "held": ("Days whose total is in its 90% range", ".0%"),
    "above": ("Days whose total is above it", ".1%"),
    "width": ("Mean width of that range, in fires", ".1f"),
}


def _year(study: Study) -> list[dict[str, float]]:
    """Score a year with its own weather, with normals, and with normals and the widest ranges."""
    model, counts = Calibrated(), study.counts(study.test)
    own = results.forecast(study, model).rate
    normals = results.fitted(study, model).forecast(with_normals_alone(study)).rate
    learnt = results.dispersion(study, model)
    widened = Widened.of(learnt, results.weather_worth(study, model).errors, study.test)
    each_day = Groups(np.arange(len(study.test)), np.zeros(len(study.grid), int))
    usual, seen, found = results.forecast(study, Climatology()).rate, each_day.total(counts), []
    for rate, dispersion in (
        (own, learnt),
        (normals, learnt),
        (normals, replace(widened, first_lead=NO_SKILL_DAYS)),
    ):
        scores = forecast_scores(rate, counts, usual, study.seed)
        _, low, high = dispersion.ranges(study.grid, rate, each_day)
        found.append(
            {
                "fires": (counts > 0).sum(),
                "bits": scores["bits_per_fire"],
                "top": scores["top_5_percent"],
                "held": ((low <= seen) & (seen <= high)).mean(),
                "above": (seen > high).mean(),
                "width": (high - low).mean(),
            }
        )
    return found


def rows() -> Rows:
    yield "Fires", "Measure", "Own weather", "Normals alone", "Normals, widened"
    for min_acres in (None, 10):
        sized = [study.of_size(min_acres) for study in studies()]
        columns = [pd.DataFrame(years) for years in zip(*map(_year, sized), strict=True)]
        for name, (label, style) in MEASURES.items():
            by_fire = name in ("bits", "top")
            pooled = (np.average(c[name], weights=c["fires"] if by_fire else None) for c in columns)
            cells = (f"{value:{style}}".replace("-", "−") for value in pooled)
            yield sized[0].counted.short.capitalize(), label, *cells
