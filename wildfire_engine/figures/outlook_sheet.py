"""The morning sheet: all that a duty officer needs of an outlook, as plain data and sentences.

The page This week draws it and the briefing starts with it, so the two cannot disagree.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, percent
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.catalog.datasets import BUILT_IN
from wildfire_engine.catalog.settings import ModelSettings
from wildfire_engine.data.coverage import feed_share, record_cautions
from wildfire_engine.data.live import credit
from wildfire_engine.figures import outlook as figures
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.figures.outlook_changes import changes
from wildfire_engine.figures.outlook_watch import EACH_DAY, Watch, watch_list
from wildfire_engine.outlooks.outlook import Outlook, length_of
from wildfire_engine.power_lines.account import about_causes
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.territory import Territory


@dataclass(frozen=True)
class Day:
    """The counted fires of one day: `expected`, likely (`low` to `high`) and `normal`.

    `weather_range` is how far the weather forecast's error may move `expected`. `ignitions` is
    what is expected of every size, and is None where that is what is counted.
    """

    date: date
    name: str
    expected: float
    low: int
    high: int
    normal: float
    stands_out: bool
    less_sure: bool
    weather_range: tuple[float, float]
    ignitions: float | None

    @property
    def times_normal(self) -> float:
        return self.expected / self.normal

    @property
    def chance(self) -> float:
        """Return the chance of at least one counted fire."""
        return float(chance_of(self.expected))

    @property
    def label(self) -> str:
        """Name the day as in "Fri 14 Aug", which stays true when it is read on another day."""
        return f"{self.date:%a} {self.date.day} {self.date:%b}"


@dataclass(frozen=True)
class Sheet:
    """An outlook's morning sheet. Its text is plain, and whatever shows it must escape it.

    `headline` gives the total, and `beside` the total for fires of every size, or "".
    `standing_out` names the days that stand out, or says that none does. `places` and `circuits`
    hold the likeliest of every day. `sources` give the age of the weather and of the record, and
    name the data set.
    """

    counted: Counted
    headline: str
    beside: str
    standing_out: str
    days: tuple[Day, ...]
    places: tuple[Watch, ...]
    circuits: tuple[Watch, ...]
    changes: tuple[str, ...]
    sources: tuple[str, ...]
    sureness: str
    warnings: tuple[str, ...]

    @property
    def key_days(self) -> list[date]:
        """List the few days that stand out most, in order, or else the day of highest risk."""
        marked = sorted((d for d in self.days if d.stands_out), key=lambda d: -d.times_normal)
        chosen = marked[: figures.MOST_DAYS_NAMED] or [max(self.days, key=lambda d: d.expected)]
        return sorted(day.date for day in chosen)

    @property
    def in_chances(self) -> bool:
        """Say whether fires are so few that a day is better described by the chance of one."""
        return sum(day.expected for day in self.days) < figures.FEW_FIRES * len(self.days)

    def days_table(self) -> pd.DataFrame:
        """Tabulate the days as text, leaving out any column that is empty."""
        rows = []
        for day in self.days:
            row = {"Day": day.label}
            if self.in_chances:
                low, high = (percent(chance_of(end)) for end in day.weather_range)
                row[f"Chance of any {self.counted.short}"] = percent(day.chance)
                row["If the weather differs"] = "" if low == high else f"{low} to {high}"
            else:
                row[f"Expected {self.counted.short}"] = amount(day.expected)
                row["Likely"] = f"{day.low:,} to {day.high:,}"
            row["Against normal"] = figures.against_normal(day.times_normal)
            if day.ignitions is not None:
                row["Expected, of every size"] = amount(day.ignitions)
            flags = {"stands out": day.stands_out, "less sure": day.less_sure}
            rows.append(row | {"Note": ", ".join(f for f, on in flags.items() if on).capitalize()})
        table = pd.DataFrame(rows)
        return table.loc[:, (table != "").any()]

    def watch_table(
        self, watches: Sequence[Watch], dates: Collection[date] | None = None, most: int = EACH_DAY
    ) -> pd.DataFrame:
        """Tabulate `places` or `circuits` as text, with at most `most` for each of the `dates`."""
        rows = [
            (
                day.label,
                watch.name,
                percent(watch.chance),
                figures.against_normal(watch.times_normal),
                watch.reason,
                watch.weather,
            )
            for day in self.days
            if dates is None or day.date in dates
            for watch in on(watches, day.date)[:most]
        ]
        kind = "Circuit" if watches and watches[0].circuit else "Place"
        chance = f"Chance of any {self.counted.short}"
        return pd.DataFrame(rows, columns=["Day", kind, chance, "Against normal", "Why", "Weather"])


def on(watches: Sequence[Watch], day: date) -> list[Watch]:
    """Return the places or circuits to watch on one day, the likeliest first."""
    return [watch for watch in watches if watch.date == day]


def morning_sheet(
    outlook: Outlook, settings: ModelSettings, territory: Territory, units: Units = METRIC
) -> Sheet:
    model = settings.build()
    table = figures.by_day(outlook, model, territory)
    watches = watch_list(outlook, model, territory, units)
    dataset, region = outlook.record.dataset, outlook.record.region
    share = feed_share(dataset, region)
    too_few = [share.sentence] if share and share.is_small else []
    about_record = [line for line in record_cautions(dataset, region) if line not in too_few]
    circuits = tuple(watch for watch in watches if watch.circuit)
    if circuits:
        scope = Scope.of(outlook.study, results.network(outlook.study, territory))
        about_record += [f"The circuits are {scope.owner} alone."] if scope.owner else []
        about_record += about_causes(outlook.study) if scope.other_causes else []
    return Sheet(
        counted=outlook.study.counted,
        headline=figures.finding(outlook, model, territory),
        beside=figures.of_every_size(outlook, model, territory),
        standing_out=figures.standing_out(outlook, table),
        days=_days(outlook, model, territory, table),
        places=tuple(watch for watch in watches if not watch.circuit),
        circuits=circuits,
        changes=tuple(map(units.places, changes(outlook, settings, territory))),
        sources=(_weather_source(outlook), _record_source(outlook), *about_record),
        sureness=figures.sureness(outlook, model),
        warnings=(*outlook.warnings, *too_few),
    )


def _days(
    outlook: Outlook, model: RiskModel, territory: Territory, table: pd.DataFrame
) -> tuple[Day, ...]:
    started = [None] * len(table)
    if outlook.study.min_acres:
        started = figures.by_day(outlook.of_size(None), model, territory)["expected"].tolist()
    return tuple(
        Day(day, figures.day_name(outlook, day), **row, weather_range=tuple(ends), ignitions=every)
        for day, row, ends, every in zip(
            outlook.period.dates.date,
            table.drop(columns="date").to_dict("records"),
            figures.weather_ranges(outlook, model, territory).tolist(),
            started,
            strict=True,
        )
    )


def _weather_source(outlook: Outlook) -> str:
    provider, at = f"{credit.SITE} (CC BY 4.0)", outlook.fetched.at
    if outlook.fetched.is_replay:
        return f"Weather: as it turned out, from the archive of {provider}."
    return (
        f"Weather: the forecast of {provider}, fetched {length_of(outlook.age)} ago, on "
        f"{Period.of(at.date())} at {at:%H:%M} local time."
    )


def _record_source(outlook: Outlook) -> str:
    name, label = outlook.record.settings.dataset, outlook.study.label
    named = f"{label} ({name})" if name in BUILT_IN and not outlook.record.file_flags else label
    age = outlook.record_gap or f"The record of fires runs to {Period.of(outlook.record_end)}."
    return f"Data set: {named}. {age}"
