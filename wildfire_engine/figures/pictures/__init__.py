"""Maps and charts as PNG or SVG, drawn by matplotlib with no browser and no network.

They are drawn from the same descriptions as those on the pages, so the two cannot disagree.
Matplotlib is slow to import, so the modules that use it are imported when a picture is asked for.
"""

from collections.abc import Mapping

import plotly.graph_objects as go

from wildfire_engine.base.late import IMPORTING
from wildfire_engine.figures.maps import BaseMap, MapView
from wildfire_engine.figures.pictures.caption import Caption

__all__ = ["PICTURE_SUFFIXES", "SLIDE", "Caption", "chart_picture", "map_picture"]

PICTURE_SUFFIXES = (".png", ".svg")
SLIDE = (40 / 3, 7.5)


def map_picture(
    base: BaseMap,
    views: MapView | Mapping[str, MapView],
    caption: Caption,
    suffix: str = ".png",
    size: tuple[float, float] = SLIDE,
    points: float | None = None,
) -> bytes:
    """Draw one map, or several side by side under their labels.

    `size` is the width and height in inches, and `points` the size of the ordinary type, which by
    default suits the width.
    """
    with IMPORTING:
        from wildfire_engine.figures.pictures.map_sheet import draw_maps
        from wildfire_engine.figures.pictures.sheet import rendered

    panels = {"": views} if isinstance(views, MapView) else views
    return rendered(lambda sheet: draw_maps(sheet, base, panels), caption, suffix, size, points)


def chart_picture(
    figure: go.Figure,
    caption: Caption,
    suffix: str = ".png",
    size: tuple[float, float] = SLIDE,
    points: float | None = None,
) -> bytes:
    """Draw a plotly figure of lines, markers, bars or a heatmap, sized as for `map_picture`."""
    with IMPORTING:
        from wildfire_engine.figures.pictures.charts import draw_chart
        from wildfire_engine.figures.pictures.sheet import rendered

    return rendered(lambda sheet: draw_chart(sheet, figure), caption, suffix, size, points)
