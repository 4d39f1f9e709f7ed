"""The schema of a NetCDF file, and its readings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.schemas.choosing import naming, played, says, stated_sources
from wildfire_engine.data.schemas.schema import BY_LAYOUT, BY_USER, ReadTable, Source, ranges_of
from wildfire_engine.data.values.moments import LOCAL, Moments, TimeFormat, offsets_of
from wildfire_engine.data.weather import Weather, check_readings
from wildfire_engine.data.weather_files import measures, netcdf, quantities, rain, units
from wildfire_engine.data.weather_files.inference import NoWeatherError
from wildfire_engine.data.weather_files.layouts import CF
from wildfire_engine.data.weather_files.rows import converted, reading_ranges
from wildfire_engine.data.weather_files.schema import WeatherSchema, notes_on

ROWS_PER_BATCH = 3_000_000
SAMPLE_VALUES = 50_000


@dataclass(frozen=True)
class GridReadings:
    """What was read from a grid. Each of `values` is times × sites, in the product's unit."""

    read_table: ReadTable
    schema: WeatherSchema
    times: np.ndarray
    sites: np.ndarray  # longitude + i × latitude
    values: dict[str, np.ndarray]
    notes: tuple[str, ...]

    @property
    def is_daily(self) -> bool:
        return not self.schema.within_day and self.schema.rain == rain.EACH

    def as_days(self) -> Weather:
        days = self.times.astype("datetime64[D]")
        period = Period(days.min().item(), days.max().item())
        check_readings(len(period), len(self.sites), len(self.values))
        values = {}
        for name, field in self.values.items():
            values[name] = np.full((len(period), len(self.sites)), np.nan, np.float32)
            values[name][(days - days.min()).astype(int)] = field
        return Weather(period, self.sites.real, self.sites.imag, values)

    def as_rows(self, sites: np.ndarray) -> pd.DataFrame:
        """Return the readings at some sites, as `Readings.frame` holds them."""
        wanted = np.isin(self.sites, sites)
        place = np.repeat(self.sites[wanted], len(self.times))
        zone = self.schema.time.zone if self.schema.within_day else LOCAL
        timed = np.ones(len(place), bool)
        written, offset = (
            np.tile(a, wanted.sum()) for a in (self.times, offsets_of(zone, self.times))
        )
        moments = Moments(written, timed, offset, ~timed)
        columns = {
            "time": moments.universal,
            "local": moments.local(place.real, place.imag)[0],
            "lon": place.real,
            "lat": place.imag,
        }
        for name, field in self.values.items():
            counted = name == "precip_mm" and self.schema.rain != rain.EACH
            columns[self.schema.rain if counted else name] = field[:, wanted].T.ravel()
        return pd.DataFrame(columns, copy=False)


def batches(grids: Sequence[GridReadings]) -> Iterator[pd.DataFrame]:
    """Yield the readings of a few sites at a time, from all the files.

    A day can span two files, and so can the components of a wind.
    """
    sites = np.unique(np.concatenate([grid.sites for grid in grids]))
    rows = sum(len(grid.times) * len(grid.sites) for grid in grids)
    for some_sites in np.array_split(sites, min(rows // ROWS_PER_BATCH + 1, len(sites))):
        yield pd.concat([grid.as_rows(some_sites) for grid in grids], ignore_index=True)


def _schema(cube: netcdf.Cube, options: ReadOptions) -> tuple[WeatherSchema, dict[str, np.ndarray]]:
    """Infer a grid's schema, and return it with the values of its roles as they are written."""
    table = cube.table
    chosen = quantities.choose_readings(table, CF, stated_sources(table, CF, options))
    if not (sources := played(chosen, quantities.LABELS)):
        raise NoWeatherError(
            f"{table.name} holds none of maximum temperature, minimum humidity, wind, rain or a "
            "fire index (gridMET's tmmx, rmin, vs, pr, erc, bi, fm100 and fm1000). If it does, "
            "name the variable, with --column tmax_c=NAME."
        )
    check_readings(len(cube.times), len(cube.lon), len(sources))
    order = np.flatnonzero(~np.isnat(cube.times) & ~pd.Index(cube.times).duplicated())
    order = order[np.argsort(cube.times[order])]
    times = pd.DatetimeIndex(cube.times[order])
    values = {role: cube.read(source.column)[order] for role, source in sources.items()}

    def sample(role: str) -> measures.Sample:
        written = table.units[sources[role].column]
        unit = units.stated_unit(role, "fraction" if written == "1" else written)
        few = values[role].ravel()[:: values[role].size // SAMPLE_VALUES + 1]
        return measures.Sample(units.without_codes(few), [(unit, "its attribute of units")])

    gauge = sources["precip_mm"].column if "precip_mm" in sources else ""
    named_total, form = says(table, gauge, "running"), rain.EACH
    samples = {role: sample(role) for role in sources if role in units.UNITS}
    sources |= measures.settle_units(CF, sources, samples, options, rain_is_total=named_total)
    if gauge:
        wettest = values["precip_mm"][:, np.nansum(values["precip_mm"], axis=0).argmax()]
        sources["precip_mm"], form = measures.settle_rain(
            CF, sources["precip_mm"], pd.Series(wettest, times), options, named_total=named_total
        )
    within_day = times.normalize().has_duplicates
    stand_ins = [r for r, s in sources.items() if quantities.is_stand_in(table, CF, r, s)]
    axes = {
        role: Source(name, BY_LAYOUT, "" if role == "time" else "degrees")
        for role, name in zip(("time", "lon", "lat"), cube.axes.values(), strict=True)
    }
    zone, why = (options.timezone, BY_USER) if options.timezone else ("UTC", BY_LAYOUT)
    schema = WeatherSchema(
        table.name,
        CF.name,
        axes | sources,
        TimeFormat("ymd", zone=zone, zone_evidence=why if within_day else ""),
        within_day=within_day,
        rain=form,
        stand_ins=() if within_day else tuple(stand_ins),
    )
    return replace(schema, notes=tuple(notes_on(schema))), values | {"time": times.to_numpy()}


def read_grid(cube: netcdf.Cube, options: ReadOptions) -> GridReadings:
    with naming(cube.table):
        schema, written = _schema(cube, options)
    notes, times = list(schema.notes), written.pop("time")
    values = {role: converted(schema, role, field, notes) for role, field in written.items()}
    filled = np.any([np.isfinite(field).any(axis=0) for field in values.values()], axis=0)
    if not filled.any():
        raise WildfireError(f"{schema.table} has only missing values in the area of the incidents.")
    if cube.calendar != "standard":
        notes.append(
            f"{schema.table} is on the {cube.calendar} calendar. "
            "Days that it lacks count as missing."
        )
    if lost := len(cube.times) - len(times):
        notes.append(
            f"{schema.table}: left out {lost:,} times that repeat another or do not exist."
        )
    values = {role: field[:, filled] for role, field in values.items()}
    lon, lat = cube.lon[filled], cube.lat[filled]
    ranges = ranges_of(schema, pd.Series(times), lon, lat) | reading_ranges(schema, values)
    read_table = ReadTable(cube.table, schema, ranges)
    return GridReadings(read_table, schema, times, lon + 1j * lat, values, tuple(notes))
