"""Turning the options of a command or a call, which may name files, into a study's setup."""

from collections.abc import Sequence
from pathlib import Path

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.study.territory import POLYGON_SUFFIXES


def open_setup(
    settings: StudySettings,
    typed_region: str | None = None,
    incidents: Sequence[str | Path] = (),
    weather: Sequence[str | Path] = (),
    layers: Sequence[str | Path] = (),
    circuits: Sequence[str | Path] = (),
    options: ReadOptions | None = None,
    *,
    later_incidents: Sequence[str | Path] = (),
    online_weather: bool = False,
) -> Setup:
    """Open a data set, replace the parts given as files, and add later fires and online weather."""
    if online_weather and weather:
        raise WildfireError("Give --weather or --online-weather, not both.")
    options = options or ReadOptions()
    # Only a region that the user typed may be a file: one from a scenario is never opened.
    outline = [name for name in [typed_region or ""] if name.lower().endswith(POLYGON_SUFFIXES)]
    named = {
        "incidents": incidents,
        "weather": weather,
        "layer": layers,
        "region": outline,
        "circuits": circuits,
    }
    if any(named.values()) or later_incidents:
        from wildfire_engine.catalog.own_files import with_files  # which imports every reader

        setup = with_files(settings, named, later_incidents, options)
    else:
        setup = Setup.of(settings)
    if online_weather:
        from wildfire_engine.catalog.online import with_online_weather  # which imports requests

        setup = with_online_weather(setup)
    return setup
