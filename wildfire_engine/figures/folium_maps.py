"""Our maps as folium objects, with Leaflet carried inside them: folium's own is on a CDN."""

import base64

import folium
from folium.template import Template

from wildfire_engine.figures.maps import LEAFLET_OPTIONS, BaseMap, map_script, map_style


class _Script(folium.MacroElement):
    _template = Template("{% macro script(this, kwargs) %}{{ this.code }}{% endmacro %}")

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code


def _data_uri(kind: str, text: str) -> str:
    return f"data:text/{kind};charset=utf-8;base64,{base64.b64encode(text.encode()).decode()}"


def folium_map(base: BaseMap) -> folium.Map:
    """Build the map of outlines and cells, on which `folium_view` draws."""
    drawn = folium.Map(tiles=None, **LEAFLET_OPTIONS)  # type: ignore[arg-type]
    drawn.default_js = [
        ("leaflet", _data_uri("javascript", map_script())),
        ("base", _data_uri("javascript", f"window.wildfireBase = {base.script};")),
    ]
    drawn.default_css = [("leaflet-style", _data_uri("css", map_style()))]
    start = f"window.showView = wildfireMap({drawn.get_name()}, wildfireBase); // {base.digest}\n"
    return drawn.add_child(_Script(start))  # type: ignore[return-value]


def folium_view(script: str) -> folium.FeatureGroup:
    group = folium.FeatureGroup()
    group.add_child(_Script(f"showView({script});"))
    return group
