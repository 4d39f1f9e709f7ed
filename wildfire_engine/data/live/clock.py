"""What day it is in a region, which need not be the day on the machine that asks."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from wildfire_engine.geo.zones import time_zones

MOST_VOTERS = 300


def now() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Clock:
    """A region's time zone. `zone` is an IANA name."""

    zone: str

    @classmethod
    def at(cls, lon: np.ndarray, lat: np.ndarray) -> "Clock":
        """Return the clock that most of the points keep."""
        some = slice(None, None, len(lon) // MOST_VOTERS + 1)
        return cls(str(pd.Series(time_zones(lon[some], lat[some])).mode().iloc[0]))

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.zone))

    def today(self) -> date:
        return self.local(now()).date()

    @property
    def winter_hours(self) -> int:
        """Return how far its winter time is ahead of UTC, to the nearest hour."""
        seasons = [pd.Timestamp(now().year, month, 1, tz=self.zone) for month in (1, 7)]
        return round(min(moment.utcoffset() for moment in seasons) / pd.Timedelta(hours=1))

    @property
    def fixed_zone(self) -> str:
        """Name the zone that stays on its winter time, so that no day of weather shifts."""
        hours = self.winter_hours
        return f"Etc/GMT{-hours:+d}" if hours else "GMT"  # these names count hours westward
