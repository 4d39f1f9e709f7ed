"""The unit of each kind of reading, and the way that rain is counted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.text import listing
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import column_called
from wildfire_engine.data.schemas.schema import BY_LAYOUT, BY_USER, Source
from wildfire_engine.data.weather import Variable, variable
from wildfire_engine.data.weather_files import past_day, rain, units
from wildfire_engine.data.weather_files.layouts import WeatherLayout

BY_PHYSICS = "no other unit is physically possible"
INGREDIENT_LIMITS = {
    "dew-point": Variable("", low=-90, high=40),
    "vapour-pressure": Variable("", low=0, high=8000),
    "wind-east": Variable("", low=-60, high=60),
    "wind-north": Variable("", low=-60, high=60),
}
# How a user says, after the unit, the way that a column counts rain.
RAIN_WORDS = {"each": rain.EACH, "running": rain.RUNNING, "past-day": past_day.LABEL}
# The share of wet readings that a drop follows: under the first in a running total, and over the
# second in amounts.
TOTALS_DROP, AMOUNTS_DROP = 0.2, 0.35


@dataclass(frozen=True)
class Sample:
    """Some values of a column, without codes for no value, and the most decimals written.

    `stated` lists the units that the file gives it, the most trusted first, each with its evidence.
    """

    values: np.ndarray
    stated: Sequence[tuple[str | None, str]]
    decimals: int = 0


def limits_of(role: str, unit: str = "", *, is_total: bool = False) -> tuple[float, float]:
    about = INGREDIENT_LIMITS.get(role) or variable(role)
    unbounded = role == "precip_mm" and (is_total or units.is_rate(role, unit))
    return about.low, np.inf if unbounded else about.high


def _impossible_share(role: str, unit: str, values: np.ndarray, *, is_total: bool = False) -> float:
    """Return the share of values that are impossible in this unit.

    Dry days are not counted, since no unit makes them impossible.
    """
    values = values[np.isfinite(values) & ((values > 0) | (role != "precip_mm"))]
    low, high = limits_of(role, unit, is_total=is_total)
    ours = units.in_own_unit(role, unit, values)
    return float(((ours < low) | (ours > high)).mean()) if len(values) else 0.0


def given_unit(options: ReadOptions, role: str, column: str) -> tuple[str, str]:
    """Return the unit that the user gives a column, and how it counts rain. Each may be ""."""
    given = options.unit.get(column_called(options.unit, column) or role, "").strip()
    unit, _, word = given.rpartition(" ")
    unit, form = (unit, RAIN_WORDS[word]) if word in RAIN_WORDS else (given, "")
    if unit and not units.stated_unit(role, unit):
        choices = listing(units.choices_for(role), "or")
        raise WildfireError(f"The unit of {column!r} must be {choices}, not {unit!r}.")
    return (unit and units.stated_unit(role, unit)) or "", form


def unit_answers(role: str) -> dict[str, str]:
    """Return every answer that a user can give about a column's unit, with its label."""
    choices = units.choices_for(role)
    totals = {
        f"{unit} {word}": f"{label}, {form}"
        for word, form in RAIN_WORDS.items()
        for unit, label in choices.items()
    }
    return choices | (totals if role == "precip_mm" else {})


def _only_possible(role: str, values: np.ndarray) -> str | None:
    values = values[np.isfinite(values)]
    if not len(values):
        return units.own_unit(role)
    low, high = np.quantile(values, [0.01, 0.99])
    if role == "rh_min":
        return "fraction" if high <= 1 else "percent"
    if role == "tmax_c" and low > 225 and high < 330 and np.any(values % 1):
        return "k"
    return "f" if role == "tmax_c" and low > -30 and 60 < high < 135 else None


def _of_the_system(
    layout: WeatherLayout,
    sources: Mapping[str, Source],
    samples: Mapping[str, Sample],
    options: ReadOptions,
) -> dict[str, str]:
    """Return each role's unit, where all the layout's systems that fit the values agree on it."""

    def allows(role: str, unit: str, decimals: int) -> bool:
        if given := given_unit(options, role, sources[role].column)[0]:
            return given == unit
        sample = samples[role]
        return sample.decimals <= decimals and _impossible_share(role, unit, sample.values) < 0.02

    systems = [
        {role: found for role in samples if (found := layout.about(sources[role].column, system))}
        for system in layout.systems
    ]
    allowed = [s for s in systems if all(allows(role, *found) for role, found in s.items())]
    return {
        role: unit
        for role, (unit, _) in (allowed[0] if allowed else {}).items()
        if all(system[role][0] == unit for system in allowed)
    }


def settle_units(
    layout: WeatherLayout,
    sources: Mapping[str, Source],
    samples: Mapping[str, Sample],
    options: ReadOptions,
    *,
    rain_is_total: bool = False,
) -> dict[str, Source]:
    """Return the source of each role that has a unit, with that unit settled."""
    samples = {role: sample for role, sample in samples.items() if role in units.UNITS}
    systems, settled = _of_the_system(layout, sources, samples, options), {}
    for role, sample in samples.items():
        column = sources[role].column
        stated = (
            (given_unit(options, role, column)[0], BY_USER),
            *sample.stated,
            (layout.about(column, layout.units), BY_LAYOUT),
            (systems.get(role), "the only one of its systems of units that fits the values"),
            (_only_possible(role, sample.values), BY_PHYSICS),
        )
        unit, evidence = next(((unit, why) for unit, why in stated if unit), ("", ""))
        shown = "; ".join(f"{v:g}" for v in pd.Series(sample.values).dropna().unique()[:3])
        question = f"What unit is {column!r} ({shown}) in?"
        if unit and _impossible_share(role, unit, sample.values, is_total=rain_is_total) > 0.5:
            label = units.label_of(role, unit)
            unit, question = "", f"Most values of {column!r} are impossible as {label}. {question}"
        if not unit:
            raise AmbiguityError(question, f"unit:{column}", units.choices_for(role))
        settled[role] = replace(sources[role], unit=unit, unit_evidence=evidence)
    return settled


def most_decimals(values: pd.Series) -> int:
    """Count the most decimals that are written, but not a ".0" after a whole number."""
    digits = values.str.removesuffix(".0").str.extract(r"[.,](\d+)$")[0].str.len()
    return int(digits.max()) if digits.notna().any() else 0


def settle_rain(
    layout: WeatherLayout,
    source: Source,
    series: pd.Series,
    options: ReadOptions,
    *,
    named_total: bool,
) -> tuple[Source, str]:
    """Infer how a column counts rain, from one site's values in order of time.

    Returns the source, whose unit may become a rate, and the form.
    """
    column, within_day = source.column, series.index.normalize().has_duplicates
    form = given_unit(options, "precip_mm", column)[1] or layout.about(column, layout.rain)
    if units.is_rate("precip_mm", source.unit):
        return source, rain.RATE if within_day else rain.EACH
    if form == rain.FORECAST and within_day:
        if rain.never_falls_within_a_day(series):
            return source, rain.SINCE_MIDNIGHT_UTC
        return replace(source, unit=f"{source.unit}/hour"), rain.RATE
    if form:
        return source, rain.EACH if form in (rain.FORECAST, past_day.LABEL) else form
    drops = rain.share_of_drops(series)
    if named_total and not TOTALS_DROP <= drops <= AMOUNTS_DROP:
        return source, rain.RUNNING if drops < TOTALS_DROP else rain.EACH
    if named_total or (column != "precip_mm" and rain.looks_like_a_total(series)):
        raise AmbiguityError(
            f"Is {column!r} the rain of each reading, or a running total?",
            f"unit:{column}",
            {f"{source.unit} {w}": RAIN_WORDS[w].capitalize() for w in ("each", "running")},
        )
    return source, rain.EACH


def bracketed(column: str) -> str:
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]$", column)
    return found[1] if found else ""
