"""What the day's own weather is worth: a forecast with it, beside one with normals alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from wildfire_engine.base.period import Period
from wildfire_engine.evaluation.scores import forecast_scores
from wildfire_engine.geo.grid import Grid
from wildfire_engine.risk.counts import Groups, districts
from wildfire_engine.risk.lead_time import WEATHER_ERRORS, exposure_to_weather
from wildfire_engine.risk.model import FittedModel
from wildfire_engine.study.study import Study

WEEK_DAYS = 7


@dataclass(frozen=True)
class WeatherWorth:
    """How a forecast with each day's own weather compares with one from normals alone.

    It is measured on a `period` that had `fires`, which the model had seen unless `held_out`.
    `top_own` and `top_normals` are the shares of those fires in each forecast's riskiest 5% of
    cell-days. `errors` is the spread of the one forecast around the other, as `Widened` takes it.
    """

    period: Period
    held_out: bool
    fires: int
    top_own: float
    top_normals: float
    errors: tuple[float, ...]


def with_normals_alone(study: Study) -> Study:
    """Return the study with no reading on any test day, so that each has its normal weather."""
    marks, rows = study.marks, study.marks.period.rows(study.test)
    weather, measured = {name: v.copy() for name, v in marks.weather.items()}, marks.measured.copy()
    for name, values in weather.items():
        values[rows] = marks.normal(name, study.test)
    measured[rows] = False
    return replace(study, marks=replace(marks, weather=weather, measured=measured))


def spread_around(grid: Grid, rate: np.ndarray, usual: np.ndarray) -> tuple[float, ...]:
    """Estimate the WEATHER_ERRORS that give the spread of `rate` around `usual` (days × cells).

    They match the squared differences of three kinds of total: of a day, of a week, and of a day in
    a district. No fires enter, so they are as well measured for rare fires as for common ones.
    """
    if np.allclose(rate, usual, rtol=1e-4, atol=0):
        return (0.0,) * len(WEATHER_ERRORS)
    usual = usual * (rate.sum(dtype=float) / usual.sum(dtype=float))
    days, everywhere = np.arange(len(rate)), np.zeros(len(grid), int)
    equations = []
    for groups in (
        Groups(days, everywhere),
        Groups(days[::WEEK_DAYS], everywhere),
        Groups(days, districts(grid)),
    ):
        squares = ((groups.total(rate) - groups.total(usual)) ** 2).sum()
        equations.append(
            exposure_to_weather(grid, usual, groups).sum(axis=(0, 1)) / (squares + 1e-30)
        )
    return tuple(optimize.nnls(np.array(equations), np.ones(len(equations)))[0].tolist())


def worth_of(study: Study, fitted: FittedModel) -> WeatherWorth:
    """Measure what the day's own weather is worth on the study's test days.

    Both forecasts know the same earlier fires, so only the weather differs.
    """
    fitted, counts = fitted.following(study), study.counts(study.test)
    own, normals = (fitted.forecast(s).rate for s in (study, with_normals_alone(study)))
    top = [forecast_scores(r, counts, normals, study.seed)["top_5_percent"] for r in (own, normals)]
    return WeatherWorth(
        period=study.test,
        held_out=study.train.end < study.test.start,
        fires=int(counts.sum()),
        top_own=top[0],
        top_normals=top[1],
        errors=spread_around(study.grid, own, normals),
    )
