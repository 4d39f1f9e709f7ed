"""A state's wildfires from WFIGS, the US interagency record, which is an ArcGIS feature service.

See https://developers.arcgis.com/rest/services-reference/enterprise/query-feature-service-layer/.
"""

import os
from datetime import date
from typing import Any

import pandas as pd

from wildfire_engine.base.limits import MAX_ROWS
from wildfire_engine.data.live import service
from wildfire_engine.data.live.service import BusyError, ServiceError

NAME = "WFIGS"
ADDRESS = (
    "https://services3.arcgis.com/T4QMspbfLg3qTGWY/arcgis/rest/services/"
    "WFIGS_Incident_Locations/FeatureServer/0/query"
)
FIRST_DAY = date(2014, 1, 1)
PAGE_ROWS = 2000
LATEST_MILLISECONDS = 7e12  # the year 2191
FIELDS = {
    "OBJECTID": "row",
    "IrwinID": "id",
    "FireDiscoveryDateTime": "discovered",
    "IncidentSize": "acres",
    "IncidentName": "name",
    "POOProtectingUnit": "source",
    "FireCause": "cause",
    "FireCauseGeneral": "cause_2",
}


def address() -> str:
    return os.environ.get("WILDFIRE_FEED_URL", "").strip() or ADDRESS


def wildfires(state_code: str, since: date) -> pd.DataFrame:
    """Fetch all of a state's wildfires since a day, or raise an error.

    The columns are the values of FIELDS, with `lon` and `lat`. `discovered` is in UTC.
    """
    where = (
        f"IncidentTypeCategory='WF' AND POOState='US-{state_code}' AND "
        f"FireDiscoveryDateTime >= DATE '{since}'"
    )
    return service.patiently(lambda: _all_pages(where))


def _all_pages(where: str) -> pd.DataFrame:
    service.announce(f"Fetching fires from {NAME}")
    promised = _count(where)
    features: list[Any] = []
    while True:
        service.announce(f"Fetching fires from {NAME}", len(features) / max(promised, 1))
        page = _query(
            where=where,
            outFields=",".join(FIELDS),
            returnGeometry="true",
            outSR=4326,
            orderByFields="OBJECTID",
            resultOffset=len(features),
            resultRecordCount=PAGE_ROWS,
        )
        if not isinstance(page.get("features"), list):
            raise _not_fires()
        features += page["features"]
        # A server that ignores the offset would otherwise be asked for ever.
        overrun = len(features) > promised + PAGE_ROWS
        if overrun or not (page["features"] and page.get("exceededTransferLimit")):
            break
    rows = _rows(features).drop_duplicates("row", ignore_index=True)
    # Fires filed meanwhile come last, so a count taken afterwards may agree instead. A lower
    # count does not: a fire withdrawn from an earlier page makes the offset skip another.
    if len(rows) != promised and not promised < len(rows) == _count(where):
        raise BusyError(f"{NAME} gave {len(rows):,} of the {promised:,} fires that it counts.")
    return rows


def _count(where: str) -> int:
    total = _query(where=where, returnCountOnly="true").get("count")
    if type(total) is not int or not 0 <= total <= MAX_ROWS:
        raise _not_fires()
    return total


def _query(**query: object) -> dict[str, Any]:
    query["f"] = "json"
    try:
        return service.patiently(lambda: _accepted(service.get(NAME, address(), query)))
    except BusyError as busy:  # it has been tried enough, so the pages must not start again
        raise ServiceError(str(busy)) from None


def _accepted(reply: service.Reply) -> dict[str, Any]:
    """Return the document of a good reply, or raise its error.

    The service reports its errors, rate limits among them, inside a reply with status 200.
    """
    document = reply.document if isinstance(reply.document, dict) else {}
    error = document.get("error")
    if reply.status == 200 and not error:
        if not document:
            raise BusyError(f"{NAME}'s reply was cut off, or was not a list of fires.")
        return document
    error = error if isinstance(error, dict) else {}
    code = error["code"] if type(error.get("code")) is int else reply.status
    details = error.get("details") if isinstance(error.get("details"), list) else None
    words = " ".join(map(str, filter(None, [error.get("message"), *(details or ())])))
    said = f": {service.quoted(words)}" if words else "."
    message = f"{NAME} answered {code}{said}"
    if code == 429:
        raise BusyError(message, reply.retry_after or service.MINUTE_SECONDS)
    raise BusyError(message, reply.retry_after) if code >= 500 else ServiceError(message)


def _rows(features: list[Any]) -> pd.DataFrame:
    try:
        fields = pd.DataFrame([f["attributes"] for f in features], columns=list(FIELDS))
        points = pd.DataFrame([f.get("geometry") or {} for f in features], columns=["x", "y"])
    except (KeyError, TypeError, ValueError, AttributeError):
        raise _not_fires() from None
    rows = fields.rename(columns=FIELDS).assign(lon=points["x"], lat=points["y"])
    for name in ("row", "discovered", "acres", "lon", "lat"):
        rows[name] = pd.to_numeric(rows[name], errors="coerce").astype(float)
    for name in ("id", "name", "source", "cause", "cause_2"):
        rows[name] = rows[name].astype("str").fillna("").str.strip().str.upper()
    if rows["row"].isna().any():
        raise _not_fires()
    plausible = rows["discovered"].where(rows["discovered"].abs() < LATEST_MILLISECONDS)
    return rows.assign(
        row=rows["row"].astype(int),
        id=rows["id"].str.strip("{}"),
        discovered=pd.to_datetime(plausible, unit="ms", utc=True),
    )


def _not_fires() -> ServiceError:
    return ServiceError(f"{NAME}'s reply is not a list of fires. Check WILDFIRE_FEED_URL.")
