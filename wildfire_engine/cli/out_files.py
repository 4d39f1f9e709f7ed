"""The files that `--out` writes. The code for tables or for pictures loads only to write one."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard

from wildfire_engine.base.files import write_file
from wildfire_engine.base.text import count
from wildfire_engine.cli.output import note

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from wildfire_engine.figures.maps import BaseMap, MapView
    from wildfire_engine.figures.pictures import Caption
    from wildfire_engine.geo.grid import Grid
    from wildfire_engine.study.counted import Counted


def check_out(path: Path | None, *, pictures: bool = False) -> None:
    """Refuse a file type that cannot be written, before any work is done.

    `pictures` says whether the command can draw one.
    """
    if path is None:
        return
    from wildfire_engine.figures.exports import TABLE_SUFFIXES, check_suffix

    if pictures and path.suffix.lower() not in TABLE_SUFFIXES:
        from wildfire_engine.figures.pictures import PICTURE_SUFFIXES

        check_suffix(path.suffix, TABLE_SUFFIXES + PICTURE_SUFFIXES)
    else:
        check_suffix(path.suffix)


def is_picture(path: Path | None) -> TypeGuard[Path]:
    """Say whether a path that passed `check_out` is for a picture, and not for a table."""
    if path is None:
        return False
    from wildfire_engine.figures.exports import TABLE_SUFFIXES

    return path.suffix.lower() not in (*TABLE_SUFFIXES, "")


def write_map(
    path: Path, base: "BaseMap", views: "MapView | Mapping[str, MapView]", caption: "Caption"
) -> None:
    from wildfire_engine.figures.pictures import map_picture

    write_file(path, map_picture(base, views, caption, path.suffix))
    note(f"Wrote the map to {path}.")


def write_chart(path: Path, figure: "go.Figure", caption: "Caption") -> None:
    from wildfire_engine.figures.pictures import chart_picture

    write_file(path, chart_picture(figure, caption, path.suffix))
    note(f"Wrote the chart to {path}.")


def write_table(
    path: Path | None,
    frame: "pd.DataFrame",
    simulated: bool = False,
    grid: "Grid | None" = None,
    counted: "Counted | None" = None,
) -> None:
    if path is None:
        return
    from wildfire_engine.figures import exports

    frame = exports.labelled(frame, simulated, counted)
    write_file(path, exports.table_bytes(frame, path.suffix, grid))
    note(f"Wrote {count(len(frame), 'row')} to {path}.")
