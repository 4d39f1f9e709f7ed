"""A record's weather history from Open-Meteo, in place of files."""

from dataclasses import replace

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.catalog.settings import ONLINE_WEATHER, Setup
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.live import budget, open_meteo
from wildfire_engine.data.live.archive import weather_over
from wildfire_engine.data.live.kept import Faults, days_known, overlaid
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.sites import Land, Sites
from wildfire_engine.marks.build import FEWEST_WEATHER_DAYS
from wildfire_engine.marks.table import MEMORY_DAYS

# The last days of a saved history came from the forecast, and the archive may have revised them.
REVISED_DAYS = 14


def with_online_weather(setup: Setup) -> Setup:
    """Replace a setup's weather with Open-Meteo's, for the days of its study up to yesterday."""
    dataset = replace(setup.dataset, weather=None, borrowed_weather=False)
    region, train, test = replace(setup, dataset=dataset).extent()
    land = Land.of(region)
    if train.start >= (today := land.clock.today()):
        raise WildfireError("The record lies in the future, so it has no weather to fetch.")
    wanted = Period(train.start, min(test.end, days_after(today, -1)))
    sites = land.even_sites(budget.affordable_sites(budget.years_to_fetch(wanted)))
    paid = budget.affordable_part(wanted, len(sites), budget.HOURLY_CALLS)
    faults = Faults()
    weather = weather_over(sites, paid.with_lead(MEMORY_DAYS), days_after(wanted.end, 1), faults)
    if days_known(weather, paid).sum() < min(FEWEST_WEATHER_DAYS, len(paid)):
        raise ServiceError(f"{open_meteo.NAME} has no weather for {region.label} {paid.phrase}.")
    credits = [credit for credit in dataset.credits if not credit.startswith("Weather:")]
    dataset = replace(
        dataset,
        weather=weather.noting(f"{open_meteo.NAME}'s weather at {count(len(sites), 'site')}."),
        credits=(*credits, open_meteo.CREDIT),
        notes=(*dataset.notes, *budget.shortfall_notes(wanted, paid), *faults.notes),
    )
    return replace(setup, dataset=dataset, file_flags=(*setup.file_flags, ONLINE_WEATHER))


def with_latest_weather(dataset: Dataset) -> Dataset:
    """Extend weather that came from Open-Meteo to the end of the record, at the same sites."""
    old, span, region = dataset.weather, dataset.span, dataset.region
    if not (old and span and region and open_meteo.CREDIT in dataset.credits):
        return dataset
    sites = Sites(old.lon, old.lat, Land.of(region).clock)
    latest = Period(days_after(min(old.period.end, span.end), -REVISED_DAYS), span.end)
    faults = Faults(tolerant=True)
    new = weather_over(sites, latest, days_after(span.end, 1), faults)
    if faults.outage and not days_known(new, latest).all():  # a hole would stay for good
        raise ServiceError(faults.outage)
    weather = overlaid(Period(old.period.start, span.end), new, old)
    return replace(dataset, weather=weather.noting(*old.notes))
