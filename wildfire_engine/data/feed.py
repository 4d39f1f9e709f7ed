"""What a data set from a live feed must remember, to be brought up to date."""

from dataclasses import dataclass

import pandas as pd

WFIGS_CREDIT = (
    "Ignitions: Wildland Fire Interagency Geospatial Services (WFIGS), National Interagency Fire "
    "Center."
)
VALUES = ["time", "lon", "lat", "acres"]


@dataclass(frozen=True)
class Changes:
    new: int
    corrected: int
    withdrawn: int

    def __str__(self) -> str:
        return f"{self.new:,} new, {self.corrected:,} corrected and {self.withdrawn:,} withdrawn"


@dataclass(frozen=True)
class Feed:
    """The state and the fires that a data set took from the feed.

    `state` is a postal code. `records` has each fire's IrwinID as `id`, and its VALUES.

    `keeps_unsized` says whether sources that give no sizes are kept in the record.
    """

    state: str
    records: pd.DataFrame
    keeps_unsized: bool = True

    def changes_since(self, earlier: "Feed") -> Changes:
        now, then = (feed.records.set_index("id")[VALUES] for feed in (self, earlier))
        both = now.index.intersection(then.index)
        after, before = now.loc[both], then.loc[both]
        same = (after == before) | (after.isna() & before.isna())
        corrected = int((~same.all(axis=1)).sum())
        return Changes(len(now) - len(both), corrected, len(then) - len(both))
