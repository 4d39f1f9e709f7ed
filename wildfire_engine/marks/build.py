"""Building the marks of a grid from a data set's weather and layers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wildfire_engine.base import progress
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layers import Layer
from wildfire_engine.data.weather import Weather, variable
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.sphere import in_space
from wildfire_engine.geo.stations import onto_cells
from wildfire_engine.marks.gaps import bridge_by_spline, carry_forward
from wildfire_engine.marks.seasons import day_of_year, learn_normals, normal_on
from wildfire_engine.marks.table import MEMORY_DAYS, Marks, StaticMark

FEWEST_WEATHER_DAYS = 30
MOST_UTILITIES = 8
UTILITY_VOTERS = 3
DAYS_PER_BLOCK = 366


def build_marks(
    weather: Weather | None,
    static: dict[str, StaticMark],
    grid: Grid,
    train: Period,
    test: Period,
    weather_lag: int = 0,
) -> tuple[Marks, list[str]]:
    """Build the marks from before training to the test's end, with notes on what is missing."""
    period = Period(train.start, test.end).with_lead(MEMORY_DAYS)
    source = Period.of(days_after(period.start, -weather_lag), len(period))
    day, learning = day_of_year(period), period.rows(train)
    values, normals, notes = {}, {}, []
    measured = np.zeros((len(period), len(grid)), bool)
    for done, name in enumerate(weather.values if weather else ()):
        assert weather
        progress.report("Putting the weather on the grid", done / len(weather.values))
        field = onto_cells(weather.during(name, source), weather.lon, weather.lat, grid)
        about = variable(name)
        if np.isfinite(field[learning]).any(axis=1).sum() < FEWEST_WEATHER_DAYS:
            notes.append(
                f"{about.label} is left out: under {FEWEST_WEATHER_DAYS} training days have a "
                "reading within 300 km."
            )
            continue
        normals[name] = learn_normals(field[learning], day[learning])
        bridge_by_spline(field[: learning.stop])
        carry_forward(field[learning.stop - 1 :])
        measured |= np.isfinite(field)
        for block in map(period.rows, period.split(DAYS_PER_BLOCK)):
            if (gaps := np.isnan(field[block])).any():
                field[block][gaps] = normal_on(normals[name], day[block])[gaps]
        values[name] = field.clip(about.low, about.high, out=field)
    for part, name in ((train, "training"), (test, "test")):
        blind = int((measured[period.rows(part)].mean(axis=1) < 0.5).sum())
        if values and blind:
            notes.append(f"{count(blind, f'{name} day')} without weather use the seasonal normal.")
    return Marks(period, grid.lat, day, values, measured, normals, static), notes


def static_marks(layers: Sequence[Layer], grid: Grid, training: Incidents) -> dict[str, StaticMark]:
    static = {m.name: StaticMark(m.label, m.levels, m.shares(grid)) for m in layers}
    named = training.where(training.frame["utility"].to_numpy() != "")
    if named.frame["utility"].nunique() > 1:
        static["utility"] = _utility(named, grid)
    return static


def _utility(incidents: Incidents, grid: Grid) -> StaticMark:
    """Give each cell the utility of most of the training incidents nearest its centre."""
    names = incidents.frame["utility"]
    common = names.value_counts().index[:MOST_UTILITIES]
    codes, levels = pd.factorize(names.where(names.isin(common), "Other"), sort=True)
    _, voters = KDTree(in_space(incidents.lon, incidents.lat)).query(
        in_space(grid.lon, grid.lat), k=range(1, min(UTILITY_VOTERS, len(incidents)) + 1)
    )
    one_hot = np.eye(len(levels))
    votes = one_hot[codes[voters]].sum(axis=1) + one_hot[codes[voters[:, 0]]] / 2
    return StaticMark("Utility", tuple(levels), one_hot[votes.argmax(axis=1)])
