"""Positions that were swapped, lost a sign or cannot be right."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.cleaning import Reasons
from wildfire_engine.data.options import HEMISPHERES
from wildfire_engine.data.schemas.where import COAST_REACH
from wildfire_engine.geo.outlines import names_at, near_land, outlines

SWAPPED, UNSIGNED = "longitude and latitude were swapped", "a coordinate had lost its minus sign"
# A repair must move a point at least this far, to within COMPANY of another one (degrees).
LEAP, COMPANY = 10.0, 1.5
WIDESPREAD_SHARE = 0.02
MOST_COMPANY = 200_000
# The usual mistakes in typing a position: each one's reason for the report, and how to undo it.
SLIPS: tuple[tuple[str, Callable[[np.ndarray, np.ndarray], list[np.ndarray]]], ...] = (
    (UNSIGNED, lambda lon, lat: [-np.abs(lon), lat]),
    (SWAPPED, lambda lon, lat: [lat, lon]),
    (UNSIGNED, lambda lon, lat: [lon, -np.abs(lat)]),
    (UNSIGNED, lambda lon, lat: [-np.abs(lon), -np.abs(lat)]),
    (f"{SWAPPED}, and {UNSIGNED}", lambda lon, lat: [-np.abs(lat), lon]),
)


@dataclass(frozen=True)
class Placement:
    lon: np.ndarray
    lat: np.ndarray
    repairs: Reasons
    faults: Reasons

    def usable(self, values: np.ndarray) -> np.ndarray:
        """Return the values with NaN on the rows that have a fault."""
        return np.where(np.any(list(self.faults.values()), axis=0), np.nan, values)


def _undone(slip: int, points: np.ndarray) -> np.ndarray:
    return np.column_stack(SLIPS[slip][1](*points.T))


def _signed(lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the points with longitudes from -180 to 180, and two masks.

    The first marks the points that were counted from 0 to 360, and the second those that are
    usable.
    """
    points = np.column_stack([lon, lat])
    around = (lon > 180) & (lon <= 360) & (np.abs(lat) <= 90)
    around &= around.sum() > len(points) / 2
    points[around, 0] = (lon[around] - 360).round(9)
    return points, around, (points != 0).any(axis=1) & (np.abs(points) <= 180).all(axis=1)


def whole_file_slip(
    lon: np.ndarray, lat: np.ndarray, hemisphere: str | None, *, in_acres: bool, iberian: bool
) -> int | None:
    """Find a mistake that every position shares, such as swapped columns or a lost minus sign.

    Returns its index in SLIPS, or None if the positions are right as they stand.
    """
    points, _, usable = _signed(lon, lat)
    if hemisphere == "west" or not usable.any():
        return 0 if usable.any() else None
    sample = points[usable][:: max(1, usable.sum() // 300)]
    on_land = (names_at("land", sample[:, 0], sample[:, 1], 0.05) != "").mean()
    if on_land > 0.75 and (sample[:, 0] < 0).mean() > 0.1:
        return None  # no slip could do much better
    undone = (_undone(slip, sample) for slip in range(len(SLIPS)))
    slips = [names_at("land", moved[:, 0], moved[:, 1], 0.05) for moved in undone]
    american = np.isin(slips[0], outlines("states")["name"]).mean() >= 0.9
    latin_american = (slips[0] != "").mean() >= 0.9 and np.median(sample[:, 0]) > 35
    eastern = (sample[:, 0] > 0).mean() >= 0.9
    fits = [i for i, names in enumerate(slips) if (names != "").mean() >= max(0.9, on_land + 0.25)]
    if hemisphere == "east":
        fits = [i for i in fits if i in (1, 2)]
    elif eastern and 0 not in fits and ((american and in_acres) or (latin_american and iberian)):
        raise AmbiguityError(
            "The longitudes are positive, but the file looks American and its points would fit "
            "there too. Which side of Greenwich are they on?",
            "hemisphere",
            HEMISPHERES,
        )
    return fits[0] if fits else None


def _stray_slips(points: np.ndarray, usable: np.ndarray, on_land: np.ndarray) -> np.ndarray:
    """Return the index in SLIPS that moves each far-off point among the others, or else -1."""
    slips = np.full(len(points), -1, np.int8)
    slot, _ = pd.factorize(np.floor(points[usable] / LEAP) @ [1, 1j], sort=True)
    landed, tally = np.bincount(slot, on_land[usable]), np.bincount(slot)
    centre = np.median(points[usable][slot == np.argmax(landed + tally / 1e9)], axis=0)
    distance = np.abs(points - centre).max(axis=1)
    near = usable & (distance <= max(LEAP, 3 * np.quantile(distance[usable], 0.3)))
    far = np.flatnonzero(usable & ~near)
    if not len(far):
        return slips
    from scipy.spatial import KDTree  # slow to import, and most files have no stray

    company = KDTree(points[near][:: max(1, near.sum() // MOST_COMPANY)])
    for slip in range(len(SLIPS)):
        moved = _undone(slip, points[far])
        fits = company.query(moved, p=np.inf, distance_upper_bound=2 * COMPANY)[0] <= COMPANY
        fits &= np.abs(moved - points[far]).max(axis=1) >= LEAP
        slips[far[fits & (slips[far] < 0)]] = slip
    # In a worldwide file some real places mirror others by chance, but most do not.
    abroad = far[on_land[far]]
    if len(abroad) > WIDESPREAD_SHARE * usable.sum() and (slips[abroad] >= 0).mean() < 0.5:
        slips[abroad] = -1
    return slips


def place(lon: np.ndarray, lat: np.ndarray, slip: int | None, *, typed: bool) -> Placement:
    """Repair the positions that can be repaired, and mark those that cannot be right.

    `slip` is the index in SLIPS of a mistake in every row. `typed` is false for positions from an
    instrument, whose strays are not typing mistakes.
    """
    points, around, usable = _signed(lon, lat)
    repairs = {"longitude was counted from 0 to 360": around}

    def undo(slip: int, rows: np.ndarray) -> None:
        moved, changed = _undone(slip, points[rows]), rows.copy()
        changed[rows] = (moved != points[rows]).any(axis=1)
        points[rows] = moved
        repairs[SLIPS[slip][0]] = repairs.get(SLIPS[slip][0], False) | changed

    if slip is not None:
        undo(slip, usable)
    on_land = near_land(points[:, 0], points[:, 1], COAST_REACH)
    if typed and usable.any():
        slips = _stray_slips(points, usable, on_land)
        for stray_slip in np.unique(slips[slips >= 0]):
            undo(stray_slip, slips == stray_slip)
        on_land[slips >= 0] = near_land(points[slips >= 0, 0], points[slips >= 0, 1], COAST_REACH)
    lon, lat = points.T
    faults = {
        "no position": ~np.isfinite(points).all(axis=1),
        "position is (0, 0)": (points == 0).all(axis=1),
        "impossible position": (np.abs(lon) > 180) | (np.abs(lat) > 90),
        "position is far out at sea": ~on_land,
    }
    return Placement(lon, lat, repairs, faults)
