"""The plan of a table of weather."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.plans import preamble, when, where
from wildfire_engine.data.plans.choosing import (
    Sources,
    naming,
    played,
    says,
    settle_decimal,
    some_names,
    stated_sources,
)
from wildfire_engine.data.plans.plan import BY_HEADER, BY_USER, Plan, Source, texts_of
from wildfire_engine.data.tables.table import Table, some
from wildfire_engine.data.values.moments import BY_OFFSETS, Texts, TimeFormat, read_moments
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.values.positions import PlaceFormat
from wildfire_engine.data.weather import CORE_VARIABLES, variable
from wildfire_engine.data.weather_files import measures, past_day, quantities, rain, units
from wildfire_engine.data.weather_files.flags import flag_columns
from wildfire_engine.data.weather_files.layouts import WeatherLayout, weather_layout_of
from wildfire_engine.data.weather_files.quantities import holds_numbers
from wildfire_engine.data.weather_files.sites import StationList, choose_sites

KEY_ROLES = {**when.TIME_ROLES, **where.PLACE_ROLES, "station": "Station"}
ROLES = KEY_ROLES | quantities.LABELS
NOT_READINGS = {*KEY_ROLES, *where.ANGLE_ROLES, "date", "local"}
SAMPLE_ROWS = 5000


@dataclass(frozen=True)
class WeatherPlan(Plan):
    """A table without columns for its position has one `position`, or its stations' `places`.

    `suffixes` are the units written after a role's numbers. `flags` gives a role's column of
    flags, and the pattern of those that mark a bad reading. `looking_back` lists the roles whose
    every reading covers the last 24 hours. `day_clock` is the clock of a daily table's days, and
    a row that leaves `last_column` blank has its cells out of place.
    """

    position: tuple[float, float] | None = None
    places: pd.DataFrame | None = None
    within_day: bool = False
    rain: str = rain.EACH
    stand_ins: tuple[str, ...] = ()
    suffixes: Mapping[str, str] = field(default_factory=dict)
    flags: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    looking_back: tuple[str, ...] = ()
    trace: float | None = None
    last_column: str | None = None
    day_clock: str = ""

    @property
    def readings(self) -> dict[str, Source]:
        return {role: source for role, source in self.sources.items() if role not in NOT_READINGS}

    def unit_label(self, role: str) -> str:
        label = units.label_of(role, self.sources[role].unit)
        if role in self.looking_back:
            return f"{label}, {past_day.LABEL}"
        return f"{label}, {self.rain}" if role == "precip_mm" and self.rain != rain.EACH else label


class NoWeatherError(WildfireError):
    """The table has dates, and no readings."""


def _choose_time(
    table: Table, layout: WeatherLayout, options: ReadOptions, notes: list[str]
) -> Sources:
    stated = stated_sources(table, layout, options)
    withheld = {f"reading {column}": Source(column, "") for column in quantities.no_clocks(table)}
    dated = when.choose_time(table, stated | withheld, notes)
    return {role: source for role, source in dated.items() if role not in withheld}


def plan_weather(
    table: Table, lists: Sequence[StationList], options: ReadOptions
) -> tuple[WeatherPlan, pd.DataFrame]:
    """The plan, and the columns that it needs."""
    layout, notes = weather_layout_of(table), list(table.notes)
    sites = choose_sites(table, _choose_time(table, layout, options, notes), lists, options)
    chosen = quantities.choose_readings(table, layout, sites.sources)
    rivals = {
        role: quantities.rivals(table, layout, role, chosen)
        for role, source in played(chosen, quantities.RULES).items()
        if source.evidence != BY_USER
    }
    if layout.is_partial or not layout.name:
        chosen = quantities.choose_marks(table, chosen, {*NOT_READINGS, *ROLES}, notes)
    sources = played(chosen, [*KEY_ROLES, *where.ANGLE_ROLES, *quantities.LABELS, *chosen])
    _refuse_if_no_weather(table, sources)
    last = _last_column(table)
    others = [last, layout.column(table, layout.forecasts[0]), *chain(*rivals.values())]
    cells = table.read([*(source.column for source in sources.values()), *filter(None, others)])
    texts = texts_of(cells, sources)

    with naming(table):
        time, place = _settle_clock(table, texts, layout, options, notes), PlaceFormat()
        if sites.position or sites.places is not None:
            sources |= {role: sites.sources[role] for role in ("lon", "lat")}
        else:
            place, sources = where.settle_place(table, texts, sources, options)
        site = _one_site(texts, time)
        if within_day := bool(len(site) and site.index.normalize().duplicated(False).mean() > 0.5):
            sources = _of_the_hour(cells, site, sources, rivals, notes)
        plan = WeatherPlan(
            table.name,
            layout.name,
            {role: sources[role] for role in [*KEY_ROLES, *sources] if role in sources},
            time,
            place,
            position=sites.position,
            places=sites.places,
            within_day=within_day,
            flags=flag_columns(table, layout, sources, notes),
            trace=layout.trace,
            last_column=last,
            day_clock="" if within_day else _day_clock(table, layout, texts),
        )
        plan = _settle_readings(table, layout, plan, texts_of(cells, sources), site, options)
    if flags := [column for column, _ in plan.flags.values() if column not in cells]:
        cells = cells.join(table.read(flags)[flags])
    used = [*plan.columns.values(), *flags]
    if unread := [c for c in table.columns if c not in used and holds_numbers(table, c)]:
        notes.append(f"{table.name}: not read as weather: {some_names(unread)}.")
    notes += _unreadable(table, sources) + _forecast_rows(table, layout, cells)
    notes += _empty_roles(table, sources, chosen)
    return replace(plan, notes=(*notes, *notes_on(plan))), cells


def _series(text: pd.Series, site: pd.Series, source: Source, suffix: str = "") -> pd.Series:
    numbers = parse_numbers(text.loc[site].str.removesuffix(suffix), source.decimal)
    return pd.Series(units.without_codes(numbers, source.missing), site.index)


def _of_the_hour(
    cells: pd.DataFrame,
    site: pd.Series,
    sources: Sources,
    rivals: Mapping[str, list[str]],
    notes: list[str],
) -> Sources:
    """A column that sums up the last 24 hours of another gives way to that one."""
    for role, columns in rivals.items():
        source = sources[role]
        for column in columns:
            ours, theirs = (_series(cells[c], site, source) for c in (source.column, column))
            if past_day.sums_up(role, ours, theirs):
                notes.append(
                    f"{source.column!r} looks back 24 hours from each reading, so the day's "
                    f"{quantities.LABELS[role].lower()} was made from {column!r}."
                )
                sources = {name: other for name, other in sources.items() if other.column != column}
                sources[role] = Source(column, f"{source.column!r} looks back 24 hours")
                break
    return sources


def _day_clock(table: Table, layout: WeatherLayout, texts: Texts) -> str:
    """The clock whose midnights part a daily table's days, if it says."""
    dates = texts.get("time", pd.Series(dtype="str"))
    stamped = dates.head(100).str.contains(r"[T ]00:00(?::00)?(?:Z|\+00:?00)$").mean() > 0.5
    named = "UTC" if stamped or says(table, str(dates.name), "utc") else ""
    return preamble.stated_zone(table) or named or layout.clock or ""


def _refuse_if_no_weather(table: Table, sources: Sources) -> None:
    if not sources.keys() - NOT_READINGS:
        raise NoWeatherError(
            f"{table.name} has no weather: no numeric column such as tmax_c, rh_min, wind_ms or "
            "precip_mm."
        )
    sized = any(says(table, source.column, "acres", "hectares") for source in sources.values())
    if sized and not sources.keys() & quantities.LABELS.keys():
        raise NoWeatherError(f"{table.name} looks like incidents, not like weather: it has sizes.")


def _last_column(table: Table) -> str | None:
    """Where only spaces part the cells, a missing value moves the rest, and leaves this blank."""
    named = [c for c in table.columns if table.is_spaced and not c.startswith("column ")]
    return next((c for c in named[-1:] if table.filled(c).empty or holds_numbers(table, c)), None)


def _forecast_rows(table: Table, layout: WeatherLayout, cells: pd.DataFrame) -> list[str]:
    column = layout.column(table, layout.forecasts[0])
    rows = int((cells[column] == layout.forecasts[1]).sum()) if column else 0
    note = f"{table.name}: {column!r} marks {count(rows, 'row')} as forecast and not observed."
    return [note] if rows else []


def _empty_roles(table: Table, sources: Sources, chosen: Sources) -> list[str]:
    """Under a name that is not understood, the wind would be just one more mark."""
    marks = [
        source.column for role, source in sources.items() if role not in {*ROLES, *NOT_READINGS}
    ]
    marks = quantities.of_unknown_meaning(table, marks)
    empty = [role for role in CORE_VARIABLES if role not in chosen]
    if not (marks and empty):
        return []
    return [
        f"{table.name}: no column was read as "
        f"{listing((quantities.LABELS[role].lower() for role in empty), 'or')}. If one of the "
        f"further marks ({some_names(marks, 6)}) is, name it with "
        f"{listing((f'--column {role}=NAME' for role in empty), 'or')}."
    ]


def _unreadable(table: Table, sources: Sources) -> list[str]:
    return [
        f"{table.name}: {column!r} was not read, as it does not hold numbers."
        for role, rule in quantities.RULES.items()
        if role not in sources
        for column in rule.candidates(table, sources)
        if rule.is_plain(table, column) and not holds_numbers(table, column)
    ]


def _settle_clock(
    table: Table, texts: Texts, layout: WeatherLayout, options: ReadOptions, notes: list[str]
) -> TimeFormat:
    named = " ".join(str(texts[role].name) for role in ("time", "clock") if role in texts)
    if layout.is_partial and "local" in named.lower():
        layout = replace(layout, clock=None)
    form = when.settle_time(table, texts, layout, options, notes)
    if form.zone_evidence not in ("", BY_USER, BY_HEADER, BY_OFFSETS) and (
        zone := preamble.stated_zone(table)
    ):
        return replace(form, zone=zone, zone_evidence=preamble.BY_PREAMBLE)
    return form


def _one_site(texts: Texts, time: TimeFormat) -> pd.Series:
    """The row numbers of the site with most rows, indexed by their times in order."""
    rows = np.ones(len(next(iter(texts.values()))), bool)
    for role in ("station", "position", "lon", "lat"):
        if role in texts:
            rows &= (texts[role] == some(texts[role][rows], SAMPLE_ROWS).mode()[0]).to_numpy()
    own = {role: values[rows] for role, values in texts.items()}
    numbers = pd.Series(next(iter(own.values())).index, read_moments(own, time).universal)
    return numbers[numbers.index.notna() & ~numbers.index.duplicated()].sort_index()


def _stated_units(
    table: Table, role: str, column: str, suffix: str
) -> list[tuple[str | None, str]]:
    if role not in units.UNITS:
        return []
    brackets, group = measures.bracketed(column), table.groups.get(column, "")
    return [
        (units.stated_unit(role, suffix), "the values name their unit"),
        (units.stated_unit(role, table.units.get(column, "")), "the row of units"),
        (units.unit_in(role, brackets) or units.unit_in(role, column), BY_HEADER),
        (units.stated_unit(role, brackets) if "/" in brackets else None, BY_HEADER),
        (units.stated_unit(role, preamble.stated_unit(table, column)), preamble.BY_PREAMBLE),
        (units.unit_in(role, group), "the heading above the column"),
    ]


def _settle_readings(
    table: Table,
    layout: WeatherLayout,
    plan: WeatherPlan,
    texts: Texts,
    site: pd.Series,
    options: ReadOptions,
) -> WeatherPlan:
    if not plan.within_day:
        layout = replace(layout, units={**layout.units, **layout.daily_units})
    sources, samples = dict(plan.sources), {}
    few = {role: some(texts[role][texts[role] != ""], SAMPLE_ROWS) for role in plan.readings}
    suffixes = {role: quantities.unit_suffix(values.head(400)) for role, values in few.items()}
    few = {role: values.str.removesuffix(suffixes[role]) for role, values in few.items()}
    others = [*few.values(), *(texts[role] for role in ("lon", "lat") if role in texts)]
    for role, values in few.items():
        column = sources[role].column
        missing = preamble.stated_missing(table) or layout.about(column, layout.missing) or ()
        decimal = settle_decimal(values, others, options)
        sources[role] = replace(sources[role], decimal=decimal, missing=missing)
        samples[role] = measures.Sample(
            units.without_codes(parse_numbers(values, decimal), missing),
            _stated_units(table, role, column, suffixes[role]),
            measures.most_decimals(values) if layout.systems else 0,
        )

    series = {
        role: _series(texts[role], site, sources[role], suffixes[role])
        for role in few.keys() & past_day.SUMMARIES.keys()
    }
    looking_back = [
        role
        for role in past_day.SUMMARIES
        if plan.within_day
        and role in series
        and _looks_back(table, role, sources[role].column, series[role], options)
    ]
    gauge = sources["precip_mm"].column if "precip_mm" in sources else ""
    named_total = says(table, gauge, "running", *["whole day"] * plan.within_day)
    may_be_total = named_total or bool(
        gauge and measures.given_unit(options, "precip_mm", gauge)[1]
    )
    sources |= measures.settle_units(layout, sources, samples, options, rain_is_total=may_be_total)
    form = rain.EACH
    if gauge and "precip_mm" not in looking_back:
        sources["precip_mm"], form = measures.settle_rain(
            layout, sources["precip_mm"], series["precip_mm"], options, named_total=named_total
        )
    stand_ins = [r for r in few if quantities.is_stand_in(table, layout, r, sources[r])]
    return replace(
        plan,
        sources=sources,
        rain=form,
        looking_back=tuple(looking_back),
        stand_ins=() if plan.within_day else tuple(stand_ins),
        suffixes=suffixes,
    )


def _looks_back(
    table: Table, role: str, column: str, series: pd.Series, options: ReadOptions
) -> bool:
    """By the user's word on how rain is counted, else by the name or the values."""
    if role == "precip_mm" and (form := measures.given_unit(options, role, column)[1]):
        return form == past_day.LABEL
    return says(table, column, "past day") or past_day.looks_back(role, series)


def notes_on(plan: WeatherPlan) -> list[str]:
    """Where a reading is not simply the file's own value of what was wanted."""
    notes = []
    for role, source in plan.readings.items():
        what = quantities.LABELS.get(role, "").lower()
        if role in plan.stand_ins:
            notes.append(f"{source.column!r} stands in for the day's {what}, which the file lacks.")
        if role in plan.looking_back:
            notes.append(
                f"{source.column!r} looks back 24 hours from each reading, so each day's {what} "
                "is its last value of that day."
            )
        if source.evidence in quantities.BY_ORDER.values():
            notes.append(f"{source.column!r} was read as the {what}, since {source.evidence}.")
        if role in quantities.INGREDIENTS:
            product = quantities.LABELS[quantities.INGREDIENTS[role][1]]
            notes.append(f"{product} was worked out from the {what} in {source.column!r}.")
        if source.unit_evidence == measures.BY_PHYSICS and source.unit != units.own_unit(role):
            label = plan.unit_label(role)
            notes.append(f"{source.column!r} was read as {label}, since {measures.BY_PHYSICS}.")
    return notes


def in_words(plan: Plan) -> list[str]:
    """The plan's readings, for a user who is shown no plan."""
    return [
        f"{source.column!r} was read as {variable(role).label.lower()} ({plan.unit_label(role)})."
        for role, source in plan.sources.items()
        if role in CORE_VARIABLES and (source.column, source.unit) != (role, units.own_unit(role))
    ]
