"""An explanation's bars as a chart, for saving. A page shows them as HTML, which is quicker."""

import plotly.graph_objects as go

from wildfire_engine.figures.explanation import factor_rows
from wildfire_engine.figures.style import BLUE, FIRE, GREY, as_text, chart
from wildfire_engine.risk.calibrated.explain import Explanation

MEANINGS = {GREY: "The chance", FIRE: "Raises it", BLUE: "Lowers it"}


def factor_chart(explanation: Explanation, noun: str) -> go.Figure:
    rows, bars = factor_rows(explanation, noun), []
    for colour, meaning in MEANINGS.items():
        if own := [row for row in rows if row[3] == colour]:
            names, starts, ends, _, figures = zip(*own, strict=True)
            bar = go.Bar(
                y=list(map(as_text, names)),
                x=[end - start for start, end in zip(starts, ends, strict=True)],
                base=starts,
                text=figures,
                textposition="outside",
                name=meaning,
                orientation="h",
                marker={"color": colour},
            )
            bars.append(bar)
    order = {"type": "category", "categoryarray": [as_text(row[0]) for row in rows]}
    return chart(
        *bars,
        x="Log scale: a factor has the same length wherever it comes in the order",
        barmode="overlay",
        xaxis={"range": [0, 110], "showticklabels": False, "showgrid": False},
        yaxis=order | {"autorange": "reversed"},
    )
