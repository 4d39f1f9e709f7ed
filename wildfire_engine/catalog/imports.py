"""A data set from a user's files. Each kind of file replaces that part of a base data set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wildfire_engine.base.text import listing
from wildfire_engine.catalog.public_data import borrowing, with_public_data
from wildfire_engine.data import california
from wildfire_engine.data.circuit_files.reader import read_circuits, without_circuit_roles
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.feed import WFIGS_CREDIT
from wildfire_engine.data.incident_files.inference import ROLES as INCIDENT_ROLES
from wildfire_engine.data.incident_files.reader import Reading, open_incidents, read_incidents
from wildfire_engine.data.layer_files import read_layers, read_region
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import column_called
from wildfire_engine.data.tables.source import SHAPEFILE_PARTS, SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather import Weather
from wildfire_engine.data.weather_files.inference import ROLES as WEATHER_ROLES
from wildfire_engine.data.weather_files.reader import open_weather, read_weather
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.geo.outlines import Bounds
from wildfire_engine.geo.regions import region_for

WEATHER_MARGIN_DEGREES = 2.0


@dataclass(frozen=True)
class Files:
    incidents: Sequence[SourceFile] = ()
    weather: Sequence[SourceFile] = ()
    layers: Sequence[SourceFile] = ()
    region: Sequence[SourceFile] = ()
    circuits: Sequence[SourceFile] = ()


def names_of(files: Sequence[SourceFile]) -> str:
    names = [file.name for file in files]
    return listing(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2} more files"])


def dataset_of(reading: Reading, files: Sequence[SourceFile]) -> Dataset:
    credit = f"Ignitions: {names_of(files)}."
    return Dataset(
        names_of(files),
        reading.incidents,
        reading.report,
        credits=(credit, WFIGS_CREDIT) if reading.from_wfigs else (credit,),
        unsized_sources=reading.unsized_sources,
    )


def with_shapes(dataset: Dataset, files: Files, options: ReadOptions) -> Dataset:
    """Return the data set with the region and the layers that `files` give."""
    notes = list(dataset.notes)
    if files.region:
        dataset = replace(dataset, region=read_region(files.region, options, notes))
    if files.layers:
        layers = {
            layer.name: layer
            for layer in (*dataset.layers, *read_layers(files.layers, options, notes))
        }
        credit = f"Layers: {names_of(files.layers)}."
        dataset = replace(
            dataset, layers=tuple(layers.values()), credits=(*dataset.credits, credit)
        )
    return replace(dataset, notes=tuple(notes))


def with_weather(dataset: Dataset, weather: Weather, files: Sequence[SourceFile]) -> Dataset:
    credits = [credit for credit in dataset.credits if not credit.startswith("Weather:")]
    credits.append(f"Weather: {names_of(files)}.")
    return replace(dataset, weather=weather, borrowed_weather=False, credits=tuple(credits))


def circuits_in(files: Sequence[SourceFile], options: ReadOptions) -> Circuits:
    named = [file for file in files if file.suffix not in SHAPEFILE_PARTS]
    return read_circuits(files, options, names_of(named or files))


def with_lines(dataset: Dataset, lines: Circuits) -> Dataset:
    return replace(dataset, own_lines=lines, credits=(*dataset.credits, f"Lines: {lines.label}."))


def weather_bounds(dataset: Dataset) -> Bounds:
    incidents = dataset.incidents
    if dataset.region:
        bounds = dataset.region.shape.bounds
    else:
        bounds = region_for(incidents.lon, incidents.lat, DEFAULT_CELL_SIZE).shape.bounds
    return tuple((np.add(bounds, WEATHER_MARGIN_DEGREES * np.array([-1, -1, 1, 1]))).tolist())


def assemble(base: Callable[[], Dataset] | None, files: Files, options: ReadOptions) -> Dataset:
    """Build a data set from the files, taking what they lack from `base`.

    With no `base`, the incidents stand alone, but for what public data can add to them.
    """
    for_others = without_circuit_roles(options) if files.circuits else options
    for_incidents, for_weather = _options_for_each(files, for_others)

    def with_the_rest(dataset: Dataset) -> Dataset:
        dataset = with_shapes(dataset, files, options)
        if files.circuits:
            dataset = with_lines(dataset, circuits_in(files.circuits, options))
        if not files.weather:
            return dataset
        weather = read_weather(files.weather, for_weather, weather_bounds(dataset))
        return with_weather(dataset, weather, files.weather)

    if not files.incidents:
        return with_the_rest((base or california.california)())
    own = dataset_of(read_incidents(files.incidents, for_incidents), files.incidents)
    if base is None:
        return with_public_data(with_the_rest(own))
    lender = base()
    own = replace(own, region=lender.region, simulated=lender.simulated)
    return borrowing(with_the_rest(own), lender)


def _options_for_each(files: Files, options: ReadOptions) -> tuple[ReadOptions, ReadOptions]:
    """Split the options into those for the incidents and those for the weather.

    Given both kinds of file, a `--column` is for the kind that has its role and its name. A sheet,
    or a role that is declined, is for the incidents.
    """
    if not (files.incidents and files.weather):
        return options, options
    for_weather = replace(options, sheet=None, column={})
    shared = {
        r: name
        for r, name in options.column.items()
        if name and r in INCIDENT_ROLES.keys() & WEATHER_ROLES
    }

    def found(tables: list[Table]) -> set[str]:
        return {
            r for r, name in shared.items() if any(column_called(t.columns, name) for t in tables)
        }

    weathers = found(open_weather(files.weather, for_weather).tables) if shared else set()
    incidents = found(open_incidents(files.incidents, options).tables) if weathers else set()
    weathers |= options.column.keys() & (WEATHER_ROLES.keys() - INCIDENT_ROLES.keys())
    rest = {r: name for r, name in options.column.items() if r in incidents or r not in weathers}
    return (
        replace(options, column=rest),
        replace(for_weather, column={role: options.column[role] for role in weathers}),
    )
