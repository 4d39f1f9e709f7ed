"""A briefing's maps and charts as images, without the titles that its findings give them."""

import plotly.graph_objects as go

from wildfire_engine.base.store import remember
from wildfire_engine.figures import maps, pictures
from wildfire_engine.figures.briefing.description import Briefing, Picture
from wildfire_engine.study.study import Study

CHART_INCHES = (7.0, 1.8)


def base_map(briefing: Briefing) -> maps.BaseMap:
    return maps.study_map(briefing.study, briefing.units, briefing.territory)


def drawn(
    briefing: Briefing, picture: Picture, inches: tuple[float, float], suffix: str, points: int = 8
) -> bytes:
    study, drawing = briefing.study, picture.drawing
    if isinstance(drawing, maps.MapView):
        bare = pictures.Caption.bare(study)
        return pictures.map_picture(
            base_map(briefing), drawing, bare, suffix, size=inches, points=points
        )
    return drawn_chart(drawing, study, inches, suffix, points)


def drawn_chart(
    chart: go.Figure, study: Study, inches: tuple[float, float], suffix: str, points: int = 8
) -> bytes:
    return remember(
        "briefing-chart",
        (chart.to_json(), study.simulated, inches, suffix, points),
        lambda: pictures.chart_picture(
            chart, pictures.Caption.bare(study), suffix, size=inches, points=points
        ),
    )
