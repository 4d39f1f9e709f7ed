"""What the sentences and charts of the two plans have in common."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.text import amount, listing
from wildfire_engine.figures.style import line
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.power_lines.sharing import Network, circuits_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

MOST_POINTS = 300
FIGURES = {
    "budget": "the budget",
    "cost_per_km": "the cost",
    "prevented": "the share prevented",
    "customer_days": "the limit",
}


@dataclass(frozen=True)
class Scope:
    """Which fires and circuits a sentence is about.

    `owner` is text such as "PG&E's", and `where` such as " in Butte County"; either may be empty.
    `other_causes` is true if power lines start few of the fires.
    """

    counted: Counted
    owner: str = ""
    where: str = ""
    other_causes: bool = False

    @classmethod
    def of(cls, study: Study, network: Network) -> "Scope":
        circuits, narrowing = circuits_of(study), network.narrowing
        utility, apostrophe, kind = circuits.label.partition("'s ")
        return cls(
            study.counted,
            f"{utility}'s" if apostrophe and kind.endswith(" circuits") else "",
            f" in {narrowing.label}" if narrowing and narrowing.label else "",
            account.of_other_causes(study),
        )

    @property
    def fires(self) -> str:
        """Name the fires for the start of a heading, such as "Ignitions" or "10+ acre fires"."""
        return self.counted.short[:1].upper() + self.counted.short[1:]

    def avoiding(
        self, fires: tuple[float, float], loss: tuple[float | None, float | None], when: str
    ) -> str:
        """Write the end of a plan's finding. Each pair is what is avoided and what was expected."""
        told = f"{amount(fires[0])} of {amount(fires[1])} {self.counted.many} expected {when}"
        told += _share(*fires)
        if loss[0] is not None and loss[1] is not None:
            told = (
                f"{large_number(loss[0])} of an expected loss of {large_number(loss[1])}"
                f"{_share(loss[0], loss[1])}, and {told}"
            )
        if self.other_causes:
            return f"would avoid {told} only if lines started them all. Most have other causes."
        return f"would avoid {told}."


def _share(part: float, whole: float) -> str:
    return f" ({part / whole:.1%})" if whole else ""


def large_number(number: float) -> str:
    for size, name in ((1e9, "billion"), (1e6, "million")):
        if number >= size:
            return f"{round(number / size, 2):,g} {name}"
    return f"{number:,.0f}" if number >= 10 else amount(float(f"{number:.2g}"))


def money(number: float, settings: PlanSettings) -> str:
    """Write a sum of money, such as "USD 2 billion" or "£40 million"."""
    currency = settings.money_in
    return f"{currency}{' ' if currency[-1:].isalpha() else ''}{large_number(number)}"


def about_examples(settings: PlanSettings, *names: str) -> list[str]:
    if not (left := [FIGURES[name] for name in settings.examples(*names)]):
        return []
    are = "is an example" if len(left) == 1 else "are examples"
    return [f"{listing(left).capitalize()} {are} with no source: put in your own."]


def thinned(curve: pd.DataFrame) -> np.ndarray:
    """Thin a curve for drawing, keeping most points near its start. Each column becomes a row."""
    rows = np.unique(np.geomspace(1, len(curve), MOST_POINTS).round().astype(int)) - 1
    return curve.to_numpy()[rows].T


def point(x: float, y: float, name: str, colour: str, symbol: str = "circle") -> go.Scatter:
    marker = {"size": 13, "symbol": symbol, "line": {"width": 1, "color": "#23201d"}}
    return line([x], [y], name, colour, mode="markers", marker=marker)
