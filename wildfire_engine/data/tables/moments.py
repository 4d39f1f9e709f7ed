"""A table's dates, from one column or from its year, month and day."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wildfire_engine.data.tables.dates import Stamps, parse_stamps
from wildfire_engine.data.tables.numbers import parse_numbers
from wildfire_engine.data.tables.table import Table


def read_stamps(
    table: Table, columns: Mapping[str, str], order: str | None, usual: str | None = None
) -> Stamps:
    if "time" in columns:
        return parse_stamps(table.cells[columns["time"]], order, usual)
    year, month, day = (
        table.cells[columns[role]].str.removesuffix(".0") if role in columns else None
        for role in ("year", "month", "day")
    )
    assert year is not None and day is not None
    if month is not None:
        return parse_stamps(day + "/" + month + "/" + year, "dmy")
    new_year = parse_stamps(year + "-01-01", "ymd")
    ordinal = pd.Series(parse_numbers(day, "point")).where(lambda n: n.between(1, 366))
    days = new_year.day + pd.to_timedelta(ordinal - 1, unit="D").to_numpy()
    return Stamps(
        days.astype("datetime64[D]"), new_year.seconds, new_year.offset, np.zeros(len(days), bool)
    )
