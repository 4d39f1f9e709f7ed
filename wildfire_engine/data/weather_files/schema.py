"""The schema of a table of weather, and the notes that explain it to the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from wildfire_engine.data.schemas import when, where
from wildfire_engine.data.schemas.schema import Schema, Source
from wildfire_engine.data.weather import CORE_VARIABLES, variable
from wildfire_engine.data.weather_files import measures, past_day, quantities, rain, units

KEY_ROLES = {**when.TIME_ROLES, **where.PLACE_ROLES, "station": "Station"}
ROLES = KEY_ROLES | quantities.LABELS
NOT_READINGS = {*KEY_ROLES, *where.ANGLE_ROLES, "date", "local"}


@dataclass(frozen=True)
class WeatherSchema(Schema):
    """How to read a table of weather.

    A table without columns for its position has one `position`, or its stations' `places`.

    `suffixes` are the units written after a role's numbers. `flags` gives a role's column of
    flags, and the pattern of those that mark a bad reading. `looking_back` lists the roles whose
    every reading covers the last 24 hours. `day_clock` is the clock of a daily table's days, and
    a row that leaves `last_column` blank has its cells out of place.
    """

    position: tuple[float, float] | None = None
    places: pd.DataFrame | None = None
    within_day: bool = False
    rain: str = rain.EACH
    stand_ins: tuple[str, ...] = ()
    suffixes: Mapping[str, str] = field(default_factory=dict)
    flags: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    looking_back: tuple[str, ...] = ()
    trace: float | None = None
    last_column: str | None = None
    day_clock: str = ""

    @property
    def readings(self) -> dict[str, Source]:
        return {role: source for role, source in self.sources.items() if role not in NOT_READINGS}

    def unit_label(self, role: str) -> str:
        label = units.label_of(role, self.sources[role].unit)
        if role in self.looking_back:
            return f"{label}, {past_day.LABEL}"
        return f"{label}, {self.rain}" if role == "precip_mm" and self.rain != rain.EACH else label


def notes_on(schema: WeatherSchema) -> list[str]:
    """Write a note on each reading that is not simply the file's own value of what was wanted."""
    notes = []
    for role, source in schema.readings.items():
        what = quantities.LABELS.get(role, "").lower()
        if role in schema.stand_ins:
            notes.append(f"{source.column!r} stands in for the day's {what}, which the file lacks.")
        if role in schema.looking_back:
            notes.append(
                f"{source.column!r} looks back 24 hours from each reading, so each day's {what} "
                "is its last value of that day."
            )
        if source.evidence in quantities.BY_ORDER.values():
            notes.append(f"{source.column!r} was read as the {what}, since {source.evidence}.")
        if role in quantities.INGREDIENTS:
            product = quantities.LABELS[quantities.INGREDIENTS[role][1]]
            notes.append(f"{product} was worked out from the {what} in {source.column!r}.")
        if source.unit_evidence == measures.BY_PHYSICS and source.unit != units.own_unit(role):
            label = schema.unit_label(role)
            notes.append(f"{source.column!r} was read as {label}, since {measures.BY_PHYSICS}.")
    return notes


def in_words(schema: Schema) -> list[str]:
    """Say which column was read as what, and in which unit, for a user shown no schema."""
    return [
        f"{source.column!r} was read as {variable(role).label.lower()} ({schema.unit_label(role)})."
        for role, source in schema.sources.items()
        if role in CORE_VARIABLES and (source.column, source.unit) != (role, units.own_unit(role))
    ]
