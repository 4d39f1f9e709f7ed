"""Dates and times of day, in any usual spelling."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.text import fold
from wildfire_engine.data.options import DATE_ORDERS
from wildfire_engine.data.tables.numbers import parse_numbers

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
    r"st|nd|rd|th|er|o|de|del|of|at|a|as|las?|le|t|h|hs|hrs|feira|(mon|tue|wed|thu|fri|sat|sun|"
    r"lun|mie|jue|vie|sab|dom|seg|ter|qua|qui|sex|mer|jeu|ven|sam|dim)[a-z]*|martes|mardi"
)
ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "cst": -6, "cdt": -5,
    "est": -5, "edt": -4, "akst": -9, "akdt": -8, "hst": -10, "wet": 0, "west": 1, "cet": 1,
    "cest": 2, "brt": -3, "aest": 10, "aedt": 11,
}  # fmt: skip
HALF_DAY = r"[ap]\.?\s?m\.?"
ZONE = rf"(?:{'|'.join(ZONE_HOURS)})?\s*(?:[+-]\d{{1,2}}(?::?\d\d)?)?"
# A time of day at the end of a stamp. A dot or no separator only counts after a space or T.
TRAILING_CLOCK = (
    rf"(?:(?:^|[\st_,;-]+)\d{{1,2}}(?:\s?h\s?(?:\d\d)?|:\d\d(?::\d\d(?:[.,]\d+)?)?|\s?{HALF_DAY})"
    rf"|[\st]\d{{1,2}}\.\d\d(?:\.\d\d)?|t\d{{4}}(?:\d\d)?)\s*(?:{HALF_DAY}|hs?|hrs)?\s*{ZONE}$"
)
CLOCK_PARTS = re.compile(
    r"\D*(?P<hour>\d{1,2}?)(?:\s?[:h.]?\s?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|hs?|hrs)?\s*(?P<zone>[a-z]{1,4})?\s*"
    r"(?:(?P<sign>[+-])(?P<east>\d\d?):?(?P<east_minutes>\d\d)?)?"
)
EXCEL_EPOCH = np.datetime64("1899-12-30")
DAY_SECONDS = 86_400


@dataclass(frozen=True)
class Stamps:
    """For each row: the day, the seconds into it and the stated UTC offset; NaT or NaN if none."""

    day: np.ndarray
    seconds: np.ndarray
    offset: np.ndarray
    year_repaired: np.ndarray
    notes: tuple[str, ...] = ()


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
    """What a date without its time means, under each of DATE_ORDERS."""
    tokens = re.findall(r"[a-z]+|[0-9]+", fold(text[:60]))
    numbers = [token for token in tokens if token.isdigit()]
    names = [t for t in tokens if t.isalpha() and not FILLER_WORDS.fullmatch(t)]
    if len(numbers) == 1 and len(numbers[0]) == 8 and not names:
        digits = numbers[0]
        if compact := _day(digits[:4], digits[4:6], digits[6:]):
            return (compact,) * 3
        numbers = [digits[:2], digits[2:4], digits[4:]]
    if len(numbers) == 2 and names and (month := _month(names[-1])):
        first, second = numbers
        if len(first) == 4:
            return (_day(first, month, second),) * 3
        return (_day(second, month, first),) * 3
    if len(numbers) != 3 or names:
        return (None,) * 3
    first, second, third = numbers
    if len(first) == 4:
        return (_day(first, second, third),) * 3
    year_first = _day(first, second, third) if len(third) <= 2 else None
    return _day(third, second, first), _day(third, first, second), year_first


def _clock(text: str) -> tuple[float, float]:
    """Seconds into the day, and the stated offset from UTC in seconds."""
    parts = CLOCK_PARTS.fullmatch(text)
    if not parts or (parts["zone"] and parts["zone"] not in ZONE_HOURS):
        return np.nan, np.nan
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"] and hour <= 12:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > DAY_SECONDS:
        return np.nan, np.nan
    if parts["sign"]:
        east = 3600 * int(parts["east"]) + 60 * int(parts["east_minutes"] or 0)
        return seconds, east if parts["sign"] == "+" else -east
    return seconds, 3600 * ZONE_HOURS.get(parts["zone"], np.nan)


def _date_and_clock(values: pd.Series) -> tuple[pd.Series, pd.Series]:
    text = values.str.lower().str.replace("[\u00a0\u202f]", " ", regex=True).str.lstrip("'")
    text = text.str.replace(r"^(\d{8})\s?(\d{4}(?:\d\d)?)$", r"\1t\2", regex=True)
    text = text.str.replace(r"^(.*\d{4}.*\d|.*[/.-].*\d{4}) (\d{4})$", r"\1t\2", regex=True)
    text = text.str.replace(
        r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (.*\d{4})$", r"\2 \1", regex=True
    )
    dates = text.str.replace(TRAILING_CLOCK, "", regex=True)
    clocks = text.str.replace(rf"^.*?({TRAILING_CLOCK})", r"\1", regex=True).where(
        dates != text, ""
    )
    return dates, clocks


def _split(values: pd.Series) -> tuple[pd.Series, np.ndarray]:
    """Stamps cut into the date's text and the (seconds, offset) of the time."""
    if values.str.fullmatch(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?").all():
        dates, clocks = values.str[:10], values.str[11:]  # the usual case, many times faster
    else:
        dates, clocks = _date_and_clock(values)
    codes, distinct = pd.factorize(clocks)
    return dates, np.array([_clock(clock) for clock in distinct], float).reshape(-1, 2)[codes]


def _choose_order(
    readings: pd.DataFrame, weights: np.ndarray, column: object, usual: str | None
) -> str:
    """The order under which most dates exist. `usual` breaks a tie."""
    exist = readings.notna().mul(weights, axis=0).sum()
    if exist["ymd"] > max(exist["dmy"], exist["mdy"]):
        return "ymd"
    only_day = weights[readings["dmy"].notna() & readings["mdy"].isna()].sum()
    only_month = weights[readings["mdy"].notna() & readings["dmy"].isna()].sum()
    both = readings.dropna(subset=["dmy", "mdy"])
    differing = both.index[both["dmy"] != both["mdy"]]
    # One impossible day among many dates that could go either way is a typing slip, not evidence.
    undecided = weights[readings.index.isin(differing)].sum()
    if max(only_day, only_month) > max(20 * min(only_day, only_month), undecided / 50):
        return "dmy" if only_day > only_month else "mdy"
    if only_day and only_month:
        question = f"Column {column!r} has both day-first and month-first dates. Which are right?"
    elif not len(differing):
        return "dmy"
    elif usual or differing.str.fullmatch(r"\d+\.\d+\.\d+\.?").all():  # dots go with day first
        return usual or "dmy"
    else:
        question = f"Is {differing[0]} in column {column!r} day first or month first?"
    raise AmbiguityError(question, "date_order", {k: DATE_ORDERS[k] for k in ("dmy", "mdy")})


def _counted(values: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since 1970 from Excel serials, Julian days and epoch counts; and which are UTC."""
    number = parse_numbers(
        values.where(values.str.fullmatch(r"-?[\d.,]+(?:[eE]\+?\d+)?"), ""), "point"
    )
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


def parse_stamps(values: pd.Series, order: str | None = None, usual: str | None = None) -> Stamps:
    """`order` is the user's word on day and month; `usual` is the publisher's habit."""
    dates, clock = _split(values)
    codes, distinct = pd.factorize(dates)
    counted = distinct.str.fullmatch(r"-?(?:\d{1,7}|\d{9,})(?:[.,]\d+)?")
    readings = pd.DataFrame(
        [
            (None,) * 3 if skip else _readings(text)
            for text, skip in zip(distinct, counted, strict=True)
        ],
        distinct,
        list(DATE_ORDERS),
    )
    weights = np.bincount(codes, minlength=len(distinct))
    chosen = order or _choose_order(readings, weights, values.name, usual)
    day = np.array(
        readings[chosen].where(readings[chosen].notna(), None).tolist(), "datetime64[D]"
    )[codes]
    seconds, offset = clock[:, 0].copy(), clock[:, 1].copy()

    rest = np.flatnonzero(np.isnat(day))
    epoch, is_utc = _counted(values.iloc[rest])
    rest, epoch, is_utc = (part[np.isfinite(epoch)] for part in (rest, epoch, is_utc))
    day[rest] = (epoch // DAY_SECONDS).astype("datetime64[D]")
    seconds[rest], offset[rest] = epoch % DAY_SECONDS, np.where(is_utc, 0, np.nan)
    # Midnight on nearly every row is a date with no time, which no clock change may move.
    timed = seconds[np.isfinite(seconds) & ~np.isnat(day)]
    if len(timed) and (timed == 0).mean() > 0.95:
        seconds[seconds == 0] = np.nan

    notes: tuple[str, ...] = ()
    if not order and chosen != "ymd" and distinct.str.fullmatch(r"\d\d-\d\d-\d\d").any():
        notes = (f"Dates in {values.name!r} were read year last; --date-order ymd changes that.",)
    short_year = np.asarray(distinct.str.fullmatch(r"\d\d?\D\d\d?\D\d{3}"))[codes] & ~np.isnat(day)
    return Stamps(day, seconds, offset, short_year, notes)


def date_share(values: pd.Series, counted: bool) -> float:
    """The share of values that are dates in some order. `counted` admits bare numbers."""
    if not counted:
        values = values.mask(
            values.str.fullmatch(r"-?[\d]*[.,]?\d*")
            & ~values.str.fullmatch(r"(19|20)\d{6}(\d{4}|\d{6})?"),
            "",
        )
    if values.str.contains(r"\d").mean() < 0.3:
        return 0.0
    return max(
        float((~np.isnat(parse_stamps(values, o).day)).mean()) for o in ("dmy", "mdy", "ymd")
    )


def parse_clocks(values: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """A time-of-day column as seconds and stated offsets: 15:07, 3:07 PM, 1507, 15 or 0.63."""
    _, clock = _split(values)
    seconds, offset = clock[:, 0].copy(), clock[:, 1].copy()
    bare = values.str.fullmatch(r"\d+(?:[.,]\d+)?").to_numpy()
    if bare.any():
        number = parse_numbers(values[bare].str.replace(",", "."), "point")
        largest, whole = np.quantile(number, 0.95), (number % 1 == 0).all()
        if largest < 1 or (largest > 10_000 and not whole):  # a share of the day, as Excel keeps it
            read = (number % 1 * DAY_SECONDS).round()
        elif not whole and values[bare].str.fullmatch(r"\d\d?[.,][0-5]\d").all():
            read = number // 1 * 3600 + (number % 1 * 100).round() * 60
        elif largest <= 24 and not values[bare].str.fullmatch(r"\d{4}").any():
            read = (number * 3600).round()
        else:
            number = number if largest > 10_000 else number * 100
            minute, second = number // 100 % 100, number % 100
            read = np.where(minute < 60, number // 10_000 * 3600 + minute * 60 + second, np.nan)
        seconds[bare] = np.where(read <= DAY_SECONDS, read, np.nan)
    return seconds, offset
