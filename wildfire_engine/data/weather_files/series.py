"""What the values of a table's readings settle: their units, and the hours that they cover."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas import preamble
from wildfire_engine.data.schemas.choosing import (
    Sources,
    says,
    settle_decimal,
)
from wildfire_engine.data.schemas.schema import BY_HEADER, Source
from wildfire_engine.data.tables.table import Table, some
from wildfire_engine.data.values.moments import Texts, TimeFormat, read_moments
from wildfire_engine.data.values.numbers import parse_numbers
from wildfire_engine.data.weather_files import measures, past_day, quantities, rain, units
from wildfire_engine.data.weather_files.layouts import WeatherLayout
from wildfire_engine.data.weather_files.schema import WeatherSchema

SAMPLE_ROWS = 5000


def one_site(texts: Texts, time: TimeFormat) -> pd.Series:
    """Return the row numbers of the site with most rows, indexed by their times in order."""
    rows = np.ones(len(next(iter(texts.values()))), bool)
    for role in ("station", "position", "lon", "lat"):
        if role in texts:
            rows &= (texts[role] == some(texts[role][rows], SAMPLE_ROWS).mode()[0]).to_numpy()
    own = {role: values[rows] for role, values in texts.items()}
    numbers = pd.Series(next(iter(own.values())).index, read_moments(own, time).universal)
    return numbers[numbers.index.notna() & ~numbers.index.duplicated()].sort_index()


def _series(text: pd.Series, site: pd.Series, source: Source, suffix: str = "") -> pd.Series:
    numbers = parse_numbers(text.loc[site].str.removesuffix(suffix), source.decimal)
    return pd.Series(units.without_codes(numbers, source.missing), site.index)


def of_the_hour(
    cells: pd.DataFrame,
    site: pd.Series,
    sources: Sources,
    rivals: Mapping[str, list[str]],
    notes: list[str],
) -> Sources:
    """Replace a column that sums up the last 24 hours of another by that other column."""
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


def settle_readings(
    table: Table,
    layout: WeatherLayout,
    schema: WeatherSchema,
    texts: Texts,
    site: pd.Series,
    options: ReadOptions,
) -> WeatherSchema:
    if not schema.within_day:
        layout = replace(layout, units={**layout.units, **layout.daily_units})
    sources, samples = dict(schema.sources), {}
    few = {role: some(texts[role][texts[role] != ""], SAMPLE_ROWS) for role in schema.readings}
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
        if schema.within_day
        and role in series
        and _looks_back(table, role, sources[role].column, series[role], options)
    ]
    gauge = sources["precip_mm"].column if "precip_mm" in sources else ""
    named_total = says(table, gauge, "running") or (
        schema.within_day and says(table, gauge, "whole day")
    )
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
        schema,
        sources=sources,
        rain=form,
        looking_back=tuple(looking_back),
        stand_ins=() if schema.within_day else tuple(stand_ins),
        suffixes=suffixes,
    )


def _looks_back(
    table: Table, role: str, column: str, series: pd.Series, options: ReadOptions
) -> bool:
    """Say whether a column covers the last 24 hours: as the user says, else by name or values."""
    if role == "precip_mm" and (form := measures.given_unit(options, role, column)[1]):
        return form == past_day.LABEL
    return says(table, column, "past day") or past_day.looks_back(role, series)
