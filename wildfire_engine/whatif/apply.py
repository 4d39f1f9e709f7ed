"""A study as a scenario would have it. Normals stay, so anomalies and sums follow the edits."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import listing
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.weather import variable
from wildfire_engine.marks.seasons import SEASONS, middle_of
from wildfire_engine.marks.table import DERIVED, Marks, StaticMark
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.scenario import SEASON, Edit, Scenario, checked_cells, level_named


@dataclass(frozen=True)
class Altered:
    """Static edits last only for the scenario's days, so the days `after` have a study apart."""

    during: Study
    after: Study


def apply_scenario(study: Study, scenario: Scenario, shown: Period) -> Altered:
    """The marks cover only `shown`, which starts with the scenario's days."""
    period, inside = scenario.days(study), np.flatnonzero(scenario.area.mask(study))
    marks = study.marks.window(shown)
    rows = marks.period.rows(period)
    edited = {edit.mark for edit in scenario.edits}
    weather = {
        n: v.copy() if scenario.replay or n in edited else v for n, v in marks.weather.items()
    }
    static, day = dict(marks.static), marks.day
    if scenario.replay:
        source = _replayed(study, Period.of(scenario.replay, len(period)))
        for name, values in weather.items():
            values[rows, inside] = study.marks.value(name, source)[:, inside]
    for edit in scenario.edits:
        cells = inside if edit.cell is None else np.array(checked_cells(study, [edit.cell]))
        if edit.mark in weather:
            weather[edit.mark][rows, cells] = _changed(weather[edit.mark][rows, cells], edit)
        elif edit.mark in static:
            static[edit.mark] = _switched(static[edit.mark], cells, edit)
        elif edit.mark == SEASON:
            day = np.broadcast_to(day, marks.measured.shape).copy()
            day[rows, cells] = middle_of(_level(edit, SEASONS), marks.lat[cells])
        else:
            raise _unknown_mark(edit.mark, marks)
    after = replace(
        _with_ignitions(study, scenario), marks=replace(marks, weather=weather, day=day)
    )
    return Altered(replace(after, marks=replace(after.marks, static=static)), after)


def _replayed(study: Study, source: Period) -> Period:
    record = Period(study.train.start, study.test.end)
    if not study.marks.weather:
        raise WildfireError("This study has no weather to replay.")
    if source.overlap(record) != source:
        raise WildfireError(
            f"The weather of {source} cannot be replayed: the study covers {record}."
        )
    return source


def _changed(values: np.ndarray, edit: Edit) -> np.ndarray:
    if isinstance(edit.value, str):
        raise WildfireError(f"{edit.mark} needs a number, not {edit.value!r}.")
    about, amount = variable(edit.mark), np.float32(edit.value)
    if edit.operation == "set":
        values = np.full_like(values, amount)
    else:
        values = values + amount if edit.operation == "add" else values * amount
    return values.clip(about.low, about.high)


def _level(edit: Edit, levels: tuple[str, ...]) -> str:
    if edit.operation != "set":
        raise WildfireError(f"{edit.mark} can only be set, to {listing(levels, 'or')}.")
    name = edit.value if isinstance(edit.value, str) else f"{edit.value:g}"
    return level_named(name, list(levels), edit.mark)


def _switched(mark: StaticMark, cells: np.ndarray, edit: Edit) -> StaticMark:
    shares = mark.shares.copy()
    shares[cells] = np.array(mark.levels) == _level(edit, mark.levels)
    return replace(mark, shares=shares)


def _unknown_mark(name: str, marks: Marks) -> WildfireError:
    if name in DERIVED and name in marks.numeric:
        return WildfireError(
            f"{name} is computed. Edit {listing(DERIVED[name].needs, 'or')} instead."
        )
    editable = listing([*marks.weather, SEASON, *marks.static], "or")
    return WildfireError(f"This study has no mark {name!r}. Choose {editable}.")


def _with_ignitions(study: Study, scenario: Scenario) -> Study:
    if not scenario.ignitions:
        return study
    period = scenario.days(study)
    for ignition in scenario.ignitions:
        if ignition.day not in period:
            raise WildfireError(
                f"The ignition on {ignition.day} is outside the scenario's {period}."
            )
    cells = checked_cells(study, [ignition.cell for ignition in scenario.ignitions])
    noon = pd.to_datetime([i.day for i in scenario.ignitions]) + pd.Timedelta(hours=12)
    added = pd.DataFrame({"time": noon, "lon": study.grid.lon[cells], "lat": study.grid.lat[cells]})
    incidents = Incidents.of(
        pd.concat([study.ignitions.incidents.frame, Incidents.of(added).frame])
    )
    return study.with_ignitions(incidents)


def with_marks_of(study: Study, cell: int, period: Period) -> Study:
    """Every cell under one cell's marks, so that only the place differs."""
    marks, same = study.marks.window(period), np.full(len(study.grid), cell)
    borrowed = replace(
        marks,
        lat=marks.lat[same],
        weather={name: values[:, same] for name, values in marks.weather.items()},
        measured=marks.measured[:, same],
        normals={name: values[:, same] for name, values in marks.normals.items()},
        static={name: replace(m, shares=m.shares[same]) for name, m in marks.static.items()},
    )
    return replace(study, marks=borrowed)


def with_tail(study: Study, period: Period, days: int) -> Period:
    return Period(period.start, min(days_after(period.end, days), study.test.end))
