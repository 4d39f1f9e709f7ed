"""The schema: everything that was decided about a table, and why."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.values.moments import Texts, TimeFormat
from wildfire_engine.data.values.positions import PlaceFormat

BY_USER, BY_LAYOUT, BY_HEADER = "your choice", "the layout", "the header"
SCHEMA_COLUMNS = ["role", "column", "unit", "evidence", "range"]


@dataclass(frozen=True)
class Source:
    """Where a role's values are, and how they are written.

    `column` is "" for a role that no column plays. `missing` lists the codes for no value.
    """

    column: str
    evidence: str
    unit: str = ""
    unit_evidence: str = ""
    decimal: str = "point"
    missing: tuple[float, ...] = ()


@dataclass(frozen=True)
class Schema:
    """How to read a table, with nothing left to decide. `sources` holds only the roles in use."""

    table: str
    layout: str
    sources: Mapping[str, Source]
    time: TimeFormat = field(default_factory=TimeFormat)
    place: PlaceFormat = field(default_factory=PlaceFormat)
    notes: tuple[str, ...] = ()

    @property
    def columns(self) -> dict[str, str]:
        return {role: source.column for role, source in self.sources.items() if source.column}

    @property
    def dated_by(self) -> str:
        return "time" if "time" in self.sources else "day"

    def unit_label(self, role: str) -> str:
        return self.sources[role].unit


@dataclass(frozen=True)
class ReadTable:
    """A table that was read, with the range of each role's clean values."""

    table: Table
    schema: Schema
    ranges: Mapping[str, str]

    @property
    def title(self) -> str:
        name, layout = self.table.name, self.schema.layout
        return f"{name}, in the layout of {layout}" if layout else name

    def described(self) -> pd.DataFrame:
        """Describe the schema for the user, as a table of SCHEMA_COLUMNS with a row a role."""
        lines = []
        for role, source in self.schema.sources.items():
            unit, why = self.schema.unit_label(role), source.unit_evidence
            if role == self.schema.dated_by:
                unit, why = (
                    self.schema.time.label(ordered=role == "time"),
                    self.schema.time.zone_evidence,
                )
            if source.missing:
                unit += f"; {', '.join(f'{code:g}' for code in source.missing)} if missing"
            evidence = source.evidence + ("" if why in ("", source.evidence) else f"; {why}")
            lines.append(
                (role, source.column, unit.lstrip("; "), evidence, self.ranges.get(role, ""))
            )
        return pd.DataFrame(lines, columns=SCHEMA_COLUMNS)


def texts_of(cells: pd.DataFrame, sources: Mapping[str, Source]) -> Texts:
    return {role: cells[source.column] for role, source in sources.items() if source.column}


def range_of(values: ArrayLike, unit: str = "") -> str:
    flat = pd.Series(np.ravel(values), copy=False)
    low, high = flat.min(), flat.max()
    if pd.isna(low):
        return "no values"
    ends = [
        f"{end:%Y-%m-%d}" if isinstance(end, pd.Timestamp) else f"{round(float(end), 2):,.10g}"
        for end in (low, high)
    ]
    return f"{' to '.join(dict.fromkeys(ends))} {unit}".strip()


def ranges_of(schema: Schema, time: pd.Series, lon: ArrayLike, lat: ArrayLike) -> dict[str, str]:
    """Describe the range of the dates and of the positions, which every table has, by role."""
    east, north = range_of(lon), range_of(lat)
    return {
        schema.dated_by: range_of(time),
        "lon": east,
        "lat": north,
        "position": f"{east}; {north}",
    }
