"""Files that can be read as incidents, but whose values say that something is amiss."""

import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.incident_files.inference import Choice
from wildfire_engine.data.schemas.layout import layout_of
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather_files.layouts import LAYOUTS as WEATHER_LAYOUTS
from wildfire_engine.data.weather_files.quantities import weather_columns

# Weather fills at least this share of its sites × days. Fires fill far less.
PANEL_SHARE = 0.2
# The largest fires on record are about half of the first. Few records have a median of the second.
LARGEST_FIRE_ACRES, LARGEST_USUAL_ACRES = 8_000_000, 5000
AS_WEATHER = (
    "Give it with --weather. If its rows are fires after all, name their date with "
    "--column time=NAME."
)


def refuse_weather_layout(table: Table) -> None:
    if layout := layout_of(table, WEATHER_LAYOUTS):
        raise WildfireError(
            f"{table.name} looks like weather from {layout.name}, not like incidents. {AS_WEATHER}"
        )


def refuse_weather_panel(choice: Choice, cells: pd.DataFrame) -> None:
    """Refuse a table that has weather day after day at the same sites, and nothing about a fire."""
    columns = {role: source.column for role, source in choice.sources.items()}
    readings = weather_columns(choice.table)
    if not readings or columns.keys() & {"size", "size_class", "utility", "kind"}:
        return
    sites, times = (
        len(cells[[columns[role] for role in roles if role in columns]].drop_duplicates())
        for roles in (("lon", "lat", "position"), ("time", "year", "month", "day", "clock"))
    )
    if len(cells) >= max(2 * sites, PANEL_SHARE * sites * times):
        raise WildfireError(
            f"{choice.table.name} looks like weather, not like incidents: it has {readings[0]!r} "
            f"day after day at the same places. {AS_WEATHER}"
        )


def size_warnings(rows: pd.DataFrame) -> list[str]:
    """Warn of sizes so large that their unit may be wrong, as with m² read as hectares."""
    acres = rows["acres"].dropna()
    if acres.max() > LARGEST_FIRE_ACRES:
        return [f"The largest fire has {acres.max():,.0f} acres. Check the unit of size."]
    if len(acres) >= 20 and acres.median() > LARGEST_USUAL_ACRES:
        return [f"Half of the fires are over {acres.median():,.0f} acres. Check the unit of size."]
    return []
