"""Where and when wildfires are likely to start, and how large they may grow.

The names in `__all__` are the public API. They load on first use, so that the command starts fast.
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
    from wildfire_engine.data.options import ReadOptions
    from wildfire_engine.risk.paper.linear import LinearSTHawkes
    from wildfire_engine.risk.paper.nonlinear import NonLinearSTHawkes

__all__ = [
    "LinearSTHawkes",
    "NonLinearSTHawkes",
    "ReadOptions",
    "WildfireError",
    "__version__",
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
_HOMES = {
    "LinearSTHawkes": "risk.paper.linear",
    "NonLinearSTHawkes": "risk.paper.nonlinear",
    "ReadOptions": "data.options",
    "WildfireError": "base.errors",
}


def __dir__() -> list[str]:
    return sorted(__all__)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)
