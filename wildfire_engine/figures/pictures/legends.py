"""Legends: rows of keys, and the ramp of a colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from matplotlib.patches import Rectangle

from wildfire_engine.figures.pictures.sheet import INK, Box, Sheet, colour

SCALE = 0.95


@dataclass(frozen=True)
class Key:
    """A label beside a `patch`, a `line` or marker, or both, each in matplotlib's own terms."""

    label: str
    patch: dict[str, Any] | None = None
    line: dict[str, Any] | None = None


def _sample_width(sheet: Sheet, key: Key) -> float:
    has_line = key.line and key.line.get("linestyle", "-") != "none"
    return (2.0 if has_line else 1.0) * sheet.em


def draw_keys(sheet: Sheet, box: Box, keys: Sequence[Key], *, measure: bool = False) -> float:
    """Draw the keys in rows from the top of the box, or only `measure`, and return their height."""
    em, step = sheet.em, 1.12 * sheet.line_height(SCALE)
    x, y, bottom = box.left, box.top, box.top
    for key in keys:
        sample = _sample_width(sheet, key)
        lines = sheet.wrapped(key.label, box.width - sample - 0.45 * em, SCALE) or [""]
        width = sample + 0.45 * em + sheet.width_of("\n".join(lines), SCALE)
        if x > box.left and x + width > box.right:
            x, y = box.left, bottom
        if not measure:
            _draw_sample(sheet, key, x, y + step / 2)
            for row, line in enumerate(lines):
                sheet.write(x + sample + 0.45 * em, y + (row + 0.5) * step, line, SCALE)
        x, bottom = x + width + 1.3 * em, max(bottom, y + len(lines) * step)
    return bottom - box.top


def _draw_sample(sheet: Sheet, key: Key, x: float, y: float) -> None:
    width, height = _sample_width(sheet, key), 0.9 * sheet.em
    if key.patch:
        sheet.front.add_patch(Rectangle((x, y - height / 2), width, height, **key.patch))
    if key.line:
        sheet.front.plot([x, x + width / 2, x + width], [y] * 3, markevery=[1], **key.line)


def _block(sheet: Sheet, box: Box, css: str) -> None:
    corner = box.left, box.top
    patch = Rectangle(corner, box.width, box.height, facecolor=colour(css), edgecolor="white")
    sheet.front.add_patch(patch).set_linewidth(0.6)


def upright_ramp(sheet: Sheet, box: Box, colours: Sequence[str], ticks: Sequence[str]) -> float:
    """Draw a vertical colour ramp, highest band on top and ticks between, and return its height."""
    step = min(1.6 * sheet.em, box.height / len(colours))
    block = Box(box.left, box.top, box.left + 1.7 * sheet.em, box.top + step)
    for band, css in enumerate(reversed(colours)):
        top = box.top + band * step
        _block(sheet, replace(block, top=top, bottom=top + step), css)
    for edge, tick in enumerate(reversed(ticks), 1):
        y, scale = box.top + edge * step, min(SCALE, 0.95 * step / sheet.em)
        sheet.front.plot([block.right, block.right + 0.3 * sheet.em], [y, y], c=INK, lw=0.6)
        sheet.write(block.right + 0.55 * sheet.em, y, tick, scale)
    return step * len(colours)


def level_ramp(
    sheet: Sheet, box: Box, colours: Sequence[str], ticks: Sequence[str], *, measure: bool = False
) -> float:
    """Draw a horizontal colour ramp, or only `measure` it, and return its height.

    Ticks that would touch alternate between two rows, so that none is left out.
    """
    em, step, scale = sheet.em, box.width / len(colours), 0.85
    widths = [sheet.width_of(tick, scale) for tick in ticks]
    rows = 2 if any(a + b + 0.6 * em > 2 * step for a, b in pairwise(widths)) else 1
    foot = box.top + 0.85 * em
    if not measure:
        for band, css in enumerate(colours):
            _block(
                sheet, Box(box.left + band * step, box.top, box.left + (band + 1) * step, foot), css
            )
        for edge, tick in enumerate(ticks):
            x, drop = box.left + (edge + 1) * step, (0.2 + edge % rows) * em
            sheet.front.plot([x, x], [foot, foot + drop], c=INK, lw=0.5)
            sheet.write(x, foot + drop + 0.55 * em, tick, scale, ha="center")
    return (1.25 + rows) * em
