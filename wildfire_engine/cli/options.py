"""Options that several commands share, each group a dataclass."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wildfire_engine.base.errors import WildfireError

if TYPE_CHECKING:
    from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
    from wildfire_engine.data.options import ReadOptions

Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Out = Annotated[Path | None, Option(help="A .csv, .parquet, .geojson or .gpkg file to write.")]
UnsizedSources = Annotated[
    str | None,
    Option(
        metavar="keep|drop",
        help="Rows from a source that hardly ever gives a size. Default: dropped from a feed, "
        "kept in a file.",
    ),
]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter of a command into one option for each of its fields."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        n: p.annotation for n, p in parameters.items() if dataclasses.is_dataclass(p.annotation)
    }
    spread = [p for name, p in parameters.items() if name not in groups]
    spread += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]

    @functools.wraps(command)
    def run(**values: Any) -> None:
        from wildfire_engine.cli.output import showing_progress

        for name, group in groups.items():
            values[name] = group(**{f.name: values.pop(f.name) for f in dataclasses.fields(group)})
        with showing_progress():
            command(**values)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in spread])
    annotations = {p.name: p.annotation for p in spread}
    for attribute, value in (("__signature__", signature), ("__annotations__", annotations)):
        setattr(run, attribute, value)
    return run


def pairs(flag: str, texts: Sequence[str] | None) -> list[tuple[str, str]]:
    for text in texts or ():
        if "=" not in text:
            raise WildfireError(f"{flag} takes NAME=VALUE, not {text!r}.")
    return [(k.strip(), v.strip()) for k, _, v in (text.partition("=") for text in texts or ())]


def _given(group: Any) -> dict[str, Any]:
    return {name: value for name, value in vars(group).items() if value is not None}


def _text(metavar: str, about: str) -> Any:
    return Option(metavar=metavar, help=about)


@dataclass(frozen=True)
class ReadFlags:
    column: Annotated[list[str] | None, _text("ROLE=NAME", "For time, lon, size, tmax_c…")] = None
    unit: Annotated[list[str] | None, _text("COLUMN=UNIT", "A weather column's unit.")] = None
    date_order: Annotated[str | None, _text("dmy|mdy|ymd", "How dates are written.")] = None
    size_unit: Annotated[str | None, _text("UNIT", "acres, hectares, km2 or m2.")] = None
    decimal: Annotated[str | None, _text("point|comma", "The decimal mark.")] = None
    hemisphere: Annotated[str | None, _text("east|west", "For unsigned longitudes.")] = None
    crs: Annotated[str | None, _text("EPSG:CODE", "The system of projected positions.")] = None
    timezone: Annotated[str | None, _text("ZONE", "Clock of the times: local, UTC, a name.")] = None
    encoding: Annotated[str | None, _text("NAME", "The text encoding.")] = None
    sheet: Annotated[str | None, _text("NAME", "The sheet or layer to read.")] = None
    layer_column: Annotated[str | None, _text("NAME", "The column of a layer's classes.")] = None
    merge_detections: Annotated[
        bool, Option("--merge-detections", help="Merge satellite detections into ignitions.")
    ] = False
    keep_duplicates: Annotated[bool, Option("--keep-duplicates", help="Keep repeated rows.")] = (
        False
    )
    position: Annotated[str | None, _text("LON,LAT", "For weather that states none.")] = None
    unsized_sources: UnsizedSources = None

    def options(self) -> "ReadOptions":
        from wildfire_engine.data.options import ReadOptions, parse_position

        named: dict[str, Any] = {
            name: dict(pairs(f"--{name}", getattr(self, name))) for name in ("column", "unit")
        }
        named["position"] = parse_position(self.position) if self.position else None
        return ReadOptions(**vars(self) | named)


@dataclass(frozen=True)
class StudyFlags:
    dataset: Annotated[
        str | None,
        _text(
            "NAME",
            "california (default), california-2021, california-paper, california-all-causes, "
            "large-fires, demo, or yours.",
        ),
    ] = None
    incidents: Annotated[list[Path] | None, _text("FILE", "Your fires. Repeatable.")] = None
    add_incidents: Annotated[
        list[Path] | None, _text("FILE", "Later fires, to carry the data set on. Repeatable.")
    ] = None
    weather: Annotated[list[Path] | None, _text("FILE", "Your weather. Repeatable.")] = None
    online_weather: Annotated[
        bool,
        Option(
            "--online-weather",
            help="Fetch the weather history from Open-Meteo, which is sent positions and dates. "
            "Its free service is for non-commercial use.",
        ),
    ] = False
    layer: Annotated[list[Path] | None, _text("FILE", "Polygons as a mark. Repeatable.")] = None
    circuits: Annotated[list[Path] | None, _text("FILE", "Your power lines. Repeatable.")] = None
    region: Annotated[
        str | None,
        _text("NAME|W,S,E,N|FILE", "A state, county, country, box, polygon or 'extent'."),
    ] = None
    cell_size: Annotated[float | None, _text("DEGREES", "Default 0.24.")] = None
    train_start: Annotated[str | None, _text("DATE", "The first training day.")] = None
    train_end: Annotated[str | None, _text("DATE", "The last training day.")] = None
    start: Annotated[str | None, _text("DATE", "The first day to forecast.")] = None
    end: Annotated[str | None, _text("DATE", "The last day to forecast.")] = None
    weather_lag: Annotated[int | None, _text("DAYS", "1 uses only the day before's weather.")] = (
        None
    )
    seed: Annotated[int | None, Option(help="For everything random. Default 0.")] = None
    min_acres: Annotated[
        int | None, _text("10|100", "Count only the fires that reach this size. Default: all.")
    ] = None
    cause: Annotated[
        str | None, _text("CAUSE", "Count only lightning, power-line, other-human or unknown.")
    ] = None

    def setup(self, reading: ReadFlags, saved: "StudySettings | None" = None) -> "Setup":
        """Open the study. Options that were given take the place of the `saved` settings."""
        from wildfire_engine.base.period import parse_day
        from wildfire_engine.catalog.opening import open_setup
        from wildfire_engine.catalog.settings import StudySettings

        given = _given(self)
        for name in (
            "incidents",
            "add_incidents",
            "weather",
            "online_weather",
            "layer",
            "circuits",
        ):
            given.pop(name, None)
        for name in given.keys() & {"train_start", "train_end", "start", "end"}:
            given[name] = parse_day(given[name])
        settings = dataclasses.replace(saved or StudySettings(), **given)
        return open_setup(
            settings,
            self.region,
            self.incidents or (),
            self.weather or (),
            self.layer or (),
            self.circuits or (),
            reading.options(),
            later_incidents=self.add_incidents or (),
            online_weather=self.online_weather,
        )


@dataclass(frozen=True)
class ModelFlags:
    model: Annotated[
        str | None,
        _text("NAME", "calibrated (default), linear, nonlinear, climatology or a baseline."),
    ] = None
    beta: Annotated[float | None, Option(help="Fix the paper's decay β, a day.")] = None
    search: Annotated[str | None, _text("alternating|grid", "How the paper's β is found.")] = None
    nonnegative: Annotated[bool | None, Option("--nonnegative", help="Hold the paper's α ≥ 0.")] = (
        None
    )
    solver: Annotated[str | None, _text("built-in|cvxpy", "For the paper's models.")] = None

    def settings(self, saved: "ModelSettings | None" = None) -> "ModelSettings":
        from wildfire_engine.catalog.settings import ModelSettings
        from wildfire_engine.cli.output import note
        from wildfire_engine.risk.paper.ground import GroundSettings

        settings = dataclasses.replace(saved or ModelSettings(), **_given(self))
        if not isinstance(settings.build(), GroundSettings) and _given(self).keys() - {"model"}:
            note("--beta, --search, --nonnegative and --solver bear on linear and nonlinear alone.")
        return settings
