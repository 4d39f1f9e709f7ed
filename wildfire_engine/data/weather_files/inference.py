"""Inferring the schema of a table of weather from its headers and values."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count, listing
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas import preamble, when, where
from wildfire_engine.data.schemas.choosing import (
    Sources,
    naming,
    played,
    says,
    some_names,
    stated_sources,
)
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_USER, Source, texts_of
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.values.moments import BY_OFFSETS, Texts, TimeFormat
from wildfire_engine.data.values.positions import PlaceFormat
from wildfire_engine.data.weather import CORE_VARIABLES
from wildfire_engine.data.weather_files import quantities
from wildfire_engine.data.weather_files.flags import flag_columns
from wildfire_engine.data.weather_files.layouts import WeatherLayout, weather_layout_of
from wildfire_engine.data.weather_files.quantities import holds_numbers
from wildfire_engine.data.weather_files.schema import (
    KEY_ROLES,
    NOT_READINGS,
    ROLES,
    WeatherSchema,
    notes_on,
)
from wildfire_engine.data.weather_files.series import of_the_hour, one_site, settle_readings
from wildfire_engine.data.weather_files.sites import StationList, choose_sites


class NoWeatherError(WildfireError):
    """The table has dates, and no readings."""


def _choose_time(
    table: Table, layout: WeatherLayout, options: ReadOptions, notes: list[str]
) -> Sources:
    stated = stated_sources(table, layout, options)
    withheld = {f"reading {column}": Source(column, "") for column in quantities.no_clocks(table)}
    dated = when.choose_time(table, stated | withheld, notes)
    return {role: source for role, source in dated.items() if role not in withheld}


def weather_schema(
    table: Table, lists: Sequence[StationList], options: ReadOptions
) -> tuple[WeatherSchema, pd.DataFrame]:
    """Infer a table's schema, and return it with the cells of the columns that it needs."""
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
        site = one_site(texts, time)
        if within_day := bool(len(site) and site.index.normalize().duplicated(False).mean() > 0.5):
            sources = of_the_hour(cells, site, sources, rivals, notes)
        schema = WeatherSchema(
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
        schema = settle_readings(table, layout, schema, texts_of(cells, sources), site, options)
    if flags := [column for column, _ in schema.flags.values() if column not in cells]:
        cells = cells.join(table.read(flags)[flags])
    used = [*schema.columns.values(), *flags]
    if unread := [c for c in table.columns if c not in used and holds_numbers(table, c)]:
        notes.append(f"{table.name}: not read as weather: {some_names(unread)}.")
    notes += _unreadable(table, sources) + _forecast_rows(table, layout, cells)
    notes += _empty_roles(table, sources, chosen)
    return replace(schema, notes=(*notes, *notes_on(schema))), cells


def _day_clock(table: Table, layout: WeatherLayout, texts: Texts) -> str:
    """Name the clock whose midnights part a daily table's days, or "" if it does not say."""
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
    """Return the last column of a table whose cells are parted only by spaces.

    A missing value moves the rest of its row along, and leaves this column blank.
    """
    named = [c for c in table.columns if table.is_spaced and not c.startswith("column ")]
    return next((c for c in named[-1:] if table.filled(c).empty or holds_numbers(table, c)), None)


def _forecast_rows(table: Table, layout: WeatherLayout, cells: pd.DataFrame) -> list[str]:
    column = layout.column(table, layout.forecasts[0])
    rows = int((cells[column] == layout.forecasts[1]).sum()) if column else 0
    note = f"{table.name}: {column!r} marks {count(rows, 'row')} as forecast and not observed."
    return [note] if rows else []


def _empty_roles(table: Table, sources: Sources, chosen: Sources) -> list[str]:
    """Note the usual readings that no column holds, if a further mark may be one of them.

    Under a name that is not understood, the wind would be just one more mark.
    """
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
