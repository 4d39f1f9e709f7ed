"""The provider's weather over any days, from whichever of its services and models has them."""

from datetime import date

import numpy as np

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.data.live import open_meteo, service
from wildfire_engine.data.live.kept import (
    LATE_DAYS,
    UNSETTLED_DAYS,
    Faults,
    archived,
    days_known,
    overlaid,
)
from wildfire_engine.data.live.matching import FEWEST_SHARED_DAYS, matched
from wildfire_engine.data.live.open_meteo import FIRST_IFS_DAY, IFS, NAME, REANALYSIS
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.data.weather import Weather

# The forecast service goes back 93 days from its own today, which may be our tomorrow.
FORECAST_PAST_DAYS = 92
# Both models cover this year, so it shows how one differs from the other.
BRIDGE = Period.year(FIRST_IFS_DAY.year)
# Fewer missing days than this are not worth the two years of calls that matching costs.
FEWEST_GAP_DAYS = 30


def weather_over(
    sites: Sites, period: Period, before: date, faults: Faults | None = None
) -> Weather:
    """Fetch the weather from the archive as far as it goes, and the rest from the forecast.

    The forecast service also has the latest past days.
    """
    today, parts = sites.clock.today(), []
    settled = period.end if period.end < today else days_after(today, -UNSETTLED_DAYS - 1)
    first_open = period.start
    if period.start <= settled:
        past = Period(period.start, settled)
        parts.append(past_weather(sites, past, before, faults))
        known = np.flatnonzero(days_known(parts[0], past))
        first_open = days_after(past.start, int(known.max(initial=-1)) + 1)
    first_open = max(first_open, days_after(today, -FORECAST_PAST_DAYS))
    if first_open <= period.end:
        service.announce("Fetching the weather forecast")
        rest = Period(first_open, period.end)
        parts.append(open_meteo.daily(open_meteo.FORECAST, IFS, sites, rest))
    return overlaid(period, *parts)


def past_weather(
    sites: Sites, period: Period, before: date, faults: Faults | None = None
) -> Weather:
    """Fetch past weather that is like the forecast model's throughout the period.

    The reanalysis, matched to that model, serves for the years before the model and for any long
    gap in it. Only days `before` the given one are used for the matching.
    """
    faults, days = faults or Faults(), period.dates.date
    if before <= BRIDGE.end:
        return archived(REANALYSIS, sites, period, faults)
    early = days < FIRST_IFS_DAY
    modelled = archived(IFS, sites, period, faults, ~early)
    overdue = days <= days_after(sites.clock.today(), -LATE_DAYS)
    gaps = ~days_known(modelled, period) & ~early & overdue
    if gaps.sum() < min(FEWEST_GAP_DAYS, len(period) / 2):
        gaps[:] = False
    reanalysis = archived(REANALYSIS, sites, period, faults, early | gaps)
    if not (filled := days_known(reanalysis, period) & (early | gaps)).any():
        return modelled

    how = "as it comes, since no year has both"
    if bridge := _bridge(sites, before, faults, from_the_first=bool(early.any())):
        reanalysis, how = matched(reanalysis, *bridge), f"matched to it {bridge[2].phrase}"
    faults.unmatched |= not bridge
    if (filled & gaps).any() or not bridge:
        faults.notes.append(
            f"{NAME}'s archive lacks some past days of the forecast's own model, so the ERA5 "
            f"reanalysis stands in for them, {how}."
        )
    for values in reanalysis.values.values():
        values[~filled] = np.nan  # days kept from another fetch must not change this one
    return overlaid(period, modelled, reanalysis)


def _bridge(
    sites: Sites, before: date, faults: Faults, *, from_the_first: bool
) -> tuple[Weather, Weather, Period] | None:
    """Fetch the reanalysis and the forecast model over days that both cover, with those days.

    Whole years and months are tried, so that the same days serve from one morning to the next.
    """
    tried = [BRIDGE] if from_the_first else []
    tried.append(Period.year(before.year - 1))
    month_before = days_after(days_after(before, -UNSETTLED_DAYS).replace(day=1), -1)
    if month_before.year == before.year:
        tried.append(Period(date(before.year, 1, 1), month_before))
    for days in tried:
        if len(days) < FEWEST_SHARED_DAYS:
            continue
        modelled = archived(IFS, sites, days, faults)
        if (known := days_known(modelled, days)).sum() >= FEWEST_SHARED_DAYS:
            reanalysis = archived(REANALYSIS, sites, days, faults)
            if (known & days_known(reanalysis, days)).sum() >= FEWEST_SHARED_DAYS:
                return reanalysis, modelled, days
    return None
