"""Opening a study from Python, and reading the arguments that other functions share."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path

from wildfire_engine.base.period import parse_day
from wildfire_engine.catalog.datasets import DEFAULT_DATASET
from wildfire_engine.catalog.opening import open_setup
from wildfire_engine.catalog.settings import StudySettings
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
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
    simulated: bool = False,
) -> Study:
    """Put a record of fires on a grid, and divide its days into training and test.

    The arguments are the command's study options. Every other function takes the result.

    Parameters
    ----------
    dataset : str
        A built-in data set, such as "california", "california-all-causes", "large-fires" or the
        simulated "demo", or one that you saved. A real one is downloaded on first use.
    incidents, weather, layers, circuits : path or list of paths
        Your own fires, weather, polygons to use as marks, and power lines. Each replaces that part
        of the data set.
    region : str or Path, optional
        A state, county, country, "W,S,E,N" in degrees, polygon file or "extent". By default it is
        chosen from the data.
    cell_size : float
        The side of a cell, in degrees.
    train_start, train_end, start, end : date or str, optional
        The first and last days of training and of the test, all included. By default the record's
        last year is the test.
    weather_lag : int
        How many days old the weather is that a forecast sees. 0 is the day's own.
    seed : int
        The seed of everything random.
    options : ReadOptions, optional
        Answers to the readers' questions about your files.
    add_incidents : path or list of paths
        Fires that came after the data set's last, and extend its record.
    online_weather : bool
        Whether to fetch the weather history from Open-Meteo, which is sent positions and dates.
    min_acres : {10, 100}, optional
        Count only the fires that reach this size. By default every ignition counts.
    cause : {"lightning", "power line", "other human", "unknown"}, optional
        Count only the fires of this cause.
    simulated : bool
        Whether your files are made up. Maps and charts then say so, as they do of the demo.

    Returns
    -------
    Study
        The fires and their marks on the grid, with the training and the test period.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills", min_acres=10)
    >>> len(study.grid), str(study.test), study.min_acres
    (36, '2019', 10)
    """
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
    study = open_setup(
        settings,
        region,
        *files,
        options,
        later_incidents=paths_from(add_incidents),
        online_weather=online_weather,
    ).study
    return replace(study, simulated=True) if simulated else study


def day_from(day: date | str | None) -> date | None:
    return parse_day(day) if day else None


def paths_from(paths: Paths) -> list[str | Path]:
    return [paths] if isinstance(paths, str | Path) else list(paths)
