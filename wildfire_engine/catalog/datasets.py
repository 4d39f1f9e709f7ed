"""Data sets by name: the built-in ones, and those that users have saved."""

import contextlib
import json
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import shapely

from wildfire_engine.base import store
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import delete_file, stem_for, sweep_partials, write_file
from wildfire_engine.base.folders import home_folder
from wildfire_engine.base.text import checked_name, listing
from wildfire_engine.catalog import dataset_file
from wildfire_engine.catalog.demo import demo
from wildfire_engine.catalog.formats import MANIFEST
from wildfire_engine.data.all_causes import california_all_causes, large_fires
from wildfire_engine.data.california import LAST_YEAR, california
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.tables.source import ARCHIVE_DAMAGE

DEFAULT_DATASET, DEMO = "california", "demo"
OUTLOOK_DATASET = "california-2021"  # an outlook holds no year out, so it takes the longest record
ALL_CAUSES, LARGE_FIRES = "california-all-causes", "large-fires"
BUILT_IN: dict[str, Callable[[], Dataset]] = {
    DEFAULT_DATASET: california,
    "california-paper": partial(california, paper=True),
    OUTLOOK_DATASET: partial(california, LAST_YEAR),
    ALL_CAUSES: california_all_causes,
    LARGE_FIRES: large_fires,
    DEMO: lambda: store.remember("demo", (), demo),
}
HOLDS = {
    DEFAULT_DATASET: "Fires started by California's three large utilities, 2014-2019.",
    "california-paper": "The same fires as the paper had them: without 26 that were filed later.",
    OUTLOOK_DATASET: "Fires started by California's three large utilities, 2014-2021.",
    ALL_CAUSES: "California's 44,128 fires of every size and cause, 2010-2015.",
    LARGE_FIRES: "The western states' fires of 247 acres or more, from any cause, 1984-2020.",
    DEMO: "Simulated fires, weather and circuits, which need no download.",
}
DAMAGE = (*ARCHIVE_DAMAGE, KeyError, TypeError, AttributeError, shapely.errors.ShapelyError)


def _path(name: str) -> Path:
    return home_folder() / "datasets" / f"{stem_for(name)}.zip"


def saved_datasets() -> tuple[list[str], list[str]]:
    """Return the saved data sets' names, and a message for each file that cannot be read."""
    names, problems, folder = [], [], home_folder() / "datasets"
    sweep_partials(folder)
    for path in sorted(folder.glob("*.zip")):
        with contextlib.suppress(*DAMAGE), zipfile.ZipFile(path) as archive:
            names.append(str(json.loads(archive.read(MANIFEST))["name"]))
            continue
        problems.append(f"The saved data set {path.name} is damaged.")
    return names, problems


def load_dataset(name: str) -> Dataset:
    """Load a data set by name. A saved one takes precedence over a built-in one of that name."""
    path = _path(name)
    if name in BUILT_IN and not path.is_file():
        return BUILT_IN[name]()
    if not path.is_file():
        known = listing([*BUILT_IN, *saved_datasets()[0]], "or")
        raise WildfireError(f"There is no data set {name!r}. Choose {known}.")

    def read() -> Dataset:
        try:
            with zipfile.ZipFile(path) as archive:
                return dataset_file.unpack(archive, f"The data set {name!r}")
        except DAMAGE as error:
            raise WildfireError(f"The data set {name!r} is damaged. Import it again.") from error

    stat = path.stat()
    return store.remember("saved", (str(path), stat.st_mtime_ns, stat.st_size), read, on_disk=False)


def is_saved(name: str) -> bool:
    return _path(name).is_file()


def free_name(name: str, *, overwrite: bool) -> str:
    """Return the name as it would be saved, or raise an error if it is taken.

    Call this before slow work, so that a refusal comes first.
    """
    name = checked_name(name, "data set")
    if name.lower() in BUILT_IN and not _path(name).exists():
        raise WildfireError(f"{name!r} is a built-in data set. Choose another name.")
    if _path(name).exists() and not overwrite:
        raise WildfireError(
            f"A data set called {name!r} exists. Replace it, or choose another name."
        )
    return name


def save_dataset(name: str, dataset: Dataset, *, overwrite: bool = False) -> str:
    """Save a data set and return its name.

    Borrowed parts are saved too, so that it opens the same with no network.
    """
    name = free_name(name, overwrite=overwrite)
    write_file(_path(name), dataset_file.pack(replace(dataset, label=name)))
    return name


def delete_dataset(name: str) -> None:
    delete_file(_path(name))
