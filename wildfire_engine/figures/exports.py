"""Tables and maps as files. A user's text stays text in a spreadsheet."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import Late
from wildfire_engine.base.text import listing
from wildfire_engine.geo.grid import Grid
from wildfire_engine.study.counted import Counted

gpd = Late("geopandas")

TABLE_SUFFIXES = (".csv", ".parquet", ".geojson", ".gpkg")
MOST_FEATURES = 2_000_000
FORMULA_START = r"^([=+\-@\t\r])"


def _as_text(values: pd.Series) -> pd.Series:
    return values.astype("str").str.replace(FORMULA_START, r"'\1", regex=True)


def labelled(frame: pd.DataFrame, simulated: bool, counted: Counted | None = None) -> pd.DataFrame:
    """Add columns that say which fires the table counts, and whether they are simulated."""
    if counted:
        frame = frame.assign(fires_counted=counted.many)
    return frame.assign(data="simulated") if simulated else frame


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """Write a table as CSV, with an apostrophe before text that a spreadsheet would run."""
    texts = {c: _as_text(frame[c]) for c in frame if pd.api.types.is_string_dtype(frame[c].dtype)}
    header = _as_text(pd.Series(frame.columns)).tolist()
    return frame.assign(**texts).to_csv(index=False, header=header, lineterminator="\n").encode()


def as_features(frame: pd.DataFrame, grid: Grid | None) -> pd.DataFrame:
    """Give each row its cell's square if there is a grid and a `cell` column, or else a point."""
    if len(frame) > MOST_FEATURES:
        raise WildfireError(
            f"{len(frame):,} shapes are too many for a map file; the limit is {MOST_FEATURES:,}. "
            "Choose fewer days, or write .parquet."
        )
    if grid is not None and "cell" in frame:
        return gpd.GeoDataFrame(frame, geometry=grid.squares[frame["cell"].to_numpy()], crs=4326)
    if "lon" not in frame:
        raise WildfireError("This table has no places, so it cannot be a map. Write .csv.")
    return gpd.GeoDataFrame(
        frame, geometry=gpd.points_from_xy(frame["lon"], frame["lat"]), crs=4326
    )


def check_suffix(suffix: str, allowed: tuple[str, ...] = TABLE_SUFFIXES) -> None:
    if suffix.lower() not in (*allowed, ""):
        raise WildfireError(f"The output file must end in {listing(allowed, 'or')}.")


def table_bytes(frame: pd.DataFrame, suffix: str, grid: Grid | None = None) -> bytes:
    check_suffix(suffix)
    suffix = suffix.lower()
    if suffix in (".csv", ""):
        return csv_bytes(frame)
    if suffix == ".parquet":
        return frame.to_parquet(index=False)
    if "date" in frame:
        frame = frame.assign(date=np.datetime_as_string(frame["date"].to_numpy(), "D"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"wildfire{suffix}"
        as_features(frame, grid).to_file(path, index=False)
        return path.read_bytes()


def cell_table(grid: Grid, **columns: np.ndarray) -> pd.DataFrame:
    places = {"lon": grid.lon, "lat": grid.lat, "place": grid.places["place"].to_numpy()}
    return pd.DataFrame({"cell": np.arange(len(grid)), **places, **columns})
