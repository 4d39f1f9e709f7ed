"""Turning the options of a command or a call, which may name files, into a study's setup."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.datasets import DEFAULT_DATASET, load_dataset
from wildfire_engine.catalog.imports import Files, assemble
from wildfire_engine.catalog.later import with_later_fires
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.circuit_files.reader import without_circuit_roles
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import files_at
from wildfire_engine.study.territory import POLYGON_SUFFIXES


def open_setup(
    settings: StudySettings,
    typed_region: str | None = None,
    incidents: Sequence[str | Path] = (),
    weather: Sequence[str | Path] = (),
    layers: Sequence[str | Path] = (),
    circuits: Sequence[str | Path] = (),
    options: ReadOptions | None = None,
    *,
    later_incidents: Sequence[str | Path] = (),
    online_weather: bool = False,
) -> Setup:
    """Open a data set, replace the parts given as files, and add later fires and online weather."""
    if online_weather and weather:
        raise WildfireError("Give --weather or --online-weather, not both.")
    options = options or ReadOptions()
    setup = _with_files(settings, typed_region, incidents, weather, layers, circuits, options)
    if later_incidents:
        files = files_at(later_incidents)
        reading = read_incidents(files, without_circuit_roles(options) if circuits else options)
        dataset = with_later_fires(setup.dataset, reading, files)
        flags = _flags("add-incidents", later_incidents)
        setup = Setup(setup.settings, dataset, (*setup.file_flags, *flags))
    if online_weather:
        from wildfire_engine.catalog.online import with_online_weather  # slow: imports requests

        setup = with_online_weather(setup)
    return setup


def _flags(option: str, paths: Sequence[str | Path]) -> list[str]:
    return [f"--{option}={shlex.quote(Path(path).name)}" for path in paths]


def _with_files(
    settings: StudySettings,
    typed_region: str | None,
    incidents: Sequence[str | Path],
    weather: Sequence[str | Path],
    layers: Sequence[str | Path],
    circuits: Sequence[str | Path],
    options: ReadOptions,
) -> Setup:
    """Return the setup of a data set, with its parts replaced by any files that are given.

    Only a region that the user typed may be a file: one from a scenario is never opened.
    """
    outline = [name for name in [typed_region or ""] if name.lower().endswith(POLYGON_SUFFIXES)]
    named = {
        "incidents": incidents,
        "weather": weather,
        "layer": layers,
        "region": outline,
        "circuits": circuits,
    }
    if not any(named.values()):
        return Setup.of(settings)
    # The default data set lends its parts only to incidents that are in California.
    base = None if settings.dataset == DEFAULT_DATASET else partial(load_dataset, settings.dataset)
    assembled = assemble(base, Files(*map(files_at, named.values())), options)
    flags = [flag for option, paths in named.items() for flag in _flags(option, paths)]
    return Setup(replace(settings, region=None) if outline else settings, assembled, tuple(flags))
