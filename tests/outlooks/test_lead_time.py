from datetime import date

import numpy as np
import pytest

from tests import made_up
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.evaluation.weather_worth import spread_around
from wildfire_engine.outlooks.outlook import fetch_outlook
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology
from wildfire_engine.risk.counts import Dispersion, Groups, districts
from wildfire_engine.risk.lead_time import Widened

DAYS = Period.of(date(2020, 8, 12), 14)


def test_the_weathers_variance_grows_in_equal_steps_to_that_of_normals(small):
    grid, learnt = small.grid, Dispersion.usual(outlook=True)
    rate = np.full((14, len(grid)), 20 / len(grid))
    each_day = Groups(np.arange(14), np.zeros(len(grid), int))
    widened = Widened.of(learnt, (0.25, 0, 0), DAYS)
    added = widened.excess(grid, rate, each_day) - learnt.excess(grid, rate, each_day)
    np.testing.assert_allclose(added.ravel(), [*range(0, 101, 10), 100, 100, 100], atol=1e-9)

    _, low, high = (part.ravel() for part in widened.ranges(grid, rate, each_day))
    first = learnt.count(grid, rate[:1])
    assert (low[0], high[0]) == (first.low, first.high)
    assert low[13] < low[0] and high[0] < high[5] < high[13]
    sixth = widened.during(Period.of(date(2020, 8, 17))).count(grid, rate[:1])
    assert (sixth.low, sixth.high) == (low[5], high[5])


def test_a_rare_fires_range_never_narrows_with_lead_time(small):
    rate = np.full((14, len(small.grid)), 0.07 / len(small.grid))
    widened = Widened.of(Dispersion.usual(), (60.0, 0, 0), DAYS)
    each_day = Groups(np.arange(14), np.zeros(len(small.grid), int))
    assert set(widened.ranges(small.grid, rate, each_day)[2].ravel()) == {1}


def test_the_spread_of_simulated_weather_is_recovered(small):
    rng, district = np.random.default_rng(0), districts(small.grid)
    usual = np.tile(rng.gamma(2, 0.01, len(small.grid)), (20_000, 1))
    everywhere = rng.normal(0, 0.2, (len(usual), 1))
    local = rng.normal(0, 0.3, (len(usual), district.max() + 1))[:, district]
    errors = spread_around(small.grid, usual * (1 + everywhere + local), usual)
    assert errors == pytest.approx((0.04, 0, 0.09), abs=0.004)


def test_only_a_forecast_of_the_weather_widens_the_ranges(provider, set_clock):
    set_clock("2020-08-12T19:00")

    def study_of(**settings):
        return fetch_outlook(Setup.of(StudySettings("demo", made_up.SMALL, **settings))).study

    today = study_of()
    worth = results.weather_worth(today, Calibrated())
    assert worth.held_out and worth.period == Period.year(2019)
    assert sum(results.dispersion(today, Calibrated()).weather) > 0.05
    assert not any(results.dispersion(today, Climatology()).weather)
    replay = study_of(as_of=date(2020, 8, 1))
    assert not isinstance(results.dispersion(replay, Calibrated()), Widened)
