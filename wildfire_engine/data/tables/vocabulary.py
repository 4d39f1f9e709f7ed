"""What the words of a header mean, in English, Spanish, Portuguese and French.

Words are in lower case without accents, and `stem*` stands for any word that starts so. A word may
be listed under several topics. Which topics make which role is for the modules that infer a
schema to say.
"""

import re
from functools import cache, lru_cache

from wildfire_engine.base.text import words

Word = frozenset[str]  # the topics that it may be about; none if it is not known

WORDS = {
    "filler": "the of at on in and per de del da do du des la le el l d a en em na no value val "
    "est estimated estimate approx obs observed observation observacion measured local lst ldt "
    "attr field fld data daily hourly horaria diaria diario quotidien utc gmt zulu iso iso8601 str "
    "pst pdt mst mdt cst cdt edt",
    "fire": "fire* wildfire* bushfire* incident* event* inc incendi* fogo* fuego* foco* feu "
    "siniestro sinistre ocorrencia occurrence",
    "name": "name nombre nome nom",
    "id": "id ids code codigo cod num number numero nr fid objectid key",
    "other": "other otra* outra* autre* previous prev prior next nearest",
    "flag": "flag* qc quality attributes indicat* count",
    # When
    "date": "date datetime dateonly timestamp stamp when fecha data datum dia day jour dt dh dat "
    "horodat* yyyymmdd aaaammjj aaaammdd valid epoch",
    "clock": "time t tm hora horario heure hour hr hh ora uhrzeit hhmm hrs",
    "minute": "minute minuto min mn mi",
    "year": "year yr yyyy ano anio annee an",
    "month": "month mon mo mm mes mois",
    "day": "day dy dd dia jour",
    "day of year": "doy yday jday jul julian juliano dayofyear",
    "utc": "utc gmt zulu",
    "start": "start* ign ignit* ignic* begin* began origin* onset occur* inici* comienzo ocorr* "
    "ocurr* debut depart eclos* ig",
    "discovery": "discov* disc detec* descub* decouv* alarm* alert* aviso dscvr",
    "report": "report* rep creat* notif* regist* signal* declar* call dispatch*",
    "late": "contain* cont control* ctrl extin* ext updat* modif* outage closed last latest final "
    "expir* export* load* edit* publi* actualiz* atualiz* termin* conclu* resol* rescald* "
    "maitris* fixation clotur* interven* arriv* llegada chegada liquid* cierre restor* approv* "
    "out end ended fin fim maj mise",
    "duration": "duration* dur duracion duracao duree elapsed response hours minutes mins seconds "
    "days weeks horas dias heures jours since until daylight dayl zone timezone",
    # Where
    "lon": "lon long lng longitude longitud longitudine laenge",
    "lat": "lat latitude latitud latitudine breite",
    "x": "x easting este leste",
    "y": "y northing norte",
    "place": "coord* point pt pos position posicion location loc geom geometry wkt centroid centre "
    "center poo gps utm wgs nad etrs dd dec decimal dms geo north east",
    "degrees": "deg degree degrees grados graus degres",
    "arc minutes": "min minutes minutos",
    "arc seconds": "sec seg seconds segundos secondes",
    "elevation": "elev* altitude altitud alt height",
    "station": "station* stn stid estac* site poste location",
    # Incidents
    "size": "size sz area superf* surface surf sup tamanh* tamano taille extent flache flaeche",
    "burnt": "burn* quemad* queimad* ardid* brul* parcouru* affected afectad* incendiee",
    "whole": "total tot totale final gis",
    "measured": "current calculated calc computed mapped poly bnd perimeter number",
    "part": "protected forest* florest* wood* timber shrub* brush grass* crop* agric* pov "
    "povoamento* mato* matorral arbol* pasto* herb* private federal",
    "shape": "shape",
    "provisional": "initial inicial assess* first",
    "acres": "acre acres ac acreage",
    "hectares": "ha has hectare hectares hectarea hectareas ettari",
    "km2": "km2 sqkm",
    "m2": "m2 sqm",
    "class": "class classe clase cls nwcg",
    "utility": "utilit* company compania companhia iou empresa distribuidora concession*",
    "serving": "operating serving responsible electric power",
    "kind": "type kind categor* tipo natur*",
    "status": "status estado statut situacao",
    "cause": "cause causa",
    # Weather
    "temperature": "temp temper* t tmp lufttemp*",
    "humidity": "rh hr ur hum humid* umid* humed* relh rhum hurs feuchte luftfeucht*",
    "wind": "wind winds viento vento vent ws wspd wnd sfcwind awnd vs ff",
    "rain": "precip* prcp prec pcpn pr ppt tp rain rainfall lluvia chuva pluie rr pioggia "
    "niederschlag* neerslag",
    "speed": "speed spd vel veloc* vitesse geschwindigkeit",
    "air": "air aire ar outdoor outside ambient dry bulb seco bulbo rel relativ* surface sfc "
    "near 2m 10m 2 10 20ft",
    "max": "max maxim* high highest hi",
    "min": "min minim* low lowest lo",
    "mean": "mean avg ave average med media medio moy moyen*",
    "amount": "amount sum total totale tot corrected 1h 1hr hauteur",
    "rate": "rate flux intensity",
    "whole day": "daily diaria diario quotidien today",
    "past day": "24h",
    "running": "accum* acum* cum cumul* running ytd",
    "direction": "dir direc* drct bearing azimuth wd wdir u v eastward northward",
    "not air": "dew* orvalho rocio rosee soil fuel water sea skin ground road apparent feel* wet "
    "chill specific absolute gust* racha* rajada rafale run prob* chance anomal* normal climo "
    "snow* range hpa humidex peak pres pressure evap* solar radiation",
    "unit": "c f k o degc degf degk oc of celsius fahrenheit kelvin pct percent fraction mm cm "
    "m s h in inch* millimet* meter* metre* ms mps sec mph mi miles km kmh kmph kph "
    "kg knot* kt kts kn nudos noeuds tenths 0 1",
}
# Words that run two together in a way that no dictionary would split.
CONTRACTIONS = {
    "tmax tmmx tasmax maxt tx mx2t": "temp max",
    "tmin tmmn tasmin mint tn mn2t": "temp min",
    "tavg tmean tmed": "temp mean",
    "t2m tas tair": "temp air",
    "rmin rhmin hrmin minrh urmin un": "rh min",
    "rmax rhmax hrmax maxrh urmax": "rh max",
    "velmedia ffm si10": "wind mean",
    "xcoord coordx pointx utmx utme": "x coord",
    "ycoord coordy pointy utmy utmn": "y coord",
}
SHORT_PARTS = ("dt", "dd", "dh", "ha", "id")
COLUMN_TOPICS = frozenset(
    ("date", "clock", "year", "lon", "lat", "x", "y", "station", "size", "class", "utility", "name")
) | {"id", "temperature", "humidity", "wind", "rain"}
SIZE_UNIT_TOPICS = frozenset(("acres", "hectares", "km2", "m2"))
UNIT_TOPICS = SIZE_UNIT_TOPICS | {"unit", "degrees", "place", "filler"}
FORMAT = re.compile(
    r"(?i)\b(?:y{2,4}|mm?|dd?|hh?|ss|aaaa|jj)(?:[-/:. t](?:y{2,4}|mm|dd|hh|ss|aaaa|jj))+\b"
)


@cache
def _dictionary() -> tuple[dict[str, Word], dict[str, Word]]:
    """Return the topics of whole words, and those of stems."""
    listed: dict[str, Word] = {}
    for topic, entries in WORDS.items():
        for entry in entries.split():
            listed[entry] = listed.get(entry, frozenset()) | {topic}
    return listed, {entry[:-1]: word for entry, word in listed.items() if entry.endswith("*")}


def _exactly(token: str) -> tuple[Word, ...]:
    listed, stems = _dictionary()
    if word := listed.get(token, frozenset()) | stems.get(token, frozenset()):
        return (word,)
    long = next((long for short, long in CONTRACTIONS.items() if token in short.split()), "")
    return tuple(word for part in long.split() for word in _exactly(part))


@lru_cache(10_000)
def _understood(token: str) -> tuple[Word, ...]:
    """Look up one word, or several run together as in TOTALACRES. An unknown part gives none."""
    if known := _exactly(token):
        return known
    stems = _dictionary()[1]
    for cut in range(2, min(len(token), 30) - 1):
        parts = token[:cut], token[cut:]
        if all(len(part) > 2 or part in SHORT_PARTS for part in parts):
            first, rest = _exactly(parts[0]) or _by_stem(parts[0], stems), _understood(parts[1])
            if first and rest:
                return first + rest
    return _by_stem(token, stems)


def _by_stem(token: str, stems: dict[str, Word]) -> tuple[Word, ...]:
    found = [stems[token[:n]] for n in range(len(token), 2, -1) if token[:n] in stems]
    return tuple(found[:1])


def _words_of(token: str) -> tuple[Word, ...]:
    if known := _understood(token[:40]):
        return known
    if token.isdigit():
        return (frozenset({"number"}),)
    if re.fullmatch(r"\d+(d|days?|w|weeks?)", token):
        return (frozenset({"duration"}),)
    if (letters := token.rstrip("0123456789")) != token and (known := _understood(letters[:40])):
        return (*known, frozenset({"number"}))
    if parts := re.fullmatch(r"(area|data|hora)\w{3,}|\w+(date|time|acres)", token):
        return (*_exactly(parts[1] or parts[2]), frozenset())
    return (frozenset(),)


@lru_cache(10_000)
def meaning(name: str) -> tuple[Word, ...]:
    """Return the topics of each word of a column's name."""
    name = re.sub(
        r"(?i)(?<!\d)(?:(?:last|past)[ _]?)?24[ _-]?h(?:(?:ou)?rs?)?(?![a-z])", " 24h ", name
    )
    name = re.sub(r"[°º]", " deg ", FORMAT.sub(" ", name[:200]))
    name = re.sub(r"(?i)day.?of.?year", "doy", re.sub(r"(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name))
    return tuple(word for token in words(name) for word in _words_of(token))


def topics(name: str) -> Word:
    return frozenset().union(*meaning(name))
