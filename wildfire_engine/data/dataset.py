"""Everything known about one record of fires."""

from dataclasses import dataclass
from functools import cached_property

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.period import Period
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.feed import Feed
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layers import Layer
from wildfire_engine.data.unsized import UnsizedSource
from wildfire_engine.data.weather import Weather
from wildfire_engine.geo.regions import Region


@dataclass(frozen=True)
class Dataset:
    """A record of fires, with the weather, layers and circuits that go with it.

    `region` and `span` are given where the publisher states them, and otherwise inferred.

    `recorded_from_acres` is given for a record that by design holds no smaller fire.
    """

    label: str
    incidents: Incidents
    report: CleaningReport
    weather: Weather | None = None
    layers: tuple[Layer, ...] = ()
    region: Region | None = None
    span: Period | None = None
    simulated: bool = False
    credits: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    borrowed_weather: bool = False  # California's, lent to imported incidents
    feed: Feed | None = None
    network: Circuits | None = None  # a utility's whole network, as published
    own_lines: Circuits | None = None
    recorded_from_acres: int | None = None
    unsized_sources: tuple[UnsizedSource, ...] = ()

    @property
    def circuits(self) -> Circuits | None:
        """Return the circuits to rank: the user's own, or else the utility's published network."""
        return self.own_lines or self.network

    @cached_property
    def digest(self) -> str:
        return digest(field_values(self))
