"""The columns of quality flags that stand beside readings."""

from wildfire_engine.data.schemas.choosing import Sources, says, some_names
from wildfire_engine.data.tables.table import Table, as_text
from wildfire_engine.data.weather_files.layouts import WeatherLayout
from wildfire_engine.data.weather_files.quantities import LABELS


def _flags_of(table: Table, layout: WeatherLayout, column: str) -> str | None:
    """Find a reading's flags: the column that the layout names, or else the next if it is flags."""
    if named := layout.about(column, layout.flags):
        return layout.column(table, named.format(column))
    following = table.columns[table.columns.index(column) + 1 :]
    return next((name for name in following[:1] if says(table, name, "flag")), None)


def flag_columns(
    table: Table, layout: WeatherLayout, sources: Sources, notes: list[str]
) -> dict[str, tuple[str, str]]:
    """Return each role's column of flags, with the pattern of those that mark a bad reading."""
    found = {
        role: flags
        for role, source in sources.items()
        if role in LABELS and (flags := _flags_of(table, layout, source.column))
    }
    if layout.failed:
        return {role: (flags, layout.failed) for role, flags in found.items()}
    raised = [flags for flags in found.values() if as_text(table.sample[flags]).nunique() > 1]
    if raised and not layout.name:
        notes.append(
            f"{table.name}: the flags in {some_names(raised)} were not applied, since their "
            "meaning is not known. Blank any reading that they mark as bad."
        )
    return {}
