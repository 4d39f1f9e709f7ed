"""A schema applied to a table's rows, each kept, repaired or dropped with a reason."""

from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.text import count
from wildfire_engine.data.cleaning import CleaningReport, Reasons, account, quoted
from wildfire_engine.data.incident_files import causes, kinds
from wildfire_engine.data.incident_files.inference import IncidentSchema
from wildfire_engine.data.incident_files.placement import place
from wildfire_engine.data.incident_files.plain_dates import with_plain_dates
from wildfire_engine.data.incident_files.sizes import CLASSES, letter_class, parse_sizes
from wildfire_engine.data.schemas.choosing import BLANKS
from wildfire_engine.data.schemas.schema import Source, texts_of
from wildfire_engine.data.tables.table import OVERFULL
from wildfire_engine.data.values.moments import Moments, Texts, dates_of, read_moments
from wildfire_engine.data.values.positions import read_positions

# What a zero or a blank becomes in Unix and in Excel.
PLACEHOLDER_DAYS = np.array(
    ["1969-12-31", "1970-01-01", "1899-12-30", "1899-12-31", "1900-01-01"], "datetime64[D]"
)
# These may be free text, which is never kept, not even in the account of a dropped row.
UNQUOTED_ROLES = ("utility", "name", "source", *causes.ROLES)
DESCRIBING_ROLES = ("kind", "status", "prescribed", *UNQUOTED_ROLES)


def _without_filler(cells: pd.DataFrame, schema: IncidentSchema) -> pd.DataFrame:
    """Drop the rows with no date, position or size that pad the end of a template."""
    telling = [column for role, column in schema.columns.items() if role not in DESCRIBING_ROLES]
    real = np.flatnonzero((cells[telling] != "").any(axis=1))
    return cells.iloc[: real[-1] + 1 if len(real) else 0]


def _kind_faults(texts: Texts, schema: IncidentSchema) -> Reasons:
    faults: dict[str, np.ndarray] = {}
    for role, reasons in schema.not_wildfires.items():
        for reason in dict.fromkeys(reasons.values()):
            values = [kind for kind, why in reasons.items() if why == reason]
            faults[reason] = faults.get(reason, False) | texts[role].isin(values).to_numpy()
    return faults


def _escape_notes(texts: Texts, schema: IncidentSchema, kept: np.ndarray) -> list[str]:
    """Note the kept rows whose cause is a prescribed burn.

    They count as fires that escaped, but some agencies list the burns themselves that way.
    """
    for role, named in schema.causes.items():
        burns = texts[role].isin(list(filter(kinds.names_a_burn, named))).to_numpy() & kept
        if burns.any():
            return [
                f"{schema.table}: kept {count(int(burns.sum()), 'row')} whose cause is a "
                "prescribed burn, as fires that escaped from one. If they are the burns "
                f"themselves, name {texts[role].name!r} with --column kind=NAME."
            ]
    return []


def _time_faults(texts: Texts, moments: Moments) -> Reasons:
    day = moments.written.astype("datetime64[D]")
    placeholder = np.isin(day, PLACEHOLDER_DAYS)
    if (day[~placeholder] < np.datetime64("1971-01-01")).sum() > placeholder.sum():
        placeholder &= day < np.datetime64("1901-01-01")  # a record that really goes back so far
    future = day > np.datetime64(date.today()) + np.timedelta64(1, "D")
    return {
        "no date": ((dates_of(texts) if "time" in texts else texts["year"]) == "").to_numpy(),
        "unreadable date": np.isnat(day),
        "placeholder date (such as 1969-12-31)": placeholder,
        "date in the future": future & (future.mean() < 0.2),
    }


def _time_repairs(texts: Texts, moments: Moments) -> Reasons:
    borrowed = np.zeros(len(moments.written), bool)
    if {"time", "other_time"} <= texts.keys():
        borrowed = (texts["time"] == "").to_numpy()
    hourless = ~moments.has_hour & moments.has_hour.any() & ~borrowed & ~moments.year_repaired
    return {
        f"no date, so {getattr(texts.get('other_time'), 'name', '')!r} was used": borrowed,
        "the year was mistyped": moments.year_repaired & ~borrowed,
        "no time of day, so 00:00 was used": hourless,
    }


def _sizes(texts: Texts, schema: IncidentSchema, blank: pd.Series) -> tuple[dict, Reasons]:
    """Return the columns `size_class` and `acres`, and the repairs."""
    values, letters = texts.get("size", blank), texts.get("size_class", blank)
    source = schema.sources.get("size", Source("", ""))
    values = values.mask(
        values.isin([f"{c:g}{end}" for c in source.missing for end in ("", ".0")]), ""
    )
    acres, classes, mangled = parse_sizes(
        values, source.unit, source.decimal, schema.sizes_are_ranges
    )
    row, distinct = pd.factorize(letters)
    stated = pd.Categorical([letter_class(text) for text in distinct], dtype=CLASSES)[row]
    classes = pd.Series(classes).mask((classes == "") | (stated == "structure"), pd.Series(stated))
    unread = (classes == "").to_numpy().copy()
    unread[unread] = ~(values[unread].str.fullmatch(BLANKS) & letters[unread].str.fullmatch(BLANKS))
    repairs = {
        "the size was a range that Excel had turned into a date": mangled,
        "unreadable size, left blank": unread & ~mangled,
    }
    return {"size_class": classes.array, "acres": acres}, repairs


def clean_rows(cells: pd.DataFrame, schema: IncidentSchema) -> tuple[pd.DataFrame, CleaningReport]:
    """Return the kept rows, with their `file`, `row` and `values`, and the report on all rows."""
    notes = list(schema.notes)
    if filler := len(cells) - len(cells := _without_filler(cells, schema)):
        notes.append(
            f"{schema.table}: {count(filler, 'filler row')} after the last incident, not counted."
        )
    texts, blank = texts_of(cells, schema.sources), pd.Series("", cells.index, dtype="str")
    sizes, size_repairs = _sizes(texts, schema, blank)
    placed = place(*read_positions(texts, schema.place), schema.slip, typed=not schema.detections)
    position = placed.usable(placed.lon), placed.lat
    dated, plain = with_plain_dates(texts, schema.time, *position)
    if plain:
        notes.append(
            f"{schema.table}: {count(plain, 'date')} written with a filler for the time, such as "
            "midnight UTC, stayed on the day that was meant."
        )
    moments = read_moments(dated, schema.time)
    time, clocks = moments.local(*position)
    if clocks:
        which = clocks[0] if len(clocks) == 1 else "each place"
        notes.append(f"{schema.table}: times were moved to the clock of {which}.")
    cause, unread = causes.read_causes(texts, schema.causes, schema.usual_cause, len(cells))
    notes += [f"{schema.table}: {note}" for note in unread]

    first = next(iter(texts.values()))
    faults = {
        "repeated header": (first == first.name).to_numpy(),
        "more cells than the header has": cells[OVERFULL].to_numpy(bool),
        **_kind_faults(texts, schema),
        **_time_faults(texts, moments),
        **placed.faults,
    }
    repairs = {**_time_repairs(texts, moments), **placed.repairs, **size_repairs}
    shown = [column for role, column in schema.columns.items() if role not in UNQUOTED_ROLES]
    about = quoted(schema.table, cells[shown])
    kept, report = account(len(cells), about.__getitem__, faults, repairs, notes)
    utility, source = texts.get("utility", blank), texts.get("source", blank)
    rows = about.assign(
        time=time,
        lon=placed.lon,
        lat=placed.lat,
        **sizes,
        utility=utility.mask(utility.str.fullmatch(BLANKS), ""),
        has_hour=moments.has_hour,
        cause=cause,
        source=source.mask(source.str.fullmatch(BLANKS), ""),
    )
    return (rows if kept.all() else rows[kept]), report.noting(*_escape_notes(texts, schema, kept))
