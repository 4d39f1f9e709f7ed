"""The training and test periods: what the user gave, and sensible defaults for the rest."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.record import bulk_period

SHORTEST_TEST_YEAR_DAYS = 180
LONGEST_DEFAULT_OUTLOOK_DAYS = WHOLE_YEAR_DAYS + 1
EARLIEST, LATEST = date(1800, 1, 1), date(2200, 1, 1)


@dataclass(frozen=True)
class Dates:
    """The dates that a user gave, all inclusive. None leaves the choice to the data."""

    train_start: date | None = None
    train_end: date | None = None
    start: date | None = None
    end: date | None = None

    def __post_init__(self) -> None:
        for day in filter(None, vars(self).values()):
            if not EARLIEST <= day < LATEST:
                raise WildfireError(f"{day} is not a date between 1800 and 2199.")


def record_span(dataset: Dataset) -> Period:
    return dataset.span or bulk_period(dataset.incidents.days)


def choose_periods(dataset: Dataset, dates: Dates) -> tuple[Period, Period]:
    """Return the training period and the test period.

    Once the first test day is given, no later incident can move the training days.
    """
    span = record_span(dataset)
    if dates.start:
        start = dates.start
    elif dates.train_end:
        start = days_after(dates.train_end, 1)
    else:
        first = max(span.start, dates.train_start or span.start)
        last = min(span.end, dates.end or span.end)
        if last < first:
            raise WildfireError(f"The chosen dates are outside the record, which covers {span}.")
        start = _default_start(Period(first, last))
    train_end = dates.train_end or days_after(start, -1)
    if train_end >= start:
        raise WildfireError(
            f"Training must end before the test period starts, but it ends on {train_end} and the "
            f"test starts on {start}. Move --train-end or --start."
        )
    earlier = dataset.incidents.days[dataset.incidents.days < np.datetime64(start)]
    known = dataset.span or (bulk_period(earlier) if len(earlier) else None)
    if known is None or known.start > train_end:
        if not (dates.start or dates.train_end):  # a record of one day: nothing to learn from
            return Period.of(train_end), Period(start, dates.end or span.end)
        raise WildfireError(
            f"There is nothing to train on up to {train_end}: the record covers {span}."
        )
    if dates.train_start and dates.train_start > train_end:
        raise WildfireError(f"Training ends ({train_end}) before it starts ({dates.train_start}).")
    # A silence far longer than the record's usual wait means that the record has ended.
    if (train_end - known.end).days > max(31, 10 * len(known) / max(len(earlier), 1)) and (
        span.end < train_end
    ):
        train_end = max(known.end, dates.train_start or known.start)
    test = Period(start, dates.end or _default_end(dataset, span, start))
    return Period(dates.train_start or known.start, train_end), test


def _default_start(span: Period) -> date:
    """Choose the first test day: the last New Year's Day, if enough days lie on each side of it.

    Otherwise the test period is the record's last year, or the last quarter of a shorter record.
    """
    new_year = date(span.end.year, 1, 1)
    tested, before = (span.end - new_year).days + 1, span.index(new_year)
    if tested >= SHORTEST_TEST_YEAR_DAYS and before >= 300:
        return new_year
    days = WHOLE_YEAR_DAYS if len(span) >= 2 * WHOLE_YEAR_DAYS else max(len(span) // 4, 1)
    return days_after(span.end, 1 - days)


def _default_end(dataset: Dataset, span: Period, start: date) -> date:
    end = span.end
    if dataset.weather and not dataset.borrowed_weather:
        outlook = days_after(max(end, start), LONGEST_DEFAULT_OUTLOOK_DAYS)
        end = max(end, min(dataset.weather.period.end, outlook))
    if end < start:
        raise WildfireError(
            f"The record ends on {end}, before the test period starts on {start}. Choose earlier "
            "dates, or give --end for an outlook."
        )
    return end
