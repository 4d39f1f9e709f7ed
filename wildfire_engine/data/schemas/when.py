"""Which columns hold the date and the time, and how they are written."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS
from wildfire_engine.data.options import DATE_ORDERS, ReadOptions
from wildfire_engine.data.schemas import date_parts
from wildfire_engine.data.schemas.choosing import (
    ENOUGH,
    MissingColumnError,
    Rule,
    Sources,
    best,
    name_of,
    no_column,
    says,
    which_column,
)
from wildfire_engine.data.schemas.layout import Layout
from wildfire_engine.data.schemas.schema import BY_HEADER, BY_LAYOUT, BY_USER, Source
from wildfire_engine.data.tables.table import Table, as_text, some
from wildfire_engine.data.tables.vocabulary import topics
from wildfire_engine.data.values.clocks import number_form, parse_clocks, split_stamps
from wildfire_engine.data.values.dates import date_share, parse_stamps, readings_of
from wildfire_engine.data.values.moments import (
    BY_OFFSETS,
    LOCAL,
    Texts,
    TimeFormat,
    clock_named,
    dates_of,
    read_moments,
)
from wildfire_engine.data.values.numbers import parse_numbers

TIME_ROLES = {
    "time": "Date, or date and time",
    "clock": "Time of day",
    "other_time": "Date, where that is blank",
    "year": "Year",
    "month": "Month",
    "day": "Day",
    "minute": "Minute",
    "zone": "Time zone",
}
STAGES = ("start", "discovery", "report")
DATE = Rule(("date", "clock", *STAGES), ("fire", "number"), never=("late", "duration", "id"))
CLOCK = Rule(("clock", *STAGES), ("fire", "number"), never=("late", "duration", "minute", "unit"))
# The words of each part of a date, and its largest value.
PARTS = {
    "year": (Rule(("year",), ("fire", *STAGES)), 2200),
    "month": (Rule(("month",), ("fire", "name", *STAGES)), 12),
    "day": (Rule(("day",), ("fire", *STAGES)), 31),
    "day of year": (Rule(("day of year",), ("fire", "day", *STAGES)), WHOLE_YEAR_DAYS + 1),
    "minute": (Rule(("minute",), STAGES), 59),
}
AGREEING_SHARE = 0.95
FORMAT_ROWS = 2000
YEAR_FIRST_OR_LAST = {order: DATE_ORDERS[order] for order in ("dmy", "ymd")}


def choose_time(table: Table, stated: Sources, notes: list[str]) -> Sources:
    """Add to `stated` the date, or its parts, and the time of day if the table has one."""
    sources = dict(stated)
    given = {role for role, source in stated.items() if source.column}
    if "time" not in given and not {"year", "day"} <= given:
        sources = _date_sources(table, stated, notes) | {r: stated[r] for r in given}
        sources = stated | sources
    dated_by = sources.get("time", Source("", "")).column
    if "clock" not in sources and (clock := _clock(table, sources, dated_by, notes)):
        sources["clock"] = Source(clock, BY_HEADER)
    hours = sources.get("clock", Source("", "")).column
    in_hours = hours and not dated_by and number_form(table.filled(hours)) == "hours"
    if in_hours and "minute" not in sources and (minute := _part(table, sources, "minute")):
        sources["minute"] = Source(minute, BY_HEADER)
    return sources


def _stage(table: Table, column: str) -> int:
    """Rank a column by the stage of a fire that it names, the earliest highest.

    A fire starts, is discovered and is then reported. A bare date comes between the last two.
    """
    merits = {"start": 2, "discovery": 1, "report": -1}
    return next((merit for stage, merit in merits.items() if says(table, column, stage)), 0)


def _holds_dates(table: Table, column: str, *, counts: bool) -> bool:
    values = table.filled(column, 60)
    compact = says(table, column, "date") and values.str.fullmatch(r"\d{8}(\d{2,6})?").all()
    return date_share(values, counts=counts or compact) >= ENOUGH


def _dated(table: Table, taken: Sources) -> list[str]:
    """List the columns that are named as dates and hold them.

    Bare numbers count as dates only under a plain name.
    """
    return [
        column
        for column in DATE.candidates(table, taken)
        if _holds_dates(table, column, counts=DATE.is_plain(table, column))
    ]


def _written_dates(table: Table) -> list[str]:
    return [column for column in table.columns if _holds_dates(table, column, counts=False)]


def _same_day_share(table: Table, first: str, second: str) -> float:
    rows = some(table.sample[[first, second]], 300)
    shares = []
    for order in ("dmy", "mdy"):
        ours, theirs = (parse_stamps(as_text(rows[c]), order).day for c in (first, second))
        shares.append((ours == theirs).sum() / max((~np.isnat(ours) & ~np.isnat(theirs)).sum(), 1))
    return max(shares)


def _timed_share(table: Table, column: str) -> float:
    """Return the share of a column's dates that have a real time of day.

    Whole hours at nearly one time of day, with an offset, are a GIS's filler for no time.
    """
    stamps = parse_stamps(table.filled(column, 100), "dmy")
    timed = stamps.seconds > 0
    whole = timed & np.isfinite(stamps.offset) & (stamps.seconds % 1800 == 0)
    if whole.any():
        filler = whole & (np.abs(stamps.seconds - np.median(stamps.seconds[whole])) <= 3600)
        timed &= ~filler if filler.mean() > ENOUGH else True
    return float(timed.mean())


def _date_sources(table: Table, stated: Sources, notes: list[str]) -> Sources:
    if (year := stated.get("year")) and (parts := date_parts.fellows(table, year.column)):
        return parts
    dated = [] if "time" in stated else _dated(table, stated)
    plain = partial(DATE.is_plain, table)
    leading = best(dated, lambda c: (table.filled_share(c) >= ENOUGH, plain(c), _stage(table, c)))
    if not (leading and plain(leading[0])) and (parts := _date_parts(table, stated)):
        return parts
    if not dated:
        try:
            return {"time": _unnamed_date(table, notes)}
        except MissingColumnError:
            if parts := date_parts.in_three_columns(table, stated):
                return parts
            raise
    rivals = leading
    if not plain(leading[0]):  # then any other column of dates has as good a claim
        others = [column for column in _written_dates(table) if not says(table, column, "late")]
        rivals = list(dict.fromkeys(dated + others))
    if any(_same_day_share(table, rivals[0], other) < AGREEING_SHARE for other in rivals[1:]):
        raise which_column(table, "time", "the date", rivals)
    fullest = best(leading, lambda c: (round(table.filled_share(c), 1), _timed_share(table, c) > 0))
    return {"time": Source(fullest[0], BY_HEADER)}


def _part(table: Table, taken: Sources, part: str) -> str | None:
    rule, largest = PARTS[part]

    def holds_it(column: str) -> bool:
        values = table.filled(column)
        named_months = part == "month" and values.str.isalpha().mean() > ENOUGH
        return named_months or (parse_numbers(values) <= largest).mean() > ENOUGH

    found = [c for c in rule.candidates(table, taken) if rule.is_plain(table, c) and holds_it(c)]
    found = best(found, lambda column: (_stage(table, column), -len(name_of(table, column))))
    return found[0] if found else None


def _date_parts(table: Table, stated: Sources) -> Sources:
    found = {part: _part(table, {}, part) for part in PARTS}
    found |= {role: source.column for role, source in stated.items() if role in PARTS}
    for parts in (("year", "month", "day"), ("year", "day of year")):
        if all(found[part] for part in parts):
            return {part.split()[0]: Source(found[part] or "", BY_HEADER) for part in parts}
    return {}


def _unnamed_date(table: Table, notes: list[str]) -> Source:
    """Take a table's only column of written-out dates as the date, though its name is unknown."""
    possible = _written_dates(table)
    if len(possible) != 1 or says(table, possible[0], "late", "duration", "id", "other"):
        raise no_column(table, "time", "a date", DATE.plainly_named(table), possible)
    notes.append(
        f"{table.name}: {possible[0]!r} was read as the date, since no other column has any."
    )
    return Source(possible[0], "the only column of dates")


def _clock(table: Table, taken: Sources, dated_by: str, notes: list[str]) -> str | None:
    """Choose the column of the time of day.

    It must be named as the date is, or plainly and for the same stage of the fire.
    """
    timed = bool(dated_by) and _timed_share(table, dated_by) > ENOUGH

    def goes_with_date(column: str) -> bool:
        if dated_by and _rest_of_name(column) == _rest_of_name(dated_by):
            return True
        stages = {_stage(table, name) for name in (column, dated_by or column)}
        return CLOCK.is_plain(table, column) and len(stages - {0}) < 2

    def holds_clocks(column: str) -> bool:
        values = table.filled(column, 100)
        stated = values.str.contains(r"(?i)\d[:h]\d\d|\d ?[ap]m").mean() > ENOUGH
        named = says(table, column, "clock")
        dated = date_share(values, counts=False) > ENOUGH
        if (timed and (dated or not stated)) or (not named and (dated or not stated)):
            return False
        return bool(np.isfinite(parse_clocks(values, number_form(values))[0]).mean() > ENOUGH)

    found = [column for column in CLOCK.candidates(table, taken) if holds_clocks(column)]
    fitting = best(
        list(filter(goes_with_date, found)),
        lambda c: (_rest_of_name(c) == _rest_of_name(dated_by), _stage(table, c)),
    )
    if found and not fitting and not timed:
        notes.append(
            f"{table.name}: {found[0]!r} was not read as the time of day. If it is, say so with "
            "--column clock=NAME."
        )
    if len(fitting) > 1:
        fitting = best(fitting, lambda c: (says(table, c, "utc"), ":" in table.filled(c).iloc[0]))
    if len(fitting) > 1 and not table.sample[fitting[0]].equals(table.sample[fitting[1]]):
        raise which_column(table, "clock", "the time of day", fitting, optional=True)
    return fitting[0] if fitting else None


def _rest_of_name(column: str) -> str:
    """Strip the word for date or time from a name, so that `acq_date` and `acq_time` match."""
    return re.sub(r"date|time|fecha|hora|data|heure|hour|dt$|tm$|[\W_]", "", column.lower())


def choose_other_time(table: Table, sources: Sources) -> Sources:
    """Add another date of discovery or report, for the rows on which the date is blank."""
    dated_by = sources.get("time", Source("", "")).column
    if "other_time" in sources or not dated_by or table.filled_share(dated_by) == 1:
        return sources
    blank = as_text(table.sample[dated_by]) == ""
    gains = {
        column: (as_text(table.sample[column][blank]) != "").sum()
        for column in _dated(table, sources)
        if says(table, column, *STAGES)
        and DATE.is_plain(table, column)
        and _same_day_share(table, dated_by, column) > ENOUGH
    }
    if not any(gains.values()):
        return sources
    return sources | {"other_time": Source(max(gains, key=gains.__getitem__), BY_HEADER)}


def _year_may_be_first(readings: pd.DataFrame) -> bool:
    """Say whether dates such as 19-Oct-27 scatter over decades unless their year is read first."""
    exist = readings.count()
    spans = (readings.max() - readings.min())[exist == exist.max()]
    if "ymd" not in spans or len(spans) == 1 or not exist.max():
        return False
    decade = pd.Timedelta(days=10 * WHOLE_YEAR_DAYS)
    return bool(spans.drop("ymd").min() > max(2 * spans["ymd"], decade))


def _date_order(values: pd.Series, usual: str | None, notes: list[str]) -> str:
    """Return the order under which most dates exist. `usual`, the publisher's, breaks a tie."""
    doubtful = values[~values.str.match(r"\d{4}\D|$")]
    if doubtful.empty:
        return "ymd"
    codes, readings = readings_of(split_stamps(some(doubtful, FORMAT_ROWS))[0])
    rows = readings.iloc[codes]
    exist = rows.notna()
    if exist["ymd"].sum() > max(exist["dmy"].sum(), exist["mdy"].sum()):
        return "ymd"
    if _year_may_be_first(rows):
        raise AmbiguityError(
            f"Is the year first or last in {rows.index[0]} in column {values.name!r}?",
            "date_order",
            DATE_ORDERS if rows.index.str.fullmatch(r"[\d\W]+").any() else YEAR_FIRST_OR_LAST,
        )
    if readings.index.str.fullmatch(r"\d\d-\d\d-\d\d").any():
        notes.append(
            f"Dates in {values.name!r} were read year last; --date-order ymd changes that."
        )
    only_day, only_month = (
        (exist["dmy"] & ~exist["mdy"]).sum(),
        (exist["mdy"] & ~exist["dmy"]).sum(),
    )
    differing = rows.index[exist["dmy"] & exist["mdy"] & (rows["dmy"] != rows["mdy"])]
    # One impossible day among many dates that could go either way is a typing slip, not evidence.
    if max(only_day, only_month) > max(20 * min(only_day, only_month), len(differing) / 50):
        return "dmy" if only_day > only_month else "mdy"
    if only_day and only_month:
        question = (
            f"Column {values.name!r} has both day-first and month-first dates. Which are right?"
        )
    elif not len(differing) or usual or differing.str.fullmatch(r"\d+\.\d+\.\d+\.?").all():
        return usual or "dmy"
    else:
        question = f"Is {differing[0]} in column {values.name!r} day first or month first?"
    raise AmbiguityError(question, "date_order", {k: DATE_ORDERS[k] for k in ("dmy", "mdy")})


def _zone(table: Table, texts: Texts, layout: Layout, options: ReadOptions) -> tuple[str, str]:
    if options.timezone:
        if options.timezone != LOCAL:
            clock_named(options.timezone)
        return options.timezone, BY_USER
    for name in (str(texts[role].name) for role in ("time", "clock") if role in texts):
        if "utc" in topics(f"{table.groups.get(name, '')} {name} {table.units.get(name, '')}"):
            return "UTC", BY_HEADER
        if re.search(r"\((LST|local|[ECMP][SD]T)\)", name):
            return LOCAL, BY_HEADER
    return (layout.clock, BY_LAYOUT) if layout.clock else (LOCAL, "no clock is stated")


def settle_time(
    table: Table, texts: Texts, layout: Layout, options: ReadOptions, notes: list[str]
) -> TimeFormat:
    order = options.date_order or "ymd"
    if "time" in texts and not options.date_order:
        order = _date_order(dates_of(texts), layout.date_order, notes)
    clock_form = number_form(texts["clock"].drop_duplicates()) if "clock" in texts else ""
    trusted = not layout.false_offsets and options.timezone != LOCAL
    form = TimeFormat(order, clock_form, *_zone(table, texts, layout, options), trusted)

    few = {role: some(values, FORMAT_ROWS) for role, values in texts.items()}
    if "time" in few:
        stamps = parse_stamps(dates_of(few), order)
        timed = stamps.seconds[np.isfinite(stamps.seconds) & ~np.isnat(stamps.day)]
        form = replace(form, midnight_is_no_time=bool(len(timed) and (timed == 0).mean() > 0.95))
    moments = read_moments(few, replace(form, zone=LOCAL))
    if not moments.has_hour.any():
        return replace(form, zone_evidence="")
    stated = np.isfinite(moments.offset)[moments.has_hour].mean() > ENOUGH
    return replace(form, zone_evidence=BY_OFFSETS) if stated else form
