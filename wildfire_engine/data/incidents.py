"""The ignitions of a record, after cleaning."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period

# `structure`, then the NWCG classes with D to G merged.
SIZE_CLASSES = ("structure", "A", "B", "C", "D+")
SIZE_LABELS = (
    "Structure only",
    "A: to ¼ acre",
    "B: to 10 acres",
    "C: to 100 acres",
    "D+: 100 or more",
)
CAUSES = ("lightning", "power line", "other human", "unknown")
LIGHTNING, POWER_LINE, OTHER_HUMAN, UNKNOWN_CAUSE = CAUSES
COLUMNS = ("time", "lon", "lat", "size_class", "acres", "utility", "has_hour", "cause")


@dataclass(frozen=True)
class Incidents:
    """A table with one row for each ignition, in time order.

    `time` is on the local clock, and 00:00 where `has_hour` is false. `lon` and `lat` are WGS 84
    degrees. `size_class` and `utility` are "" and `acres` is NaN where unknown. `cause` is one of
    CAUSES.
    """

    frame: pd.DataFrame

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Incidents":
        """Make incidents from a frame with at least `time`, `lon` and `lat`."""
        defaults = {"size_class": "", "acres": np.nan, "utility": "", "has_hour": True}
        frame = frame.assign(**{k: v for k, v in defaults.items() if k not in frame})
        frame["cause"] = frame["cause"].fillna(UNKNOWN_CAUSE) if "cause" in frame else UNKNOWN_CAUSE
        texts = dict.fromkeys(("size_class", "utility", "cause"), "str")
        types = {"time": "datetime64[s]", "has_hour": bool, **texts}
        frame = frame[list(COLUMNS)].astype(dict.fromkeys(COLUMNS, float) | types)
        return cls(frame.sort_values(["time", "lon", "lat"], kind="stable", ignore_index=True))

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def lon(self) -> np.ndarray:
        return self.frame["lon"].to_numpy()

    @property
    def lat(self) -> np.ndarray:
        return self.frame["lat"].to_numpy()

    @property
    def days(self) -> np.ndarray:
        return self.frame["time"].to_numpy().astype("datetime64[D]")

    @property
    def has_causes(self) -> bool:
        """Say whether the cause of any fire is known."""
        return bool((self.frame["cause"] != UNKNOWN_CAUSE).any())

    def within(self, period: Period) -> "Incidents":
        days = self.days
        return self.where(
            (days >= np.datetime64(period.start)) & (days <= np.datetime64(period.end))
        )

    def where(self, keep: np.ndarray) -> "Incidents":
        return Incidents(self.frame[keep].reset_index(drop=True))
