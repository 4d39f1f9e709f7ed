"""Rows that describe a fire already listed: duplicates, overlaps and satellite detections.

SciPy is slow to import and a single plain file needs none of it, so each function imports its own.
"""

import numpy as np
import pandas as pd

from wildfire_engine.data.incident_files.sizes import classes_of
from wildfire_engine.geo.sphere import in_space

# A detection continues a fire that was seen within this distance (degrees) and time (days).
DETECTION_PIXEL, DETECTION_REACH, DETECTION_MEMORY = 0.01, 2, 5
SAME_FIRE_KM, SAME_FIRE_HOURS = 1.0, 24.0
FILED_TWICE = "the same fire, filed twice"
SIZE_TAKEN = "the size is from a later filing of the same fire"
# A fire of 10 acres is 200 m across, so two that start within 100 m of each other are one.
LARGE_ACRES, ONE_POINT_KM = 10, 0.1
# From this size on, two fires near each other are not equally large by chance.
TELLING_ACRES = 100


def duplicate_reasons(rows: pd.DataFrame) -> pd.Series:
    """Return the reason to drop each row with the time, position and size of an earlier one."""
    key = rows[["time", "size_class"]].assign(lon=rows["lon"].round(4), lat=rows["lat"].round(4))
    shared = pd.util.hash_pandas_object(key, index=False).duplicated(keep=False)
    rows, key = rows[shared], key[shared]  # few, so the rest is quick
    first_file = rows["file"].groupby([key[name] for name in key]).transform("first")
    elsewhere = first_file != rows["file"]
    reasons = ("also in " + first_file).where(elsewhere, "duplicate")
    return reasons[elsewhere | key.assign(acres=rows["acres"]).duplicated()]


def close_pairs(rows: pd.DataFrame, km: float, hours: float) -> np.ndarray:
    """Return the indices of the rows that are this close in place and time, as pairs × 2."""
    from scipy.spatial import KDTree

    places = in_space(rows["lon"].to_numpy(), rows["lat"].to_numpy()) / km
    times = rows["time"].to_numpy().astype("datetime64[s]").astype(float) / 3600 / hours
    pairs = KDTree(np.column_stack([places, times])).query_pairs(1, np.inf, output_type="ndarray")
    return pairs[np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1) <= 1]


def large_fires_filed_twice(rows: pd.DataFrame) -> np.ndarray:
    """Return the pairs of large fires that seem to be one.

    They are within a day, and either at one point, or near, of one size and from two sources.
    """
    large = np.flatnonzero(rows["acres"] >= LARGE_ACRES)
    fires = rows.iloc[large]
    near = close_pairs(fires, SAME_FIRE_KM, SAME_FIRE_HOURS)
    first, second = fires["acres"].to_numpy()[near].T
    sources = fires["source"].to_numpy()[near].T
    alike = near[(first == second) & (first >= TELLING_ACRES) & (sources[0] != sources[1])]
    return large[np.concatenate([close_pairs(fires, ONE_POINT_KM, SAME_FIRE_HOURS), alike])]


def merge_filings(
    rows: pd.DataFrame, pairs: np.ndarray
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """Give each fire's earliest filing the largest of its sizes.

    Also returns which rows are later filings, and which have taken the size of one.
    """
    order = np.argsort(rows["time"].to_numpy(), kind="stable")
    rank = np.argsort(order)
    # A later filing joins its earliest partner alone, so that it cannot fuse two real fires.
    first = np.arange(len(rows))
    np.minimum.at(first, rank[pairs].max(axis=1), rank[pairs].min(axis=1))
    while (first != first[first]).any():
        first = first[first]
    fire = first[rank]
    later = fire != rank
    acres = rows["acres"].groupby(fire).transform("max").mask(later, rows["acres"])
    grown = acres.notna() & (acres != rows["acres"])
    classes = rows["size_class"].mask(grown, classes_of(acres.to_numpy()))
    return rows.assign(acres=acres, size_class=classes), later, grown.to_numpy()


def near_matches(rows: pd.DataFrame) -> int:
    """Count the rows that lie within a kilometre and a day of a row in an earlier file."""
    file, files = pd.factorize(rows["file"])
    if len(files) == 1:
        return 0
    from scipy.spatial import KDTree

    hours = rows["time"].to_numpy().astype("datetime64[s]").astype(float) / 3600
    points = np.column_stack(
        [
            in_space(rows["lon"].to_numpy(), rows["lat"].to_numpy()) / SAME_FIRE_KM,
            hours / SAME_FIRE_HOURS,
        ]
    )
    return sum(
        int(
            np.isfinite(
                KDTree(points[file < i]).query(points[file == i], distance_upper_bound=1)[0]
            ).sum()
        )
        for i in range(1, file.max() + 1)
    )


def first_detections(rows: pd.DataFrame) -> np.ndarray:
    """Mark the detections that start a fire: the first of a day's patch with none near it lately.

    Two fires that later grow together stay two, and nothing depends on later days.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    day = rows["time"].to_numpy().astype("datetime64[D]").astype(int)
    pixel = np.floor(rows[["lon", "lat"]].to_numpy() / DETECTION_PIXEL)
    nodes, node = np.unique(np.column_stack([day, pixel]), axis=0, return_inverse=True)
    scaled = nodes / [DETECTION_MEMORY, DETECTION_REACH, DETECTION_REACH]
    earlier, later = KDTree(scaled).query_pairs(1 + 1e-9, p=np.inf, output_type="ndarray").T
    same_day = nodes[earlier, 0] == nodes[later, 0]
    links = sparse.coo_array(
        (np.ones(same_day.sum()), (earlier[same_day], later[same_day])), shape=(len(nodes),) * 2
    )
    patch = connected_components(links, directed=False)[1]
    new = ~np.isin(patch[node], patch[later[~same_day]])
    rank = pd.Series(rows["time"].to_numpy()).groupby(patch[node]).rank(method="first")
    return new & (rank == 1).to_numpy()
