"""Fire sizes: numbers in any unit, class letters and ranges written out."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from wildfire_engine.base.text import fold
from wildfire_engine.data.incidents import SIZE_CLASSES
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.numbers import parse_numbers

CLASSES = pd.CategoricalDtype(["", *SIZE_CLASSES])
ACRES_IN = {"acres": 1.0, "hectares": 2.471053815, "km2": 247.1053815, "m2": 1 / 4046.8564224}
NUMBER = r"\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?|\d*[.,]?\d+"
FLAME_TRAVEL = re.compile(r"\d\)?\s*(meter|metre|feet|foot|ft)")
BELOW = re.compile(r"<|less|under|below|menos|menor|moins|inferi")
ABOVE = re.compile(r">|\+|greater|over|more|above|mas de|mais de|plus de|superi")


def classes_of(acres: np.ndarray) -> np.ndarray:
    """Return each size's NWCG class: A to a quarter of an acre, B under 10, C under 100, or D+."""
    return np.select(
        [acres <= 0.25, acres < 10, acres < 100, acres >= 100], ["A", "B", "C", "D+"], ""
    )


def _spaced(text: str) -> str:
    text = re.sub(r"(?<=\d)(?=[a-z])", " ", fold(text))
    return re.sub(r"\b(?:sq|square)[ ._]*(?:(k)(?:m|ilomet\w+)|m(?:et\w+)?)\b", r"\1m2", text)


def unit_named(text: str) -> str | None:
    """Return the unit of area that a column's name, or a few of its values, spell out."""
    said = topics(text) | topics(_spaced(text))
    return next((unit for unit in ACRES_IN if unit in said), None)


def needs_unit(text: str) -> bool:
    return not (letter_class(text) or FLAME_TRAVEL.search(_spaced(text)) or text.startswith("-"))


def letter_class(text: str) -> str:
    text = fold(text)
    if re.match(r"e?struc?tur", text):
        return "structure"
    letter = re.match(r"(?:(?:size )?class?e? )?([a-l])\+?(?:$|\s*[:(-])", text)
    return "" if not letter else letter[1].upper() if letter[1] <= "c" else "D+"


def _range_from_date(text: str) -> str:
    """Recover a range that Excel turned into a date, or return "".

    Excel turns 10-99 into October 1999, which it then shows as a date or as 36434.
    """
    if re.fullmatch(r"3\d{4}", text):
        text = str(date(1899, 12, 30) + timedelta(int(text)))
    parts = re.fullmatch(r"19(\d\d)-(\d\d)-01(?: 00:00:00)?", text)
    return f"{parts[2]}-{parts[1]}" if parts else ""


def _worded(text: str, unit: str, decimal: str) -> tuple[float, str]:
    """Return the acres (NaN for a range) and the class of a size written with words or signs."""
    if letter := letter_class(text):
        return np.nan, letter
    text = _spaced(text)
    if not unit_named(text) and FLAME_TRAVEL.search(text):
        return np.nan, "A"  # a flame's travel of a few metres
    unit = unit_named(text) or unit
    found = re.findall(NUMBER, re.sub(r"k?m2", "", text))
    if not unit or not 1 <= len(found) <= 2 or text.startswith("-"):
        return np.nan, ""
    acres = np.array([_number(digits, decimal) for digits in found]) * ACRES_IN[unit]
    if len(acres) == 2 or BELOW.search(text):
        inside = acres[-1] * 0.999
    elif ABOVE.search(text):
        inside = acres[0] * 1.001
    else:
        return float(acres[0]), str(classes_of(acres)[0])
    return np.nan, str(classes_of(np.array([inside]))[0])


def _number(digits: str, decimal: str) -> float:
    if re.fullmatch(r"\d*\.?\d{1,2}", digits):  # no mark in it can be a thousands separator
        return float(digits)
    return float(parse_numbers(pd.Series([digits], dtype="str"), decimal)[0])


def parse_sizes(
    values: pd.Series, unit: str, decimal: str, are_ranges: bool
) -> tuple[np.ndarray, pd.Categorical, np.ndarray]:
    """Return the acres, the classes, and a mask of the ranges that Excel had turned into dates."""
    row, distinct = pd.factorize(values)
    text = pd.Series(distinct)
    ranges = text.map(_range_from_date) if are_ranges else pd.Series("", text.index)
    mangled = (ranges != "").to_numpy()
    text = text.mask(mangled, ranges)
    numbers = parse_numbers(text, decimal)
    acres = np.where(numbers >= 0, numbers, np.nan) * ACRES_IN[unit or "acres"]
    classes = classes_of(acres.round(6)).astype(object)
    for at in np.flatnonzero(np.isnan(numbers) & (text != "").to_numpy()):
        acres[at], classes[at] = _worded(text[at], unit, decimal)
    return acres.round(6)[row], pd.Categorical(classes, dtype=CLASSES)[row], mangled[row]
