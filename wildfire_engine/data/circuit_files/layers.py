"""The layers and tables of circuit files, and which of them hold the circuits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.text import count, listing
from wildfire_engine.data.circuit_files.underground import is_named_underground
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables import spatial
from wildfire_engine.data.tables.reader import read_tables
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import Blocks, Table
from wildfire_engine.geo.tracing import LINES

STATIONS = re.compile(r"(?i)station|subestac|\bsubs\b")


@dataclass(frozen=True)
class Sheet:
    """A table, and its own geometry if it comes from a map file.

    `is_one_of_many` says that it came in an archive, or beside other layers of one file.
    """

    table: Table
    geometry: gpd.GeoSeries | None = None
    is_one_of_many: bool = False

    @property
    def title(self) -> str:
        """Return the layer's name, or else the file's without its folders and its ending."""
        layer = re.search(r" \[(.+)\]$", self.table.name)
        return layer[1] if layer else PurePosixPath(self.table.name).stem

    @cached_property
    def has_lines(self) -> bool:
        shapes = np.empty(0, object) if self.geometry is None else self.geometry.to_numpy()
        return bool((shapely.get_dimensions(shapes) == LINES).any())


def _map_sheet(name: str, frame: pd.DataFrame, *, is_one_of_many: bool) -> Sheet:
    geometry = frame.geometry if isinstance(frame, gpd.GeoDataFrame) else None
    plain = pd.DataFrame(frame if geometry is None else frame.drop(columns=geometry.name))
    # One blank turns a column of whole numbers into floats, and circuit 1101 into "1101.0".
    floats = plain.select_dtypes(float)
    whole = floats.columns[((floats % 1 == 0) & (floats.abs() < 2**53) | floats.isna()).all()]
    plain = plain.astype(dict.fromkeys(whole, "Int64"))
    return Sheet(spatial.table_of_layer(name, Blocks(lambda: [plain])), geometry, is_one_of_many)


def sheets_of(file: SourceFile, options: ReadOptions, notes: list[str]) -> list[Sheet]:
    if layers := spatial.read_frames(file, options):
        many = file.from_archive or len(layers) > 1
        return [_map_sheet(name, frame, is_one_of_many=many) for name, frame in layers.items()]
    return [Sheet(table, None, file.from_archive) for table in read_tables(file, options, notes)]


def _without(sheets: list[Sheet], unwanted: list[Sheet], why: str, notes: list[str]) -> list[Sheet]:
    if unwanted:
        sized = [f"{s.table.name} ({count(s.table.length, 'row')})" for s in unwanted]
        notes.append(f"Not read, {why}: {listing(sized)}.")
    return [sheet for sheet in sheets if not any(sheet is other for other in unwanted)]


def of_circuits(sheets: Sequence[Sheet], options: ReadOptions, notes: list[str]) -> list[Table]:
    """Choose the tables that hold circuits.

    Where some layers have lines, a utility's other layers are its stations and poles.
    """
    kept = list(sheets)
    if any(sheet.title == options.sheet for sheet in kept):
        others = [s for s in kept if s.is_one_of_many and s.title != options.sheet]
        return [sheet.table for sheet in _without(kept, others, "as you chose", notes)]
    if any(sheet.has_lines and not is_named_underground(sheet.title) for sheet in kept):
        points = [
            s for s in kept if not s.has_lines and (s.is_one_of_many or STATIONS.search(s.title))
        ]
        kept = _without(kept, points, "since there are lines (--sheet chooses a layer)", notes)
        buried = [sheet for sheet in kept if is_named_underground(sheet.title)]
        kept = _without(kept, buried, "as underground by its name", notes)
    return [sheet.table for sheet in kept]
