"""Outlooks made again from the weather forecasts of past days, and scored by lead time."""

from dataclasses import replace
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after, parse_day
from wildfire_engine.base.text import count
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.data.live import budget, open_meteo, service, single_runs
from wildfire_engine.data.live.allowance import calls_a_minute
from wildfire_engine.data.live.kept import days_known, overlaid
from wildfire_engine.data.live.open_meteo import NAME
from wildfire_engine.data.live.service import ServiceError
from wildfire_engine.data.live.single_runs import FIRST_RUN_DAY, RUN_DAYS
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.data.weather import Weather
from wildfire_engine.outlooks.fetched import Fetched
from wildfire_engine.outlooks.issued import Issued
from wildfire_engine.outlooks.outlook import (
    Outlook,
    basis_of,
    check_before_sending,
    known_before,
    last_sized_day,
)
from wildfire_engine.outlooks.skill import Outcome, TrackRecord
from wildfire_engine.outlooks.weather import Supply, outlook_weather
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.territory import Territory


def parse_days(text: str) -> Period:
    first, colon, last = text.partition(":")
    if not (first and colon and last):
        raise WildfireError(
            f"Give --past-runs as START:END, such as 2024-07-01:2024-08-31, not {text!r}."
        )
    return Period(parse_day(first), parse_day(last))


def score_past_runs(record: Setup, settings: ModelSettings, asked: Period) -> TrackRecord:
    """Issue an outlook for each day `asked`, from that morning's forecast and the fires before it.

    The model is fitted once, on the record before the first day.
    """
    model, outcome = settings.build(), Outcome.of(record)
    days, notes = _days_to_score(asked, outcome)
    train_end = min(record.settings.train_end or date.max, last_sized_day(days.start))
    record = replace(record, settings=replace(record.settings, train_end=train_end, days=RUN_DAYS))
    known = known_before(record, days)
    check_before_sending(known, Territory())

    calls_before = open_meteo.ALLOWANCE.calls_made
    supply = outlook_weather(basis_of(known), days)
    if supply.weather.period.end < days.end:
        days = Period(days.start, supply.weather.period.end)
        notes.append(f"{NAME}'s archive ends on {Period.of(days.end)}, and so do the outlooks.")
    runs, trouble = _runs(supply.sites, days, open_meteo.ALLOWANCE.calls_made - calls_before)
    outlooks = []
    for done, (day, run) in enumerate(runs.items()):
        with progress.step(f"Issuing the outlook of {Period.of(day)}", done, len(runs)):
            outlooks.append(_issued(record, model, supply, day, run))
    notes = [*notes, *supply.cautions, *supply.weather.notes, *trouble]
    return TrackRecord(
        len(outlooks),
        outcome.record_end,
        outcome.scores(outlooks),
        tuple(notes),
        outcome.counted,
        replayed=days,
    )


def _days_to_score(asked: Period, outcome: Outcome) -> tuple[Period, list[str]]:
    if asked.start < FIRST_RUN_DAY:
        raise WildfireError(
            f"{NAME} has past forecasts from {Period.of(FIRST_RUN_DAY)} on, not from "
            f"{Period.of(asked.start)}."
        )
    known = "fires and their sizes are" if outcome.counted.acres else "fires are"
    ends = f"The record's {known} known up to {Period.of(outcome.until)}"
    if asked.start > outcome.until:
        raise WildfireError(
            f"{ends}, so forecasts from {Period.of(asked.start)} on cannot be scored. Add later "
            "fires with --add-incidents, or choose another data set."
        )
    if asked.end <= outcome.until:
        return asked, []
    return Period(asked.start, outcome.until), [f"{ends}, so later days are left out."]


def _runs(sites: Sites, days: Period, calls_spent: float) -> tuple[dict[date, Weather], list[str]]:
    """Gather the past forecasts that are kept or that an hour's allowance pays for.

    The notes say what became of the rest.
    """
    runs = {day: run for day in days.dates.date if (run := single_runs.kept_forecast(sites, day))}
    new, notes = [day for day in days.dates.date if day not in runs], []
    affordable = max(int((budget.HOURLY_CALLS - calls_spent) // len(sites)), 0)
    if calls_a_minute() and len(new) > affordable:
        notes.append(
            f"The free allowance paid for {affordable:,} of the {count(len(new), 'forecast')} "
            "still to fetch, spread over the period. Run this again in an hour to add more."
        )
        new = [new[index] for index in np.linspace(0, len(new) - 1, affordable).round().astype(int)]
    for done, day in enumerate(new):
        service.announce(f"Fetching the forecast of {Period.of(day)}", done / len(new))
        try:
            runs[day] = single_runs.forecast_of(sites, day)
        except ServiceError as error:
            notes.append(f"{count(len(new) - done, 'forecast')} could not be fetched. {error}")
            break
    whole = {day: runs[day] for day in sorted(runs) if days_known(runs[day], Period.of(day))[0]}
    if missing := len(runs) - len(whole):
        notes.append(f"{NAME} has no forecast for {count(missing, 'day')} of the period.")
    if not whole:
        raise ServiceError(" ".join(notes))
    return whole, notes


def _issued(record: Setup, model: RiskModel, supply: Supply, day: date, run: Weather) -> Issued:
    """Issue that morning's outlook, which knows neither the weather nor the fires that came."""
    ahead = Period.of(day, int(np.cumprod(days_known(run, run.period)).sum()))
    past = overlaid(Period(supply.weather.period.start, days_after(day, -1)), supply.weather)
    weather = overlaid(Period(past.period.start, ahead.end), past, supply.on_our_scale(run))
    morning = datetime.combine(day, time(), ZoneInfo(supply.sites.clock.zone))
    # Built apart from the store, which a study a day would fill.
    return Issued.of(Outlook(record, Fetched(weather, day, morning)).setup.build(), model, morning)
