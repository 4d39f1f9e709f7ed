"""Numbers and angles, however they are punctuated."""

import numpy as np
import pandas as pd
import pyarrow as pa

PLAIN = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# A number that starts with 0 has no thousands: 0.031 and 0,031 are decimals.
EITHER_MARK = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
BY_POINT = r"[-+]?(?:\d*\.\d+(?:[eE][-+]?\d+)?|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?)"
BY_COMMA = r"[-+]?(?:\d*,\d+(?:[eE][-+]?\d+)?|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?)"
ACCOUNTANTS_MINUS = r"^\(([\d.,]+)\)$|^([\d.,]+)-$"
SEXAGESIMAL = (
    r"^(?P<sign>-?)(?P<degrees>\d{1,3})[°º˚d:\s]+(?P<minutes>\d{1,2}(?:[.,]\d+)?)"
    r"(?:['′’m:\s]+(?P<seconds>\d{1,2}(?:[.,]\d+)?))?['′’\"″”s\s]*$"
)


def _tidy(values: pd.Series) -> pd.Series:
    values = values.str.normalize("NFKC") if not values.str.isascii().all() else values
    values = values.str.replace("[−–]", "-", regex=True).str.strip(" ,;'\"=").str.rstrip("%")
    values = values.str.replace(ACCOUNTANTS_MINUS, r"-\1\2", regex=True)
    return values.str.replace(r"(\d)[ '’](\d{3})", r"\1\2", regex=True).str.replace(" ", "")


def _floats(values: pd.Series) -> np.ndarray:
    """Parse only the numbers that are written as a program would write them. The rest are NaN."""
    try:
        numbers = pa.array(values.mask(values == "")).cast(pa.float64())
    except pa.ArrowInvalid:
        plain = values.where(values.str.fullmatch(PLAIN)).str.lstrip("+")
        numbers = pa.array(plain).cast(pa.float64())
    result = numbers.to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(result), result, np.nan)


def _unread(values: pd.Series, result: np.ndarray) -> np.ndarray:
    """Mark the values that are still unparsed but have a digit, and so may yet be numbers."""
    rest = np.isnan(result)
    if rest.any():
        rest[rest] = values[rest].str.contains(r"\d").to_numpy()
    return rest


def decimal_mark(values: pd.Series) -> str | None:
    """Return the decimal mark that the values themselves show, if any do."""
    values = _tidy(values)
    telling = values[~values.str.fullmatch(EITHER_MARK)]
    points, commas = (telling.str.fullmatch(pattern).sum() for pattern in (BY_POINT, BY_COMMA))
    return None if points == commas else "point" if points > commas else "comma"


def either_way(values: pd.Series) -> pd.Series:
    """Return the values, such as 1,234, whose mark may stand for decimals or for thousands."""
    values = _tidy(values)
    return values[values.str.fullmatch(EITHER_MARK)]


def parse_numbers(values: pd.Series, decimal: str = "point") -> np.ndarray:
    """Parse numbers, with NaN where unreadable. `decimal` settles those that go either way."""
    result = _floats(values) if decimal == "point" else np.full(len(values), np.nan)
    if (rest := _unread(values, result)).any():
        codes, distinct = pd.factorize(values[rest])
        text = _tidy(pd.Series(distinct))
        either = text.str.fullmatch(EITHER_MARK)
        by_comma = text.str.fullmatch(BY_COMMA) & (~either | (decimal == "comma"))
        text = text.mask(by_comma, text.str.replace(".", "").str.replace(",", "."))
        text = text.mask(text.str.fullmatch(BY_POINT), text.str.replace(",", ""))
        result[rest] = _floats(text)[codes]
    return result


def parse_coordinates(values: pd.Series) -> np.ndarray:
    """Parse decimal degrees, degrees with minutes and seconds, or metres.

    W, O (oeste, ouest) and S are negative.
    """
    result = _floats(values)
    if (rest := _unread(values, result)).any():  # in a coordinate, even 43,833 is a decimal
        result[rest] = _floats(values[rest].str.replace(",", "."))
    if not (rest := _unread(values, result)).any():
        return result
    text = values[rest].str.replace("[−–]", "-", regex=True).str.strip(" ,;")
    negative = text.str.contains(r"^[WwOoSs]|[WwOoS]$|[\s°'\"″]s$").to_numpy()
    text = text.str.replace(r"^[NSEWOLnsewo]\s*|\s*[NSEWOLnsewo]$", "", regex=True).str.strip()
    bare = text.str.rstrip("°º˚dD ").str.replace(ACCOUNTANTS_MINUS, r"-\1\2", regex=True)
    either = bare.str.fullmatch(EITHER_MARK)
    numbers = np.where(
        either, _floats(bare.str.replace(",", ".")), parse_numbers(bare.mask(either, ""))
    )
    parts = text.str.extract(SEXAGESIMAL)
    degrees, minutes, seconds = (
        _floats(parts[name].fillna("").str.replace(",", "."))
        for name in ("degrees", "minutes", "seconds")
    )
    angle = np.where(minutes < 60, degrees + minutes / 60 + np.nan_to_num(seconds) / 3600, np.nan)
    numbers = np.where(np.isnan(degrees), numbers, np.where(parts["sign"] == "-", -angle, angle))
    result[rest] = np.where(negative, -np.abs(numbers), numbers)
    return result
