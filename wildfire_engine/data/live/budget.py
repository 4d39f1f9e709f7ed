"""How many sites, and how many years of their past, the free allowance can pay for."""

import math
from datetime import date

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.data.live.allowance import DAYS_PER_CALL, calls_a_minute
from wildfire_engine.data.live.archive import BRIDGE

# These are a little under the allowance of three minutes and of an hour, to leave room for retries.
QUICK_CALLS, HOURLY_CALLS = 1650, 4500
LEAP_YEAR_DAYS = WHOLE_YEAR_DAYS + 1
YEAR_CALLS = LEAP_YEAR_DAYS / DAYS_PER_CALL
# A site's calls for the months before a period, which running sums need, and for a forecast.
LEAD_CALLS = 4.5


def years_to_fetch(period: Period) -> int:
    """Count the years of weather that a period needs, with those for matching the reanalysis.

    They are whole years, so that a record that grows by the day keeps the same sites.
    """
    bridging = 0
    if period.start < BRIDGE.start:
        bridging = 2 if period.end < BRIDGE.end else 1
    return math.ceil(len(period) / LEAP_YEAR_DAYS) + bridging


def affordable_sites(years: int) -> float:
    return QUICK_CALLS / (years * YEAR_CALLS + LEAD_CALLS) if calls_a_minute() else math.inf


def affordable_part(period: Period, sites: int, calls: float, years_spent: int = 0) -> Period:
    """Return the period without as many of its first years as the calls cannot pay for."""
    years = (calls / sites - LEAD_CALLS) / YEAR_CALLS - years_spent
    while calls_a_minute() and years_to_fetch(period) > years:
        new_year = date(period.start.year + 1, 1, 1)
        if new_year > days_after(period.end, -LEAP_YEAR_DAYS):
            break
        period = Period(new_year, period.end)
    return period


def shortfall_notes(wanted: Period, fetched: Period) -> list[str]:
    if fetched == wanted:
        return []
    return [
        f"Weather was fetched from {Period.of(fetched.start)} on, since earlier years do not fit "
        "the free allowance. A paid key, or your own server with no limit, gets them all."
    ]
