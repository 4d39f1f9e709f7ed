"""How many sites, and how many years of their past, the free allowance can pay for."""

import math
from datetime import date

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.data.live.allowance import DAYS_PER_CALL, calls_a_minute
from wildfire_engine.data.live.archive import BRIDGE

# Under three minutes' allowance, and under an hour's, to leave room for second tries.
QUICK_CALLS, HOURLY_CALLS = 1650, 4500
YEAR_DAYS = 366
YEAR_CALLS = YEAR_DAYS / DAYS_PER_CALL
# For each site: the months before a period, which running sums need, and a forecast.
LEAD_CALLS = 4.5


def years_to_fetch(period: Period) -> int:
    """Whole years, so that a record that grows by the day keeps the same sites."""
    bridging = (period.start < BRIDGE.start) * (1 + (period.end < BRIDGE.end))
    return math.ceil(len(period) / YEAR_DAYS) + bridging


def affordable_sites(years: int) -> float:
    return QUICK_CALLS / (years * YEAR_CALLS + LEAD_CALLS) if calls_a_minute() else math.inf


def affordable_part(period: Period, sites: int, calls: float, years_spent: int = 0) -> Period:
    """The period, less as many of its first years as the calls cannot pay for."""
    years = (calls / sites - LEAD_CALLS) / YEAR_CALLS - years_spent
    while calls_a_minute() and years_to_fetch(period) > years:
        new_year = date(period.start.year + 1, 1, 1)
        if new_year > days_after(period.end, -YEAR_DAYS):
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
