"""A study's setup from the files that a command or a call names."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wildfire_engine.catalog.datasets import DEFAULT_DATASET, load_dataset
from wildfire_engine.catalog.imports import Files, assemble
from wildfire_engine.catalog.later import with_later_fires
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.circuit_files.reader import without_circuit_roles
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import files_at

Paths = Sequence[str | Path]


def _flags(option: str, paths: Paths) -> list[str]:
    return [f"--{option}={shlex.quote(Path(path).name)}" for path in paths]


def _with_parts(settings: StudySettings, named: Mapping[str, Paths], options: ReadOptions) -> Setup:
    """Replace the data set's parts by files."""
    # The default data set lends its parts only to incidents that are in California.
    base = None if settings.dataset == DEFAULT_DATASET else partial(load_dataset, settings.dataset)
    assembled = assemble(base, Files(*map(files_at, named.values())), options)
    flags = [flag for option, paths in named.items() for flag in _flags(option, paths)]
    chosen = replace(settings, region=None) if named["region"] else settings
    return Setup(chosen, assembled, tuple(flags))


def with_files(
    settings: StudySettings, named: Mapping[str, Paths], later: Paths, options: ReadOptions
) -> Setup:
    """Open a data set with its parts replaced, and carry it on with any `later` fires.

    `named` has the paths that each flag gave, in the order of `Files`.
    """
    setup = _with_parts(settings, named, options) if any(named.values()) else Setup.of(settings)
    if not later:
        return setup
    files = files_at(later)
    reading = read_incidents(
        files, without_circuit_roles(options) if named["circuits"] else options
    )
    dataset = with_later_fires(setup.dataset, reading, files)
    return Setup(setup.settings, dataset, (*setup.file_flags, *_flags("add-incidents", later)))
