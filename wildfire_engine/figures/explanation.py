"""An explanation as bars, which lead from an average place's chance to this one's."""

import html
from dataclasses import replace

import numpy as np

from wildfire_engine.base.text import amount, percent
from wildfire_engine.figures.style import BLUE, FIRE, GREY
from wildfire_engine.risk.calibrated.explain import Explanation
from wildfire_engine.risk.model import chance_of
from wildfire_engine.study.counted import Counted

# The shortest bar's length, on the logarithmic axis.
STUB = 0.4


def factor_rows(
    explanation: Explanation, noun: str = "place"
) -> list[tuple[str, float, float, str, str]]:
    """List each bar's name, start, end, colour and figure, with ends in percent of a log axis."""
    steps, counted = explanation.steps, explanation.counted
    first = float(chance_of(explanation.start))
    levels = np.log(first * np.r_[1, np.cumprod(list(steps.values()))])
    at = 100 * (levels - levels.min() + STUB) / (np.ptp(levels) + STUB)
    average = f"Average {noun}: {_one(replace(counted, min_acres=None))} in a day"
    rows = [(average, 0.0, at[0], GREY, _figure(first))]
    for index, (name, factor) in enumerate(steps.items()):
        low, high = sorted(at[index : index + 2])
        rows.append((name, low, high, FIRE if factor >= 1 else BLUE, f"×{amount(factor)}"))
    this = f"This {noun}: {_one(counted)} in a day"
    rows.append((this, 0.0, at[-1], GREY, _figure(explanation.chance)))
    return rows


def waterfall(explanation: Explanation, noun: str = "place") -> str:
    """Draw an explanation's bars as HTML.

    The axis is logarithmic, so a factor has the same length wherever it comes in the order.
    """
    cells = (
        f'<span>{html.escape(name)}</span><span><i style="margin-left:{start:.1f}%;'
        f'width:{end - start:.1f}%;background:{colour}"></i></span><span>{text}</span>'
        for name, start, end, colour, text in factor_rows(explanation, noun)
    )
    return f'<div class="factors">{"".join(cells)}</div>'


def _one(counted: Counted) -> str:
    return f"a {counted.acres}+ acre fire" if counted.acres else "an ignition"


def _figure(chance: float) -> str:
    """Write a chance as a number however small or large, so that a reader can multiply the rows."""
    return percent(chance) if 0.0001 <= chance < 0.995 else f"{amount(100 * chance)}%"
