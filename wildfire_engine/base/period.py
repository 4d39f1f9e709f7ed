"""A run of whole days."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from wildfire_engine.base.errors import WildfireError

YEAR_DAYS = 365.25
# For windows of whole days, which cannot hold the quarter day.
WHOLE_YEAR_DAYS = int(YEAR_DAYS)


def days_after(day: date, days: int) -> date:
    return day + timedelta(days=days)


def parse_day(day: date | str) -> date:
    if isinstance(day, date):
        return date(day.year, day.month, day.day)  # a datetime or Timestamp loses its hour
    try:
        return date.fromisoformat(day.strip())
    except ValueError:
        raise WildfireError(f"{day!r} is not a date. Write it as 2019-10-27.") from None


@dataclass(frozen=True)
class Period:
    """The days from `start` to `end`, both included. `len` counts them, and `in` tests a day.

    Parameters
    ----------
    start, end : datetime.date
        The first day and the last.

    Attributes
    ----------
    dates : pandas.DatetimeIndex
        Every day in order, one for each row of an array of days × cells.

    Examples
    --------
    >>> from datetime import date
    >>> import wildfire_engine as wf
    >>> october = wf.Period(date(2019, 10, 1), date(2019, 10, 31))
    >>> len(october), date(2019, 10, 27) in october, int(october.dates[-1].day_of_year)
    (31, True, 304)
    """

    start: date
    end: date

    def __post_init__(self) -> None:
        if self.end < self.start:
            raise WildfireError(f"The period ends ({self.end}) before it starts ({self.start}).")

    @classmethod
    def of(cls, start: date, days: int = 1) -> "Period":
        return cls(start, days_after(start, days - 1))

    @classmethod
    def year(cls, year: int) -> "Period":
        return cls(date(year, 1, 1), date(year, 12, 31))

    def __len__(self) -> int:
        return (self.end - self.start).days + 1

    def __contains__(self, day: date) -> bool:
        return self.start <= day <= self.end

    def __str__(self) -> str:
        if self == Period.year(self.start.year):
            return str(self.start.year)
        first, last = (f"{day.day} {day:%b %Y}" for day in (self.start, self.end))
        return first if first == last else f"{first} to {last}"

    @property
    def phrase(self) -> str:
        """Return the period as a phrase: "on 8 Nov 2018", "in 2019" or "from … to …"."""
        return f"{'on' if len(self) == 1 else 'from' if ' to ' in str(self) else 'in'} {self}"

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.date_range(self.start, self.end, unit="s")

    def index(self, day: date) -> int:
        return (day - self.start).days

    def rows(self, part: "Period") -> slice:
        """Return the rows of `part` in an array that has one row for each day of this period."""
        if part.start < self.start or part.end > self.end:
            raise WildfireError(f"{part} is not within {self}.")
        return slice(self.index(part.start), self.index(part.end) + 1)

    def overlap(self, other: "Period") -> "Period | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Period(start, end) if start <= end else None

    def with_lead(self, days: int) -> "Period":
        return Period(days_after(self.start, -days), self.end)

    def split(self, days: int) -> Iterator["Period"]:
        for offset in range(0, len(self), days):
            yield Period.of(days_after(self.start, offset), min(days, len(self) - offset))
