"""Weather units: how files spell them, and their conversion to the product's own."""

import re
from dataclasses import dataclass

import numpy as np

from wildfire_engine.base import store
from wildfire_engine.base.late import Late
from wildfire_engine.base.text import fold

pint = Late("pint")
# What loggers write for "no reading".
SENTINELS = np.array([-99, -99.9, -999, -999.9, -9999, 999.9, 9999, 9999.9, 32767], np.float32)


@dataclass(frozen=True)
class Spelling:
    """One unit, and how files spell it.

    `pattern` finds the unit among the folded words of a header. `means` is for pint.
    """

    label: str
    pattern: str
    means: str


# The first unit of each table is the product's own.
TEMPERATURE = {
    "c": Spelling("°C", r"(deg(rees?)? ?|o)?c|celsius", "degC"),
    "f": Spelling("°F", r"(deg(rees?)? ?|o)?f|fahrenheit", "degF"),
    "k": Spelling("kelvin", r"(deg ?)?k|kelvin", "K"),
}
SPEED = {
    "m/s": Spelling("m/s", r"m ?p?s|m sec|met\w+ (per )?sec\w*", "m/s"),
    "mph": Spelling("mph", r"mp ?h|mi(les)? (per )?h(r|our)?", "mph"),
    "km/h": Spelling("km/h", r"km ?p?hr?|kph|kilomet\w+ (per )?hour", "km/hour"),
    "knots": Spelling("knots", r"knots?|kts?|kn|nudos|noeuds", "knot"),
}
UNITS = {
    "tmax_c": TEMPERATURE,
    "dew-point": TEMPERATURE,
    "rh_min": {
        "percent": Spelling("%", r"percent|pct", "percent"),
        "fraction": Spelling("a fraction of 1", r"fraction", "dimensionless"),
    },
    "vapour-pressure": {"Pa": Spelling("Pa", r"pa", "Pa")},
    "wind_ms": SPEED,
    "wind-east": SPEED,
    "wind-north": SPEED,
    "precip_mm": {
        "mm": Spelling(
            "mm", r"mm|millimet\w+|(kg|l) m 2", "mm"
        ),  # a kilogram of water a square metre
        "in": Spelling("inches", r"in(?= (per )?(day|hr?|hour)$|$)|inch\w*", "inch"),
        "cm": Spelling("cm", r"cm", "cm"),
        "m": Spelling("metres", r"(?<!kg )(?<!\d )m(?! 2)|met(er|re)s", "m"),
    },
}
TENTHS = "tenths"
PERIODS = {
    "day": r"d|day|dia|jour",
    "hour": r"h|hr|hour",
    "s": r"s|sec|second",
    "week": "week",
    "month": "month",
    "year": "yr|year",
}


def label_of(role: str, unit: str) -> str:
    if unit == TENTHS:
        return f"tenths of {label_of(role, own_unit(role))}"
    base, slash, period = unit.partition("/")
    spelled = UNITS.get(role, {})
    if unit in spelled or base not in spelled:
        return spelled[unit].label if unit in spelled else unit
    return spelled[base].label + slash + period


def own_unit(role: str) -> str:
    return next(iter(UNITS[role]))


def choices_for(role: str) -> dict[str, str]:
    keys = list(UNITS[role]) if role == "rh_min" else [*UNITS[role], TENTHS]
    return {key: label_of(role, key) for key in keys}


def unit_in(role: str, text: str) -> str | None:
    """Find the unit that a header, or a line about it, spells out: `f`, `km/h`, `mm/hour`…"""
    text = re.sub(r"(?<=[a-z])(?=[A-Z]$)", " ", text).replace("%", " pct ")
    spaced = " ".join(re.findall(r"[a-z]+|\d+", fold(text)))
    found = {
        key: match
        for key, spelling in UNITS[role].items()
        if (match := re.search(rf"\b(?:{spelling.pattern})\b", spaced))
    }
    if re.search(r"\b(tenths|10 ?ths|0 1|hundredths|0 01)\b", spaced):
        exact = not re.search("hundredths|0 01", spaced) and found.keys() <= {own_unit(role)}
        return TENTHS if exact else None
    if len(found) != 1:
        return None
    ((key, match),) = found.items()
    for period, pattern in PERIODS.items() if role == "precip_mm" else ():
        if re.match(rf" (per )?({pattern})\b", spaced[match.end() :]):
            return f"{key}/{period}"
    return key


def stated_unit(role: str, text: str) -> str | None:
    """Parse text that is nothing but a unit, in a usual spelling or any that pint knows."""
    if text.lower() in choices_for(role):
        return text.lower()
    if (unit := unit_in(role, text)) or not re.fullmatch(r"[A-Za-z]{2,20}(/[A-Za-z]{1,9})?", text):
        return unit
    try:
        _line(role, text)
    except (pint.PintError, ValueError):
        return None
    return text


def is_rate(role: str, unit: str) -> bool:
    return role == "precip_mm" and "/" in unit


def _line(role: str, unit: str) -> tuple[float, float]:
    """Return the slope and intercept that take a value to our unit.

    A rate of rain becomes mm/day.
    """
    if unit == TENTHS:
        return 0.1, 0.0
    spelled, (base, slash, period) = UNITS[role], unit.partition("/")
    theirs = spelled[base].means + slash + period if base in spelled else unit
    theirs = spelled[unit].means if unit in spelled else theirs
    ours = spelled[own_unit(role)].means + ("/day" if is_rate(role, unit) else "")
    if theirs == ours:
        return 1.0, 0.0

    def by_pint() -> tuple[float, float]:
        zero, one = pint.get_application_registry().Quantity(np.arange(2.0), theirs).m_as(ours)
        return float(one - zero), float(zero)

    return store.remember("unit", (theirs, ours), by_pint)  # pint takes half a second to load


def without_codes(values: np.ndarray, missing: tuple[float, ...] = ()) -> np.ndarray:
    with np.errstate(over="ignore"):
        values = values.astype(np.float32)
    values[np.isin(values, np.r_[SENTINELS, np.array(missing, np.float32)]) | np.isinf(values)] = (
        np.nan
    )
    return values


def in_own_unit(role: str, unit: str, values: np.ndarray) -> np.ndarray:
    slope, intercept = _line(role, unit) if role in UNITS else (1.0, 0.0)
    if (slope, intercept) == (1, 0):
        return values
    with np.errstate(over="ignore"):
        return (values.astype(float) * slope + intercept).astype(np.float32)
