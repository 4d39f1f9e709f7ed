"""What the lines above a header say: a position, a clock, units and a code for no value."""

import re
from collections.abc import Sequence
from itertools import takewhile

import pandas as pd

from wildfire_engine.data.tables.header import tables_in
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.numbers import parse_coordinates

BY_PREAMBLE = "the lines above the header"
ANGLE = r"(?:\s*\([^)]*\))?[\s:=]+(-?\d{1,3}(?:[.,]\d+)?(?![\d.,°:\s]*\d)(?:\s*°?\s*[NSEW]\b)?)"


def _lines(table: Table) -> list[str]:
    return [" ".join(row).strip("# ") for row in table.preamble]


def stated_position(table: Table) -> tuple[float, float] | None:
    """Return the position in text such as "Latitude: 39.5  Longitude: -121.4", if just one."""
    east, north = (
        {angle for line in _lines(table) for angle in re.findall(rf"(?i)\b{axis}{ANGLE}", line)}
        for axis in ("(?:lon|long|longitude?)", "(?:lat|latitude?)")
    )
    if len(east) != 1 or len(north) != 1:
        return None
    lon, lat = parse_coordinates(pd.Series([*east, *north], dtype="str")).tolist()
    return lon, lat


def _aligned(lines: list[str]) -> list[list[str]]:
    """Split a header, and the numbered sites beneath it, that a comment lines up with spaces."""
    header, *below = (line.split() for line in lines)
    sites = list(takewhile(lambda row: row and row[0].rstrip(":").isdigit(), below))
    rows = [[row[0].rstrip(":"), *row[1 : len(header)]] for row in sites]
    return [header, *rows] if rows else []


def listed_sites(table: Table) -> Table | None:
    """Return the small table of sites that stands above the readings, if there is one."""
    for at, row in enumerate(table.preamble[:-1]):
        if any("lon" in topics(cell) for cell in row) and not re.search(r"\d", "".join(row)):
            rows: Sequence[Sequence[str]] = table.preamble[at:]
            if sum(map(bool, row)) == 1 and not (rows := _aligned(_lines(table)[at:])):
                continue
            grid = pd.DataFrame(rows, dtype="str")
            return tables_in(table.name, [grid.set_axis(grid.index + 1)])[0]
    return None


def stated_zone(table: Table) -> str | None:
    if (sites := listed_sites(table)) and "timezone" in sites.columns:
        zones = sites.filled("timezone").replace("GMT", "UTC").unique()
        return str(zones[0]) if len(zones) == 1 else "local"
    found = re.search(
        r"(?i)(?:\bin|time ?zone\W*) (UTC|GMT|LST)\b(?! ?[+-])", "\n".join(_lines(table))
    )
    return found and ("local" if found[1].upper() == "LST" else "UTC")


def stated_unit(table: Table, column: str) -> str:
    """Return a column's unit from a line such as "WS2M  Wind Speed at 2 Meters (m/s)"."""
    found = (re.fullmatch(rf"{re.escape(column)}\W.*\((.+)\)", line) for line in _lines(table))
    return next((line[1] for line in found if line), "")


def stated_missing(table: Table) -> tuple[float, ...]:
    found = (re.search(r"(?i)missing.*?[\s:=](-?9{2,}(?:\.\d+)?)$", line) for line in _lines(table))
    return tuple(float(line[1]) for line in found if line)
