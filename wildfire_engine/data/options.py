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
    """Answers about your files, for `open_study`. Each overrules what the readers would infer.

    Most files need none. Where one can be read in two ways, the error names the option that settles
    it: `--date-order` there is `date_order` here.

    Parameters
    ----------
    column : mapping
        The column that has each role, such as `{"time": "Reported", "size": "Area"}`. The roles
        include `time`, `lon`, `lat`, `size`, `cause`, `station`, `tmax_c`, `rh_min`, `wind_ms` and
        `precip_mm`. The name "" says that no column has the role.
    unit : mapping
        The unit of a weather column or of a circuit's length, such as `{"Wind": "mph"}`.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How a date such as 03/04/2021 is to be read.
    size_unit : {"acres", "hectares", "km2", "m2"}, optional
        The unit of the fires' sizes.
    decimal : {"point", "comma"}, optional
        The decimal mark, which settles a number such as 1,234.
    hemisphere : {"east", "west"}, optional
        The side of Greenwich on which longitudes with no sign lie.
    crs : str, optional
        The coordinate system of positions that are not in degrees, such as "EPSG:2154".
    timezone : str, optional
        The clock of times that have no offset: "local", "UTC" or a name such as "Europe/Lisbon".
    encoding : str, optional
        The encoding of a text file, such as "cp1252".
    sheet : str, optional
        The sheet of a workbook, or the layer of a map file, to read.
    layer_column : str, optional
        The column that holds the classes of a layer of polygons.
    merge_detections : bool
        Whether rows are satellite detections, of which only each fire's first is kept.
    keep_duplicates : bool
        Whether to keep rows that have the time, position and size of another.
    position : (float, float), optional
        The longitude and latitude, in degrees, of weather that states no place.
    unsized_sources : {"keep", "drop"}, optional
        What to do with the unsized rows of a source that hardly ever gives a size. By default a
        file's are kept, and a feed's are dropped.

    Examples
    --------
    >>> from pathlib import Path
    >>> import wildfire_engine as wf
    >>> made_up = [f"{day:02}/03/2021,-122.9,42.{day:02}" for day in range(1, 13)]
    >>> _ = Path("fires.csv").write_text("\\n".join(["date,lon,lat", *made_up]))
    >>> options = wf.ReadOptions(date_order="dmy")
    >>> len(wf.open_study(incidents="fires.csv", options=options).incidents)
    12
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
