"""Cleaning the feed's rows into a record: each fire once, over the years that are complete."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.data import unsized
from wildfire_engine.data.cleaning import CleaningReport, account
from wildfire_engine.data.incident_files import causes, kinds, repeats
from wildfire_engine.data.incident_files.layouts import IncidentLayout
from wildfire_engine.data.incident_files.sizes import classes_of
from wildfire_engine.data.incidents import UNKNOWN_CAUSE
from wildfire_engine.data.live import clock
from wildfire_engine.data.live.wfigs import NAME
from wildfire_engine.data.record import longest_likely_silence
from wildfire_engine.geo.zones import time_zones

SAME_FIRE_HOURS = 3.0
# A year is complete if it has this share of the fires of the latest years, and no later year has
# under half of that share. Real years differ by about as much.
COMPLETE_SHARE, LATEST_YEARS = 0.7, 3


@dataclass(frozen=True)
class FeedRecord:
    """The feed's fires after cleaning.

    `fires` are the rows to keep, from the day `start` on.

    `left_out` has the ids of the rows that were dropped for coming from one of `unsized_sources`.
    """

    fires: pd.DataFrame
    report: CleaningReport
    start: date
    unsized_sources: tuple[unsized.UnsizedSource, ...]
    left_out: pd.Series


def clean_fires(
    rows: pd.DataFrame, since: date | None, this_year: int, *, keep_unsized: bool = False
) -> FeedRecord:
    """Clean the feed's rows into a record from `since`, or else from its first complete year."""
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    placed = (np.abs(lon) <= 180) & (np.abs(lat) <= 90) & ((lon != 0) | (lat != 0))
    dated = (rows["discovered"] <= clock.now() + pd.Timedelta(days=1)).to_numpy()
    acres = rows["acres"].where(rows["acres"] >= 0)
    fires = rows.assign(
        id=rows["id"].mask(rows["id"] == "", "row " + rows["row"].astype("str")),
        time=_local_times(rows[placed & dated]),
        acres=acres,
        size_class=classes_of(acres.to_numpy()),
        cause=_causes(rows),
    )
    faults = {"no usable position": ~placed, "no usable date": ~dated}

    def usable() -> pd.DataFrame:
        return fires[~np.any(list(faults.values()), axis=0)]

    def drop(reason: str, picked: np.ndarray | pd.Series) -> None:
        faults[reason] = fires.index.isin(usable().index[picked])

    drop("replaced by a later row with its IrwinID", usable().duplicated("id", keep="last"))
    drop(kinds.BY_NAME, usable()["name"].map(kinds.is_no_fires_name).to_numpy(bool))
    sources, doubtful = unsized.unsized_sources(usable(), leave_out=not keep_unsized)
    drop(unsized.REASON, doubtful)
    merged, later, grown = repeats.merge_filings(usable(), _filed_twice(usable()))
    drop(repeats.FILED_TWICE, later)
    start = since or date(first_complete_year(usable()["time"].dt.year.to_numpy(), this_year), 1, 1)
    drop(f"before {start.year}, where the record starts", usable()["time"] < pd.Timestamp(start))

    def about(picked: np.ndarray) -> pd.DataFrame:
        values = fires.loc[picked, ["id", "discovered", "lon", "lat", "acres"]].astype("str")
        quoted = values.fillna("").agg(" | ".join, axis=1)
        return pd.DataFrame({"file": NAME, "row": fires["row"][picked], "values": quoted})

    repairs = {repeats.SIZE_TAKEN: fires.index.isin(merged.index[grown])}
    kept, report = account(len(rows), about, faults, repairs, unsized.source_notes(sources))
    record = merged.loc[fires.index[kept]].reset_index(drop=True)
    return FeedRecord(record, report, start, sources, fires["id"][faults[unsized.REASON]])


def _causes(rows: pd.DataFrame) -> pd.Categorical:
    texts = {role: rows[role] for role in causes.ROLES if role in rows}
    named = {role: causes.causes_named(texts[role].unique(), IncidentLayout()) for role in texts}
    return causes.read_causes(texts, named, UNKNOWN_CAUSE, len(rows))[0]


def _local_times(rows: pd.DataFrame) -> pd.Series:
    times = pd.Series(pd.NaT, rows.index, "datetime64[s]")
    zones = np.asarray(time_zones(rows["lon"].to_numpy(), rows["lat"].to_numpy()))
    for zone, moments in rows["discovered"].groupby(zones):
        times[moments.index] = moments.dt.floor("s").dt.tz_convert(zone).dt.tz_localize(None)
    return times


def _filed_twice(fires: pd.DataFrame) -> np.ndarray:
    """Return the pairs of rows that seem to be one fire.

    They are close in place and time, and from two units or under one name, or else large fires that
    were filed twice.

    One unit's small fires with different names are a series, as along a road, and all count.
    """
    pairs = repeats.close_pairs(fires, repeats.SAME_FIRE_KM, SAME_FIRE_HOURS)
    unit, name = fires["source"].to_numpy()[pairs].T, fires["name"].to_numpy()[pairs].T
    same = (unit[0] != unit[1]) | (name[0] == name[1])
    return np.concatenate([pairs[same], repeats.large_fires_filed_twice(fires)])


def first_complete_year(years: np.ndarray, this_year: int) -> int:
    """Find the first year with a full count of fires.

    Agencies joined the feed over several years, so the early ones have too few.
    """
    if not len(years):
        return this_year
    first, last = int(years.min()), min(int(years.max()), this_year - 1)
    counts = np.bincount(years - first)[: max(last - first + 1, 0)]
    for index, fires in enumerate(counts[:-1]):
        later = counts[index + 1 :]
        enough = COMPLETE_SHARE * later[-LATEST_YEARS:].mean()
        if fires >= enough and later.min() >= enough / 2:
            return first + index
    return max(first, last)


def covered_days(days: np.ndarray, start: date, today: date) -> Period:
    """Return the days from `start` to yesterday, less an implausibly long silence at either end."""
    first, last, silence = days[0].item(), days[-1].item(), longest_likely_silence(days)
    start = start if (first - start).days <= silence else first
    end = days_after(today, -1) if (today - last).days <= silence else last
    return Period(start, max(start, end))
