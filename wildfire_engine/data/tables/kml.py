"""KML, as Google Earth and GIS programs write it. A KMZ is a zip that holds one."""

import contextlib
import re
from xml.etree import ElementTree

import geopandas as gpd
import pandas as pd
import shapely

from wildfire_engine.data.tables.source import DAMAGED, SourceFile
from wildfire_engine.data.tables.table import check_shape

Element = ElementTree.Element


def _positions(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext(".//{*}coordinates") or "")
    return [(float(lon), float(lat)) for lon, lat, *_ in (p.split(",") for p in text.split())]


def _polygon(element: Element) -> shapely.Polygon:
    outer, *holes = map(_positions, element.iterfind(".//{*}LinearRing"))
    return shapely.Polygon(outer, holes)


def _shape(placemark: Element) -> shapely.Geometry | None:
    with contextlib.suppress(ValueError, shapely.errors.ShapelyError):
        parts = [
            *(shapely.Point(_positions(e)) for e in placemark.iterfind(".//{*}Point")),
            *(shapely.LineString(_positions(e)) for e in placemark.iterfind(".//{*}LineString")),
            *map(_polygon, placemark.iterfind(".//{*}Polygon")),
        ]
        return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)
    return None  # the row is then dropped for having no position


def _fields(placemark: Element) -> dict[str, str | None]:
    return {
        "name": placemark.findtext("{*}name"),
        **{e.get("name", ""): e.findtext("{*}value") for e in placemark.iterfind(".//{*}Data")},
        **{e.get("name", ""): e.text for e in placemark.iterfind(".//{*}SimpleData")},
    }


def read_kml(file: SourceFile, text: str) -> gpd.GeoDataFrame:
    """Read the placemarks of every folder. Links to other files are never followed."""
    if "<!ENTITY" in text:  # entities can swell a small file without limit
        raise file.error("defines XML entities, which KML has no use for. Export it again.")
    try:
        placemarks = ElementTree.fromstring(text.lstrip()).findall(".//{*}Placemark")
    except ElementTree.ParseError as error:
        raise file.error(DAMAGED) from error
    if not placemarks:
        raise file.error("holds no placemarks. If it only links to others, save those instead.")
    check_shape(file.name, len(placemarks))
    records = pd.DataFrame(map(_fields, placemarks)).drop(columns="geometry", errors="ignore")
    return gpd.GeoDataFrame(records, geometry=list(map(_shape, placemarks)), crs=4326)
