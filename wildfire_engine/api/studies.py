"""Opening a study from Python, and reading the arguments that other functions share."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from wildfire_engine.base.period import parse_day
from wildfire_engine.catalog.datasets import DEFAULT_DATASET
from wildfire_engine.catalog.opening import open_setup
from wildfire_engine.catalog.settings import StudySettings
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import model_named
from wildfire_engine.study.study import Study

Paths = str | Path | Iterable[str | Path]


def open_study(
    dataset: str = DEFAULT_DATASET,
    *,
    incidents: Paths = (),
    weather: Paths = (),
    layers: Paths = (),
    circuits: Paths = (),
    region: str | Path | None = None,
    cell_size: float = DEFAULT_CELL_SIZE,
    train_start: date | str | None = None,
    train_end: date | str | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    weather_lag: int = 0,
    seed: int = 0,
    options: ReadOptions | None = None,
    add_incidents: Paths = (),
    online_weather: bool = False,
    min_acres: int | None = None,
    cause: str | None = None,
) -> Study:
    """Data on a grid, with its periods. The arguments are the command's study options."""
    days = [day_from(day) for day in (train_start, train_end, start, end)]
    region = str(region) if region else None
    settings = StudySettings(
        dataset,
        region,
        cell_size,
        days[0],
        days[1],
        days[2],
        days[3],
        weather_lag,
        seed,
        min_acres=min_acres,
        cause=cause,
    )
    files = paths_from(incidents), paths_from(weather), paths_from(layers), paths_from(circuits)
    return open_setup(
        settings,
        region,
        *files,
        options,
        later_incidents=paths_from(add_incidents),
        online_weather=online_weather,
    ).study


def day_from(day: date | str | None) -> date | None:
    return parse_day(day) if day else None


def paths_from(paths: Paths) -> list[str | Path]:
    return [paths] if isinstance(paths, str | Path) else list(paths)


def model_from(model: str | RiskModel) -> RiskModel:
    return model_named(model) if isinstance(model, str) else model
