"""Scenarios that need no setting up, and what one step in each mark does."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.units import Units
from wildfire_engine.data.weather import CORE_VARIABLES
from wildfire_engine.risk.model import FittedModel, Forecast
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.apply import altered
from wildfire_engine.whatif.scenario import PRESETS, Area, Edit, Ignition, Scenario

REPLAY, ADDED_FIRE = "Replay a past day", "One more fire"
SAMPLED_DAYS = 12


def ordinary_day(forecast: Forecast) -> date:
    """Pick a middling day from the riskiest quarter of the forecast's days."""
    ranked = np.argsort(forecast.rate.sum(axis=1))
    return days_after(forecast.period.start, int(ranked[int(0.875 * len(ranked))]))


def worst_day(study: Study) -> date:
    """Find the training day with most fires, of those whose weather was measured."""
    days = study.learning
    fires = np.bincount(study.ignitions.fires(days)[0], minlength=len(days))
    measured = study.marks.measured[study.marks.period.rows(days)].any(axis=1)
    return days_after(days.start, int(((fires + 1) * measured).argmax()))


def last_replay(study: Study, days: Period) -> date:
    """Return the last day from which the study has enough weather to fill these days."""
    return days_after(study.test.end, 1 - len(days))


def ready_made(
    study: Study, day: date, area: Area, cell: int, own_dates: Period | None = None
) -> dict[str, Scenario]:
    """Build the ready-made scenarios that the study's weather allows, by name.

    The replay of the training day with most fires comes first, since its weather really happened.
    Each starts on `day` and has a length of its own, unless the user has chosen `own_dates`.
    """
    weather, first = study.marks.weather, own_dates or Period.of(day)
    if not weather:
        fire = Ignition(cell, first.start)
        return {ADDED_FIRE: Scenario(area=area, period=first, ignitions=(fire,))}
    replay = min(worst_day(study), last_replay(study, first))
    scenarios = {REPLAY: Scenario(area=area, period=first, replay=replay)}
    for name, preset in PRESETS.items():
        if edits := tuple(edit for edit in preset.edits if edit.mark in weather):
            period = Period.of(day, preset.days).overlap(study.test) if preset.days else study.test
            scenarios[name] = Scenario(edits, area, own_dates or period)
    return scenarios


def _steps(study: Study, units: Units) -> Iterator[tuple[str, Edit]]:
    heat, rain = (10, 0.5) if units.us else (5, 10)
    steps = {
        f"{heat} {units.name('°C')} hotter": Edit.typed("tmax_c", "add", heat, units),
        "10 points drier": Edit("rh_min", "add", -10.0),
        "50% more wind": Edit("wind_ms", "scale", 1.5),
        f"{rain} {units.name('mm')} of rain": Edit.typed("precip_mm", "add", rain, units),
    }
    yield from ((label, edit) for label, edit in steps.items() if edit.mark in study.marks.weather)
    for name in study.marks.weather:
        if name not in CORE_VARIABLES:
            step = float(f"{study.marks.value(name, study.learning)[::7].std():.1g}")
            edit = Edit(name, "add", step)
            yield edit.in_words(units), edit


def step_effects(study: Study, fitted: FittedModel, units: Units) -> pd.DataFrame:
    """Tabulate the `factor` by which each `step`, for one day, moves the region's fires.

    It is taken over days spread through the forecast.
    """
    fitted = fitted.following(study)
    offsets = np.unique(np.linspace(0, len(study.test) - 1, SAMPLED_DAYS).astype(int)).tolist()
    days = [Period.of(days_after(study.test.start, offset)) for offset in offsets]

    def expected(*edits: Edit) -> float:
        studies = (altered(study, Scenario(edits, period=day), day).during for day in days)
        return sum(
            float(fitted.forecast(s, d).rate.sum()) for s, d in zip(studies, days, strict=True)
        )

    usual = expected()
    rows = [(label, expected(edit) / usual) for label, edit in _steps(study, units)]
    return pd.DataFrame(rows, columns=["step", "factor"])
