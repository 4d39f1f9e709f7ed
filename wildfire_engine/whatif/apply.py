"""A study as a scenario would have it. Normals stay, so anomalies and sums follow the edits.

Models also read the weather around a cell. An edit to a few cells means that this weather came to
them as part of a weather system, so each cell is forecast as if its own edits held everywhere.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import listing
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.weather import variable
from wildfire_engine.marks.seasons import SEASONS, middle_of
from wildfire_engine.marks.table import DERIVED, Marks, StaticMark
from wildfire_engine.study.areas import checked_cells, level_named
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.limits import check_possible
from wildfire_engine.whatif.scenario import SEASON, Area, Edit, Scenario


@dataclass(frozen=True)
class Altered:
    """A study as a scenario has it `during` the scenario's days, and `after` them.

    The two differ because edits to static marks last only for those days.
    """

    during: Study
    after: Study


def apply_scenario(study: Study, scenario: Scenario, shown: Period) -> Altered:
    """Give each cell the marks that the scenario gives it, or refuse an impossible edit.

    The marks cover only `shown`, which starts with the scenario's days. To forecast an edit that
    is not made everywhere, use `by_weather_system`.
    """
    check_possible(study, scenario)
    return altered(study, scenario, shown)


def weather_systems(study: Study, scenario: Scenario) -> Iterator[tuple[np.ndarray, Scenario]]:
    """Yield each group of cells that have the same changes, and those changes made everywhere."""
    inside, single = scenario.area.mask(study), {edit.cell for edit in scenario.edits}
    groups: dict[Scenario, list[int]] = {}

    def as_felt_in(cell: int | None, *, in_area: bool) -> Scenario:
        own = [e for e in scenario.edits if (in_area if e.cell is None else e.cell == cell)]
        edits = tuple(replace(edit, cell=None) for edit in own)
        replay = scenario.replay if in_area else None
        return replace(scenario, edits=edits, area=Area(), replay=replay)

    shared = {in_area: as_felt_in(None, in_area=in_area) for in_area in (True, False)}
    for cell, in_area in enumerate(inside.tolist()):
        system = as_felt_in(cell, in_area=in_area) if cell in single else shared[in_area]
        groups.setdefault(system, []).append(cell)
    for system, cells in groups.items():
        yield np.array(cells), system


def by_weather_system(
    study: Study, scenario: Scenario, field: Callable[[Scenario], np.ndarray]
) -> np.ndarray:
    """Piece together a field whose last axis is cells, each cell from its own weather system."""
    (_, first), *others = weather_systems(study, scenario)
    whole = field(first).copy()
    for done, (cells, system) in enumerate(others, 1):
        if len(others) > 1:
            progress.report("Forecasting the edited cells", done / (len(others) + 1))
        whole[..., cells] = field(system)[..., cells]
    return whole


def altered(study: Study, scenario: Scenario, shown: Period) -> Altered:
    """Apply a scenario as `apply_scenario` does, without checking that its edits are possible."""
    period, inside = scenario.days(study), np.flatnonzero(scenario.area.mask(study))
    marks = study.marks.window(shown)
    rows = marks.period.rows(period)
    edited = {edit.mark for edit in scenario.edits}
    weather = {
        n: v.copy() if scenario.replay or n in edited else v for n, v in marks.weather.items()
    }
    static, day, measured = dict(marks.static), marks.day, marks.measured
    if source := scenario.replayed(study):
        _check_replay(study, source)
        measured = measured.copy()
        measured[rows, inside] = study.marks.measured[study.marks.period.rows(source)][:, inside]
        for name, values in weather.items():
            values[rows, inside] = study.marks.value(name, source)[:, inside]
    for edit in scenario.edits:
        cells = inside if edit.cell is None else np.array(checked_cells(study, [edit.cell]))
        if edit.mark in weather:
            about, changed = variable(edit.mark), edit.applied(weather[edit.mark][rows, cells])
            weather[edit.mark][rows, cells] = changed.clip(about.low, about.high)
        elif edit.mark in static:
            static[edit.mark] = _switched(static[edit.mark], cells, edit)
        elif edit.mark == SEASON:
            day = np.broadcast_to(day, marks.measured.shape).copy()
            day[rows, cells] = middle_of(_level(edit, SEASONS), marks.lat[cells])
        else:
            raise _unknown_mark(edit.mark, marks)
    after = replace(
        _with_ignitions(study, scenario),
        marks=replace(marks, weather=weather, day=day, measured=measured),
    )
    return Altered(replace(after, marks=replace(after.marks, static=static)), after)


def _check_replay(study: Study, source: Period) -> None:
    record = Period(study.held.start, study.test.end)
    if not study.marks.weather:
        raise WildfireError("This study has no weather to replay.")
    if source.overlap(record) != source:
        raise WildfireError(
            f"The weather of {source} cannot be replayed: the study covers {record}."
        )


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
    """Give every cell the marks of one cell, so that only the place differs."""
    marks, same = study.marks.window(period), np.full(len(study.grid), cell)
    borrowed = replace(
        marks,
        lat=marks.lat[same],
        day=marks.day if marks.day.shape[1] == 1 else marks.day[:, same],
        weather={name: values[:, same] for name, values in marks.weather.items()},
        measured=marks.measured[:, same],
        normals={name: values[:, same] for name, values in marks.normals.items()},
        static={name: replace(m, shares=m.shares[same]) for name, m in marks.static.items()},
    )
    return replace(study, marks=borrowed)


def with_tail(study: Study, period: Period, days: int) -> Period:
    return Period(period.start, min(days_after(period.end, days), study.test.end))
