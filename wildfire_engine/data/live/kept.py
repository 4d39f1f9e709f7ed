"""The archive's answers, kept on disk as they arrive, so that no day or gap is paid for twice."""

import contextlib
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from filelock import FileLock

from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import write_file
from wildfire_engine.base.folders import cache_folder
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.data.live import open_meteo, service
from wildfire_engine.data.live.allowance import DAYS_PER_CALL
from wildfire_engine.data.live.open_meteo import DAILY
from wildfire_engine.data.live.sites import Sites
from wildfire_engine.data.tables.source import ARCHIVE_DAMAGE
from wildfire_engine.data.weather import Weather

VERSION = 1
# Six requests fill a minute's allowance, and an interruption loses little.
CALLS_PER_REQUEST = 99
# The latest days may still be revised, and come at no cost with the forecast.
UNSETTLED_DAYS = 7
# A null younger than this may only be late, so it is asked for again the next day. An older one is
# a gap, and is looked at again only after as many days, and then at two sites.
LATE_DAYS = 30


@dataclass
class Faults:
    """What went wrong with the archive in one fetch.

    Only a `tolerant` fetch goes on when the archive fails. It then has what was kept, `outage`
    says what happened, and the archive is not asked again. `unmatched` says that the reanalysis
    stood in for the forecast model with nothing to match it to.
    """

    tolerant: bool = False
    outage: str = ""
    unmatched: bool = False
    notes: list[str] = field(default_factory=list)


def overlaid(period: Period, first: Weather, *others: Weather) -> Weather:
    """Merge weather of the same sites over a period. The first part with a reading gives it."""
    values = {name: first.during(name, period) for name in first.values}
    for other in others:
        for name, known in values.items():
            values[name] = np.where(np.isnan(known), other.during(name, period), known)
    return Weather(period, first.lon, first.lat, values)


def days_known(weather: Weather, period: Period) -> np.ndarray:
    """Mark the days that have every variable at half of the sites or more."""
    shares = [np.isfinite(weather.during(name, period)).mean(axis=1) for name in weather.values]
    return np.min(shares, axis=0) >= 0.5


def blank(sites: Sites, period: Period) -> Weather:
    shape = len(period), len(sites)
    return sites.weather(period, {name: np.full(shape, np.nan, np.float32) for name in DAILY})


def path_for(sites: Sites, *kind: object) -> Path:
    """Return the path at which an answer of this kind for these sites is kept."""
    key = open_meteo.archive_name(), *kind, sites.lon, sites.lat, sites.clock.fixed_zone
    return cache_folder() / "weather" / f"{digest(VERSION, key)}.npz"


def archived(
    model: str, sites: Sites, period: Period, faults: Faults, wanted: np.ndarray | bool = True
) -> Weather:
    """Return one model's weather over the period, fetching only the `wanted` days not yet kept."""
    path, today = path_for(sites, model), sites.clock.today()
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # a read-only cache only costs the resuming
            held.enter_context(FileLock(path.with_suffix(".lock")))
        kept, nulls = read(path, sites) or (blank(sites, period), {})
        due = [_is_due(day, nulls.get(day), today.toordinal()) for day in _ordinals(period)]
        asking = ~days_known(kept, period) & wanted & due
        pieces, came_empty = [] if faults.outage else list(_pieces(asking, period, sites)), False
        for done, piece in enumerate(pieces):
            service.announce(f"Fetching the weather of {piece.start:%b %Y}", done / len(pieces))
            days = _ordinals(piece)
            doubtful = came_empty or all(day in nulls for day in days)
            try:
                fetched = _fetch(model, sites, piece, doubtful=doubtful)
            except open_meteo.RangeRefusedError:  # the archive has none of these days
                continue
            except service.ServiceError as error:
                if not faults.tolerant or isinstance(error, open_meteo.LimitError):
                    raise
                faults.outage = str(error)
                break
            known = days_known(fetched, piece)
            came_empty = not known.any()
            nulls |= dict.fromkeys(np.array(days)[~known].tolist(), today.toordinal())
            whole = Period(min(kept.period.start, piece.start), max(kept.period.end, piece.end))
            kept = overlaid(whole, fetched, kept)
            if whole.start <= (settled := days_after(today, -UNSETTLED_DAYS - 1)):
                write(path, overlaid(Period(whole.start, min(whole.end, settled)), kept), nulls)
    return overlaid(period, kept)


def _ordinals(period: Period) -> range:
    return range(period.start.toordinal(), period.end.toordinal() + 1)


def _is_due(day: int, came_null: int | None, today: int) -> bool:
    if came_null is None:
        return True
    return today > came_null and (came_null - day < LATE_DAYS or today - came_null >= LATE_DAYS)


def _fetch(model: str, sites: Sites, piece: Period, *, doubtful: bool) -> Weather:
    """Fetch some days from the archive.

    If they are `doubtful`, or likely to be null, two sites are tried first, which costs little.
    """
    if doubtful and len(sites) > 2:
        two = replace(sites, lon=sites.lon[[0, -1]], lat=sites.lat[[0, -1]])
        if not days_known(open_meteo.daily(open_meteo.ARCHIVE, model, two, piece), piece).any():
            return blank(sites, piece)
    return open_meteo.daily(open_meteo.ARCHIVE, model, sites, piece)


def _pieces(asking: np.ndarray, period: Period, sites: Sites) -> Iterator[Period]:
    """Split the marked days of the period into the periods of single requests."""
    longest = max(DAYS_PER_CALL * CALLS_PER_REQUEST // len(sites), DAYS_PER_CALL)
    unknown = np.flatnonzero(asking)
    while len(unknown):
        # Of even length, since a short last one would cost as much as a month.
        days = math.ceil(len(unknown) / math.ceil(len(unknown) / longest))
        reach = unknown[0] + max(days, DAYS_PER_CALL)
        piece, unknown = np.split(unknown, [unknown.searchsorted(reach)])
        yield Period(*(days_after(period.start, int(day)) for day in piece[[0, -1]]))


def write(path: Path, weather: Weather, nulls: dict[int, int]) -> None:
    """Keep weather on disk.

    `nulls` maps each day that came as null to the day when it did, both as ordinals.
    """
    np.savez_compressed(
        stream := io.BytesIO(),
        version=VERSION,
        start=np.datetime64(weather.period.start),
        readings=np.stack([weather.values[name] for name in DAILY]),
        nulls=np.array(list(nulls.items()), int).reshape(-1, 2),
    )
    with contextlib.suppress(WildfireError):  # the store of results tells of a bad cache
        write_file(path, stream.getvalue())


def read(path: Path, sites: Sites) -> tuple[Weather, dict[int, int]] | None:
    """Read what `write` kept.

    An absent or damaged file gives None, and its days are fetched again.
    """
    with contextlib.suppress(*ARCHIVE_DAMAGE, KeyError), np.load(path) as stored:
        readings = stored["readings"]
        period = Period.of(stored["start"].item(), readings.shape[1])
        nulls = dict(stored["nulls"].tolist()) if "nulls" in stored else {}
        return sites.weather(period, dict(zip(DAILY, readings, strict=True))), nulls
    return None
