"""Fire sizes: numbers in any unit, class letters and ranges written out."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.text import fold, words
from wildfire_engine.data.options import SIZE_UNITS
from wildfire_engine.data.tables.numbers import parse_numbers
from wildfire_engine.data.tables.vocabulary import SIZE_UNIT_WORDS

ACRES_IN = {"acres": 1.0, "hectares": 2.471053815, "km2": 247.1053815, "m2": 1 / 4046.8564224}
NUMBER = r"\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?|\d*[.,]?\d+"
BELOW = re.compile(r"<|less|under|below|menos|menor|moins|inferi")
ABOVE = re.compile(r">|\+|greater|over|more|above|mas de|mais de|plus de|superi")


def classes_of(acres: np.ndarray) -> np.ndarray:
    """NWCG classes: A to a quarter of an acre, B under 10, C under 100."""
    return np.select(
        [acres <= 0.25, acres < 10, acres < 100, acres >= 100], ["A", "B", "C", "D+"], ""
    )


def unit_named(name: set[str]) -> str | None:
    return next((unit for unit, names in SIZE_UNIT_WORDS.items() if name & names), None)


def letter_class(text: str) -> str:
    text = fold(text)
    if re.match(r"e?struc?tur", text):
        return "structure"
    letter = re.match(r"(?:(?:size )?class?e? )?([a-l])\+?(?:$|\s*[:(-])", text)
    return "" if not letter else letter[1].upper() if letter[1] <= "c" else "D+"


def _range_from_date(text: str) -> str:
    """Excel turns 10-99 into October 1999, which it then shows as a date or as 36434."""
    if re.fullmatch(r"3\d{4}", text):
        text = str(date(1899, 12, 30) + timedelta(int(text)))
    parts = re.fullmatch(r"19(\d\d)-(\d\d)-01(?: 00:00:00)?", text)
    return f"{parts[2]}-{parts[1]}" if parts else ""


def _worded(text: str, unit: str | None, decimal: str | None) -> tuple[float, str]:
    """The acres (NaN for a range) and the class of a size written with words or signs."""
    if letter := letter_class(text):
        return np.nan, letter
    text = fold(text)
    name = set(words(re.sub(r"(?<=\d)(?=[a-z])", " ", text)))
    unit = unit_named(name) or unit
    if not unit_named(name) and re.search(r"\d\s*(meter|metre|feet|foot|ft)", text):
        return np.nan, "A"  # a flame's travel of a few metres
    found = re.findall(NUMBER, re.sub(r"k?m2", "", text))
    if not 1 <= len(found) <= 2 or text.startswith("-"):
        return np.nan, ""
    if unit is None:
        raise _which_unit(text)
    acres = np.array([_number(digits, decimal) for digits in found]) * ACRES_IN[unit]
    if len(acres) == 2 or BELOW.search(text):
        inside = acres[-1] * 0.999
    elif ABOVE.search(text):
        inside = acres[0] * 1.001
    else:
        return float(acres[0]), str(classes_of(acres)[0])
    return np.nan, str(classes_of(np.array([inside]))[0])


def _number(digits: str, decimal: str | None) -> float:
    if re.fullmatch(r"\d*\.?\d{1,2}", digits):  # no mark in it can be a thousands separator
        return float(digits)
    return float(parse_numbers(pd.Series([digits], dtype="str"), decimal or "point")[0])


def _which_unit(example: object) -> AmbiguityError:
    return AmbiguityError(f"What unit are sizes such as {example} in?", "size_unit", SIZE_UNITS)


def parse_sizes(
    values: pd.Series, unit: str | None, decimal: str | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Acres, classes, and which values were ranges that Excel had turned into dates."""
    numbers = parse_numbers(values, decimal)
    mostly_ranges = (np.isnan(numbers) & values.str.contains(r"\d")).sum() > np.isfinite(
        numbers
    ).sum()
    mangled = np.zeros(len(values), dtype=bool)
    if mostly_ranges:
        ranges = values.map({text: _range_from_date(text) for text in values.unique()})
        mangled = (ranges != "").to_numpy()
        values, numbers = values.mask(mangled, ranges), np.where(mangled, np.nan, numbers)
        unit = unit or unit_named(set(words(" ".join(values.unique()[:200]))))
    if unit is None and (numbers > 0).any():
        raise _which_unit(f"{values[numbers > 0].iloc[0]} in column {values.name!r}")
    acres = np.where(numbers >= 0, numbers, np.nan) * ACRES_IN[unit or "acres"]
    classes = classes_of(acres.round(6)).astype(object)
    worded = np.isnan(numbers) & (values != "").to_numpy()
    codes, distinct = pd.factorize(values[worded])
    read = [_worded(text, unit, decimal) for text in distinct]
    acres[worded] = np.array([size for size, _ in read], float)[codes]
    classes[worded] = np.array([name for _, name in read], object)[codes]
    return acres.round(6), classes, mangled
