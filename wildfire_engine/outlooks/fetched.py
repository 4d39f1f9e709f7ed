"""The weather of the last outlook, kept so that it can be shown again with no network."""

from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import read_file, write_file
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import DAMAGE
from wildfire_engine.catalog.formats import pack_arrays, stamp, unpack_arrays
from wildfire_engine.data.weather import Weather

FORMAT, VERSION = "wildfire-outlook-weather", 2


class DamagedOutlookError(WildfireError):
    """The last outlook's file cannot be read. Fetching a new outlook replaces it."""


@dataclass(frozen=True)
class Fetched:
    """The weather fetched for an outlook that starts on `as_of`.

    `at` is the moment of fetching, on the region's clock. `cautions` say where the provider failed
    and what stood in; files of version 1 have none.
    """

    weather: Weather
    as_of: date
    at: datetime
    cautions: tuple[str, ...] = ()

    @property
    def is_replay(self) -> bool:
        return self.as_of < self.at.date()


def write_fetched(path: Path, fetched: Fetched) -> None:
    weather = fetched.weather
    manifest = stamp(FORMAT, VERSION) | {
        "as_of": fetched.as_of,
        "fetched_at": fetched.at.isoformat(),
        "start": weather.period.start,
        "end": weather.period.end,
        "variables": list(weather.values),
        "notes": weather.notes,
        "cautions": fetched.cautions,
    }
    arrays = {"lon": weather.lon, "lat": weather.lat, **weather.values}
    write_file(path, pack_arrays(manifest, arrays))


def read_fetched(path: Path) -> Fetched:
    try:
        about, arrays = unpack_arrays(read_file(path), FORMAT, VERSION, "The last outlook")
        weather = Weather(
            Period(date.fromisoformat(about["start"]), date.fromisoformat(about["end"])),
            arrays["lon"],
            arrays["lat"],
            {name: arrays[name] for name in about["variables"]},
            tuple(about["notes"]),
        )
        as_of, at = date.fromisoformat(about["as_of"]), datetime.fromisoformat(about["fetched_at"])
        cautions = tuple(map(str, about.get("cautions", ())))
    except DAMAGE as error:
        raise DamagedOutlookError(f"The last outlook's file, {path.name}, is damaged.") from error
    return Fetched(weather, as_of, at, cautions)
