"""The places and circuits to watch in an outlook, each with its reason and its weather."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.store import remember
from wildfire_engine.base.text import listing
from wildfire_engine.base.units import Units
from wildfire_engine.data.weather import variable
from wildfire_engine.figures.outlook import against_normal, day_name
from wildfire_engine.geo.grid import Grid
from wildfire_engine.outlooks.outlook import Outlook
from wildfire_engine.risk.calibrated.explain import (
    PHRASES,
    PLACE,
    RARE,
    RECENT_FIRES,
    SIZE,
    WORTH_NAMING,
)
from wildfire_engine.risk.calibrated.terms import SEASON
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.risk.registry import is_default
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

PLACES_TO_WATCH, EACH_DAY = 5, 3
# Places nearer than this many cells to one already listed tell the same story, except in a
# territory so small that they are all there is to tell.
APART_CELLS, SMALL_TERRITORY_CELLS = 2, 100
WIND, DRY_AIR, DRY_WIND = "Wind", "Dry air", "Dry wind"
CAUSES = {name: raising for name, (raising, _) in PHRASES.items()}
WIND_ELSEWHERE = {WIND: "regional wind", DRY_WIND: "regional dry wind"}
WEATHER_WORDS = {"tmax_c": "High", "rh_min": "humidity", "wind_ms": "wind", "precip_mm": "rain"}
NO_BREAK = "\u00a0"
DECIMALS = {"m/s": 1, "mm": 1, "in": 2}


@dataclass(frozen=True)
class Watch:
    """A place or a circuit on one day. A circuit's `cell` is where most of its risk lies.

    `chance` is that of at least one counted fire. `circuit` is "" for a place.
    """

    date: date
    cell: int
    place: str
    circuit: str
    chance: float
    times_normal: float
    reason: str
    weather: str

    @property
    def name(self) -> str:
        if self.circuit:
            return f"{self.circuit}, {self.place}"
        return self.place[:1].upper() + self.place[1:]


def places_to_watch(outlook: Outlook, model: RiskModel, territory: Territory) -> pd.DataFrame:
    """Tabulate the likeliest places, each on its worst day, with a `cause` and a `sentence`."""
    study, rows = outlook.study, []
    rate, usual, names = (
        results.forecast(study, model).rate,
        outlook.normal,
        territory.places(study),
    )
    for cell in likeliest(study, rate.max(axis=0), territory, PLACES_TO_WATCH):
        lead = int(rate[:, cell].argmax())
        day, place = days_after(outlook.period.start, lead), names.iloc[cell]
        ratio = float(rate[lead, cell] / usual[lead, cell])
        raised = is_default(model) and ratio >= WORTH_NAMING
        cause = _causes(outlook, model, day, [cell])[0] if raised else ""
        where = f"{cause} {place}" if cause else place
        sentence = f"{day_name(outlook, day)}: {where}, {against_normal(ratio)}"
        rows.append((day, cell, place, float(chance_of(rate[lead, cell])), ratio, cause, sentence))
    columns = ["date", "cell", "place", "probability", "times_normal", "cause", "sentence"]
    return pd.DataFrame(rows, columns=columns)


def watch_list(
    outlook: Outlook, model: RiskModel, territory: Territory, units: Units
) -> tuple[Watch, ...]:
    """List each day's likeliest places and then its likeliest circuits."""
    study = outlook.study

    def compute() -> tuple[Watch, ...]:
        picks = pd.DataFrame(
            [*_places(outlook, model, territory), *_circuits(outlook, model, territory)],
            columns=["lead", "cell", "place", "circuit", "rate", "normal"],
        )
        watches = []
        for lead, day in enumerate(outlook.period.dates.date):
            rows = picks[picks["lead"] == lead].to_dict("records")
            cells = [row["cell"] for row in rows]
            causes = (
                _causes(outlook, model, day, cells) if is_default(model) else [None] * len(rows)
            )
            for row, cause in zip(rows, causes, strict=True):
                ratio = row["rate"] / row["normal"]
                watches.append(
                    Watch(
                        date=day,
                        cell=row["cell"],
                        place=units.places(row["place"]),
                        circuit=row["circuit"],
                        chance=float(chance_of(row["rate"])),
                        times_normal=ratio,
                        reason=_reason(ratio, cause, is_circuit=bool(row["circuit"])),
                        weather=weather_in_words(study, day, row["cell"], units),
                    )
                )
        return tuple(watches)

    return remember("watch-list", (study, model, territory.text, units), compute, on_disk=False)


Pick = tuple[int, int, str, str, float, float]  # lead, cell, place, circuit, rate and normal


def _places(outlook: Outlook, model: RiskModel, territory: Territory) -> list[Pick]:
    study, usual = outlook.study, outlook.normal
    names = territory.places(study)
    return [
        (lead, cell, names.iloc[cell], "", float(rate[cell]), float(usual[lead, cell]))
        for lead, rate in enumerate(results.forecast(study, model).rate)
        for cell in likeliest(study, rate, territory, EACH_DAY)
    ]


def _circuits(outlook: Outlook, model: RiskModel, territory: Territory) -> list[Pick]:
    study = outlook.study
    try:
        risk = results.circuit_risk(study, model, territory)
    except WildfireError:  # the record has no circuits, or none in the territory
        return []
    shares, table, picks = risk.network.shares, risk.network.table, []
    usual, inside, names = outlook.normal @ shares, territory.cells(study), territory.places(study)
    for lead, rate in enumerate(risk.rate):
        for index in np.argsort(-rate, kind="stable")[: min(EACH_DAY, np.count_nonzero(rate))]:
            by_cell = risk.cell_rate[lead] * shares[:, [index]].toarray().ravel()
            cell = int((by_cell * inside if (by_cell * inside).any() else by_cell).argmax())
            circuit, normal = str(table["circuit"].iloc[index]), float(usual[lead, index])
            picks.append((lead, cell, names.iloc[cell], circuit, float(rate[index]), normal))
    return picks


def likeliest(study: Study, rate: np.ndarray, territory: Territory, most: int) -> list[int]:
    """Pick the territory's cells with the highest rates, skipping any near one already picked."""
    inside = territory.cells(study)
    small = not territory.is_whole and inside.sum() <= SMALL_TERRITORY_CELLS
    return _apart(study.grid, rate * inside, 0 if small else APART_CELLS, most)


def _apart(grid: Grid, rate: np.ndarray, steps: int, most: int) -> list[int]:
    cells: list[int] = []
    while len(cells) < most and rate.max() > 0:
        cells.append(int(rate.argmax()))
        rate = rate * (np.abs(grid.steps - grid.steps[cells[-1]]).max(axis=1) > steps)
    return cells


def _reason(ratio: float, cause: str | None, *, is_circuit: bool) -> str:
    """Give the reason why a place or circuit is one to watch.

    `cause` is None for a model that cannot name one, and "" where none is strong enough.
    """
    if ratio < WORTH_NAMING:
        return f"Its {'length and place' if is_circuit else 'fire history and land'}, not the day"
    if cause is None:
        return "This model names no cause"
    return cause[:1].upper() + cause[1:] if cause else "No single cause"


def _causes(outlook: Outlook, model: RiskModel, day: date, cells: list[int]) -> list[str]:
    """Name what lifts the day's risk above each cell's normal, or give "" if nothing does."""
    study, every, lead = outlook.study, outlook.of_size(None), outlook.period.index(day)
    sized, started = (
        results.forecast(o.study, model).rate[lead] / o.normal[lead] for o in (outlook, every)
    )
    wind = np.ones(len(study.grid))
    if study.marks.has("wind_ms"):
        wind = study.marks.value("wind_ratio", Period.of(day))[0]
    causes = []
    for cell, parts in zip(
        cells, results.explanations(every.study, Period.of(day), cells), strict=True
    ):
        passing = {n: f for n, f in parts.factors.items() if n not in (PLACE, SEASON, *RARE)}
        if not outlook.has_recent_record:
            passing.pop(RECENT_FIRES, None)
        passing[SIZE] = sized[cell] / started[cell]
        causes.append(cause_in_words(passing, windy_here=wind[cell] >= WORTH_NAMING))
    return causes


def cause_in_words(factors: dict[str, float], *, windy_here: bool) -> str:
    """Name the two factors that raise the risk most.

    The wind's factors also rise with dry air and with wind further off, so they are renamed where
    it is not `windy_here`.
    """
    passing = dict(factors)
    if passing.get(DRY_WIND, 0) >= WORTH_NAMING:
        wind, dry = passing.pop(WIND, 1), passing.pop(DRY_AIR, 1)
        name = DRY_AIR if not windy_here and dry > 1 and wind < WORTH_NAMING else DRY_WIND
        passing[name] = passing.pop(DRY_WIND) * wind * dry
    words = CAUSES if windy_here else CAUSES | WIND_ELSEWHERE
    named = sorted((n for n in passing if passing[n] >= WORTH_NAMING), key=lambda n: -passing[n])
    return listing(words.get(name, name.lower()) for name in named[:2])


def weather_in_words(study: Study, day: date, cell: int, units: Units) -> str:
    """Describe a cell's weather, as in "High 88 °F, humidity 12%, wind 9 mph, no rain".

    The wind is the day's mean.
    """
    parts = []
    for name in filter(study.marks.has, WEATHER_WORDS):
        unit = units.name(metric := variable(name).unit)
        value = units.shown(float(study.marks.value(name, Period.of(day))[0, cell]), metric)
        number = f"{value:z.{DECIMALS.get(unit, 0)}f}"
        part = f"{WEATHER_WORDS[name]} {number}{'' if unit == '%' else NO_BREAK}{unit}"
        parts.append("no rain" if name == "precip_mm" and not float(number) else part)
    return ", ".join(parts) or "No weather"
