"""Tables of circuits as files. As maps, they carry each circuit's own shape."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import Late
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.figures import exports
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import circuits_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

gpd = Late("geopandas")

MOST_SHAPES = 200_000
MAP_SUFFIXES = (".geojson", ".gpkg")


def with_miles(frame: pd.DataFrame) -> pd.DataFrame:
    """Add a column in miles after each in km, since utilities in the United States use miles."""
    frame = frame.copy(deep=False)
    for metric, name, factor in (
        ("km", "miles", 1 / KM_PER_MILE),
        ("km_to_harden", "miles_to_harden", 1 / KM_PER_MILE),
        ("per_100_km", "per_100_miles", KM_PER_MILE),
    ):
        if metric in frame:
            frame.insert(frame.columns.get_loc(metric) + 1, name, frame[metric] * factor)
    return frame


def _csv(frame: pd.DataFrame, *, header: bool = True) -> bytes:
    """Write a table as CSV with Arrow, which quotes text and is several times pandas' speed."""

    def written(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_timestamp(column.type):
            return column.cast(pa.date32())
        if pa.types.is_large_string(column.type) or pa.types.is_string(column.type):
            return pc.replace_substring_regex(column, exports.FORMULA_START, r"'\1")
        return column

    table = pa.Table.from_pandas(frame, preserve_index=False)
    stream = io.BytesIO()
    stream.write(f"{','.join(frame.columns)}\n".encode() if header else b"")
    pyarrow.csv.write_csv(
        pa.table(list(map(written, table.columns)), table.column_names),
        stream,
        pyarrow.csv.WriteOptions(include_header=False),
    )
    return stream.getvalue()


def _check_shapes(rows: int) -> None:
    if rows > MOST_SHAPES:
        raise WildfireError(
            f"{rows:,} circuit-days are too many for a map file; the limit is {MOST_SHAPES:,}. "
            "Choose fewer days, or write .csv or .parquet."
        )


def _map(frame: pd.DataFrame, suffix: str, circuits: Circuits) -> bytes:
    _check_shapes(len(frame))
    if "date" in frame:
        frame = frame.assign(date=frame["date"].dt.strftime("%Y-%m-%d"))
    shapes = circuits.shapes[pd.Index(circuits.table["circuit"]).get_indexer(frame["circuit"])]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"circuits{suffix}"
        gpd.GeoDataFrame(frame, geometry=shapes, crs=4326).to_file(path, index=False)
        return path.read_bytes()


def _labelled(frame: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Label a table if it is simulated, or if it counts anything other than all ignitions."""
    narrowed = study.counted != Counted()
    return exports.labelled(frame, study.simulated, study.counted if narrowed else None)


def circuit_bytes(frame: pd.DataFrame, suffix: str, study: Study) -> bytes:
    frame, suffix = _labelled(with_miles(frame), study), suffix.lower()
    if suffix in MAP_SUFFIXES:
        return _map(frame, suffix, circuits_of(study))
    return _csv(frame) if suffix in (".csv", "") else exports.table_bytes(frame, suffix)


def _parquet(frames: Iterator[pd.DataFrame]) -> bytes:
    tables = (pa.Table.from_pandas(frame, preserve_index=False) for frame in frames)
    first, stream = next(tables), io.BytesIO()
    with pq.ParquetWriter(stream, first.schema) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)
    return stream.getvalue()


def daily_parts(risk: CircuitRisk, suffix: str, study: Study) -> Iterable[bytes]:
    """Make the file of every circuit-day a block at a time, as it can have tens of millions."""
    if suffix.lower() in MAP_SUFFIXES:
        _check_shapes(len(risk.period) * len(risk.network))
        return [circuit_bytes(risk.to_frame(), suffix, study)]
    frames = (_labelled(block.to_frame(), study) for block in risk.blocks())
    if suffix.lower() == ".parquet":
        return [_parquet(frames)]
    return (_csv(frame, header=not number) for number, frame in enumerate(frames))
