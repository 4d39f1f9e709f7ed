"""Positions that were swapped, lost a sign or cannot be right."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.options import HEMISPHERES
from wildfire_engine.data.tables.columns import COAST_REACH
from wildfire_engine.geo.outlines import names_at, near_land, outlines

SWAPPED, UNSIGNED = "longitude and latitude were swapped", "a coordinate had lost its minus sign"
# A repair must move a point at least this far, to within COMPANY of another one (degrees).
LEAP, COMPANY = 10.0, 1.5
WIDESPREAD_SHARE = 0.02


@dataclass(frozen=True)
class Placement:
    """`repair` and `fault` give a reason for each row, or "". A row with a fault is unusable."""

    lon: np.ndarray
    lat: np.ndarray
    repair: np.ndarray
    fault: np.ndarray


def _slips(points: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """What each point may have been before a slip of the hand."""
    lon, lat = points.T
    return [
        (UNSIGNED, np.column_stack([-np.abs(lon), lat])),
        (SWAPPED, np.column_stack([lat, lon])),
        (UNSIGNED, np.column_stack([lon, -np.abs(lat)])),
        (UNSIGNED, np.column_stack([-np.abs(lon), -np.abs(lat)])),
        (f"{SWAPPED}, and {UNSIGNED}", np.column_stack([-np.abs(lat), lon])),
    ]


def _whole_file_slip(
    points: np.ndarray, hemisphere: str | None, in_acres: bool, iberian: bool
) -> int | None:
    """Which of the slips, if any, befell every row."""
    if hemisphere == "west":
        return 0
    sample = points[:: max(1, len(points) // 300)]
    on_land = (names_at("land", sample[:, 0], sample[:, 1], 0.05) != "").mean()
    slips = [names_at("land", moved[:, 0], moved[:, 1], 0.05) for _, moved in _slips(sample)]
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


def _repair_strays(points: np.ndarray, usable: np.ndarray, repair: np.ndarray) -> None:
    """Bring back, in place, far-off points that one slip would put among the others."""
    bins, slot, tally = np.unique(
        np.floor(points[usable] / LEAP) @ [1, 1j], return_inverse=True, return_counts=True
    )
    on_land = near_land(points[:, 0], points[:, 1], COAST_REACH)
    landed = np.bincount(slot, on_land[usable], len(bins))
    centre = np.median(points[usable][slot == np.argmax(landed + tally / 1e9)], axis=0)
    distance = np.abs(points - centre).max(axis=1)
    near = usable & (distance <= max(LEAP, 3 * np.quantile(distance[usable], 0.3)))
    far = np.flatnonzero(usable & ~near)
    if not len(far):
        return
    company = KDTree(points[near])
    moved, reasons = points[far], np.full(len(far), "", dtype=object)
    for reason, candidate in _slips(points[far]):
        fits = (reasons == "") & (
            company.query(candidate, p=np.inf, distance_upper_bound=2 * COMPANY)[0] <= COMPANY
        )
        fits &= np.abs(candidate - points[far]).max(axis=1) >= LEAP
        moved[fits], reasons[fits] = candidate[fits], reason
    # In a worldwide file some real places mirror others by chance, but most do not.
    if (
        on_land[far].sum() > WIDESPREAD_SHARE * usable.sum()
        and (reasons != "")[on_land[far]].mean() < 0.5
    ):
        moved[on_land[far]], reasons[on_land[far]] = points[far][on_land[far]], ""
    points[far] = moved
    repair[far[reasons != ""]] = reasons[reasons != ""]


def place(
    lon: np.ndarray,
    lat: np.ndarray,
    hemisphere: str | None,
    *,
    in_acres: bool,
    iberian: bool,
    typed: bool,
) -> Placement:
    """`typed` is false for positions from an instrument, which makes no slips."""
    points = np.column_stack([lon, lat])
    repair = np.full(len(points), "", dtype=object)
    missing = ~np.isfinite(points).all(axis=1)
    zero = (points == 0).all(axis=1)
    around = (lon > 180) & (lon <= 360) & (np.abs(lat) <= 90)
    if around.sum() > len(points) / 2:
        points[around, 0] = (lon[around] - 360).round(9)
        repair[around] = "longitude was counted from 0 to 360"
    usable = ~missing & ~zero & (np.abs(points) <= 180).all(axis=1)
    if typed and usable.any():
        if (slip := _whole_file_slip(points[usable], hemisphere, in_acres, iberian)) is not None:
            reason, moved = _slips(points)[slip]
            repair[usable & (moved != points).any(axis=1)] = reason
            points[usable] = moved[usable]
        _repair_strays(points, usable, repair)
    lon, lat = points.T
    faults = {
        "no position": missing,
        "position is (0, 0)": zero,
        "impossible position": (np.abs(lon) > 180) | (np.abs(lat) > 90),
        "position is far out at sea": ~near_land(lon, lat, COAST_REACH),
    }
    return Placement(lon, lat, repair, np.select(list(faults.values()), list(faults), ""))
