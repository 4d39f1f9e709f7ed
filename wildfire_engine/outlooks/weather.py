"""The weather of an outlook: one kind of it, from the first training day to the last forecast.

A record with weather of its own is trained on that, at the sites chosen, and the provider's values
are matched to it. Any other record is trained on the provider's archive.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
from pandas import DateOffset

from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import budget
from wildfire_engine.data.live.archive import BRIDGE, FORECAST_PAST_DAYS, past_weather, weather_over
from wildfire_engine.data.live.kept import Faults, days_known, overlaid
from wildfire_engine.data.live.matching import (
    FEWEST_DAYS_FOR_A_MEAN,
    FEWEST_SHARED_DAYS,
    matched,
    matched_by_means,
)
from wildfire_engine.data.live.open_meteo import DAILY, NAME
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.sites import Land, Sites
from wildfire_engine.data.weather import Weather, variable
from wildfire_engine.geo.stations import REACH_KM, onto_cells
from wildfire_engine.marks.build import FEWEST_WEATHER_DAYS
from wildfire_engine.marks.table import MEMORY_DAYS

SHARED_YEARS = 2
# A station may serve if it reported this share as often as the best one.
RELIABLE_SHARE = 0.8


@dataclass(frozen=True)
class Basis:
    """What an outlook starts from: the record's `own` weather, and its region's fires and land."""

    own: Weather | None
    fires: Incidents
    land: Land
    train: Period


@dataclass(frozen=True)
class Stations:
    """A record's own weather at a few of its stations, and the days to compare a provider's on."""

    sites: Sites
    weather: Weather
    shared: Period


@dataclass(frozen=True)
class Supply:
    """An outlook's `weather`, and the `cautions` that a reader must see where the archive failed.

    `on_our_scale` turns any other weather of the provider's at the `sites` into the same kind.
    """

    weather: Weather
    cautions: tuple[str, ...]
    sites: Sites
    on_our_scale: Callable[[Weather], Weather]


def outlook_weather(basis: Basis, ahead: Period) -> Supply:
    """Gather the weather from before training to the end of the days `ahead`.

    It ends early if the forecast does, and uses no station's reading of the days `ahead`. It does
    without the archive if it can, since only the forecast is needed on the day.
    """
    as_of, train, faults = ahead.start, basis.train, Faults(tolerant=True)
    sites, stations = choose_sites(basis, as_of)
    # The past is fetched first, so that the forecast is the freshest.
    on_our_scale, cautions = _matching(stations, as_of, faults) if stations else (_as_it_comes, [])
    provided, notes = _provided(sites, stations, train, ahead, faults)
    provided = on_our_scale(provided)
    ahead = _days_forecast(provided, ahead, faults)
    parts = [stations.weather, provided] if stations else [provided]
    weather = _from_its_first_reading(Period(train.start, ahead.end).with_lead(MEMORY_DAYS), parts)
    if not cautions:
        notes = [*_origin(basis.own, stations, sites), *notes]
    if not stations:
        cautions += _scant_training(weather, train, faults)
    if faults.unmatched and ahead.end >= sites.clock.today():
        cautions.append(
            "The past weather is another model's than the forecast, with no year in common to "
            "match them on, so the level of risk may be off."
        )
    if faults.outage:
        notes.append(
            f"{NAME}'s archive failed, so the days before the outlook are those kept from earlier "
            f"and those of its forecast service. {faults.outage}"
        )
    notes = [*notes, *dict.fromkeys(faults.notes), *_gaps(weather, basis.land, ahead)]
    return Supply(replace(weather, notes=tuple(notes)), tuple(cautions), sites, on_our_scale)


def _from_its_first_reading(period: Period, parts: list[Weather]) -> Weather:
    """Overlay the parts, and drop the days before the first reading.

    A study tells the years that have no weather by where its weather begins.
    """
    whole = overlaid(period, *parts)
    read = np.any([np.isfinite(values).any(axis=1) for values in whole.values.values()], axis=0)
    return overlaid(Period(days_after(period.start, int(read.argmax())), period.end), whole)


def _as_it_comes(weather: Weather) -> Weather:
    return weather


def choose_sites(basis: Basis, as_of: date) -> tuple[Sites, Stations | None]:
    """Choose the positions to ask for, with the record's own weather there if it has any."""
    if stations := _stations(basis, as_of):
        return stations.sites, stations
    return basis.land.even_sites(budget.affordable_sites(budget.years_to_fetch(basis.train))), None


def _stations(basis: Basis, as_of: date) -> Stations | None:
    """Choose the record's stations to which the provider's weather will be matched.

    Return None if there is too little weather near the land.
    """
    own = basis.own
    if not own or not (covered := _days_covered(own, as_of)):
        return None
    shared = _days_to_share(covered, as_of)
    reported = {name: np.isfinite(own.during(name, shared)) for name in DAILY if name in own.values}
    names = [
        name for name, seen in reported.items() if seen.any(axis=1).sum() >= FEWEST_SHARED_DAYS
    ]
    if not names:
        return None

    readings = np.sum([reported[name].sum(axis=0) for name in names], axis=0)
    reliable = np.flatnonzero(readings >= RELIABLE_SHARE * readings.max())
    years, lacking = budget.years_to_fetch(shared), _training_days_after(covered, basis.train)
    if lacking and len(lacking) > MEMORY_DAYS:  # every budget already allows for that many days
        years += budget.years_to_fetch(lacking)
    fires = basis.fires.within(Period(date.min, shared.end))
    best = basis.land.best_stations(
        own.lon[reliable], own.lat[reliable], fires, budget.affordable_sites(years)
    )
    if not len(chosen := reliable[best]):
        return None
    sites, values = Sites(own.lon[chosen], own.lat[chosen], basis.land.clock), {}
    for name in names:
        everywhere = own.during(name, covered)
        here, around = everywhere[:, chosen], onto_cells(everywhere, own.lon, own.lat, sites)
        values[name] = np.where(np.isnan(here), around, here)
    return Stations(sites, sites.weather(covered, values), shared)


def _days_covered(own: Weather, as_of: date) -> Period | None:
    """Return the days from the first reading to the last one before the outlook, if any."""
    read = np.zeros(len(own.period), bool)
    for name in DAILY.keys() & own.values.keys():
        read |= np.isfinite(own.values[name]).any(axis=1)
    days = np.flatnonzero(read[: max(own.period.index(as_of), 0)]).tolist()
    return Period(*(days_after(own.period.start, days[i]) for i in (0, -1))) if days else None


def _days_to_share(covered: Period, as_of: date) -> Period:
    """Choose the days on which to compare the provider's weather with the record's.

    They are the last two years before this one if there are any, so that one download serves all
    year.
    """
    last = min(covered.end, date(as_of.year - 1, 12, 31))
    if covered.index(last) < WHOLE_YEAR_DAYS - 1:
        last = covered.end
    first = max(covered.start, days_after((last - DateOffset(years=SHARED_YEARS)).date(), 1))
    return Period(max(first, BRIDGE.start) if last >= BRIDGE.end else first, last)


def _training_days_after(covered: Period, train: Period) -> Period | None:
    return train.overlap(Period(days_after(covered.end, 1), date.max))


def _what_failed(faults: Faults) -> str:
    return f"{NAME}'s archive {'failed' if faults.outage else 'has too little weather'}"


def _matching(
    stations: Stations, as_of: date, faults: Faults
) -> tuple[Callable[[Weather], Weather], list[str]]:
    """Return a function that puts the provider's values on the stations' scale.

    It comes with a caution if the match is rough.
    """
    sites, own, shared = stations.sites, stations.weather, stations.shared
    source = past_weather(sites, shared, as_of, faults)
    if days_known(source, shared).sum() >= FEWEST_SHARED_DAYS:
        return partial(matched, source=source, target=own, shared=shared), []
    lately = Period.of(days_after(as_of, -FORECAST_PAST_DAYS), FORECAST_PAST_DAYS)
    source = weather_over(sites, lately, as_of, faults)
    if (days := int(days_known(source, lately).sum())) < FEWEST_DAYS_FOR_A_MEAN:
        raise ServiceError(
            f"{_what_failed(faults)}, and it is needed to match the forecast to the record's own "
            f"weather. {faults.outage}".strip()
        )
    caution = (
        f"{_what_failed(faults)}, so the forecast is matched to the record's weather only roughly, "
        f"by the averages of the last {days} days. An unusual season may be taken for a usual one."
    )
    return partial(matched_by_means, source=source, target=own), [caution]


def _scant_training(weather: Weather, train: Period, faults: Faults) -> list[str]:
    days = int(days_known(weather, train).sum())
    if days >= min(WHOLE_YEAR_DAYS, len(train) // 2):
        return []
    if days < FEWEST_WEATHER_DAYS:
        return [
            f"{_what_failed(faults)}, so the model could not learn what weather does. This outlook "
            "rests on the season and the place, and does not follow the forecast."
        ]
    return [
        f"{_what_failed(faults)}, so the model learnt what weather does from only "
        f"{count(days, 'day')}."
    ]


def _provided(
    sites: Sites, stations: Stations | None, train: Period, ahead: Period, faults: Faults
) -> tuple[Weather, list[str]]:
    """Fetch the provider's values for training days with no weather, and around the outlook."""
    recent, years_spent = ahead.with_lead(MEMORY_DAYS), 0
    lacking: Period | None = train
    if stations:
        covered = stations.weather.period
        recent = Period(max(recent.start, days_after(covered.end, 1)), recent.end)
        lacking = _training_days_after(covered, train)
        years_spent = budget.years_to_fetch(stations.shared)
    if not lacking:
        return weather_over(sites, recent, ahead.start, faults), []
    paid = budget.affordable_part(lacking, len(sites), budget.QUICK_CALLS, years_spent)
    past = paid if stations else paid.with_lead(MEMORY_DAYS)
    parts = []
    if earlier := past.overlap(Period(date.min, days_after(recent.start, -1))):
        parts.append(past_weather(sites, earlier, ahead.start, faults))
    parts.append(weather_over(sites, recent, ahead.start, faults))
    whole = Period(min(past.start, recent.start), ahead.end)
    return overlaid(whole, *parts), budget.shortfall_notes(lacking, paid)


def _days_forecast(weather: Weather, ahead: Period, faults: Faults) -> Period:
    """Cut the days `ahead` at the first with no forecast, which nothing else may stand in for."""
    days = int(np.cumprod(days_known(weather, ahead)).sum())
    if not days:
        raise ServiceError(
            f"{NAME} has no weather for {Period.of(ahead.start)}. {faults.outage}".strip()
        )
    return Period.of(ahead.start, days)


def _origin(own: Weather | None, stations: Stations | None, sites: Sites) -> list[str]:
    where = f"{NAME}'s weather at {count(len(sites), 'site')}"
    if not stations:
        why = "The record's own weather is too scant to match a forecast to. " if own else ""
        return [f"{why}The model is trained on {where}."]
    assert own
    notes = [f"{where} is matched to the record's own, by comparing them {stations.shared.phrase}."]
    if unused := [variable(n).label for n in own.values if n not in stations.weather.values]:
        notes.append(f"Left out, for want of a forecast to match: {listing(unused)}.")
    return notes


def _gaps(weather: Weather, land: Land, ahead: Period) -> list[str]:
    notes, readings = [], [weather.during(name, ahead) for name in weather.values]
    if missing := int(np.isnan(readings).sum()):
        notes.append(f"The forecast lacks {count(missing, 'value')}, which nearby sites supply.")
    fields = [onto_cells(values, weather.lon, weather.lat, land) for values in readings]
    if unreached := np.isnan(fields).any(axis=(0, 1)).mean():
        notes.append(
            f"{max(unreached, 0.01):.0%} of the region is over {REACH_KM:.0f} km from any site "
            "with a forecast, so its risk there is not a forecast of the weather."
        )
    lead = Period.of(days_after(ahead.start, -MEMORY_DAYS), MEMORY_DAYS)
    if blind := int((~days_known(weather, lead)).sum()):
        notes.append(
            f"{blind} of the {MEMORY_DAYS} days before the outlook have no weather, so running "
            "sums use the seasonal normal for them."
        )
    return notes
