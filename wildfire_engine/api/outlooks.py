"""The coming days, from Python."""

import warnings
from datetime import date
from pathlib import Path

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.studies import Paths, day_from, paths_from
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.datasets import DEFAULT_DATASET, OUTLOOK_DATASET
from wildfire_engine.catalog.opening import open_setup
from wildfire_engine.catalog.settings import DEFAULT_OUTLOOK_DAYS, ModelSettings, StudySettings
from wildfire_engine.data.live.credit import with_address
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.territory import Territory, TerritoryLike


def outlook(
    dataset: str | None = None,
    *,
    as_of: date | str | None = None,
    days: int = DEFAULT_OUTLOOK_DAYS,
    model: str = DEFAULT_MODEL,
    by: str = "cell",
    incidents: Paths = (),
    weather: Paths = (),
    layers: Paths = (),
    circuits: Paths = (),
    region: str | Path | None = None,
    cell_size: float = DEFAULT_CELL_SIZE,
    train_start: date | str | None = None,
    train_end: date | str | None = None,
    weather_lag: int = 0,
    seed: int = 0,
    options: ReadOptions | None = None,
    add_incidents: Paths = (),
    online_weather: bool = False,
    min_acres: int | None = None,
    cause: str | None = None,
    where: TerritoryLike = None,
) -> pd.DataFrame:
    """Forecast the coming days, with live weather from Open-Meteo.

    It sends positions and dates to Open-Meteo, and keeps the outlook to be scored later. A replay,
    a short outlook, a failed archive, or the last outlook in place of today's comes with a warning.

    Parameters
    ----------
    dataset : str, optional
        The name of a built-in or saved data set. The default is "california-2021".
    as_of : date or str, optional
        The first day. The default is today in the region, and a past day is a replay.
    days : int
        How many days to forecast, from 1 to 14.
    model : str
        The name of the risk model.
    by : {"cell", "circuit"}
        Whether each day has a row for every cell or for every circuit.
    incidents, weather, layers, circuits, add_incidents : path or list of paths
        Your own files, as `open_study` takes them.
    region, cell_size, train_start, train_end, weather_lag, seed, options, online_weather
        As in `open_study`.
    min_acres : {None, 10, 100}
        Count only the fires that reach this size.
    cause : str, optional
        Count only the fires of this cause.
    where : str, path or list, optional
        The territory to give rows for, such as "county=Butte". The model still learns from the
        whole region.

    Returns
    -------
    pandas.DataFrame
        `date`, `cell`, `lon`, `lat`, `rate`, `probability` and the `normal` probability, or with
        `by="circuit"` the columns of `circuits`. `attrs` holds `as_of`, `fetched_at`, `stale`,
        `simulated`, `fires_counted`, `territory` and `notes`.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> week = wf.outlook("demo", region="sierra-foothills", min_acres=10)  # doctest: +SKIP
    >>> week["date"].nunique()  # doctest: +SKIP
    7
    """
    from wildfire_engine.outlooks.issued import keep
    from wildfire_engine.outlooks.outlook import open_outlook

    if not isinstance(dataset, str | None):
        raise WildfireError("An outlook makes its own study. Give it the arguments of open_study.")
    if not isinstance(model, str):
        raise WildfireError("An outlook is kept under its model's name, so give a built-in's name.")
    if by not in ("cell", "circuit"):
        raise WildfireError(f"An outlook is by 'cell' or 'circuit', not {by!r}.")
    chosen = ModelSettings(model=model)
    files = paths_from(incidents), paths_from(weather), paths_from(layers), paths_from(circuits)
    built, region = chosen.build(), str(region) if region else None
    settings = StudySettings(
        dataset or (DEFAULT_DATASET if files[0] else OUTLOOK_DATASET),
        region,
        cell_size,
        day_from(train_start),
        day_from(train_end),
        weather_lag=weather_lag,
        seed=seed,
        as_of=day_from(as_of),
        days=days,
        min_acres=min_acres,
        cause=cause,
    )
    later, territory = paths_from(add_incidents), Territory.of(where, options)
    opened = open_outlook(
        open_setup(
            settings, region, *files, options, later_incidents=later, online_weather=online_weather
        ),
        territory,
    )
    keep(opened, chosen)
    for caution in opened.warnings:
        warnings.warn(caution, stacklevel=2)
    frame = (
        opened.to_frame(built, territory)
        if by == "cell"
        else results.circuit_risk(opened.study, built, territory).to_frame()
    )
    frame.attrs = {
        "as_of": opened.period.start.isoformat(),
        "fetched_at": opened.fetched.at.isoformat(timespec="seconds"),
        "stale": opened.is_stale,
        "simulated": opened.study.simulated,
        "fires_counted": opened.study.counted.many,
        "territory": territory.label(opened.study),
        "notes": [
            *opened.setup.cautions,
            *opened.study.notes,
            *territory.notes,
            *map(with_address, opened.study.credits),
        ],
    }
    return frame
