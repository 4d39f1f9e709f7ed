"""Opening NetCDF: its times, its sites, and a table of its variables to infer a schema from."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.tables.vocabulary import meaning
from wildfire_engine.geo.outlines import Bounds

# Finer pixels are averaged up to about this size (degrees), or further in a wide area.
SITE_SPACING, MOST_SITES = 0.12, 25_000
PIXELS_PER_READ = 1 << 22
DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, OverflowError, RuntimeError)
AXES = {
    "time": ("valid_time", "time", "day", "date"),
    "longitude": ("lon", "longitude"),
    "latitude": ("lat", "latitude"),
}
# gridMET calls both the day's least and its greatest `air_temperature`; attributes tell which.
STATISTICS = {"max": r"\b(max(imum)?|tmmx|rmax)\b", "min": r"\b(min(imum)?|tmmn|rmin)\b"}
ALOFT = r"pressure|plev|isobaric"
ROW, COLUMN = "_row", "_column"


@dataclass(frozen=True)
class Cube:
    """The part of a file within an area. `table` has a column for each of `variables`.

    `times` is NaT on a day that the file's calendar has and ours has not.
    """

    table: Table
    variables: dict[str, Any]
    axes: dict[str, str]
    times: np.ndarray
    calendar: str
    lon: np.ndarray
    lat: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    side: int

    def read(self, name: str) -> np.ndarray:
        """Read a variable as times × sites."""
        rows, columns = self.rows, self.columns
        window = self.variables[name].isel(
            {
                ROW: slice(rows.min(), rows.max() + 1),
                COLUMN: slice(columns.min(), columns.max() + 1),
            }
        )
        time = next(dim for dim in window.dims if dim not in (ROW, COLUMN, "expver"))
        step = max(PIXELS_PER_READ * len(self.times) // window.size, 1)
        values = np.empty((len(self.times), len(self.lon)), np.float32)
        for first in range(0, len(values), step):
            part = window.isel({time: slice(first, first + step)}).load()
            # ERA5 keeps its final and its provisional values apart, each blank where the other is.
            part = part.max("expver") if "expver" in part.dims else part
            pixels = part.transpose(time, ROW, COLUMN).to_numpy()
            pixels = pixels[:, rows - rows.min()][:, :, columns - columns.min()]
            values[first : first + step] = _block_means(pixels, self.side)
        return values


@contextmanager
def opened(file: SourceFile, bounds: Bounds | None) -> Iterator[Cube]:
    try:
        import h5py
        import xarray
    except ImportError:
        raise _needs_extra(file) from None
    classic, content = file.head.startswith(b"CDF"), file.content
    try:
        if not classic:
            with h5py.File(io.BytesIO(content)) as root:
                _refuse_outside_references(file, root, h5py)
        engine = "scipy" if classic else "h5netcdf"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", xarray.SerializationWarning)
            with xarray.open_dataset(
                io.BytesIO(content), engine=engine, decode_timedelta=False
            ) as data:
                yield _cube(file, data, bounds)
    except ImportError:
        raise _needs_extra(file) from None
    except DAMAGE as error:
        if "decode time" in str(error):
            raise file.error("has times in a unit or a calendar that cannot be read.") from error
        raise file.error("is damaged or cut short. Download it again.") from error


def _needs_extra(file: SourceFile) -> Exception:
    return file.error('is NetCDF, which needs an extra: pip install ".[netcdf]"')


def _refuse_outside_references(file: SourceFile, root: Any, h5py: Any) -> None:
    def points_outside(name: str, link: Any) -> bool | None:
        if not isinstance(link, h5py.HardLink):
            return True
        item = root[name]
        return (isinstance(item, h5py.Dataset) and bool(item.is_virtual or item.external)) or None

    if root.visititems_links(points_outside):
        raise file.error("refers to other files. Export it as one self-contained file.")


def _axis(file: SourceFile, dataset: Any, axis: str) -> str:
    named = [name for wanted in AXES[axis] for name in dataset.variables if name.lower() == wanted]
    named += [n for n, v in dataset.variables.items() if v.attrs.get("standard_name") == axis]
    for name in named:
        if dataset[name].ndim in ((1,) if axis == "time" else (0, 1, 2)):
            return str(name)
    raise file.error(f"has no {axis} axis. It must have times, latitudes and longitudes.")


def _times(file: SourceFile, axis: Any) -> tuple[np.ndarray, str]:
    values = axis.to_numpy()
    if values.dtype.kind == "M":
        return values.astype("datetime64[s]"), "standard"
    if not hasattr(values[0], "calendar"):
        raise file.error("has times that are not dates.")
    stamps = pd.to_datetime(
        [time.isoformat() for time in values], errors="coerce", format="ISO8601"
    )
    return stamps.to_numpy().astype("datetime64[s]"), values[0].calendar


def _description(name: str, field: Any) -> str:
    """Describe a variable in words that the vocabulary can match.

    They are its name, or its standard name where that says more, and "max" or "min" if its
    attributes say so.
    """
    standard = str(field.attrs.get("standard_name", "unknown"))
    about = ("cell_methods", "long_name", "description")
    said = " ".join(str(field.attrs.get(key, "")) for key in about).lower()
    statistic = next((key for key, word in STATISTICS.items() if re.search(word, said)), "")
    return f"{name if all(meaning(name)) or standard == 'unknown' else standard} {statistic}"


def _cube(file: SourceFile, dataset: Any, bounds: Bounds | None) -> Cube:
    axes = {axis: _axis(file, dataset, axis) for axis in AXES}
    time, east, north = (dataset[name] for name in axes.values())
    times, calendar = _times(file, time)
    # A grid has two dimensions of space, a set of stations one, and a single point none.
    space = list(dict.fromkeys([*north.dims, *east.dims]))
    shaped = {}
    for name, field in dataset.data_vars.items():
        extra = [d for d in field.dims if d not in (*time.dims, *space, "expver")]
        at_surface = all(field.sizes[d] == 1 and not re.search(ALOFT, d) for d in extra)
        if {*time.dims, *space} <= {*field.dims} and at_surface:
            shaped[str(name)] = _on_rows_and_columns(field.squeeze(extra), space)
    lon, lat = (
        _on_rows_and_columns(axis.broadcast_like(north * east), space) for axis in (east, north)
    )
    lon, lat = (axis.transpose(ROW, COLUMN).to_numpy().astype(float) for axis in (lon, lat))
    lon = (lon + 180) % 360 - 180

    west_edge, south_edge, east_edge, north_edge = bounds or (-180, -90, 180, 90)
    inside = (lon >= west_edge) & (lon <= east_edge) & (lat >= south_edge) & (lat <= north_edge)
    if not inside.any():
        raise file.error("does not cover the area of the incidents.")
    rows, columns = np.flatnonzero(inside.any(axis=1)), np.flatnonzero(inside.any(axis=0))
    columns = columns[np.argsort(lon[rows[0], columns], kind="stable")]
    side = 1
    if len(space) == 2:
        spacing = abs(lat[1, 0] - lat[0, 0]) if len(lat) > 1 else 0
        crowding = (len(rows) * len(columns) / MOST_SITES) ** 0.5
        side = max(round(SITE_SPACING / (spacing or SITE_SPACING)), math.ceil(crowding))
    lon, lat = (_block_means(a[np.ix_(rows, columns)][None], side)[0].round(6) for a in (lon, lat))

    sample = pd.DataFrame(dict.fromkeys(shaped, "0"), index=[1], dtype="str")
    table = Table(
        file.name,
        len(times) * len(lon),
        sample,
        lambda: [sample],
        descriptions={name: _description(name, field) for name, field in shaped.items()},
        units={name: str(field.attrs.get("units", "")) for name, field in shaped.items()},
    )
    return Cube(table, shaped, axes, times, calendar, lon, lat, rows, columns, side)


def _on_rows_and_columns(field: Any, space: list[str]) -> Any:
    field = field.drop_vars(list(field.coords)).rename(
        dict(zip(space, (ROW, COLUMN), strict=False))
    )
    return field.expand_dims([dim for dim in (ROW, COLUMN) if dim not in field.dims])


def _block_means(pixels: np.ndarray, side: int) -> np.ndarray:
    """Average square blocks of pixels, from times × rows × columns to times × blocks."""
    times, rows, columns = pixels.shape
    if side == 1:
        return pixels.reshape(times, -1)
    padding = ((0, 0), (0, -rows % side), (0, -columns % side))
    padded = np.pad(pixels.astype(float), padding, constant_values=np.nan)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # blocks of sea have no value
        blocks = padded.reshape(times, -(-rows // side), side, -1, side)
        return np.nanmean(blocks, axis=(2, 4)).reshape(times, -1)
