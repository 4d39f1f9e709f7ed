"""What is known about the files that agencies publish. A new layout is one more entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wildfire_engine.data.tables.mapping import column_called
from wildfire_engine.data.tables.table import Table


@dataclass(frozen=True)
class Layout:
    """A table has this layout if it has every column in `signature`.

    `columns` lists candidates for a role, best first; roles left out are detected as usual.
    `timezone` is the clock of times that state no offset. `ignore_offsets` is for publishers who
    put Z after local times.
    """

    name: str
    signature: tuple[str, ...] = ()
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    size_unit: str | None = None
    date_order: str | None = None
    timezone: str = "local"
    ignore_offsets: bool = False
    first_sheet_only: bool = False
    detections: bool = False


LAYOUTS = (
    Layout(
        "CPUC fire incident report",
        ("Date", "Time", "Material at Origin", "Size"),
        {"time": ("Date",), "clock": ("Time",), "size": ("Size",), "kind": ()},
        size_unit="acres",
        date_order="mdy",
        first_sheet_only=True,
    ),
    Layout(
        "CAL FIRE incidents",
        ("incident_date_created", "incident_acres_burned"),
        {"time": ("incident_date_created",), "clock": (), "kind": ("incident_type",)},
        ignore_offsets=True,
    ),
    Layout(
        "FPA FOD",
        ("DISCOVERY_DATE", "FIRE_SIZE"),
        {"time": ("DISCOVERY_DATE",), "clock": ("DISCOVERY_TIME",), "kind": ()},
        size_unit="acres",
        date_order="mdy",
        ignore_offsets=True,
    ),
    Layout(
        "WFIGS incident locations",
        ("FireDiscoveryDateTime", "IncidentTypeCategory"),
        {
            "time": ("FireDiscoveryDateTime",),
            "clock": (),
            "size": ("IncidentSize", "FinalAcres"),
            "kind": ("IncidentTypeCategory",),
        },
        size_unit="acres",
        date_order="mdy",
        timezone="UTC",
    ),
    Layout(
        "NASA FIRMS detections",
        ("acq_date", "acq_time"),
        {"time": ("acq_date",), "clock": ("acq_time",), "kind": ()},
        timezone="UTC",
        detections=True,
    ),
)


def layout_of(table: Table) -> Layout:
    for layout in LAYOUTS:
        if all(column_called(table, name) for name in layout.signature):
            return layout
    return Layout("")
