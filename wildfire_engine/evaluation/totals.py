"""Totals by county or by time, their ranges, and how often the ranges held."""

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import listing
from wildfire_engine.risk.counts import (
    DEFAULT_CONFIDENCE,
    Dispersion,
    Groups,
    districts,
    learn_dispersion,
)
from wildfire_engine.risk.model import Forecast
from wildfire_engine.study.areas import COUNTY, names_by_cell
from wildfire_engine.study.study import Study

GROUPINGS = ("county", "month", "week", "day", "all")
# A total is still given if a quiet ending is at most this share of its days.
QUIET_ENDING_SHARE = 0.1
# An ending is quiet if it is no longer than the longest wait between fires over these last days.
RECENT_DAYS, SHORTEST_WAIT_DAYS = 90, 2


def check_grouping(by: str) -> None:
    if by not in GROUPINGS:
        raise WildfireError(f"Totals are by {listing(GROUPINGS, 'or')}, not by {by!r}.")


def _grouped(
    study: Study, period: Period, by: str, inside: np.ndarray | None = None
) -> tuple[Groups, np.ndarray]:
    """Group the period's cell-days as `by` says, and name each group.

    A week runs from Monday, and is named for its first day.
    """
    whole = np.zeros(1, int)
    everywhere = np.zeros(len(study.grid), int) if inside is None else np.where(inside, 0, -1)
    if by == "all":
        return Groups(whole, everywhere), np.array(["all"])
    if by == "county":
        counties = pd.Series(names_by_cell(study)[COUNTY]).where(everywhere == 0)
        area, names = pd.factorize(counties, sort=True)
        return Groups(whole, area), names.to_numpy()
    dates = period.dates
    begins = {"month": dates.day == 1, "week": dates.day_of_week == 0, "day": dates.day > 0}[by]
    starts = np.union1d(0, np.flatnonzero(begins))
    names = dates[starts].strftime("%Y-%m" if by == "month" else "%Y-%m-%d")
    return Groups(starts, everywhere), names.to_numpy()


def _reported(study: Study, period: Period, starts: np.ndarray) -> np.ndarray:
    """Say whether the record covers each run of days.

    A file that does not state its end stops at its last fire. If that is on 30 December, the 31st
    was a quiet day of the year, and not a missing one.
    """
    stops = np.r_[starts[1:], len(period)]
    missing = stops - 1 - period.index(study.reported_until)
    if study.end_stated:
        return missing <= 0
    day, _ = study.ignitions.fires(Period.of(study.reported_until).with_lead(RECENT_DAYS))
    usual_wait = np.diff(day).max(initial=SHORTEST_WAIT_DAYS)
    return missing <= np.minimum(usual_wait, QUIET_ENDING_SHARE * (stops - starts))


def totals_of(
    study: Study,
    forecast: Forecast,
    dispersion: Dispersion,
    by: str,
    confidence: float = DEFAULT_CONFIDENCE,
    inside: np.ndarray | None = None,
) -> pd.DataFrame:
    """Add up the expected fires of the cells `inside`, or of all, with a range for each total.

    The columns are `name`, `expected`, `low`, `high` and `observed`, which is blank beyond the
    record.
    """
    period = forecast.period
    groups, names = _grouped(study, period, by, inside)
    expected, low, high = dispersion.ranges(study.grid, forecast.rate, groups, confidence)
    observed = groups.total(study.counts(period))
    observed[~_reported(study, period, groups.starts)] = np.nan
    columns = {"expected": expected, "low": low, "high": high, "observed": observed}
    table = pd.DataFrame({"name": names} | {name: v.ravel() for name, v in columns.items()})
    return table.astype({"observed": "Int64"})


def ranges_held(table: pd.DataFrame) -> tuple[int, int]:
    """Count the ranges in a table of totals that held the count, and all that can be checked."""
    known = table.dropna(subset="observed")
    return int(known["observed"].between(known["low"], known["high"]).sum()), len(known)


def dispersion_of(study: Study, held_out: Forecast, *, outlook: bool = False) -> Dispersion:
    """Learn how far counts stray from a forecast, on days that its model had not seen."""
    period, cells = held_out.period, np.arange(len(study.grid))
    questions = [_grouped(study, period, by)[0] for by in GROUPINGS]
    questions += [Groups(np.zeros(1, int), area) for area in (cells, districts(study.grid))]
    questions.append(Groups(np.arange(len(period)), districts(study.grid)))
    prior = Dispersion.usual(outlook=outlook, large=bool(study.counted.acres))
    return learn_dispersion(study.grid, held_out.rate, study.counts(period), questions, prior)
