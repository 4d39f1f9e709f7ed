"""A data set from a user's files. Each kind of file replaces that part of a base data set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wildfire_engine.base.errors import DownloadError
from wildfire_engine.base.text import listing
from wildfire_engine.data import california
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.reader import Reading, read_incidents
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layer_files import read_layers, read_region
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.record import bulk_period
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.weather_files.reader import read_weather
from wildfire_engine.geo.outlines import Bounds
from wildfire_engine.geo.regions import bulk_bounds, named_region

CALIFORNIAN_SHARE = 0.9
WEATHER_MARGIN_DEGREES = 2.0


@dataclass(frozen=True)
class Files:
    incidents: Sequence[SourceFile] = ()
    weather: Sequence[SourceFile] = ()
    layers: Sequence[SourceFile] = ()
    region: Sequence[SourceFile] = ()


def _names(files: Sequence[SourceFile]) -> str:
    names = [file.name for file in files]
    return listing(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2} more files"])


def dataset_of(reading: Reading, files: Sequence[SourceFile]) -> Dataset:
    credit = f"Ignitions: {_names(files)}."
    return Dataset(_names(files), reading.incidents, reading.report, credits=(credit,))


def with_files(dataset: Dataset, files: Files, options: ReadOptions) -> Dataset:
    """With the weather, layers and region of `files`."""
    notes = list(dataset.notes)
    if files.region:
        dataset = replace(dataset, region=read_region(files.region, options, notes))
    if files.weather:
        credits = [credit for credit in dataset.credits if not credit.startswith("Weather:")]
        dataset = replace(
            dataset,
            weather=read_weather(files.weather, options, _weather_bounds(dataset)),
            borrowed_weather=False,
            credits=(*credits, f"Weather: {_names(files.weather)}."),
        )
    if files.layers:
        layers = {
            layer.name: layer
            for layer in (*dataset.layers, *read_layers(files.layers, options, notes))
        }
        credit = f"Layers: {_names(files.layers)}."
        dataset = replace(
            dataset, layers=tuple(layers.values()), credits=(*dataset.credits, credit)
        )
    return replace(dataset, notes=tuple(notes))


def _weather_bounds(dataset: Dataset) -> Bounds:
    incidents = dataset.incidents
    bounds = (
        dataset.region.shape.bounds if dataset.region else bulk_bounds(incidents.lon, incidents.lat)
    )
    return tuple((np.add(bounds, WEATHER_MARGIN_DEGREES * np.array([-1, -1, 1, 1]))).tolist())


def assemble(base: Callable[[], Dataset] | None, files: Files, options: ReadOptions) -> Dataset:
    """With no `base`, the incidents stand alone, but for what California can lend them."""
    if not files.incidents:
        return with_files((base or california.california)(), files, options)
    own = dataset_of(read_incidents(files.incidents, options), files.incidents)
    if base is None:
        return with_california(with_files(own, files, options))
    lender = base()
    own = replace(own, region=lender.region, simulated=lender.simulated)
    return _borrowing(with_files(own, files, options), lender)


def _in_california(incidents: Incidents) -> bool:
    sample = slice(None, None, len(incidents) // 5000 + 1)
    inside = named_region("california").holds(incidents.lon[sample], incidents.lat[sample])
    return bool(inside.mean() >= CALIFORNIAN_SHARE)


def with_california(dataset: Dataset) -> Dataset:
    """Californian incidents get the state's layers, and its weather where the dates overlap."""
    if dataset.simulated or not _in_california(dataset.incidents):
        return dataset
    try:
        return _borrowing(dataset, california.california())
    except DownloadError as error:
        note = f"California's weather and layers are not available. {error}"
        return replace(dataset, notes=(*dataset.notes, note))


def _borrowing(dataset: Dataset, lender: Dataset) -> Dataset:
    span = dataset.span or bulk_period(dataset.incidents.days)
    borrow = bool(not dataset.weather and lender.weather and span.overlap(lender.weather.period))
    unused = ("Ignitions:",) if borrow else ("Ignitions:", "Weather:")
    lent = [credit for credit in lender.credits if not credit.startswith(unused)]
    layers = {layer.name: layer for layer in (*lender.layers, *dataset.layers)}
    return replace(
        dataset,
        weather=lender.weather if borrow else dataset.weather,
        borrowed_weather=borrow or dataset.borrowed_weather,
        layers=tuple(layers.values()),
        credits=tuple(dict.fromkeys([*dataset.credits, *lent])),
    )
