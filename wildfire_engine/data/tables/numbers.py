"""Numbers and angles, however they are punctuated."""

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.options import DECIMAL_MARKS

PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
EITHER_MARK = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
BY_POINT = r"[-+]?(?:\d*\.\d+(?:[eE][-+]?\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?)"
BY_COMMA = r"[-+]?(?:\d*,\d+(?:[eE][-+]?\d+)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?)"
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
    numbers = values.where(values.str.fullmatch(PLAIN)).str.lstrip("+").astype("float64[pyarrow]")
    result = numbers.to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(result), result, np.nan)


def decimal_mark(values: pd.Series) -> str | None:
    """The mark that the values themselves show, if any do."""
    values = _tidy(values)
    telling = values[~values.str.fullmatch(EITHER_MARK)]
    points, commas = (telling.str.fullmatch(pattern).sum() for pattern in (BY_POINT, BY_COMMA))
    return None if points == commas else "point" if points > commas else "comma"


def parse_numbers(values: pd.Series, decimal: str | None = None) -> np.ndarray:
    """NaN where unreadable. `decimal` decides only what the column does not, such as 1,234."""
    values = _tidy(values)
    either = values.str.fullmatch(EITHER_MARK)
    decimal = decimal_mark(values) or decimal
    if decimal is None and values[either].str.contains(",").any():
        question = f"Is {values[either].iloc[0]} in column {values.name!r} a decimal or thousands?"
        raise AmbiguityError(question, "decimal", DECIMAL_MARKS)
    by_comma = values.str.fullmatch(BY_COMMA) & (~either | (decimal == "comma"))
    values = values.mask(by_comma, values.str.replace(".", "").str.replace(",", "."))
    return _floats(values.mask(values.str.fullmatch(BY_POINT), values.str.replace(",", "")))


def parse_coordinates(values: pd.Series) -> np.ndarray:
    """Decimal degrees, degrees with minutes and seconds, or metres. W, O and S are negative."""
    result = _floats(values)
    rest = np.isnan(result) & (values != "").to_numpy()
    if not rest.any():
        return result
    text = values[rest].str.replace("[−–]", "-", regex=True).str.strip(" ,;")
    negative = text.str.contains(r"^[WwOoSs]|[WwOoS]$|[\s°'\"″]s$").to_numpy()
    text = text.str.replace(r"^[NSEWOLnsewo]\s*|\s*[NSEWOLnsewo]$", "", regex=True).str.strip()
    bare = text.str.rstrip("°º˚ ").str.replace(ACCOUNTANTS_MINUS, r"-\1\2", regex=True)
    either = bare.str.fullmatch(EITHER_MARK)  # in a coordinate, 43,833 is a decimal
    numbers = np.where(
        either, _floats(bare.str.replace(",", ".")), parse_numbers(bare.mask(either, ""), "point")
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
