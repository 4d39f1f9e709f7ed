"""Filling the days on which no station near a cell reported."""

import numpy as np

from wildfire_engine.base.late import Late

interpolate = Late("scipy.interpolate")

LONGEST_BRIDGE_DAYS = 3
SPLINE_DEGREE = 5
SPLINE_REACH_DAYS = 10


def bridge_by_spline(values: np.ndarray) -> None:
    """Fill, in place, inner gaps of at most three days by the paper's degree-5 spline."""
    missing = np.isnan(values)
    gappy = np.flatnonzero(missing.any(axis=0) & ~missing.all(axis=0))
    # Cells served by the same stations miss the same days, so one spline a gap fills them all.
    alike: dict[bytes, list[int]] = {}
    for cell in gappy.tolist():
        alike.setdefault(np.packbits(missing[:, cell]).tobytes(), []).append(cell)
    for cells in map(np.array, alike.values()):
        known = np.flatnonzero(~missing[:, cells[0]])
        lengths = np.diff(known) - 1
        for gap in np.flatnonzero((lengths > 0) & (lengths <= LONGEST_BRIDGE_DAYS)):
            reach = [known[gap] - SPLINE_REACH_DAYS, known[gap + 1] + SPLINE_REACH_DAYS]
            near = known[slice(*np.searchsorted(known, reach))]
            degree = min(SPLINE_DEGREE, len(near) - 1)
            spline = interpolate.make_interp_spline(near, values[np.ix_(near, cells)], k=degree)
            days = np.arange(known[gap] + 1, known[gap + 1])
            values[np.ix_(days, cells)] = spline(days)


def carry_forward(values: np.ndarray) -> None:
    """Fill, in place, up to three days after each reading with that reading."""
    for _ in range(LONGEST_BRIDGE_DAYS):
        day, cell = np.nonzero(np.isnan(values[1:]) & ~np.isnan(values[:-1]))
        values[day + 1, cell] = values[day, cell]
