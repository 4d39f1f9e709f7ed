"""Where and when wildfires are likely to start, and how large they may grow.

The names in `__all__` are the public API, and submodules are not. The names load on first use, so
that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wildfire_engine.version import __version__

if TYPE_CHECKING:
    from wildfire_engine.api import (
        alerts,
        circuits,
        evaluate,
        fit,
        forecast,
        open_study,
        outlook,
        size_sets,
        totals,
        what_if,
    )
    from wildfire_engine.base.errors import WildfireError
    from wildfire_engine.base.period import Period
    from wildfire_engine.data.options import ReadOptions
    from wildfire_engine.figures.public import (
        grid,
        ranking_chart,
        risk_map,
        timeline_chart,
        trajectory_chart,
    )
    from wildfire_engine.risk.model import FittedModel, Forecast, RiskModel
    from wildfire_engine.risk.paper.linear import LinearSTHawkes
    from wildfire_engine.risk.paper.nonlinear import NonLinearSTHawkes
    from wildfire_engine.study.study import Study

__all__ = [
    "FittedModel",
    "Forecast",
    "LinearSTHawkes",
    "NonLinearSTHawkes",
    "Period",
    "ReadOptions",
    "RiskModel",
    "Study",
    "WildfireError",
    "__version__",
    "alerts",
    "circuits",
    "evaluate",
    "fit",
    "forecast",
    "grid",
    "open_study",
    "outlook",
    "ranking_chart",
    "risk_map",
    "size_sets",
    "timeline_chart",
    "totals",
    "trajectory_chart",
    "what_if",
]
# The module of each name that is not in `api`.
_HOMES = {
    "FittedModel": "risk.model",
    "Forecast": "risk.model",
    "LinearSTHawkes": "risk.paper.linear",
    "NonLinearSTHawkes": "risk.paper.nonlinear",
    "Period": "base.period",
    "ReadOptions": "data.options",
    "RiskModel": "risk.model",
    "Study": "study.study",
    "WildfireError": "base.errors",
    "grid": "figures.public",
    "ranking_chart": "figures.public",
    "risk_map": "figures.public",
    "timeline_chart": "figures.public",
    "trajectory_chart": "figures.public",
}


def __dir__() -> list[str]:
    return sorted(__all__)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)
