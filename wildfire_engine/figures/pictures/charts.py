"""A plotly figure on a sheet, with a legend of every named series and room for its labels."""

import base64
from dataclasses import replace
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib.transforms import Bbox, BboxTransformTo, TransformedBbox

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.figures.pictures.chart_axes import TICK_SCALE, Ruler, Spec, plain_text
from wildfire_engine.figures.pictures.chart_traces import Plot
from wildfire_engine.figures.pictures.legends import Key, draw_keys
from wildfire_engine.figures.pictures.sheet import MUTED, RULE, Box, Sheet
from wildfire_engine.figures.style import CATEGORIES

DRAWN = ("scatter", "scattergl", "bar", "heatmap")
WIDEST_LABELS = 0.33  # of the sheet's width


def _unpacked(value: Any) -> Any:
    """Decode the arrays of numbers that plotly has packed into text for the browser."""
    if not isinstance(value, dict):
        return value
    if "bdata" not in value:
        return {key: _unpacked(item) for key, item in value.items()}
    shape = [int(side) for side in value.get("shape", "-1").split(",")]
    return np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"]).reshape(shape)


def _as_bars(histogram: Spec) -> Spec:
    values = np.asarray(histogram["x"], float)
    density = "density" in histogram.get("histnorm", "")
    heights, edges = np.histogram(values, histogram.get("nbinsx", "auto"), density=density)
    bars = {"x": (edges[1:] + edges[:-1]) / 2, "y": heights, "width": np.diff(edges)}
    return histogram | bars | {"type": "bar"}


def _traces(figure: go.Figure) -> list[Spec]:
    traces = [_unpacked(t.to_plotly_json()) for t in figure.data if t.visible in (None, True)]
    traces = [_as_bars(trace) if trace["type"] == "histogram" else trace for trace in traces]
    for trace in traces:
        if trace["type"] not in DRAWN:
            raise WildfireError(f"A chart of the kind {trace['type']!r} cannot be a picture.")
    return traces


def _pair(trace: Spec) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _plots(sheet: Sheet, layout: Spec, traces: list[Spec]) -> dict[tuple[str, str], Plot]:
    """Make a plot for each pair of axes. Plots that share an x axis share its range."""
    plots: dict[tuple[str, str], Plot] = {}

    def ruler(name: str) -> Ruler:
        columns = [t[name[0]] for t in traces if name in _pair(t) and name[0] in t]
        return Ruler(name, layout.get(f"{name[0]}axis{name[1:]}", {}), columns)

    for x, y in dict.fromkeys(map(_pair, traces)) or [("x", "y")]:
        plot = Plot(sheet, sheet.axes(sheet.box), ruler(x), ruler(y))
        plot.axes.set(facecolor="none", axisbelow=True, xmargin=0.015)
        plot.axes.spines[:].set_visible(False)
        if plot.x.kind == "log":
            plot.axes.set_xscale("log")
        if plot.y.kind == "log":
            plot.axes.set_yscale("log")
        if shared := next((other for (name, _), other in plots.items() if name == x), None):
            plot.axes.sharex(shared.axes)
        plots[x, y] = plot
    return plots


def _draw_traces(plots: dict[tuple[str, str], Plot], layout: Spec, traces: list[Spec]) -> list[Key]:
    """Draw the traces and return their legend keys.

    A series that the page names only in a tooltip or beside its point gets a key here too.
    """
    keys = []
    for trace, default in zip(traces, cycle(CATEGORIES)):
        plot = plots[_pair(trace)]
        if trace["type"] == "heatmap":
            plot.heatmap(trace)
            continue
        if trace["type"] == "bar":
            bars = [t for t in traces if t["type"] == "bar" and _pair(t) == _pair(trace)]
            key = plot.bars(trace, default, layout, bars)
        else:
            key = plot.scatter(trace, default)
        titled_panel = len(plots) > 1 and False in (
            trace.get("showlegend"),
            layout.get("showlegend"),
        )
        if not titled_panel:
            keys.append(key)
    return keys


def _dress(sheet: Sheet, plots: dict[tuple[str, str], Plot]) -> None:
    for (x, y), plot in plots.items():
        plot.axes.autoscale_view()
        plot.x.set_range(plot.axes)
        plot.y.set_range(plot.axes)
        gridded = not plot.has_heatmap and "overlaying" not in plot.y.spec
        plot.x.dress(sheet, plot.axes, gridded=gridded and plot.y.kind == "category")
        plot.y.dress(sheet, plot.axes, gridded=gridded)
        plot.axes.spines["bottom"].set(
            visible=gridded and plot.x.spec.get("visible", True), color=RULE
        )
        if plot.x.spec.get("anchor", y) != y and (x, plot.x.spec["anchor"]) in plots:
            plot.axes.xaxis.set_visible(False)
        if plot.y.spec.get("side") == "right":
            plot.axes.yaxis.tick_right()
            plot.axes.yaxis.set_label_position("right")


def _place(sheet: Sheet, plots: list[Plot], box: Box) -> None:
    for plot in plots:
        (left, right), (low, high) = (r.spec.get("domain", (0, 1)) for r in (plot.x, plot.y))
        across = box.left + left * box.width, box.left + right * box.width
        down = box.bottom - high * box.height, box.bottom - low * box.height
        plot.axes.set_position(sheet.rectangle(Box(across[0], down[0], across[1], down[1])))


def _inches(sheet: Sheet, plot: Plot) -> np.ndarray:
    return np.array(plot.axes.get_window_extent().size) / sheet.figure.dpi


def _fit_labels_below(sheet: Sheet, plot: Plot) -> None:
    """Turn the x axis's labels if they would touch, and shrink them to leave room for the plot."""
    axes, (width, height) = plot.axes, _inches(sheet, plot)
    axes.set_xlabel("\n".join(sheet.wrapped(axes.get_xlabel(), width)))
    labels = [label for label in axes.get_xticklabels() if label.get_text()]
    spans = [label.get_window_extent(sheet.renderer) for label in labels]
    if any(a.x1 + 3 > b.x0 and a.x0 < b.x0 for a, b in pairwise(spans)):
        longest = max(sheet.width_of(label.get_text()) for label in labels)
        scale = min(
            TICK_SCALE, width / len(labels) / sheet.em / 1.6, max(0.4 * height / longest, 0.7)
        )
        for label in labels:
            label.set(rotation=40, ha="right", rotation_mode="anchor", size=scale * sheet.points)


def _fit_labels_beside(sheet: Sheet, plot: Plot) -> None:
    """Wrap the y axis's long labels, and shrink them if they would touch."""
    axes, (_, height) = plot.axes, _inches(sheet, plot)
    axes.set_ylabel("\n".join(sheet.wrapped(axes.get_ylabel(), max(height, 9 * sheet.em))))
    if plot.y.kind != "category" and "ticktext" not in plot.y.spec:
        return
    ends, widest = axes.get_ylim(), WIDEST_LABELS * sheet.box.width
    names = [label.get_text() for label in axes.get_yticklabels()]
    names = [
        n if sheet.width_of(n) < widest else "\n".join(sheet.wrapped(n, widest)) for n in names
    ]
    lines = max((name.count("\n") + 1 for name in names), default=1)
    shown = sum(min(ends) <= at <= max(ends) for at in axes.get_yticks()) or 1
    scale = min(TICK_SCALE, height / shown / lines / sheet.em / 1.15)
    axes.set_yticks(axes.get_yticks(), names, size=scale * sheet.points)
    axes.set_ylim(ends)


def _fit(sheet: Sheet, plots: list[Plot], room: Box) -> Box:
    """Shrink the plots until they and their labels fit in the room, and return their box."""
    box = room
    for fit_labels in (None, _fit_labels_below, _fit_labels_beside):
        _place(sheet, plots, box)
        if fit_labels:
            for plot in plots:
                fit_labels(sheet, plot)
        used = Bbox.union([p.axes.get_tightbbox(sheet.renderer) or Bbox.null() for p in plots])
        left, low, right, high = np.array(used.extents) / sheet.figure.dpi
        box = Box(
            min(box.left + room.left - left, room.left + 0.45 * room.width),
            min(box.top + room.top - (sheet.box.height - high), room.top + 0.2 * room.height),
            max(box.right + room.right - right, room.right - 0.3 * room.width),
            max(box.bottom + room.bottom - (sheet.box.height - low), room.top + 0.4 * room.height),
        )
    _place(sheet, plots, box)
    return box


def _colour_bar(sheet: Sheet, box: Box, mesh: Any, spec: Spec) -> None:
    title = plain_text(spec.get("title", {}).get("text", ""))
    top = sheet.paragraph(box, title, weight="bold").top + 0.7 * sheet.em
    bottom = min(box.bottom, top + 20 * sheet.em)
    bar = sheet.figure.colorbar(mesh, sheet.axes(Box(box.left, top, box.left + sheet.em, bottom)))
    bar.outline.set_visible(False)
    Ruler("y", spec, []).dress(sheet, bar.ax, gridded=False)
    bar.ax.set_ylabel("")
    bar.ax.tick_params(labelcolor=MUTED)


def draw_chart(sheet: Sheet, figure: go.Figure) -> None:
    layout, traces = _unpacked(figure.layout.to_plotly_json()), _traces(figure)
    plots = _plots(sheet, layout, traces)
    keys = _draw_traces(plots, layout, traces)
    whole = Bbox.unit()  # what plotly calls the paper, which is known once the plots are placed
    paper = BboxTransformTo(TransformedBbox(whole, sheet.figure.transFigure))

    def plot_of(item: Spec) -> Plot:
        names = (item.get("xref", "x").split()[0], item.get("yref", "y").split()[0])
        return max(plots.items(), key=lambda pair: len(set(pair[0]) & set(names)))[1]

    keys += [plot_of(shape).shape(shape, paper) for shape in layout.get("shapes", ())]
    _dress(sheet, plots)
    keys = list({key.label: key for key in keys if key.label and (key.patch or key.line)}.values())
    sheet.fonts.legible("".join(key.label for key in keys))
    room = sheet.under_heading()
    badge = sheet.badge(room.right, room.top)
    height = draw_keys(sheet, replace(room, right=badge.left - sheet.em), keys)
    notes = layout.get("annotations", ())
    above = any(n.get("yanchor") == "bottom" and n.get("y") == 1 for n in notes)
    room = replace(
        room, top=room.top + max(height, badge.height) + (1.6 if above else 0.5) * sheet.em
    )
    bars = [bar for plot in plots.values() for bar in plot.colour_bars]
    side = replace(room, left=room.right - 7 * sheet.em)
    box = _fit(
        sheet, list(plots.values()), replace(room, right=side.left - sheet.em) if bars else room
    )
    whole.bounds = sheet.rectangle(box)
    for note in notes:
        plot_of(note).annotation(note, paper)
    for index, (mesh, spec) in enumerate(bars):
        step = box.height / len(bars)
        top = box.top + index * step
        _colour_bar(sheet, replace(side, top=top, bottom=top + step - sheet.em), mesh, spec)
