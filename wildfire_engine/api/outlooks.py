"""The coming days, from Python."""

import warnings
from datetime import date
from pathlib import Path

import pandas as pd

from wildfire_engine import cache
from wildfire_engine.api.studies import Paths, day_from, paths_from
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.datasets import DEFAULT_DATASET, OUTLOOK_DATASET
from wildfire_engine.catalog.opening import open_setup
from wildfire_engine.catalog.settings import DEFAULT_OUTLOOK_DAYS, ModelSettings, StudySettings
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.risk.registry import DEFAULT_MODEL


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
) -> pd.DataFrame:
    """`date`, `cell`, `lon`, `lat`, `rate`, `probability` and `normal`, from today or `as_of` on.

    With `by="circuit"`, the columns are those of `circuits`.
    It sends positions to Open-Meteo. A replay, a short outlook, or the last one in place of
    today's comes with a warning. `attrs` holds `as_of`, `fetched_at`, `stale` and `notes`.
    """
    from wildfire_engine.outlooks.issued import keep
    from wildfire_engine.outlooks.outlook import open_outlook

    if not isinstance(dataset, str | None):
        raise WildfireError("An outlook makes its own study. Give it the arguments of open_study.")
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
    later = paths_from(add_incidents)
    opened = open_outlook(
        open_setup(
            settings, region, *files, options, later_incidents=later, online_weather=online_weather
        )
    )
    keep(opened, chosen)
    for caution in opened.warnings:
        warnings.warn(caution, stacklevel=2)
    frame = (
        opened.to_frame(built)
        if by == "cell"
        else cache.circuit_risk(opened.study, built).to_frame()
    )
    frame.attrs = {
        "as_of": opened.period.start.isoformat(),
        "fetched_at": opened.fetched.at.isoformat(timespec="seconds"),
        "stale": opened.is_stale,
        "simulated": opened.study.simulated,
        "notes": [*opened.setup.cautions, *opened.study.notes, *opened.study.credits],
    }
    return frame
