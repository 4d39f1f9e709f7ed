"""A briefing's maps and charts as images, without the titles that its findings give them."""

from wildfire_engine.base.store import remember
from wildfire_engine.figures import maps, pictures
from wildfire_engine.figures.briefing.description import Briefing, Picture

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
    return remember(
        "briefing-chart",
        (drawing.to_json(), study.simulated, inches, suffix, points),
        lambda: pictures.chart_picture(
            drawing, pictures.Caption.bare(study), suffix, size=inches, points=points
        ),
    )
