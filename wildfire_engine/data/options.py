"""The answers a user can give about their files. They come before any other evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing

DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SIZE_UNITS = {"acres": "Acres", "hectares": "Hectares", "km2": "km²", "m2": "m²"}
DECIMAL_MARKS = {"point": "Point (1,234 is over a thousand)", "comma": "Comma (1,234 is under two)"}
HEMISPHERES = {"east": "East of Greenwich, as written", "west": "West of Greenwich"}
UNSIZED_SOURCES = {"keep": "Keep their rows", "drop": "Leave out their rows with no size"}
CHOICES = {
    "date_order": DATE_ORDERS,
    "size_unit": SIZE_UNITS,
    "decimal": DECIMAL_MARKS,
    "hemisphere": HEMISPHERES,
    "unsized_sources": UNSIZED_SOURCES,
}


@dataclass(frozen=True)
class ReadOptions:
    """`column` maps a role (`time`, `lon`, ...) to a column's name, or to "" for none.

    `unit` maps a weather column's name to its unit. `timezone` is the clock that times without an
    offset are written on: `local`, `UTC` or an IANA name. `position` is the longitude and
    latitude of weather that states none. `unsized_sources` is `keep` or `drop`, for a source of
    incidents that hardly ever gives a size; a file's are kept by default, and a feed's dropped.
    """

    column: Mapping[str, str] = field(default_factory=dict)
    unit: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    size_unit: str | None = None
    decimal: str | None = None
    hemisphere: str | None = None
    crs: str | None = None
    timezone: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    layer_column: str | None = None
    merge_detections: bool = False
    keep_duplicates: bool = False
    position: tuple[float, float] | None = None
    unsized_sources: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                flag = name.replace("_", "-")
                raise WildfireError(f"--{flag} must be {listing(choices, 'or')}, not {value!r}.")
        if self.position and not (abs(self.position[0]) <= 180 and abs(self.position[1]) <= 90):
            raise WildfireError(
                f"--position {self.position[0]:g},{self.position[1]:g} is not on the Earth. Give "
                "the longitude first, then the latitude, in degrees."
            )


def parse_position(text: str) -> tuple[float, float]:
    try:
        lon, lat = map(float, text.split(","))
    except ValueError:
        raise WildfireError(f"A position is LON,LAT, such as -121.4,39.5, not {text!r}.") from None
    return lon, lat
