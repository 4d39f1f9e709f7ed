"""Gridded daily NetCDF, as gridMET publishes it: a variable and a year to a file, packed."""

import io
import math
import warnings
from typing import Any

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.weather import Weather, check_readings
from wildfire_engine.data.weather_files.names import name_variables
from wildfire_engine.data.weather_files.units import converted
from wildfire_engine.geo.outlines import Bounds

# Finer pixels are averaged up to about this size (degrees), or further in a wide area.
SITE_SPACING, MOST_SITES = 0.12, 25_000
DAYS_PER_READ = 32
DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, OverflowError, RuntimeError)


def read_netcdf(file: SourceFile, bounds: Bounds | None, options: ReadOptions) -> Weather:
    """Only the part within `bounds` is read."""
    try:
        import h5py
        import xarray
    except ImportError:
        raise file.error('is NetCDF, which needs an extra: pip install ".[netcdf]"') from None
    classic = file.content.startswith(b"CDF")
    try:
        if not classic:
            with h5py.File(io.BytesIO(file.content)) as root:
                _refuse_outside_references(file, root, h5py)
        with xarray.open_dataset(
            io.BytesIO(file.content),
            engine="scipy" if classic else "h5netcdf",
            decode_timedelta=False,
        ) as dataset:
            return _weather_of(file, dataset, bounds, options)
    except ImportError:
        raise file.error("has a calendar other than the standard one.") from None
    except DAMAGE as error:
        raise file.error("is damaged, cut short or not on the standard calendar.") from error


def _refuse_outside_references(file: SourceFile, root: Any, h5py: Any) -> None:
    def points_outside(name: str, link: Any) -> bool | None:
        if not isinstance(link, h5py.HardLink):
            return True
        item = root[name]
        return (isinstance(item, h5py.Dataset) and bool(item.is_virtual or item.external)) or None

    if root.visititems_links(points_outside):
        raise file.error("refers to other files. Export it as one self-contained file.")


def _axis(file: SourceFile, dataset: Any, *names: str) -> str:
    for dimension in dataset.dims:
        if dimension.lower() in names and dimension in dataset.coords:
            return str(dimension)
    raise file.error(
        f"has no {names[0]} axis. It must be a regular grid of days, latitude and longitude."
    )


def _weather_of(
    file: SourceFile, dataset: Any, bounds: Bounds | None, options: ReadOptions
) -> Weather:
    time = _axis(file, dataset, "time", "day", "date", "valid_time")
    north, east = _axis(file, dataset, "lat", "latitude"), _axis(file, dataset, "lon", "longitude")
    if dataset[time].dtype.kind != "M":
        raise file.error("has times that are not dates of the standard calendar.")
    days = dataset[time].to_numpy().astype("datetime64[D]")
    if len(np.unique(days)) < len(days):
        raise file.error("has several values a day. Give daily values.")
    lon, lat = (dataset[east].to_numpy() + 180) % 360 - 180, dataset[north].to_numpy()
    west_edge, south_edge, east_edge, north_edge = bounds or (-180, -90, 180, 90)
    columns = np.flatnonzero((lon >= west_edge) & (lon <= east_edge))
    rows = np.flatnonzero((lat >= south_edge) & (lat <= north_edge))
    if not (len(rows) and len(columns)):
        raise file.error("does not cover the area of the incidents.")
    spacing = abs(lat[1] - lat[0]) if len(lat) > 1 else SITE_SPACING
    side = max(
        round(SITE_SPACING / spacing), math.ceil((len(rows) * len(columns) / MOST_SITES) ** 0.5)
    )
    site_lon, site_lat = (
        _block_means(axis[None], side)[0].round(6) for axis in np.meshgrid(lon[columns], lat[rows])
    )

    # gridMET calls both the day's least and its greatest `air_temperature`; attributes tell which.
    described = {
        str(name): " ".join(
            [name, *(str(field.attrs.get(a, "")) for a in ("description", "long_name"))]
        )
        for name, field in dataset.data_vars.items()
        if set(field.dims) == {time, north, east}
    }
    variables = name_variables(described, keep_rest=False)
    if not variables:
        raise file.error(
            "holds none of maximum temperature, minimum humidity, wind, rain or a fire index "
            "(gridMET's tmmx, rmin, vs, pr, erc, bi, fm100 and fm1000)."
        )
    period = Period(days.min().item(), days.max().item())
    check_readings(len(period), len(site_lon), len(variables))
    values, notes = {}, []
    for name, source in variables.items():
        field = dataset[source].isel(
            {north: slice(rows[0], rows[-1] + 1), east: slice(columns[0], columns[-1] + 1)}
        )
        read = np.full((len(period), len(site_lon)), np.nan, np.float32)
        for first in range(0, len(days), DAYS_PER_READ):
            chunk = slice(first, first + DAYS_PER_READ)
            pixels = field.isel({time: chunk}).load().transpose(time, north, east).to_numpy()
            pixels = pixels[:, rows - rows[0]][:, :, columns - columns[0]]
            read[(days[chunk] - days.min()).astype(int)] = _block_means(pixels, side)
        unit = str(field.attrs.get("units", ""))
        values[name], said = converted(name, source, unit, read, options.unit.get(source))
        notes += said
    filled = np.any([np.isfinite(field).any(axis=0) for field in values.values()], axis=0)
    if not filled.any():
        raise WildfireError(f"{file.name} has only missing values in the area of the incidents.")
    values = {name: field[:, filled] for name, field in values.items()}
    return Weather(period, site_lon[filled], site_lat[filled], values, tuple(notes))


def _block_means(pixels: np.ndarray, side: int) -> np.ndarray:
    """Days × rows × columns to days × blocks."""
    days, rows, columns = pixels.shape
    padding = ((0, 0), (0, -rows % side), (0, -columns % side))
    padded = np.pad(pixels.astype(float), padding, constant_values=np.nan)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # blocks of sea have no value
        blocks = padded.reshape(days, -(-rows // side), side, -1, side)
        return np.nanmean(blocks, axis=(2, 4)).reshape(days, -1)
