"""Words that say what a column holds, in English, Spanish, Portuguese and French.

All are lower case without accents. A stem matches any word that starts with it.
"""

import re
from collections.abc import Iterable

from wildfire_engine.base.text import words


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def has_stem(name: Iterable[str], stems: frozenset[str]) -> bool:
    return any(word.startswith(tuple(stems)) for word in name)


def name_words(name: str) -> set[str]:
    """Also those that are run together in one case, as in TOTALACRES or FIREOUTDATE."""
    whole = words(name)
    apart = re.sub(
        r"(^fire|acres|hectares|size|class|type|category|date)", r" \1 ", " ".join(whole)
    )
    return {*whole, *apart.split()}


LONGITUDE = _set("lon long lng longitude longitud longitudine londd longdd longitudedd")
LATITUDE = _set("lat latitude latitud latitudine latdd latitudedd")
EASTING = _set("x easting este leste xcoord coordx pointx utmx utme")
NORTHING = _set("y northing norte ycoord coordy pointy utmy utmn")
# A first report's position or size, superseded by the final one.
PROVISIONAL_STEMS = _set("initial inicial discover assess protected response reported")

DATE_STEMS = _set("date time fecha data dia day jour dt dh horodat stamp when")
CLOCK_WORDS = _set("time hora ora uhrzeit horario heure hour hr hhmm hrs")
YEAR, MONTH, DAY = _set("year yr ano anio annee an"), _set("month mes mois"), _set("day dia jour")
DAY_OF_YEAR = _set("doy jday julian juliano")
START_STEMS = _set(
    "start ign begin origin onset occur inici comienzo ocorr ocurr debut depart eclos"
)
DISCOVERY_STEMS = _set("discov detec descub decouv alarm alert aviso dscvr")
REPORT_STEMS = _set("report creat notif regist signal declar")
LATE_STEMS = _set(
    "contain control extin updat modif outage closed last final expir export load edit publi "
    "actualiz atualiz termin conclu resol rescald maitris fixation clotur interven arriv llegada "
    "chegada liquid cierre restor approv"
)
LATE_WORDS = _set("out end ended fin fim cont maj jour")
UTC_WORDS = _set("utc gmt zulu")

SIZE_STEMS = _set("size area superf surf tamanh tamano taille burn quemad ardid brul acre hect")
WHOLE_STEMS = _set("total final gis incident burn quemad ardid brul")
CLASS_WORDS = _set("class sizeclass classe clase")
SIZE_UNIT_WORDS = {
    "acres": _set("acre acres ac acreage gisacres"),
    "hectares": _set("ha has hectare hectares hectarea hectareas areaha ettari"),
    "km2": _set("km2 sqkm"),
    "m2": _set("m2 sqm"),
}
UTILITY_STEMS = _set("utilit compan iou empresa distribuidora concession operat operad exploitant")
KIND_STEMS = _set("type kind categor tipo natur status")

PRESCRIBED = _set(
    "rx pb planned reduction prescribed prescrita prescrito controlled controlada controlado dirige"
)
NOT_A_FIRE = _set(
    "flood earthquake hazmat storm tsunami hurricane tornado landslide cx fa duplicate chase "
    "false falsa falso fausse inundacion inundacao inondation terremoto sismo seisme"
)

MINUTES = _set("min minutes minutos")
SECONDS = _set("sec seg seconds segundos secondes")
# Headers in these words seldom describe fires in Asia.
IBERIAN_WORDS = _set("longitud fecha queimada ardida foco incendio")
STATION_STEMS = _set("station stn estac site poste")
HEADER_WORDS = frozenset().union(
    LONGITUDE, LATITUDE, EASTING, NORTHING, CLOCK_WORDS, YEAR, DATE_STEMS, CLASS_WORDS,
    SIZE_STEMS, STATION_STEMS, _set("utility superficie surface name nombre nome nom id"),
)  # fmt: skip
UNIT_WORDS = frozenset().union(
    *SIZE_UNIT_WORDS.values(),
    _set("deg degrees degc degf c f k mm in m s km h mph pct percent utc local yyyy dd hh wgs84"),
)
