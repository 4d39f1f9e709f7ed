"""The product's own weather file, which can be long enough to need a faster way in."""

import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from wildfire_engine.base.limits import MAX_PLAIN_WEATHER_ROWS
from wildfire_engine.data.cleaning import quoted
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import SAMPLE_ROWS, Table, some
from wildfire_engine.data.values.moments import Moments
from wildfire_engine.data.weather_files.rows import Readings, clean_readings
from wildfire_engine.data.weather_files.schema import WeatherSchema

KEYS = {"time": "date", "lon": "lon", "lat": "lat"}
BLOCK = 1 << 25


@dataclass(frozen=True)
class PlainFile:
    """An opened plain weather file. `table` is a sample of `frame`, to infer the schema from."""

    table: Table
    frame: pd.DataFrame

    def read(self, schema: WeatherSchema) -> Readings:
        frame, rows = self.frame, len(self.frame)
        untimed = np.zeros(rows, bool)
        days = frame["date"].to_numpy().astype("datetime64[s]")
        return clean_readings(
            schema,
            Moments(days, untimed, np.broadcast_to(np.nan, rows), untimed),
            (frame["lon"].to_numpy(), frame["lat"].to_numpy()),
            {role: frame[source.column].to_numpy() for role, source in schema.readings.items()},
            lambda rows: quoted(
                schema.table, frame.loc[rows, list(KEYS.values())].astype("str").fillna("")
            ),
            {},
            list(schema.notes),
        )


def open_plain(file: SourceFile) -> PlainFile | None:
    """Open a file of `date,lon,lat,…` with ISO dates, degrees and numbers throughout.

    Any other file gives None, and is left to the general reader.
    """
    header = re.match(rb"date,lon,lat(,\w+)+\r?\n", file.head)
    names = header[0].decode().strip().split(",") if header else []
    if not names or len(set(names)) < len(names) or {"time", "hour"} & set(names):
        return None
    types = dict.fromkeys(names, pa.float64()) | {"date": pa.date32()}
    blocks, rows = [], 0
    with file.open() as stream:
        stream.readline()
        while lines := stream.read(BLOCK) + stream.readline(BLOCK):
            if (rows := rows + lines.count(b"\n")) > MAX_PLAIN_WEATHER_ROWS:
                raise file.error(
                    f"has over {MAX_PLAIN_WEATHER_ROWS:,} rows, the limit. Give fewer years."
                )
            try:
                blocks.append(
                    csv.read_csv(
                        io.BytesIO(lines),
                        csv.ReadOptions(column_names=names),
                        csv.ParseOptions(ignore_empty_lines=False),
                        csv.ConvertOptions(column_types=types),
                    )
                )
            except pa.ArrowException:
                return None
    if not blocks:
        return None
    frame = pa.concat_tables(blocks).to_pandas(date_as_object=False)
    frame = frame.set_axis(frame.index + 2)
    if frame["date"].hasnans:
        frame = frame.dropna(how="all")
    sample = some(frame, SAMPLE_ROWS // 4)
    if not sample["lon"].abs().median() <= 360:
        return None
    return PlainFile(Table(file.name, len(frame), sample, lambda: [sample]), frame)
