"""Files whose rows are short sections of circuits, with no column plainly naming the circuit."""

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.schemas.choosing import which_column
from wildfire_engine.data.tables.table import Table
from wildfire_engine.geo.tracing import LINES, length_km

FEWEST_ROWS, LONGEST_SECTION_KM = 50, 0.5
# A circuit has at least this many sections on average, and few of them touch another circuit's.
FEWEST_SECTIONS, AGREEING_SHARE = 4, 0.9


def _touching(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs of rows that share an end point, to about a metre."""
    points, row = shapely.get_coordinates(shapes, return_index=True)
    ends = (np.diff(row, prepend=-1) != 0) | (np.diff(row, append=-1) != 0)
    points, row = points[ends].round(5), row[ends]
    order = np.lexsort(points.T)
    points, row = points[order], row[order]
    meet = (points[1:] == points[:-1]).all(axis=1) & (row[1:] != row[:-1])
    return row[:-1][meet], row[1:][meet]


def ask_what_groups_them(table: Table, names: pd.Series, shapes: np.ndarray) -> None:
    """Ask which column names the circuit, if short lines that join would each become one.

    The question is raised as an AmbiguityError. A substation or a voltage keeps its value along a
    circuit too, so the values alone cannot settle it.
    """
    lines = np.where(shapely.get_dimensions(shapes) == LINES, shapes, np.array(None))
    is_line = ~shapely.is_missing(lines)
    if is_line.sum() < FEWEST_ROWS or 0 < names[names != ""].nunique() < len(names) / 2:
        return
    first, second = _touching(lines)
    if len(first) < is_line.sum() / 2 or np.median(length_km(lines[is_line])) > LONGEST_SECTION_KM:
        return
    cells, groups = table.read(table.columns), {}
    for column in table.columns:
        codes, distinct = pd.factorize(cells[column])
        holds = (codes[first] == codes[second]).mean() >= AGREEING_SHARE
        if holds and 1 < len(distinct) <= len(codes) / FEWEST_SECTIONS:
            groups[column] = len(distinct)
    if groups:
        finest = sorted(groups, key=groups.__getitem__, reverse=True)
        doubt = which_column(table, "circuit", "the circuit that each belongs to", finest)
        about = f": its {len(names):,} rows are short sections that join end to end. Which"
        question = doubt.question.replace(": which", about, 1)
        choices = {c: f"{text}: {groups[c]:,} circuits" for c, text in doubt.choices.items()}
        raise AmbiguityError(question, doubt.option, choices | {"": "None: each row is a circuit"})
