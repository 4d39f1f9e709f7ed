"""The Python API. `wildfire_engine` exports these names; everything else may change."""

from wildfire_engine.api.checks import evaluate, size_sets
from wildfire_engine.api.forecasts import alerts, fit, forecast, totals
from wildfire_engine.api.lines import circuits
from wildfire_engine.api.outlooks import outlook
from wildfire_engine.api.scenarios import what_if
from wildfire_engine.api.studies import open_study

__all__ = [
    "alerts",
    "circuits",
    "evaluate",
    "fit",
    "forecast",
    "open_study",
    "outlook",
    "size_sets",
    "totals",
    "what_if",
]
