"""Weather units: recognised from a name, and converted to the product's own."""

import re
from dataclasses import dataclass

import numpy as np

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import fold, listing
from wildfire_engine.data.weather import variable

# What loggers write for "no reading".
SENTINELS = np.array([-99, -99.9, -999, -999.9, -9999, 999.9, 9999, 9999.9, 32767], np.float32)


@dataclass(frozen=True)
class Unit:
    """Our value is (theirs + offset) × scale. `pattern` finds the unit in a folded name."""

    label: str
    pattern: str
    scale: float = 1.0
    offset: float = 0.0


UNITS = {
    "tmax_c": {
        "c": Unit("°C", r"(deg|o)?c|celsius"),
        "f": Unit("°F", r"(deg|o)?f|fahrenheit", 5 / 9, -32),
        "k": Unit("Kelvin", r"(deg)?k|kelvin", 1, -273.15),
        "tenths": Unit("Tenths of °C", r"tenths", 0.1),
    },
    "rh_min": {
        "percent": Unit("Percent", r"percent|pct"),
        "fraction": Unit("A fraction of 1", r"fraction", 100),
    },
    "wind_ms": {
        "m/s": Unit("m/s", r"m ?p?s|m sec"),
        "mph": Unit("mph", r"mph|mi h", 0.44704),
        "km/h": Unit("km/h", r"km ?p?hr?|kph", 1 / 3.6),
        "knots": Unit("Knots", r"knots?|kts?|kn|nudos|noeuds", 0.514444),
        "tenths": Unit("Tenths of m/s", r"tenths", 0.1),
    },
    "precip_mm": {
        "mm": Unit("Millimetres", r"mm|millimet\w+|kg m 2"),
        "in": Unit("Inches", r"in$|inch\w*", 25.4),
        "cm": Unit("Centimetres", r"cm", 10),
        "tenths": Unit("Tenths of mm", r"tenths", 0.1),
    },
}


def _unit_of(name: str, column: str, written: str, values: np.ndarray) -> str:
    units, text = (
        UNITS[name],
        " ".join(re.findall(r"[a-z]+|\d+", fold(written.replace("%", " pct")))),
    )
    named = [key for key, unit in units.items() if re.search(rf"\b({unit.pattern})\b", text)]
    if len(named) == 1 or "tenths" in named:
        return named[-1]
    known = values[np.isfinite(values)]
    if not len(known):
        return next(iter(units))
    if name == "rh_min":
        return "fraction" if np.quantile(known, 0.99) <= 1 else "percent"
    if name == "tmax_c":
        low, high = np.quantile(known, [0.01, 0.99])
        if low > 225 and high < 330 and np.any(known % 1):
            return "k"
        if 60 < high < 135:
            return "f"
    choices = {key: unit.label for key, unit in units.items()}
    raise AmbiguityError(f"What unit is {column!r} in?", f"unit:{column}", choices)


def converted(
    name: str, column: str, written: str, values: np.ndarray, given: str | None
) -> tuple[np.ndarray, list[str]]:
    """Values of the variable `name` in our unit, NaN where impossible; and notes on both.

    `written` is all that the file says of the column, and `given` is the user's word on its unit.
    """
    values, about, notes = values.astype(np.float32), variable(name), []
    present = int(np.isfinite(values).sum())
    values[np.isin(values, SENTINELS) | np.isinf(values)] = np.nan
    if name in UNITS:
        key = given.lower() if given else _unit_of(name, column, written, values)
        if key not in UNITS[name]:
            raise WildfireError(f"The unit of {column!r} must be {listing(UNITS[name], 'or')}.")
        unit = UNITS[name][key]
        values = (values + np.float32(unit.offset)) * np.float32(unit.scale)
        if column != name or key != next(iter(UNITS[name])):
            notes.append(f"{column!r} was read as {about.label.lower()} ({unit.label}).")
    values[(values < about.low) | (values > about.high)] = np.nan
    if lost := present - int(np.isfinite(values).sum()):
        if lost > present / 2 and name in UNITS:
            raise WildfireError(
                f"Most values of {column!r} are impossible as {UNITS[name][key].label}. "
                f'Give its unit with --unit "{column}={"|".join(UNITS[name])}".'
            )
        notes.append(f"{column!r}: {lost:,} impossible or placeholder values count as missing.")
    return values, notes
