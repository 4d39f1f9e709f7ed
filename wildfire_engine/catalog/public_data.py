"""Lending the built-in weather, layers and circuits to a user's own fires."""

from dataclasses import replace

from wildfire_engine.base.errors import DownloadError
from wildfire_engine.data import california, land_cover
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.record import bulk_period
from wildfire_engine.geo.regions import named_region

CALIFORNIAN_SHARE = 0.9


def _in_california(incidents: Incidents) -> bool:
    sample = slice(None, None, len(incidents) // 5000 + 1)
    inside = named_region("california").holds(incidents.lon[sample], incidents.lat[sample])
    return bool(inside.mean() >= CALIFORNIAN_SHARE)


def with_public_data(dataset: Dataset) -> Dataset:
    """Add the public data that covers the incidents.

    Californian incidents get the state's layers, and its weather where the dates overlap. Any
    others get the land cover.
    """
    if dataset.simulated:
        return dataset
    in_california = _in_california(dataset.incidents)
    try:
        return (
            borrowing(dataset, california.california(paper=True))
            if in_california
            else _with_land_cover(dataset)
        )
    except DownloadError as error:
        lacking = "California's weather and layers are" if in_california else "Land cover is"
        return replace(dataset, notes=(*dataset.notes, f"{lacking} not available. {error}"))


def _with_land_cover(dataset: Dataset) -> Dataset:
    if any(layer.name == "land_cover" for layer in dataset.layers):
        return dataset
    layers = (land_cover.world_land_cover(), *dataset.layers)
    return replace(dataset, layers=layers, credits=(*dataset.credits, land_cover.CREDIT))


def borrowing(dataset: Dataset, lender: Dataset) -> Dataset:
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
        network=dataset.network or lender.network,
        own_lines=dataset.own_lines or lender.own_lines,
        credits=tuple(dict.fromkeys([*dataset.credits, *lent])),
    )
