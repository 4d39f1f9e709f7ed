"""Circuits as members of a stored data set."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import shapely

from wildfire_engine.data.circuits import OPTIONAL_COLUMNS, SHUTOFF_COLUMNS, Circuits
from wildfire_engine.data.cleaning import CleaningReport


def _blank_columns(circuits: Circuits) -> list[str]:
    return [name for name in OPTIONAL_COLUMNS if circuits.table[name].isna().all()]


def version_needed(circuits: Circuits) -> int:
    """Return the earliest version that holds the circuits. Only 4 has the optional columns."""
    return 3 if len(_blank_columns(circuits)) == len(OPTIONAL_COLUMNS) else 4


def packed(circuits: Circuits, put: Callable[[str, bytes], str]) -> dict[str, Any]:
    """Store circuits and return their entry in the manifest. `put` stores a member and names it."""
    given = circuits.table.drop(columns=_blank_columns(circuits))
    tables = {
        "table": given.assign(shape=shapely.to_wkb(circuits.shapes)),
        "shutoffs": circuits.shutoffs,
        "entries": circuits.report.entries,
    }
    return {
        "label": circuits.label,
        "pixel": circuits.pixel,
        "rows_read": circuits.report.rows_read,
        "notes": circuits.report.notes,
        **{name: put("parquet", table.to_parquet(index=False)) for name, table in tables.items()},
    }


def unpacked(entry: dict[str, Any], read: Callable[[str], pd.DataFrame]) -> Circuits:
    table = read(entry["table"])
    return Circuits(
        entry["label"],
        table.drop(columns="shape"),
        shapely.from_wkb(table["shape"].to_numpy()),
        CleaningReport(entry["rows_read"], read(entry["entries"]), tuple(entry["notes"])),
        entry["pixel"],
        read(entry["shutoffs"]).astype(SHUTOFF_COLUMNS),
    )
