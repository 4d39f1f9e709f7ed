"""From a record to its outlook: an ordinary setup, whose test days are the coming ones."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import slug
from wildfire_engine.base.folders import home_folder
from wildfire_engine.base.period import YEAR_DAYS, Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.catalog.settings import MOST_OUTLOOK_DAYS, Setup
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.live import clock, open_meteo
from wildfire_engine.data.live.clock import Clock
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.sites import Land, Sites
from wildfire_engine.data.record import bulk_period
from wildfire_engine.magnitude.fires import training_fires
from wildfire_engine.outlooks.fetched import (
    DamagedOutlookError,
    Fetched,
    read_fetched,
    write_fetched,
)
from wildfire_engine.outlooks.weather import Basis, choose_sites, outlook_weather
from wildfire_engine.risk.lead_time import NO_SKILL_DAYS
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.counted import KNOWN_AFTER_DAYS
from wildfire_engine.study.periods import Dates
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

LEAD_TIME = (
    "Ranges widen with lead time, on the assumption that the weather forecast is right for the "
    f"first day and no better than normals {NO_SKILL_DAYS} days ahead."
)
# Forecasts are renewed four times a day, so one this old has been overtaken.
STALE_AFTER = timedelta(hours=12)
# A record that ends further back has missed spells that the model would have followed.
RECENT_RECORD_DAYS = 30


def length_of(span: timedelta) -> str:
    for unit, days in (("year", YEAR_DAYS), ("month", YEAR_DAYS / 12), ("day", 1)):
        if (number := span / timedelta(days=days)) >= (1 if unit == "day" else 2):
            return count(round(number), unit)
    minutes = max(int(span.total_seconds()) // 60, 1)
    return count(minutes // 60, "hour") if minutes >= 60 else count(minutes, "minute")


@dataclass(frozen=True)
class Outlook:
    """A record of fires, with the weather fetched for the days ahead.

    `record` is the setup as it was asked for. `trouble` says why the weather is not newer.
    """

    record: Setup
    fetched: Fetched
    trouble: str = ""

    @cached_property
    def period(self) -> Period:
        """Return the days asked for, less any that the provider had no forecast of."""
        asked = Period.of(self.fetched.as_of, self.record.settings.days)
        return Period(asked.start, min(asked.end, self.fetched.weather.period.end))

    @cached_property
    def _known(self) -> Setup:
        return known_before(self.record, self.period)

    @cached_property
    def _dataset(self) -> Dataset:
        dataset, weather = self._known.dataset, self.fetched.weather
        return replace(
            dataset,
            weather=weather,
            credits=tuple(dict.fromkeys([*dataset.credits, open_meteo.CREDIT])),
            notes=(*dataset.notes, *weather.notes),
        )

    @property
    def setup(self) -> Setup:
        is_forecast = not self.fetched.is_replay
        cautions = (*self.warnings, self.record_gap, LEAD_TIME if is_forecast else "")
        return OutlookSetup(
            self._known.settings,
            self._dataset,
            self._known.file_flags,
            tuple(filter(None, cautions)),
            forecast_weather=is_forecast,
            outlook=self,
        )

    def of_size(self, min_acres: int | None) -> "Outlook":
        """Return this outlook for the fires that reach 10 or 100 acres, or for all with None."""
        if min_acres == self.record.settings.min_acres:
            return self
        sized = replace(self, record=self.record.of_size(min_acres))
        # These are slow to make and to digest, and do not depend on the size.
        vars(sized).update(_known=self._known.of_size(min_acres), _dataset=self._dataset)
        return sized

    @cached_property
    def study(self) -> Study:
        return self.setup.study

    @property
    def age(self) -> timedelta:
        return clock.now() - self.fetched.at

    @property
    def starts_today(self) -> bool:
        return self.period.start == clock.now().astimezone(self.fetched.at.tzinfo).date()

    @property
    def is_stale(self) -> bool:
        outdated = self.age > STALE_AFTER or not self.starts_today
        return bool(self.trouble) or (outdated and not self.fetched.is_replay)

    @property
    def warnings(self) -> list[str]:
        """List every way in which this is not today's forecast of the days asked for."""
        first, warnings = Period.of(self.period.start), []
        if self.fetched.is_replay:
            warnings.append(
                f"This is a replay of {first} with the archive's weather, not a forecast: the "
                "weather is as it turned out. The model has seen no fire from that day on."
            )
        if self.is_stale:
            warnings.append(
                f"This is the last outlook, issued on {first} and {length_of(self.age)} old. "
                f"{self.trouble}".strip()
            )
        if len(self.period) < (asked := self.record.settings.days):
            warnings.append(
                f"{open_meteo.NAME}'s weather ends on {Period.of(self.period.end)}, so this covers "
                f"{len(self.period)} of the {asked} days asked for."
            )
        return [*warnings, *self.fetched.cautions]

    @property
    def record_end(self) -> date:
        assert self._known.dataset.span
        return self._known.dataset.span.end

    @property
    def has_recent_record(self) -> bool:
        return (self.period.start - self.record_end).days <= RECENT_RECORD_DAYS

    @property
    def record_gap(self) -> str:
        """Say what any gap between the record's end and the outlook means for the outlook."""
        if (gap := self.period.start - self.record_end).days <= 1:
            return ""
        ends = (
            f"The record of fires ends on {Period.of(self.record_end)}, {length_of(gap)} earlier."
        )
        if self.has_recent_record:
            return f"{ends} The fires expected since then stand in for the real ones."
        return f"{ends} The level may have moved since: adding later fires brings it up to date."

    @property
    def normal(self) -> np.ndarray:
        """Return the rate that is usual for each day's month, as days × cells."""
        return results.normal_rates(self.study)[self.period.dates.month - 1]

    def to_frame(self, model: RiskModel, territory: Territory) -> pd.DataFrame:
        """Tabulate the forecast of the territory's cells, with the `normal` probability."""
        frame = results.forecast(self.study, model).to_frame(self.study.grid)
        frame = frame.assign(normal=chance_of(self.normal.ravel().astype(float)))
        return frame[territory.cells(self.study)[frame["cell"]]].reset_index(drop=True)


@dataclass(frozen=True)
class OutlookSetup(Setup):
    """A setup that knows the outlook which it came from."""

    outlook: Outlook = field(kw_only=True)


def outlook_of(setup: Setup) -> Outlook | None:
    """Return the outlook that a setup came from, if any, for the size that it now counts."""
    if not isinstance(setup, OutlookSetup):
        return None
    return setup.outlook.of_size(setup.settings.min_acres)


def known_before(record: Setup, ahead: Period) -> Setup:
    """Return an outlook's setup, with the record as it stood before the first day `ahead`."""
    dataset, eve = record.dataset, days_after(ahead.start, -1)
    incidents = dataset.incidents.within(Period(date.min, eve))
    if not len(incidents) or (dataset.span and dataset.span.start > eve):
        raise WildfireError(
            f"The record has no fire before {Period.of(ahead.start)} to learn from."
        )
    span = dataset.span or bulk_period(incidents.days)
    incidents = _without_latest_sizes(incidents, ahead.start)
    dataset = replace(dataset, incidents=incidents, span=Period(span.start, min(span.end, eve)))
    settings = replace(record.settings, outlook=True, as_of=ahead.start, days=len(ahead))
    return replace(record, settings=settings, dataset=dataset)


def last_sized_day(today: date) -> date:
    """Return the last day whose fires have stopped growing, so that their sizes are known."""
    return days_after(today, -KNOWN_AFTER_DAYS)


def _without_latest_sizes(incidents: Incidents, today: date) -> Incidents:
    growing = incidents.days > np.datetime64(last_sized_day(today))
    frame = incidents.frame.copy()
    frame.loc[growing, ["size_class", "acres"]] = "", np.nan
    return Incidents(frame)


def today_for(record: Setup) -> date:
    return _clock_of(record).today()


def _clock_of(record: Setup) -> Clock:
    region, fires = record.region or record.dataset.region, record.dataset.incidents
    return Land.of(region).clock if region else Clock.at(fires.lon, fires.lat)


def _first_day(record: Setup, today: date) -> date:
    settings = record.settings
    if not 1 <= settings.days <= MOST_OUTLOOK_DAYS:
        raise WildfireError(
            f"An outlook covers 1 to {MOST_OUTLOOK_DAYS} days, not {settings.days}."
        )
    if settings.start or settings.end:
        raise WildfireError(
            "An outlook's days are set by --as-of and --days, not --start or --end."
        )
    if settings.as_of and settings.as_of > today:
        raise WildfireError(
            f"An outlook cannot start on {settings.as_of}: in the region, today is {today}."
        )
    return Dates(start=settings.as_of).start or today  # which refuses an absurd year


def _last_path(record: Setup, today: date) -> Path:
    settings, label = record.settings, record.dataset.label
    region = known_before(record, Period.of(today)).extent()[0]
    key = digest(label, region, settings.train_start, settings.train_end)
    return home_folder() / "outlooks" / "latest" / f"{slug(label)}-{key[:12]}.zip"


def basis_of(known: Setup) -> Basis:
    (region, train, _), fires = known.extent(), known.dataset.incidents
    inside = fires.where(region.holds(fires.lon, fires.lat))
    return Basis(known.dataset.weather, inside, Land.of(region), train)


def sites_for(record: Setup) -> Sites:
    """Return the positions that fetching would send to the provider."""
    as_of = _first_day(record, today_for(record))
    return choose_sites(basis_of(known_before(record, Period.of(as_of))), as_of)[0]


def fetch_outlook(record: Setup, territory: Territory | None = None) -> Outlook:
    """Fetch an outlook's weather from the provider.

    An outlook that starts today is fetched for the most days that one can have, and is kept.
    """
    started = _clock_of(record).local(clock.now())
    as_of, today = _first_day(record, started.date()), started.date()
    ahead = Period.of(as_of, MOST_OUTLOOK_DAYS if as_of == today else record.settings.days)
    known = known_before(record, ahead)
    check_before_sending(known, territory or Territory())
    supply = outlook_weather(basis_of(known), ahead)
    fetched = Fetched(supply.weather, as_of, started, supply.cautions)
    if not fetched.is_replay:
        write_fetched(_last_path(record, today), fetched)
    return Outlook(record, fetched)


def check_before_sending(known: Setup, territory: Territory) -> None:
    """Refuse a study that cannot be built or learnt from, before minutes go on fetching."""
    study = replace(known, dataset=replace(known.dataset, weather=None)).build()
    study.check_learnable()
    territory.cells(study)
    if study.min_acres:
        study.ignitions.check_can_tell(study.min_acres)
        training_fires(study.ignitions)  # which refuses a record with too few sizes


def last_outlook(record: Setup) -> Outlook | None:
    """Return the last outlook fetched, without sending anything.

    It is None if there is none, or if another first day is asked for.
    """
    today = today_for(record)
    _first_day(record, today)
    if not (path := _last_path(record, today)).is_file():
        return None
    fetched = read_fetched(path)
    return Outlook(record, fetched) if record.settings.as_of in (None, fetched.as_of) else None


def open_outlook(record: Setup, territory: Territory | None = None) -> Outlook:
    """Fetch a fresh outlook or, if the provider fails, return the last one with the reason."""
    try:
        return fetch_outlook(record, territory)
    except ServiceError as error:
        trouble = str(error)
    try:
        last = last_outlook(record)
    except DamagedOutlookError as damage:
        raise ServiceError(f"{trouble} {damage}") from None
    if last is None:
        raise ServiceError(f"{trouble} There is no earlier outlook to show.")
    return replace(last, trouble=trouble)
