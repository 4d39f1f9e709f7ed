"""One look for every chart. The colours hold on light and dark, and for colour-blind readers."""

import html
from typing import Any

import plotly.graph_objects as go

FIRE, BLUE, GREEN, GOLD, PINK, SKY = (
    "#d55e00",
    "#2f83c5",
    "#009e73",
    "#e6a100",
    "#cc79a7",
    "#56b4e9",
)
GREY, FAINT = "#8a8d93", "rgba(138, 141, 147, 0.28)"
CATEGORIES = (BLUE, GOLD, GREEN, FIRE, PINK, SKY, "#7a5fb8", "#8c6d4f", GREY, "#b5bd22")
BLUE_TO_RED = [[0, "#2166ac"], [0.5, "rgba(150, 150, 150, 0.08)"], [1, "#c8321e"]]
SIMULATED = "Simulated data"


def as_text(label: object) -> str:
    """Escape a label, because plotly would read any tags in it as markup."""
    return html.escape(str(label), quote=False)


def chart(*traces: Any, height: int = 300, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    usual: dict[str, Any] = {
        "height": height,
        # The toolbar stands in the right margin, clear of the legend.
        "margin": {"l": 8, "r": 28, "t": 28, "b": 8},
        "modebar": {"orientation": "v"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "xaxis": {"title": as_text(x), "automargin": True},
        "yaxis": {"title": as_text(y), "automargin": True},
    }
    merged = {key: usual[key] | v for key, v in layout.items() if isinstance(usual.get(key), dict)}
    return go.Figure(list(traces), usual | layout | merged)


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", **more: Any) -> go.Scatter:
    style = {"color": colour, "dash": dash, "width": 2 if dash == "solid" else 1.5}
    return go.Scatter(x=x, y=y, name=as_text(name), line=style, **{"mode": "lines", **more})


def whiskers(value: Any, low: Any, high: Any, colour: str = GREY) -> dict[str, Any]:
    return {
        "array": high - value,
        "arrayminus": value - low,
        "color": colour,
        "thickness": 1.2,
        "width": 3,
    }


def label_simulated(figure: go.Figure) -> go.Figure:
    """Write "Simulated data" inside the plot, so that a saved image carries the label."""
    place = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "top", "showarrow": False}
    return figure.add_annotation(text=SIMULATED, font={"color": GREY, "size": 11}, **place)
