"""What is known about the files that agencies publish. A new layout is one more entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wildfire_engine.data.incidents import LIGHTNING, OTHER_HUMAN, POWER_LINE, UNKNOWN_CAUSE
from wildfire_engine.data.schemas.layout import Layout

PRESCRIBED, NOT_A_FIRE = "prescribed burn", "not a fire of its own"
# STAT_CAUSE_CODE, in the editions of FPA FOD to 2017.
STATISTICAL_CAUSES = {str(code): OTHER_HUMAN for code in range(2, 13)} | {
    "1": LIGHTNING,
    "11": POWER_LINE,
    "13": UNKNOWN_CAUSE,
}


@dataclass(frozen=True, kw_only=True)
class IncidentLayout(Layout):
    """The layout of one agency's incident files.

    - `kinds`: the values of the `kind` column that are not wildfires, each with the reason.
    - `causes`: the cause that each of the publisher's codes stands for.
    - `usual_cause`: that of a row which gives no other.
    - `further_sheets`: a pattern in the title of any sheet after the first that holds incidents.
    - `detections`: whether rows are a satellite's sightings, many to a fire.
    - `from_wfigs`: whether it is an export of the US feed, to which agencies file unchecked.
    """

    kinds: Mapping[str, str] = field(default_factory=dict)
    causes: Mapping[str, str] = field(default_factory=dict)
    usual_cause: str = UNKNOWN_CAUSE
    further_sheets: str = ""
    detections: bool = False
    from_wfigs: bool = False


LAYOUTS = (
    IncidentLayout(
        name="CPUC fire incident reports",
        signature=("Date", "Time", "Material at Origin", "Size"),
        columns={"time": "Date", "clock": "Time", "size": "Size"}
        | dict.fromkeys(("kind", "status", "cause"), ""),
        usual_cause=POWER_LINE,
        units={"Size": "acres"},
        date_order="mdy",
        further_sheets=r"20\d\d",  # the others are templates and working copies
    ),
    IncidentLayout(
        name="CAL FIRE",
        signature=("incident_date_created", "incident_acres_burned"),
        columns={"time": "incident_date_created", "clock": "", "kind": "incident_type"},
        clock="local",
        false_offsets=True,
    ),
    IncidentLayout(
        name="CAL FIRE perimeters",
        signature=("ALARM_DATE", "GIS_ACRES", "CAUSE", "C_METHOD"),
        columns={"time": "ALARM_DATE", "size": "GIS_ACRES"},
        causes={str(code): OTHER_HUMAN for code in range(2, 20)}
        | {"1": LIGHTNING, "11": POWER_LINE, "14": UNKNOWN_CAUSE, "17": UNKNOWN_CAUSE},
    ),
    IncidentLayout(
        name="FPA FOD",
        signature=("DISCOVERY_DATE", "FIRE_SIZE"),
        columns={
            "time": "DISCOVERY_DATE",
            "clock": "DISCOVERY_TIME",
            "size": "FIRE_SIZE",
            "kind": "",
            "name": "",  # its rows were checked, whatever they are called
        },
        units={"FIRE_SIZE": "acres"},
        causes=STATISTICAL_CAUSES,
        date_order="mdy",
        clock="local",
        false_offsets=True,
    ),
    IncidentLayout(
        name="FPA FOD extracts",
        signature=("FIRE_SIZE", "STAT_CAUSE_*|NWCG_GENERAL_CAUSE|NWCG_CAUSE_CLASSIFICATION"),
        units={"FIRE_SIZE": "acres"},
        causes=STATISTICAL_CAUSES,
    ),
    IncidentLayout(
        name="WFIGS",
        signature=("FireDiscoveryDateTime",),
        prefixes=("attr_", "irwin_"),
        columns={
            "time": "FireDiscoveryDateTime",
            "clock": "",
            "size": "IncidentSize|DailyAcres|poly_GISAcres|FinalAcres",
            "kind": "IncidentTypeCategory",
            "name": "IncidentName",
            "source": "POOProtectingUnit",
        },
        units={"IncidentSize": "acres"},
        date_order="mdy",
        clock="UTC",
        from_wfigs=True,
    ),
    IncidentLayout(
        name="WFIGS perimeter shapefiles",
        signature=("poly_GISAc", "attr_Fir_7"),
        columns={"time": "attr_Fir_7", "clock": "", "size": "poly_GISAc", "kind": "attr_Inc_4"},
        units={"poly_GISAc": "acres"},
        clock="UTC",
        from_wfigs=True,
    ),
    IncidentLayout(
        name="NASA FIRMS",
        signature=("acq_date", "acq_time"),
        columns={"time": "acq_date", "clock": "acq_time", "size": "", "kind": "type"},
        kinds={"1": "volcano", "2": "static heat source, such as a plant", "3": "offshore source"},
        clock="UTC",
        detections=True,
    ),
    IncidentLayout(
        name="BC Wildfire Service",
        signature=(
            "FIRE_NUMBER|FIRE_NUM|FIRE_NO",
            "FIRE_YEAR",
            "IGNITION_DATE|IGNITN_DT|IGN_DATE",
            "CURRENT_SIZE|CURRENT_SZ|CURRENT_SI|SIZE_HA",
        ),
        columns={
            "time": "IGNITION_DATE|IGNITN_DT|IGN_DATE",
            "size": "CURRENT_SIZE|CURRENT_SZ|CURRENT_SI|SIZE_HA",
            "kind": "FIRE_TYPE",
        },
        units={"CURRENT_SIZE|CURRENT_SZ|CURRENT_SI": "hectares"},
        kinds=dict.fromkeys(("nuisance fire", "field activity", "training"), NOT_A_FIRE),
    ),
    IncidentLayout(
        name="Alberta Wildfire",
        signature=("fire_number", "fire_start_date", "current_size"),
        columns={"time": "fire_start_date", "clock": "", "size": "current_size", "kind": ""},
        units={"current_size": "hectares"},
        clock="local",
    ),
    IncidentLayout(
        name="CIFFC",
        signature=("situation_report_date", "stage_of_control_status", "fire_size"),
        prefixes=("field_",),
        columns={
            "time": "situation_report_date",
            "clock": "",
            "size": "fire_size",
            "kind": "fire_was_prescribed",
        },
        units={"fire_size": "hectares"},
        missing={"fire_size": (-1,)},
        kinds=dict.fromkeys(("1", "true"), PRESCRIBED),
        clock="UTC",
    ),
    IncidentLayout(
        name="CWFIS fire lists",
        signature=("firename", "startdate", "hectares", "stage_of_control"),
        columns={"time": "startdate", "clock": "", "zone": "timezone", "size": "hectares"},
    ),
    IncidentLayout(
        name="ICNF",
        signature=("DataHoraAlerta|DATAALERTA|DHINICIO", "AREATOTAL|AreaTotal_ha"),
        columns={
            "time": "DataHoraAlerta|DATAALERTA|DHINICIO",
            "clock": "HORAALERTA",
            "size": "AREATOTAL|AreaTotal_ha",
        },
        units={"AREATOTAL": "hectares"},
        date_order="dmy",
        clock="local",
    ),
)
