"""From the options of a command or a call, which may name files, to a study's setup."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wildfire_engine.catalog.datasets import DEFAULT_DATASET, load_dataset
from wildfire_engine.catalog.imports import Files, assemble
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import files_at

POLYGON_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip", ".gz", ".parquet")


def open_setup(
    settings: StudySettings,
    typed_region: str | None = None,
    incidents: Sequence[str | Path] = (),
    weather: Sequence[str | Path] = (),
    layers: Sequence[str | Path] = (),
    options: ReadOptions | None = None,
) -> Setup:
    """Only a region that the user typed may be a file: one from a scenario is never opened."""
    outline = [name for name in [typed_region or ""] if name.lower().endswith(POLYGON_SUFFIXES)]
    named = {"incidents": incidents, "weather": weather, "layer": layers, "region": outline}
    if not any(named.values()):
        return Setup.of(settings)
    # The default data set lends its parts only to incidents that are in California.
    base = None if settings.dataset == DEFAULT_DATASET else partial(load_dataset, settings.dataset)
    assembled = assemble(base, Files(*map(files_at, named.values())), options or ReadOptions())
    flags = [f"--{k}={shlex.quote(Path(p).name)}" for k, paths in named.items() for p in paths]
    return Setup(replace(settings, region=None) if outline else settings, assembled, tuple(flags))
