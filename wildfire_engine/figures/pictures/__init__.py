"""Maps and charts as PNG or SVG, drawn by matplotlib with no browser and no network.

They are drawn from the same descriptions as those on the pages, so the two cannot disagree.
"""

from collections.abc import Mapping

import plotly.graph_objects as go

from wildfire_engine.base.late import Late
from wildfire_engine.figures.maps import BaseMap, MapView
from wildfire_engine.figures.pictures.caption import Caption

__all__ = ["PICTURE_SUFFIXES", "SLIDE", "Caption", "chart_picture", "map_picture"]

PICTURE_SUFFIXES = (".png", ".svg")
SLIDE = (40 / 3, 7.5)

# These import matplotlib, which no page needs until a picture is asked for.
_sheet, _maps, _charts = (Late(f"{__name__}.{name}") for name in ("sheet", "map_sheet", "charts"))


def map_picture(
    base: BaseMap,
    views: MapView | Mapping[str, MapView],
    caption: Caption,
    suffix: str = ".png",
    size: tuple[float, float] = SLIDE,
    points: float | None = None,
) -> bytes:
    """One map, or several side by side under their labels.

    `size` is the width and height in inches, and `points` the size of the ordinary type, which by
    default suits the width.
    """
    draw, panels = _maps.draw_maps, {"": views} if isinstance(views, MapView) else views
    return _sheet.rendered(lambda sheet: draw(sheet, base, panels), caption, suffix, size, points)


def chart_picture(
    figure: go.Figure,
    caption: Caption,
    suffix: str = ".png",
    size: tuple[float, float] = SLIDE,
    points: float | None = None,
) -> bytes:
    """A plotly figure of lines, markers, bars or a heatmap, sized as for `map_picture`."""
    draw = _charts.draw_chart
    return _sheet.rendered(lambda sheet: draw(sheet, figure), caption, suffix, size, points)
