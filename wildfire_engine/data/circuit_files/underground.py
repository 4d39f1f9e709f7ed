"""Which rows and layers are of underground line, which starts no fires and is not hardened."""

import re

import numpy as np
import pandas as pd

from wildfire_engine.base.text import fold, words
from wildfire_engine.data.schemas.choosing import ENOUGH
from wildfire_engine.data.tables.table import Table, as_text

BELOW = re.compile(r"\b(under ?gro?u?nd\w*|ug|subterr\w+|souterr\w+|buried|submarine|erdkabel)\b")
ABOVE = re.compile(r"\b(over ?head|oh|aerial|aere[oa]s?|aerien\w*|freileitung)\b")
LETTERS = {"u": "ug", "o": "oh"}
YES, NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
# A column of what is to be done to a line can say "underground" of one that is overhead.
INTENTIONS = ("plan", "mitig", "propos", "recommend", "future", "target", "candidate", "project")
# Headers with these words hold amounts of underground line, or codes of places: OH is also Ohio.
OTHER_TOPICS = (
    "miles",
    "mi",
    "km",
    "ft",
    "pct",
    "share",
    "length",
    "len",
    "state",
    "country",
    "iso",
)


def _spaced(text: str) -> str:
    """Split a name into words, also after capitals, so that `PriUGLine` has the word `ug`."""
    return " ".join(words(re.sub(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)))


def _side(text: str) -> int:
    """Return -1 for underground, 1 for overhead, and 0 for text that says neither or both."""
    spaced = _spaced(text)
    return bool(ABOVE.search(spaced)) - bool(BELOW.search(spaced))


def _sides(column: str, values: pd.Series) -> np.ndarray:
    codes, distinct = pd.factorize(values)
    folded = [fold(value) for value in distinct]
    if set(folded) <= {*YES, *NO, ""}:
        sides = [_side(column) * ((value in YES) - (value in NO)) for value in folded]
    elif set(folded) - {""} == LETTERS.keys():
        sides = [_side(LETTERS.get(value, "")) for value in folded]
    else:
        sides = list(map(_side, distinct))
    return np.array(sides, int)[codes]


def placement_column(table: Table, taken: list[str]) -> str | None:
    """Find the column whose values mostly say overhead or underground, whatever its name."""
    shares = {}
    for column in table.columns:
        meant = any(word.startswith(INTENTIONS) for word in words(column))
        other = set(words(column)).intersection(OTHER_TOPICS)
        if column in taken or meant or other or table.filled(column).nunique() > 50:
            continue
        values = as_text(table.sample[column])
        sides = _sides(column, values[values != ""])
        if len(sides) and (sides != 0).mean() > ENOUGH:
            shares[column] = bool((sides < 0).any()), int((sides != 0).sum())
    return max(shares, key=shares.__getitem__, default=None)


def rows_underground(values: pd.Series) -> np.ndarray:
    return _sides(str(values.name), values) < 0


def is_named_underground(layer: str) -> bool:
    return _side(layer) < 0
