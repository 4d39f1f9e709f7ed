"""Why the default model gives a place the risk that it does."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from wildfire_engine.base.period import Period
from wildfire_engine.magnitude.thinning import Thinned
from wildfire_engine.results.fits import calibrated, fitted, normal_rates
from wildfire_engine.risk.calibrated.explain import Explanation, explain
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.study import Study


def explanations(study: Study, period: Period, cells: Sequence[int]) -> list[Explanation]:
    """Explain each cell's mean daily rate of the fires that the study counts."""
    started, counted = calibrated(study), fitted(study, Calibrated())
    if not isinstance(counted, Thinned):
        return explain(started, study, period, cells)
    usual = float(normal_rates(study).sum() / normal_rates(study.ignitions).sum())
    found = explain(started, study, period, cells, partial(counted.sizes.chance, study.ignitions))
    return [replace(each, usual_share=usual) for each in found]


def explanation(study: Study, day: date, cell: int) -> Explanation:
    return explanations(study, Period.of(day), [cell])[0]
