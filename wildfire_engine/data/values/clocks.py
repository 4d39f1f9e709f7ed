"""Times of day, in any usual spelling."""

import re

import numpy as np
import pandas as pd

from wildfire_engine.data.values.numbers import parse_numbers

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
USUAL_DATE = r"(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})"
USUAL_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?:Z| [AP]M)?"
USUAL_STAMP = rf"(?:{USUAL_DATE}(?:[ T]{USUAL_CLOCK})?|{USUAL_CLOCK})?"
# YYYYMMDDHH, which would otherwise pass for seconds since 1970.
DATE_AND_HOUR = r"^((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)([01]\d|2[0-4])$"
DAY_SECONDS = 86_400
BARE_NUMBER = r"\d+(?:[.,]\d+)?"


def _clock(text: str) -> tuple[float, float]:
    """Parse a time of day into seconds since midnight, and its stated UTC offset in seconds."""
    parts = CLOCK_PARTS.fullmatch(text)
    if not parts or (parts["zone"] and parts["zone"] not in ZONE_HOURS):
        return np.nan, np.nan
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"] and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 60 or seconds > DAY_SECONDS:
        return np.nan, np.nan
    if parts["sign"]:
        east = 3600 * int(parts["east"]) + 60 * int(parts["east_minutes"] or 0)
        return seconds, east if parts["sign"] == "+" else -east
    return seconds, 3600 * ZONE_HOURS.get(parts["zone"], np.nan)


def split_stamps(values: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Split each stamp into the text of its date and that of its time of day."""
    if values.str.fullmatch(USUAL_STAMP).all():  # many times faster
        clocks = values.str.replace(rf"^{USUAL_DATE}[ T]?", "", regex=True)
        return values.str.replace(rf"[ T]?{USUAL_CLOCK}$", "", regex=True), clocks.str.lower()
    text = values.str.lower().str.replace("[\u00a0\u202f]", " ", regex=True).str.lstrip("'")
    text = text.str.replace(DATE_AND_HOUR, r"\1 \2:00", regex=True)
    text = text.str.replace(r"^(\d{4}) ?(z|utc|gmt|hrs?|hs?)$", r"t\1\2", regex=True)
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


def parse_stated_clocks(clocks: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Parse times such as 15:07, 3:07 pm or 15:07z into seconds of the day and UTC offsets."""
    codes, distinct = pd.factorize(clocks)
    seconds, offset = np.array([_clock(clock) for clock in distinct], float).reshape(-1, 2).T
    return seconds[codes], offset[codes]


def number_form(values: pd.Series) -> str:
    """Name the form of the bare numbers in a column of times, such as HHMM, or "" if none."""
    bare = values[values.str.fullmatch(BARE_NUMBER)]
    if bare.empty:
        return ""
    number = parse_numbers(bare.str.replace(",", "."))
    largest, whole = np.quantile(number, 0.95), (number % 1 == 0).all()
    if largest < 1 or (largest > 10_000 and not whole):
        return "share of the day"  # as Excel keeps it
    if not whole and bare.str.fullmatch(r"\d\d?[.,][0-5]\d").all():
        return "HH.MM"
    if largest <= 24 and not bare.str.fullmatch(r"\d{4}").any():
        return "hours"
    return "HHMMSS" if largest > 10_000 else "HHMM"


def _seconds(number: np.ndarray, form: str) -> np.ndarray:
    if form == "share of the day":
        return (number % 1 * DAY_SECONDS).round()
    if form == "hours":
        return (number * 3600).round()
    digits = (number * {"HHMMSS": 1, "HHMM": 100, "HH.MM": 10_000}[form]).round()
    hour, minute, second = digits // 10_000, digits // 100 % 100, digits % 100
    return np.where(minute < 60, hour * 3600 + minute * 60 + second, np.nan)


def parse_clocks(values: pd.Series, form: str) -> tuple[np.ndarray, np.ndarray]:
    """Parse times of day into seconds and stated offsets. `form` is that of bare numbers."""
    row, distinct = pd.factorize(values)
    text = pd.Series(distinct)
    bare = text.str.fullmatch(BARE_NUMBER).to_numpy()
    seconds, offset = parse_stated_clocks(split_stamps(text.mask(bare, ""))[1])
    if form:
        read = _seconds(parse_numbers(text[bare].str.replace(",", ".")), form)
        seconds[bare] = np.where(read <= DAY_SECONDS, read, np.nan)
    return seconds[row], offset[row]
