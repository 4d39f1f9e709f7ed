"""The briefing as one HTML file that needs no network. Its maps can be explored."""

import base64
from dataclasses import replace

import jinja2
from markupsafe import Markup

from wildfire_engine.base.folders import ASSETS
from wildfire_engine.data.live import credit
from wildfire_engine.figures import maps
from wildfire_engine.figures.briefing.description import (
    SIMULATED,
    Briefing,
    Picture,
    Written,
)
from wildfire_engine.figures.briefing.drawing import CHART_INCHES, base_map, drawn

# Beyond this, tooltips and the film are left out, to keep the file small.
MOST_DETAILED_CELLS = 3000


def _linked(text: str) -> Markup:
    return Markup(credit.as_html(text))


def as_html(briefing: Briefing) -> Written:
    detailed = len(briefing.study.grid) <= MOST_DETAILED_CELLS

    def map_of(view: maps.MapView) -> str:
        return (view if detailed else replace(view, details=())).script()

    def chart_of(picture: Picture) -> str:
        image = base64.b64encode(drawn(briefing, picture, CHART_INCHES, ".svg")).decode()
        return f"data:image/svg+xml;base64,{image}"

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"linked": _linked, "map_script": map_of, "chart": chart_of}
    page = environment.get_template("briefing.html").render(
        briefing=briefing,
        simulated=SIMULATED,
        with_films=detailed,
        base=base_map(briefing).script,
        leaflet_options=maps.as_script(maps.LEAFLET_OPTIONS),
        map_script=maps.map_script(),
        map_style=maps.map_style(),
    )
    return Written(page.encode())
