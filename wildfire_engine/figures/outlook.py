"""An outlook in words and numbers: its total, its days, and how sure they are."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from wildfire_engine import results
from wildfire_engine.base.text import amount, listing, percent
from wildfire_engine.figures.risk import times
from wildfire_engine.outlooks.outlook import LEAD_TIME, Outlook
from wildfire_engine.risk.calibrated.explain import WORTH_NAMING
from wildfire_engine.risk.counts import DEFAULT_CONFIDENCE, ExpectedCount, Groups
from wildfire_engine.risk.lead_time import LESS_SURE_DAYS, Widened
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.territory import Territory

WEEK_DAYS = 7
# A day stands out at this many times its normal, unless it is still under this share of the
# year's average day: twice a January normal is no danger.
STANDS_OUT, QUIET_SHARE = 1.5, 0.5
MOST_DAYS_NAMED = 3
# Under this many expected fires, the chance of one says more than a range of whole fires.
FEW_FIRES = 0.5
FEWEST_FIRES_TO_QUOTE = 100


def total(outlook: Outlook, model: RiskModel, territory: Territory) -> ExpectedCount:
    study = outlook.study
    rate = results.forecast(study, model).rate
    return results.dispersion(study, model).count(study.grid, rate, territory.cells(study))


def _each_day(outlook: Outlook, territory: Territory) -> Groups:
    return Groups(np.arange(len(outlook.period)), np.where(territory.cells(outlook.study), 0, -1))


def by_day(outlook: Outlook, model: RiskModel, territory: Territory) -> pd.DataFrame:
    """Tabulate each `date` with its fires: `expected`, likely (`low` to `high`) and `normal`.

    Two flags say whether the day `stands_out`, and whether it is so far ahead as to be `less_sure`.
    """
    study, days = outlook.study, _each_day(outlook, territory)
    dispersion, rate = results.dispersion(study, model), results.forecast(study, model).rate
    expected, low, high = (part.ravel() for part in dispersion.ranges(study.grid, rate, days))
    normal = days.total(outlook.normal).ravel()
    average = days.total(np.broadcast_to(results.normal_rates(study).mean(axis=0), rate.shape))
    return pd.DataFrame(
        {
            "date": outlook.period.dates.strftime("%Y-%m-%d"),
            "expected": expected,
            "low": low,
            "high": high,
            "normal": normal,
            "stands_out": _is_high(expected / normal) & (expected >= QUIET_SHARE * average.ravel()),
            "less_sure": (days.starts >= LESS_SURE_DAYS) & _widens(outlook, model),
        }
    )


def _is_high(ratio: Any) -> Any:
    """Say whether a ratio to normal stands out, rounding it as it is printed.

    A day that is shown as 1.5× is then never said to be under that.
    """
    return np.round(ratio, 1) >= STANDS_OUT


def _widens(outlook: Outlook, model: RiskModel) -> bool:
    dispersion = results.dispersion(outlook.study, model)
    return isinstance(dispersion, Widened) and any(dispersion.weather)


def weather_ranges(outlook: Outlook, model: RiskModel, territory: Territory) -> np.ndarray:
    """Return how low and high weather forecast errors may move each day's expected fires.

    The result is days × 2.
    """
    study, days = outlook.study, _each_day(outlook, territory)
    dispersion, rate = results.dispersion(study, model), results.forecast(study, model).rate
    mean = days.total(rate)
    if not isinstance(dispersion, Widened):
        return np.hstack([mean, mean])
    shape = mean**2 / dispersion.weather_excess(study.grid, rate, days).clip(1e-8 * mean**2)
    tail = (1 - DEFAULT_CONFIDENCE) / 2
    return special.gammaincinv(shape, np.array([tail, 1 - tail])) * mean / shape


def day_name(outlook: Outlook, day: date) -> str:
    """Name a day as "Today" or by its weekday, adding the date unless it is in the coming week."""
    plain = outlook.starts_today and outlook.period.index(day) < WEEK_DAYS
    if plain and day == outlook.period.start:
        return "Today"
    return f"{day:%A}" if plain else f"{day:%A} {day.day} {day:%b}"


def on_day(outlook: Outlook, day: date) -> str:
    """Name a day for use within a sentence: "today" or "on Friday"."""
    name = day_name(outlook, day)
    return "today" if name == "Today" else f"on {name}"


def against_normal(ratio: float) -> str:
    return "about normal" if 1 / WORTH_NAMING < ratio < WORTH_NAMING else f"{times(ratio)} normal"


def _expectation(outlook: Outlook, model: RiskModel, territory: Territory) -> tuple[str, str]:
    """Return a phrase for the fires expected, and one for their range and ratio to normal."""
    due, study = total(outlook, model, territory), outlook.study
    spread = f"likely {due.low:,} to {due.high:,}"
    if due.mean < FEW_FIRES:
        spread = f"chance of at least one: {percent(chance_of(due.mean))}"
    normal = outlook.normal[:, territory.cells(study)].sum(dtype=float)
    return study.counted.expected(due.mean), f"({spread}), {against_normal(due.mean / normal)}"


def finding(outlook: Outlook, model: RiskModel, territory: Territory) -> str:
    period, when = outlook.period, outlook.period.phrase
    if outlook.starts_today:
        when = f"in the next {len(period)} days" if len(period) > 1 else "today"
    fires, comparison = _expectation(outlook, model, territory)
    return f"The model expects {fires} in {territory.label(outlook.study)} {when} {comparison}."


def of_every_size(outlook: Outlook, model: RiskModel, territory: Territory) -> str:
    """Say how many fires of every size are expected, if the outlook counts only large ones."""
    if not outlook.study.min_acres:
        return ""
    fires, comparison = _expectation(outlook.of_size(None), model, territory)
    return f"Of every size, it expects {fires} {comparison}."


def standing_out(outlook: Outlook, days: pd.DataFrame) -> str:
    """Name the days of the table `by_day` that stand out, or say that none does."""
    dates, ratio = outlook.period.dates.date, (days["expected"] / days["normal"]).to_numpy()
    marked = np.flatnonzero(days["stands_out"])
    if not len(marked):
        if not _is_high(ratio).any():
            return f"No day stands out: none reaches {times(STANDS_OUT)} normal."
        peak = int(ratio.argmax())
        return (
            f"No day stands out: the risk is {times(ratio[peak])} normal "
            f"{on_day(outlook, dates[peak])}, but normal for {dates[peak]:%B} is low."
        )
    highest = np.sort(marked[np.argsort(-ratio[marked], kind="stable")[:MOST_DAYS_NAMED]])
    named = listing(
        f"{day_name(outlook, dates[lead]).replace('Today', 'today')} ({times(ratio[lead])} normal"
        f"{', less sure' if days['less_sure'].iloc[lead] else ''})"
        for lead in highest
    )
    if len(marked) > len(highest):
        if len(marked) == len(days):
            return f"Every day stands out, above all {named}."
        return f"Of the {len(days)} days, {len(marked)} stand out, above all {named}."
    return f"{named[0].upper()}{named[1:]} {'stands' if len(marked) == 1 else 'stand'} out."


def sureness(outlook: Outlook, model: RiskModel) -> str:
    """Say what the ranges assume of the weather forecast, and how much weather helped in tests."""
    if outlook.fetched.is_replay:
        return (
            "A replay has the weather as it turned out, so its ranges do not widen with lead time."
        )
    if not _widens(outlook, model):
        return "This forecast does not use the weather, so its ranges do not widen with lead time."
    for study in (outlook.study, outlook.study.ignitions):
        worth = results.weather_worth(study, model)
        if worth.held_out and worth.fires >= FEWEST_FIRES_TO_QUOTE:
            return (
                f"{LEAD_TIME} Tested on {worth.period}, the riskiest 5% of places and days in "
                f"{study.region} held {worth.top_own:.0%} of the "
                f"{study.counted.count(worth.fires)} with each day's own weather, and "
                f"{worth.top_normals:.0%} with normals alone."
            )
    return LEAD_TIME


def skill_table(by_lead: pd.DataFrame, counted: Counted) -> pd.DataFrame:
    """Format the outlooks' scores at each lead time as a table of text."""

    def gain(row: Any) -> str:
        if np.isnan(row.bits_per_fire):
            return "No fires"
        interval = f" ({row.bits_per_fire_low:+.2f} to {row.bits_per_fire_high:+.2f})"
        return f"{row.bits_per_fire:+.2f}{interval if np.isfinite(row.bits_per_fire_low) else ''}"

    return pd.DataFrame(
        {
            "Days ahead": by_lead["lead_days"],
            "Outlooks": by_lead["outlooks"],
            f"Expected {counted.short}": by_lead["expected"].map(amount),
            "Reported": by_lead["observed"],
            "Gain on climatology, bits a fire": list(map(gain, by_lead.itertuples())),
            "Fires in the top 5%": by_lead["top_5_percent"].map("{:.0%}".format, "ignore"),
        }
    )
