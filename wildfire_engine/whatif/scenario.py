"""A scenario: what is changed, where and when."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, parse_day
from wildfire_engine.base.text import count, listing
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.data.weather import variable
from wildfire_engine.study.areas import CELLS, CIRCUIT, EVERYWHERE, POLYGON
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

OPERATIONS = ("add", "scale", "set")
SEASON, TERRITORY = "season", "territory"
LARGEST_VALUE = 1e6


def parse_days(text: str) -> Period:
    """Read one day, or a first and a last with a colon between them."""
    first, _, last = text.partition(":")
    return Period(parse_day(first), parse_day(last or first))


@dataclass(frozen=True)
class Area:
    """Where a scenario applies, in the form that is saved.

    `kind` is everywhere, cells, county, or a static mark such as utility or tier. Any other area
    has the kind territory, and the text of a `Territory` as its one name.
    """

    kind: str = EVERYWHERE
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, territory: Territory) -> "Area":
        if territory.is_whole:
            return cls()
        kinds, names = zip(*territory.areas, strict=True)
        if len(set(kinds)) == 1 and kinds[0] not in ("", CIRCUIT, POLYGON):
            return cls(kinds[0], names)
        return cls(TERRITORY, (territory.text,))

    @property
    def territory(self) -> Territory:
        if self.kind == EVERYWHERE:
            return Territory()
        if not self.names:
            raise WildfireError("The area is empty: choose at least one place.")
        if self.kind == TERRITORY:
            return Territory.parse("|".join(self.names))
        return Territory(tuple((self.kind, name) for name in self.names))

    def mask(self, study: Study) -> np.ndarray:
        return self.territory.cells(study)

    def describe(self, study: Study) -> str:
        return self.territory.label(study)

    def within(self, territory: Territory, study: Study) -> "Area | None":
        """Return the part of this area that lies in the territory, or None if no cell does."""
        own, allowed = self.mask(study), territory.cells(study)
        common = own & allowed
        if not common.any():
            return None
        if self.kind != EVERYWHERE and (common == own).all():
            return self
        if (common == allowed).all():
            return Area.of(territory)
        # Names of one kind add up, so joining two lists of counties would not narrow either.
        joined = Territory((*self.territory.areas, *territory.areas))
        if (joined.cells(study) == common).all():
            return Area.of(joined)
        return Area(CELLS, tuple(map(str, np.flatnonzero(common))))


@dataclass(frozen=True)
class Edit:
    """A change to one mark: add to it, scale it or set it.

    `value` is in the mark's own unit, or names a level. A `cell` confines the edit to that cell.
    """

    mark: str
    operation: str
    value: float | str
    cell: int | None = None

    def __post_init__(self) -> None:
        if self.operation not in OPERATIONS:
            raise WildfireError(f"An edit must add, scale or set, not {self.operation!r}.")
        if isinstance(self.value, str):
            return
        if not (abs(self.value) <= LARGEST_VALUE and math.isfinite(self.value)):
            raise WildfireError(f"The value for {self.mark} must be a number under a million.")
        if self.operation == "scale" and self.value < 0:
            raise WildfireError(f"{self.mark} cannot be scaled by a negative number.")

    def applied(self, values: np.ndarray) -> np.ndarray:
        """Return the readings after this edit, before they are held to their physical range."""
        if isinstance(self.value, str):
            raise WildfireError(f"{self.mark} needs a number, not {self.value!r}.")
        amount = np.float32(self.value)
        if self.operation == "set":
            return np.full_like(values, amount)
        return values + amount if self.operation == "add" else values * amount

    def in_words(self, units: Units = METRIC) -> str:
        about = variable(self.mark)
        label = about.label[:1].lower() + about.label[1:]
        where = "" if self.cell is None else f" in cell {self.cell}"
        if isinstance(self.value, str):
            return f"{label} set to {self.value}{where}"
        unit = "points" if (about.unit, self.operation) == ("%", "add") else units.name(about.unit)
        value = self.shown(units)
        change = {
            "add": f"{value:+,g} {unit}".replace("-", "−"),
            "scale": f"× {value:,g}",
            "set": f"set to {value:,g} {unit}",
        }[self.operation]
        return f"{label} {change.strip()}{where}"

    def shown(self, units: Units) -> float:
        """Return the value in the reader's unit, without the rounding noise of converting it."""
        value, unit = float(self.value), variable(self.mark).unit
        if self.operation == "scale" or units.name(unit) == unit:
            return value
        return round(units.shown(value, unit, change=self.operation == "add"), 2)

    @classmethod
    def typed(
        cls, mark: str, operation: str, value: float, units: Units, cell: int | None = None
    ) -> "Edit":
        if operation != "scale":
            value = units.metric(value, variable(mark).unit, change=operation == "add")
        return cls(mark, operation, round(value, 6), cell)


@dataclass(frozen=True)
class Ignition:
    """A fire that did not happen, at noon of that day."""

    cell: int
    day: date


@dataclass(frozen=True)
class Scenario:
    """Edits, replayed weather and added fires, over an area and a period.

    With no `period`, it lasts the whole test period. `replay` is the first day to take the weather
    from.
    """

    edits: tuple[Edit, ...] = ()
    area: Area = Area()
    period: Period | None = None
    replay: date | None = None
    ignitions: tuple[Ignition, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.edits or self.replay or self.ignitions)

    @property
    def names_cells(self) -> bool:
        """Say whether it refers to cells by number, and so means something else on another grid."""
        single = any(edit.cell is not None for edit in self.edits)
        chosen = bool(self.area.names) and any(k == CELLS for k, _ in self.area.territory.areas)
        return chosen or single or bool(self.ignitions)

    def days(self, study: Study) -> Period:
        if self.period and self.period.overlap(study.test) != self.period:
            raise WildfireError(
                f"The scenario's {self.period} is not within the forecast of {study.test}."
            )
        return self.period or study.test

    def replayed(self, study: Study) -> Period | None:
        """Return the days whose weather is replayed: as many as the scenario lasts."""
        return Period.of(self.replay, len(self.days(study))) if self.replay else None

    def changes(self, study: Study, units: Units = METRIC) -> str:
        parts = [f"the weather of {self.replayed(study)}"] if self.replay else []
        parts += [edit.in_words(units) for edit in self.edits if edit.cell is None]
        if cells := {edit.cell for edit in self.edits} - {None}:
            parts.append(f"edits to {count(len(cells), 'single cell')}")
        if self.ignitions:
            parts.append(count(len(self.ignitions), "added ignition"))
        return listing(parts) or "no change"


@dataclass(frozen=True)
class Preset:
    edits: tuple[Edit, ...]
    days: int | None  # None: the whole forecast


PRESETS = {
    "Heat wave": Preset((Edit("tmax_c", "add", 6.0), Edit("rh_min", "add", -8.0)), 5),
    "Dry offshore wind": Preset((Edit("rh_min", "scale", 0.4), Edit("wind_ms", "scale", 1.8)), 2),
    "First rain": Preset(
        (Edit("tmax_c", "add", -4.0), Edit("rh_min", "add", 30.0), Edit("precip_mm", "add", 15.0)),
        1,
    ),
    "A warmer year": Preset((Edit("tmax_c", "add", 2.0),), None),
}
