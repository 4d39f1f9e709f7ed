"""Dates, in any usual spelling."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.text import fold
from wildfire_engine.data.options import DATE_ORDERS
from wildfire_engine.data.values.clocks import DAY_SECONDS, parse_stated_clocks, split_stamps
from wildfire_engine.data.values.numbers import parse_numbers

MONTH_NAMES = (
    "january enero janeiro janvier januar gennaio",
    "february febrero fevereiro fevrier februar febbraio",
    "march marzo marco mars marz",
    "april abril avril aprile",
    "may mayo maio mai maggio",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember dicembre",
)
FILLER_WORDS = re.compile(
    r"st|nd|rd|th|er|o|de|del|of|at|a|as|las?|le|t|z|h|hs|hrs|feira|(mon|tue|wed|thu|fri|sat|sun|"
    r"lun|mie|jue|vie|sab|dom|seg|ter|qua|qui|sex|mer|jeu|ven|sam|dim)[a-z]*|martes|mardi"
)
EXCEL_EPOCH = np.datetime64("1899-12-30")
COUNT = r"-?(?:\d{1,7}|\d{9,11}|\d{13})(?:[.,]\d+)?"


@dataclass(frozen=True)
class Stamps:
    """Each row's day, seconds into it and stated UTC offset, which are NaT or NaN if absent."""

    day: np.ndarray
    seconds: np.ndarray
    offset: np.ndarray
    year_repaired: np.ndarray


def _month(word: str) -> int | None:
    found = [
        number
        for number, names in enumerate(MONTH_NAMES, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _day(year: str, month: str | int, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= date.today().year % 100 + 1 else 1900
    elif len(year) == 3 and 100 <= number < 200:  # years since 1900, as some programs write them
        number += 1900
    try:
        return date(number, int(month), int(day)) if 1800 <= number < 2200 else None
    except (ValueError, OverflowError):
        return None


def _readings(text: str) -> tuple[date | None, ...]:
    """Parse a date without its time under each of DATE_ORDERS."""
    tokens = re.findall(r"[a-z]+|[0-9]+", fold(text[:60]))
    numbers = [token for token in tokens if token.isdigit()]
    names = [t for t in tokens if t.isalpha() and not FILLER_WORDS.fullmatch(t)]
    if len(numbers) == 2 and len(numbers[0]) == 8 and numbers[1] == "0":  # kept as a float
        numbers.pop()
    if len(numbers) == 1 and len(numbers[0]) == 8 and not names:
        digits = numbers[0]
        if compact := _day(digits[:4], digits[4:6], digits[6:]):
            return (compact,) * 3
        numbers = [digits[:2], digits[2:4], digits[4:]]
    if len(numbers) == 2 and names and (month := _month(names[-1])):
        first, second = numbers
        if len(first) == 4:
            return (_day(first, month, second),) * 3
        year_last = _day(second, month, first)
        month_between = tokens.index(first) < tokens.index(names[-1])
        year_first = _day(first, month, second) if month_between and len(second) <= 2 else year_last
        return year_last, year_last, year_first if len(first) == 2 else year_last
    if len(numbers) != 3 or names:
        return (None,) * 3
    first, second, third = numbers
    if len(first) == 4:
        return (_day(first, second, third),) * 3
    year_first = _day(first, second, third) if len(third) <= 2 else None
    return _day(third, second, first), _day(third, first, second), year_first


def readings_of(dates: pd.Series) -> tuple[np.ndarray, pd.DataFrame]:
    """Return each row's index among the distinct dates, and those under each of DATE_ORDERS."""
    codes, distinct = pd.factorize(dates)
    counts = distinct.str.fullmatch(COUNT)
    pairs = zip(distinct, counts, strict=True)
    days = [(None,) * 3 if is_count else _readings(text) for text, is_count in pairs]
    table = np.array(days, "datetime64[D]").reshape(-1, 3).astype("datetime64[s]")
    return codes, pd.DataFrame(table, distinct, list(DATE_ORDERS))


def _counted(values: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Convert Excel serials, Julian days and epoch counts to seconds since 1970.

    Also returns which of them are in UTC.
    """
    number = parse_numbers(values.where(values.str.fullmatch(r"-?[\d.,]+(?:[eE]\+?\d+)?"), ""))
    size = np.abs(number)
    kinds = {
        "excel": (number > 10_000) & (number < 80_000),
        "julian": (number > 2_400_000) & (number < 2_500_000),
        "seconds": (size > 1e8) & (size < 5e9),
        "milliseconds": (size > 1e10) & (size < 5e12),
    }
    excel = (number + EXCEL_EPOCH.astype(int)) * DAY_SECONDS
    julian = (number - 2_440_587.5) * DAY_SECONDS
    seconds = np.select(list(kinds.values()), [excel, julian, number, number / 1000], np.nan)
    return seconds.round(), kinds["seconds"] | kinds["milliseconds"]


def parse_stamps(values: pd.Series, order: str) -> Stamps:
    """Parse dates, with their times of day if they have any. `order` is one of DATE_ORDERS."""
    row, distinct = pd.factorize(values)
    stamps = pd.Series(distinct)
    dates, clocks = split_stamps(stamps)
    codes, readings = readings_of(dates)
    day = readings[order].to_numpy().astype("datetime64[D]")[codes]
    seconds, offset = parse_stated_clocks(clocks)
    short_year = np.asarray(readings.index.str.fullmatch(r"\d\d?\D\d\d?\D\d{3}"))[codes]
    short_year &= ~np.isnat(day)

    if len(rest := np.flatnonzero(np.isnat(day) & (dates != "").to_numpy())):
        epoch, is_utc = _counted(stamps.iloc[rest])
        rest, epoch, is_utc = (part[np.isfinite(epoch)] for part in (rest, epoch, is_utc))
        day[rest] = (epoch // DAY_SECONDS).astype("datetime64[D]")
        seconds[rest], offset[rest] = epoch % DAY_SECONDS, np.where(is_utc, 0, np.nan)
    return Stamps(day[row], seconds[row], offset[row], short_year[row])


def date_share(values: pd.Series, *, counts: bool) -> float:
    """Return the share of values that are dates in some order. `counts` admits bare numbers."""
    if not counts:
        values = values.mask(values.str.fullmatch(r"-?\d*[.,]?\d*"), "")
    if not values.str.contains(r"\d").mean() >= 0.3:
        return 0.0
    # A time of day alone is kept on Excel's day zero.
    days = (parse_stamps(values, order).day for order in DATE_ORDERS)
    return max(float((day >= np.datetime64("1905")).mean()) for day in days)
