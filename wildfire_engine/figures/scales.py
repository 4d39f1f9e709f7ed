"""Colour scales for maps. None depends on the day shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from plotly.colors import sample_colorscale

from wildfire_engine.figures.style import CATEGORIES
from wildfire_engine.study.study import Study

# Each palette has a light and a dark version. In both, higher values stand out more from the page.
HEAT = (
    ["#fdf6dc", "#fbdc8b", "#f8a94e", "#e9622f", "#b81f45", "#5b1058"],
    ["#2b2637", "#55305f", "#a03a5c", "#e2652b", "#f9b23c", "#fdf3a6"],
)
COOL = (["#edf5e9", "#9bd3c0", "#3e9bbd", "#1d4486"], ["#22303f", "#2a6a90", "#52b5b4", "#dff3d1"])
DIVERGING = (
    ["#1d569c", "#7fb3d9", "#f3f1ec", "#f0976b", "#a8182b"],
    ["#8fd0ff", "#33719f", "#2c2f35", "#b0532f", "#ffab7d"],
)
NOTHING = ("#d4d4d6", "#484b52")
Palette = tuple[list[str], list[str]]


@dataclass(frozen=True)
class Scale:
    """A map's colours and legend. Its classes are any bands between `edges`, then the `names`."""

    title: str
    edges: tuple[float, ...]
    ticks: tuple[str, ...]
    light: tuple[str, ...]
    dark: tuple[str, ...]
    names: tuple[str, ...] = ()

    def classes(self, values: np.ndarray) -> np.ndarray:
        """Return each value's class. NaN falls in the first named class."""
        if not self.edges:
            return values.astype(np.uint8)
        bands = np.searchsorted(self.edges, values, side="right")
        return np.where(np.isnan(values), len(self.edges) + 1, bands).astype(np.uint8)

    def with_grey(self, name: str) -> "Scale":
        light, dark = (*self.light, NOTHING[0]), (*self.dark, NOTHING[1])
        return replace(self, names=(*self.names, name), light=light, dark=dark)


def plain(value: float) -> str:
    return np.format_float_positional(value, 3, fractional=False, trim="-").replace("-", "−")


def as_percent(value: float) -> str:
    return f"{plain(100 * value)}%"


def banded(
    title: str,
    edges: Sequence[float],
    palette: Palette = HEAT,
    tick: Callable[[float], str] = plain,
) -> Scale:
    stops = np.linspace(0, 1, len(edges) + 1).tolist()
    light, dark = (tuple(sample_colorscale(colours, stops)) for colours in palette)
    return Scale(title, tuple(edges), tuple(map(tick, edges)), light, dark)


def ladder(anchor: float, below: int, above: int) -> list[float]:
    """List steps of the series 1, 2, 5, 10…, `below` and `above` the one nearest the anchor."""
    middle = round(3 * np.log10(max(anchor, 1e-9)))
    steps = range(middle - below, middle + above + 1)
    return [float(f"{(1, 2, 5)[step % 3]}e{step // 3}") for step in steps]


def average_rate(study: Study) -> float:
    """Return the counted fires of an average cell on an average training day, to fix a scale."""
    return max(len(study.fires(study.learning)[0]), 1) / len(study.learning) / len(study.grid)


def daily_chance(study: Study, title: str, days: int = 1) -> Scale:
    """Make the scale for a cell's chance of a counted fire, on one day or over some `days`.

    The training days fix it. Large fires crowd into the worst days and places more than ignitions
    do, so their scale reaches further above the average.
    """
    steps = ladder(min(days * average_rate(study), 0.05), 1, 7 if study.counted.acres else 5)
    return banded(title, [edge for edge in steps if edge < 1], HEAT, as_percent)


def ratio(title: str) -> Scale:
    return banded(title, [1 / 8, 0.25, 0.5, 0.8, 1.25, 2, 4, 8], DIVERGING, lambda v: f"{v:g}×")


def signed(title: str, sizes: Sequence[float], tick: Callable[[float], str] = plain) -> Scale:
    """Make a scale that diverges around zero, with an edge at plus and minus each size."""
    edges = [*(-size for size in reversed(sizes)), *sizes]
    return banded(title, edges, DIVERGING, lambda v: f"+{tick(v)}" if v > 0 else tick(v))


def between(title: str, low: float, high: float, palette: Palette = COOL) -> Scale:
    step = ladder((high - low) / 7 or 1, 0, 0)[0]
    edges = np.arange(np.floor(low / step) + 1, max(high / step, np.floor(low / step) + 1.5)) * step
    return banded(title, edges.round(9).tolist(), palette)


def categories(title: str, names: Sequence[str], colours: Sequence[str] = CATEGORIES) -> Scale:
    chosen = tuple(colours[index % len(colours)] for index in range(len(names)))
    return Scale(title, (), (), chosen, chosen, tuple(names))
