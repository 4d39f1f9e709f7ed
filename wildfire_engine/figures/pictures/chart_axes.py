"""A plotly axis in matplotlib: what its values mean, its range, and its ticks."""

import html
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from wildfire_engine.figures.pictures.sheet import INK, MUTED, RULE, Sheet

Spec = dict[str, Any]
ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([ T][\d:.]+)?)?$")
D3_FORMAT = re.compile(r"(\+?)(\$?)(,?)(?:\.(\d+))?(~?)([%pfdgrse]?)$")
TICK_SCALE = 0.95


def plain_text(label: object) -> str:
    """Return a label as plotly shows it, with tags dropped and escaped text restored."""
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<br\s*/?>", "\n", str(label))))


def formatted(value: float, d3_format: str = "") -> str:
    """Write a number in a d3 format, such as ".1~%" or "$,.0f"."""
    found = D3_FORMAT.match(d3_format)
    plus, money, comma, digits, trim, kind = found.groups() if found else ("",) * 6
    size, ending = (100 * abs(value), "%") if kind in ("%", "p") else (abs(value), "")
    if kind in ("%", "f") and digits:
        text = f"{size:{comma}.{digits}f}"
        text = text.rstrip("0").rstrip(".") if trim and "." in text else text
    else:
        for power, letter in ((1e9, "B"), (1e6, "M"), (1e3 if kind == "s" else np.inf, "k")):
            if size >= power and not comma and not ending:
                size, ending = size / power, letter
        text = f"{size:,.10f}".rstrip("0").rstrip(".")
    sign = "" if not text.strip("0.") else "−" if value < 0 else plus
    return f"{sign}{money}{text}{ending}"


def _kind_of(columns: Sequence[Any]) -> str:
    for column in columns:
        for value in pd.Series(column).dropna().head(1):
            if isinstance(value, date | np.datetime64):
                return "date"
            if isinstance(value, str):
                return "date" if ISO_DATE.match(value) else "category"
            return "linear"
    return "linear"


class Ruler:
    """One axis, given plotly's `spec` of it and all the `columns` that are drawn along it."""

    def __init__(self, name: str, spec: Spec, columns: Sequence[Any]) -> None:
        self.letter, self.spec = name[0], spec
        self.kind = spec.get("type") or _kind_of(columns)
        listed = [spec.get("categoryarray", ()), *columns] if self.kind == "category" else []
        self.categories = pd.Index(dict.fromkeys(str(v) for column in listed for v in column))

    def at(self, values: Any) -> np.ndarray:
        """Convert values to positions on the axis. Dates become days, as matplotlib counts them."""
        values = pd.Series(values)
        if self.kind == "date":
            moments = pd.to_datetime(values, format="mixed")
            return ((moments - pd.Timestamp(dates.get_epoch())) / pd.Timedelta(days=1)).to_numpy()
        if self.kind == "category":
            found = self.categories.get_indexer(values.map(str))
            between = pd.to_numeric(values, errors="coerce").to_numpy(float)
            return np.where(found >= 0, found, between)
        return values.to_numpy(float, na_value=np.nan)

    def set_range(self, axes: Axes) -> None:
        spec, limits = self.spec, getattr(axes, f"set_{self.letter}lim")
        low, high = getattr(axes, f"get_{self.letter}lim")()
        if self.kind == "category" and len(self.categories):
            low, high = -0.5, len(self.categories) - 0.5
        elif self.kind == "linear" and spec.get("rangemode") in ("tozero", "nonnegative"):
            least = getattr(axes.dataLim, f"{self.letter}min")
            low, high = 0 if least >= 0 else low, max(high, 0)
        if "range" in spec:
            given = self.at(list(spec["range"]))
            given = 10**given if self.kind == "log" else given
            low, high = np.where(np.isfinite(given), given, [low, high])
        if low != high:
            limits(*((high, low) if spec.get("autorange") == "reversed" else (low, high)))

    def dress(self, sheet: Sheet, axes: Axes, *, gridded: bool) -> None:
        """Draw the axis's ticks, grid and title."""
        spec, axis = self.spec, getattr(axes, f"{self.letter}axis")
        ends = axis.get_view_interval().copy()
        self._ticks(sheet, axis)
        getattr(axes, f"set_{self.letter}lim")(*ends)  # ticks beyond the range must not widen it
        axis.set_minor_locator(ticker.NullLocator())
        axis.set_tick_params(length=0, pad=0.45 * sheet.points, labelsize=TICK_SCALE * sheet.points)
        axis.set_tick_params(labelcolor=INK if self.kind == "category" else MUTED)
        if spec.get("showticklabels") is False:
            axis.set_major_formatter(ticker.NullFormatter())
        if spec.get("showgrid", gridded and self.kind != "category"):
            axis.grid(color=RULE, linewidth=0.7)
        if spec.get("zeroline") and self.kind == "linear":
            rule = axes.axvline if self.letter == "x" else axes.axhline
            rule(0, color=MUTED, linewidth=0.8)
        title = sheet.fonts.legible(plain_text(spec.get("title", {}).get("text", "")))
        axis.set_label_text(title, color=MUTED)
        axis.labelpad = 0.6 * sheet.points
        axis.set_visible(spec.get("visible", True))

    def _ticks(self, sheet: Sheet, axis: Any) -> None:
        spec = self.spec
        if "tickvals" in spec:
            where = self.at(spec["tickvals"])
            shown = spec["tickvals"] if self.kind == "category" else map(self._label, where)
            labels = spec.get("ticktext", shown)
            axis.set_ticks(where, [sheet.fonts.legible(plain_text(label)) for label in labels])
        elif self.kind == "category":
            labels = [sheet.fonts.legible(plain_text(name)) for name in self.categories]
            axis.set_ticks(range(len(labels)), labels)
        elif self.kind == "date":
            self._date_ticks(axis, sheet.box.width / sheet.em)
        else:
            axis.set_major_locator(self._locator(*sorted(axis.get_view_interval())))
            axis.set_major_formatter(lambda value, _: self._label(value))

    def _locator(self, low: float, high: float) -> ticker.Locator:
        if self.kind == "log":
            return ticker.LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5), numticks=12)
        step = self.spec.get("dtick")
        if isinstance(step, int | float) and (high - low) / step < 30:
            return ticker.MultipleLocator(step, self.spec.get("tick0", 0))
        return ticker.MaxNLocator("auto", steps=[1, 2, 5, 10])

    def _date_ticks(self, axis: Any, ems: float) -> None:
        """Set date ticks, no closer than a day, or than a month if the format omits the day."""
        low, high = sorted(axis.get_view_interval())
        style, most = self.spec.get("tickformat", ""), max(int(ems / 5.5), 3)
        days = pd.date_range(*(dates.num2date(end).date() for end in (low, high)))
        days = days[self.at(days) >= low]
        if "range" not in self.spec:  # the margin after a year's last day gets no tick
            days = days[self.at(days) <= axis.get_data_interval().max()]
        first = days.day == 1
        choices = [
            *((days[::step], "%-d %b") for step in (1, 2, 7, 14)),
            *((days[first & (days.month % step == 1 % step)], "%b %Y") for step in (1, 2, 3, 6)),
            *((days[days.is_year_start & (days.year % n == 0)], "%Y") for n in (1, 2, 5, 10, 50)),
        ]
        if style and not re.search(r"%-?[dea]", style) and first.sum() > 1:
            choices = choices[4:]
        shown, usual = next((choice for choice in choices if len(choice[0]) <= most), choices[-1])
        labels = [day.strftime((style or usual).replace("%-d", str(day.day))) for day in shown]
        axis.set_ticks(self.at(shown), list(map(plain_text, labels)))

    def _label(self, value: float) -> str:
        if self.kind == "date":
            day = dates.num2date(value)
            style = self.spec.get("tickformat", "%-d %b %Y")
            return day.strftime(style.replace("%-d", str(day.day)))
        number = formatted(value, self.spec.get("tickformat", ""))
        return f"{self.spec.get('tickprefix', '')}{number}{self.spec.get('ticksuffix', '')}"
