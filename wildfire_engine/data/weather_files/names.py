"""Which weather variable a column's name speaks of."""

import re
from collections.abc import Mapping

from wildfire_engine.base.text import words
from wildfire_engine.data.weather import CORE_VARIABLES, FIRE_INDICES

# For each variable: the very thing, what may stand in for it, and what it must not be.
PATTERNS = {
    "tmax_c": (
        r"\b(tmax|tmmx|tasmax|maxt|maxtemp|tempmax|tx)\b|^(?=.*\b(t|temp\w*)\b)(?=.*\b(max|high))",
        r"\b(temp\w*|tavg|tmean|tmed|t2m)\b",
        r"\b(min\w*|tmmn|dew\w*|soil|fuel|water|orvalho|rocio|rosee)\b",
    ),
    "rh_min": (
        r"\b(rhmin|rmin|hrmin|minrh|urmin|un)\b|^(?=.*\b(rh|hr|ur|h?umid\w*|humed\w*|hum)\b)(?=.*\bmin)",
        r"\b(rh|relh|humid\w*|umid\w*|humed\w*|hum|rhum)\b",
        r"\b(r?max\w*|specific|soil|fuel|absolute)\b",
    ),
    "wind_ms": (
        r"\b(wind\w*|viento|vento|vent|wspd|awnd|ws|vs|ffm|velmedia|sfcwind)\b",
        r"$^",
        r"\b(dir\w*|gust\w*|run|racha|rajada|rafale|chill|[uv])\b",
    ),
    "precip_mm": (
        r"\b(precip\w*|prcp|prec|pr|ppt|rain\w*|lluvia|chuva|pluie|rr)\b",
        r"$^",
        r"\b(prob\w*|dur\w*|since|days|hours|\d+ ?d(ay)?)\b",
    ),
}
INDEX_NAMES = {
    "erc": r"energy release",
    "bi": r"burning index",
    "fm100": r"fuel moisture 100 ?hr",
    "fm1000": r"fuel moisture 1000 ?hr",
    "fpi": r"fire potential",
}
NOT_A_READING = re.compile(
    r"\b(id|qc|flag\w*|quality|attributes|station|stn|estac\w+|site|cell|code|year|month|day|doy|jul|"
    r"hour|index|unnamed|column|elev\w*|alt\w*|lat\w*|lon\w*|x|y|objectid|fid)\b"
)
FLAG = re.compile(r"\b(qc|flag\w*|quality|attributes|time|hora)\b")


def _text(name: str) -> str:
    return " ".join(words(name))


def name_variables(described: Mapping[str, str], *, keep_rest: bool = True) -> dict[str, str]:
    """Variable → column, from each numeric column's description. The rest keep their own names."""
    texts = {c: _text(text) for c, text in described.items() if not FLAG.search(_text(text))}
    found = {name: c for c in texts for name in CORE_VARIABLES if _text(c) == _text(name)}
    for name, (exact, stand_in, never) in PATTERNS.items():
        free = {
            c: t for c, t in texts.items() if c not in found.values() and not re.search(never, t)
        }
        matches = [c for pattern in (exact, stand_in) for c in free if re.search(pattern, free[c])]
        if name == "wind_ms":
            matches.sort(key=lambda column: "max" in free[column])
        if matches:
            found.setdefault(name, matches[0])
    for column, text in texts.items():
        own = "_".join(words(column))
        index = next((n for n, pattern in INDEX_NAMES.items() if re.search(pattern, text)), None)
        index = index or next((n for n in FIRE_INDICES if n in text.split()), None)
        if column in found.values():
            continue
        if index and index not in found:
            found[index] = column
        elif keep_rest and own and not NOT_A_READING.search(_text(column).replace(" index", "")):
            found.setdefault(own, column)
    return found
