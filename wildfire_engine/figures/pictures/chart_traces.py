"""Draws plotly's traces, shapes and annotations in matplotlib, and makes their legend keys."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import blended_transform_factory

from wildfire_engine.figures.pictures.chart_axes import Ruler, Spec, plain_text
from wildfire_engine.figures.pictures.legends import Key
from wildfire_engine.figures.pictures.sheet import INK, MUTED, Sheet, colour
from wildfire_engine.figures.style import GREY, SIMULATED

DASHES = {"dash": (0, (4, 2.5)), "dot": (0, (1.2, 2)), "dashdot": "-.", "longdash": (0, (7, 3))}
STEPS = {"hv": "post", "vh": "pre", "hvh": "mid"}
MARKERS = {
    **{"square": "s", "diamond": "D", "star": "*", "x": "X", "cross": "P"},
    **{"triangle-up": "^", "triangle-down": "v", "line-ns": "|", "line-ew": "_"},
}
MOST_VECTOR_MARKS = 5000


def _colours(css: Any, opacity: Any = 1) -> np.ndarray:
    """Convert one CSS colour, or many, to an array with a row of RGBA for each."""
    rows = np.array([colour(each) for each in np.atleast_1d(css)]).reshape(-1, 4)
    opacity = np.atleast_1d(opacity).astype(float)
    return rows * np.column_stack([np.ones((len(opacity), 3)), opacity])


def _colour_map(stops: Any) -> LinearSegmentedColormap:
    stops = stops or [(0, "#fdf6dc"), (1, "#b81f45")]
    return LinearSegmentedColormap.from_list("", [(at, colour(css)) for at, css in stops], 1024)


def _normalised(values: np.ndarray, low: Any, high: Any, middle: Any = None) -> Normalize:
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    ends = known.min(), known.max()
    if middle is not None:
        ends = middle + np.abs(known - middle).max() * np.array([-1, 1])
    return Normalize(ends[0] if low is None else low, ends[1] if high is None else high)


@dataclass
class Plot:
    """One pair of axes. `colour_bars` gathers the scales that its heatmaps want shown."""

    sheet: Sheet
    axes: Axes
    x: Ruler
    y: Ruler
    colour_bars: list[tuple[Any, Spec]] = field(default_factory=list)
    has_heatmap: bool = False
    _last_line: tuple[np.ndarray, np.ndarray] | None = None
    _stacked: dict[Any, float] = field(default_factory=dict)

    @property
    def pen(self) -> float:
        """Return how many points stand for one of plotly's pixels."""
        return self.sheet.points / 13

    def _text(self, label: object) -> str:
        return self.sheet.fonts.legible(plain_text(label))

    def _stroke(self, line: Spec, default: str, opacity: float = 1) -> dict[str, Any]:
        return {
            "color": tuple(_colours(line.get("color", default), opacity)[0]),
            "linewidth": line.get("width", 2) * self.pen,
            "linestyle": DASHES.get(line.get("dash", ""), "-"),
        }

    def _fills(self, trace: Spec, default: str) -> np.ndarray:
        marker = trace.get("marker", {})
        given = np.atleast_1d(marker.get("color", default))
        if given.dtype.kind in "iuf":
            norm = _normalised(given, marker.get("cmin"), marker.get("cmax"), marker.get("cmid"))
            return _colour_map(marker.get("colorscale"))(norm(given))
        return _colours(given, np.multiply(marker.get("opacity", 1), trace.get("opacity", 1)))

    def _stack(self, group: Any, where: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Stack the values on those already drawn at their places, and return where each starts."""
        starts = []
        for at, value in zip(where.tolist(), np.nan_to_num(values).tolist(), strict=True):
            starts.append(self._stacked.get(key := (group, at, value < 0), 0.0))
            self._stacked[key] = starts[-1] + value
        return np.array(starts)

    def scatter(self, trace: Spec, default: str) -> Key:
        x, y = self.x.at(trace.get("x", ())), self.y.at(trace.get("y", ()))
        mode, line = trace.get("mode", "lines+markers"), trace.get("line", {})
        stroke, step = (
            self._stroke(line, default, trace.get("opacity", 1)),
            STEPS.get(line.get("shape", "")),
        )
        patch, sample, fill = None, {}, trace.get("fill", "none")
        if "stackgroup" in trace:
            y, fill = y + self._stack(trace["stackgroup"], x, y), "tonexty"
        if fill != "none":
            shade = (
                colour(trace["fillcolor"]) if "fillcolor" in trace else (*stroke["color"][:3], 0.5)
            )
            patch = {"facecolor": shade, "linewidth": 0}
            self._fill(x, y, fill, step, patch)
        if "lines" in mode and stroke["linewidth"] and stroke["color"][3]:
            self.axes.plot(x, y, drawstyle=f"steps-{step}" if step else "default", **stroke)
            sample = stroke
        self._whiskers(trace, x, y)
        if "markers" in mode:
            marks = self._markers(trace, x, y, line.get("color", default))
            sample = (sample or {"linestyle": "none"}) | marks if marks else sample
        if "text" in mode:
            self._beside(trace, x, y)
        self._last_line = x, y
        return Key(plain_text(trace.get("name", "")), patch, sample or None)

    def _fill(self, x: np.ndarray, y: np.ndarray, how: str, step: Any, patch: Spec) -> None:
        if how == "toself":
            self.axes.fill(x, y, **patch)
        elif how == "tozerox":
            self.axes.fill_betweenx(y, x, **patch)
        elif how == "tonexty" and self._last_line:
            self.axes.fill_between(x, y, np.interp(x, *self._last_line), step=step, **patch)
        else:
            self.axes.fill_between(x, y, step=step, **patch).sticky_edges.y.append(0)

    def _markers(self, trace: Spec, x: np.ndarray, y: np.ndarray, default: str) -> Spec:
        """Draw a trace's markers and return their style for the legend.

        Markers that are invisible, and only there to be clicked, are skipped and have no style.
        """
        marker, fills = trace.get("marker", {}), self._fills(trace, default)
        sizes = np.broadcast_to(marker.get("size", 6), x.shape) * self.pen
        if not (len(x) and fills[:, 3].any() and sizes.max() > self.pen):
            return {}
        symbols, rim = (
            np.broadcast_to(marker.get("symbol", "circle"), x.shape),
            marker.get("line", {}),
        )
        fills, looks = np.broadcast_to(fills, (len(x), 4)), []
        for symbol in dict.fromkeys(symbols.tolist()):
            rows, name = symbols == symbol, str(symbol)
            shape = MARKERS.get(name.removesuffix("-open"), "o")
            hollow, size = (
                name.endswith("-open"),
                sizes[rows] * {"*": 1.35, "D": 0.85}.get(shape, 1),
            )
            edges = fills[rows] if hollow else _colours(rim.get("color", INK))
            width = (
                max(np.max(rim.get("width", 0)), 1.5 if hollow or shape in "|_" else 0) * self.pen
            )
            style: dict[str, Any] = {
                "facecolors": "none" if hollow else fills[rows],
                "linewidths": width,
            }
            if shape not in "|_":
                style["edgecolors"] = edges
            drawn = self.axes.scatter(x[rows], y[rows], size**2, marker=shape, zorder=3, **style)
            drawn.set_rasterized(len(x) > MOST_VECTOR_MARKS)
            looks.append(
                {
                    "marker": shape,
                    "markersize": min(size[0], self.sheet.points),
                    "markerfacecolor": "none" if hollow else tuple(fills[rows][0]),
                    "markeredgecolor": tuple(edges[0]),
                    "markeredgewidth": width,
                }
            )
        return looks[0]

    def _whiskers(self, trace: Spec, x: np.ndarray, y: np.ndarray) -> None:
        for letter in "xy":
            if "array" in (bars := trace.get(f"error_{letter}", {})):
                sides = np.array([bars.get("arrayminus", bars["array"]), bars["array"]], float)
                look: Spec = {
                    f"{letter}err": sides.clip(0),
                    "capsize": bars.get("width", 3) * self.pen,
                }
                width, ink = bars.get("thickness", 1.2) * self.pen, colour(bars.get("color", GREY))
                self.axes.errorbar(x, y, fmt="none", ecolor=ink, elinewidth=width, **look)

    def _beside(self, trace: Spec, x: np.ndarray, y: np.ndarray) -> None:
        texts = np.broadcast_to(trace.get("text", ""), x.shape)
        sides = np.broadcast_to(trace.get("textposition", "middle center"), x.shape)
        for *at, text, side in zip(x, y, texts, sides, strict=True):
            up = ("top" in side) - ("bottom" in side)
            self._label(at, text, ("right" in side) - ("left" in side), up, 9)

    def _label(self, at: Any, text: object, right: int, up: int, gap: float, **style: Any) -> Any:
        """Write text beside a point. `right` and `up` are -1, 0 or 1, and choose the side."""
        style.setdefault("size", 0.85 * self.sheet.points)
        return self.axes.annotate(
            self._text(text),
            at,
            (right * gap * self.pen, up * gap * self.pen),
            textcoords="offset points",
            ha=("center", "left", "right")[right],
            va=("center", "bottom", "top")[up],
            **style,
        )

    def bars(self, trace: Spec, default: str, layout: Spec, siblings: list[Spec]) -> Key:
        """Draw a trace of bars. `siblings` are all the bar traces on these axes, this one too."""
        level = trace.get("orientation") == "h"
        along, up = (self.y, self.x) if level else (self.x, self.y)
        where, values = along.at(trace.get(along.letter, ())), up.at(trace.get(up.letter, ()))
        places = np.unique(np.concatenate([along.at(t.get(along.letter, ())) for t in siblings]))
        width = (np.diff(places).min() if len(places) > 1 else 1) * (1 - layout.get("bargap", 0.2))
        mode, base = layout.get("barmode", "group"), np.zeros(len(where))
        if "base" in trace:
            base = base + up.at(np.atleast_1d(trace["base"]))
        elif mode in ("stack", "relative"):
            base = self._stack("bars", where, values)
        if mode == "group":
            width, order = width / len(siblings), [t is trace for t in siblings].index(True)
            where = where + width * (order - (len(siblings) - 1) / 2)
        if "width" in trace:  # on an axis of dates, plotly's is in milliseconds
            width = np.divide(trace["width"], 86_400_000 if along.kind == "date" else 1)
        fills = self._fills(trace, default)
        draw = self.axes.barh if level else self.axes.bar
        draw(where, values, width, base, color=fills if len(where) else None, linewidth=0)
        ends = (base + values, where) if level else (where, base + values)
        self._whiskers(trace, *ends)
        if "text" in trace and trace.get("textposition") != "none":
            outside = trace.get("textposition") == "outside"
            self._on_bars(trace["text"], where, base, values, fills, level=level, outside=outside)
        patch = {"facecolor": tuple(fills[0]), "linewidth": 0} if len(fills) else None
        return Key(plain_text(trace.get("name", "")), patch)

    def _on_bars(
        self,
        texts: Any,
        where: np.ndarray,
        base: np.ndarray,
        values: np.ndarray,
        fills: np.ndarray,
        *,
        level: bool,
        outside: bool,
    ) -> None:
        dark = np.broadcast_to(
            fills[:, 3] * (1 - fills[:, :3] @ [0.3, 0.6, 0.1]) > 0.45, where.shape
        )
        longest = np.nanmax(np.abs([*self._stacked.values(), *values]), initial=0)
        for row, text in enumerate(np.broadcast_to(texts, where.shape).tolist()):
            text, value = f"{text:g}" if isinstance(text, float) else text, values[row]
            if not outside and abs(value) < 0.012 * longest * (len(str(text)) if level else 4):
                continue  # as on the page, where a bar too short for its number shows none
            at = base[row] + (value if outside else value / 2), where[row]
            side = (1 if value >= 0 else -1) if outside else 0
            ink = "white" if dark[row] and not outside else INK
            sides = (side, 0) if level else (0, side)
            self._label(at if level else at[::-1], text, *sides, 4, color=ink)

    def heatmap(self, trace: Spec) -> None:
        z = pd.DataFrame(list(trace["z"])).to_numpy(float, na_value=np.nan)
        edges, self.has_heatmap = [], True
        for ruler, count in ((self.x, z.shape[1]), (self.y, z.shape[0])):
            at = ruler.at(trace[ruler.letter]) if ruler.letter in trace else np.arange(count)
            half = np.diff(at) / 2 if count > 1 else np.array([0.5])
            middles = np.r_[at[0] - half[0], at[:-1] + half[: len(at) - 1], at[-1] + half[-1]]
            edges.append(at if len(at) > count else middles)
        gaps = trace.get("xgap") and trace.get("ygap") and max(z.shape) <= 100
        mesh = self.axes.pcolormesh(
            *edges,
            z,
            cmap=_colour_map(trace.get("colorscale")),
            norm=_normalised(z, trace.get("zmin"), trace.get("zmax"), trace.get("zmid")),
            edgecolors="white" if gaps else "none",
            linewidth=0.5 * self.pen,
            rasterized=z.size > MOST_VECTOR_MARKS,
        )
        if "text" in trace and trace.get("texttemplate") == "%{text}":
            x, y = ((sides[1:] + sides[:-1]) / 2 for sides in edges)
            for (row, column), text in np.ndenumerate(np.array(trace["text"], object)):
                *shade, alpha = mesh.to_rgba(z[row, column])
                ink = "white" if alpha * (1 - np.dot(shade, [0.3, 0.6, 0.1])) > 0.45 else INK
                self._label((x[column], y[row]), text or "", 0, 0, 0, color=ink)
        if trace.get("showscale", True):
            self.colour_bars.append((mesh, trace.get("colorbar", {})))

    def _placed(self, item: Spec, whole: Any, *ends: str) -> tuple[Any, np.ndarray, np.ndarray]:
        """Return the transform and coordinates of a shape or annotation.

        `whole` is the transform of the area that all the plots share, which plotly calls the paper.
        """
        transforms, places = [], []
        for ruler in (self.x, self.y):
            ref = item.get(f"{ruler.letter}ref", ruler.letter)
            values = [item.get(f"{ruler.letter}{end}", 0.5) for end in ends]
            relative = whole if ref == "paper" else self.axes.transAxes if "domain" in ref else None
            transforms.append(relative or self.axes.transData)
            place = np.array(values, float) if relative else ruler.at(values)
            # Plotly places annotations, though not shapes, by the logarithm.
            places.append(
                10**place if ends == ("",) and ruler.kind == "log" and not relative else place
            )
        return blended_transform_factory(*transforms), places[0], places[1]

    def shape(self, shape: Spec, whole: Any) -> Key:
        transform, x, y = self._placed(shape, whole, "0", "1")
        on_data = [
            shape.get(f"{letter}ref", letter).rstrip("0123456789") == letter for letter in "xy"
        ]
        self.axes.update_datalim(np.column_stack([x, y]), *on_data)
        opacity = shape.get("opacity", 1)
        stroke = self._stroke(shape.get("line", {}), MUTED, opacity)
        where = {"transform": transform, "zorder": 0.8 if shape.get("layer") == "below" else 2.5}
        name = plain_text(shape.get("name", ""))
        if shape.get("type") == "line":
            self.axes.add_artist(Line2D(x, y, **stroke, **where))
            key = Key(name, line=stroke)
        else:
            fill = tuple(_colours(shape.get("fillcolor", "none"), opacity)[0])
            patch = {"facecolor": fill, "edgecolor": stroke.pop("color"), **stroke}
            self.axes.add_artist(
                Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], **patch, **where)
            )
            key = Key(name, patch)
        if text := shape.get("label", {}).get("text"):
            self._label((x.mean(), y.max()), text, 0, -1, 4, xycoords=transform, color=MUTED)
        return key

    def annotation(self, note: Spec, whole: Any) -> None:
        if note.get("text", SIMULATED) == SIMULATED:  # the sheet has a badge for that
            return
        transform, (x,), (y,) = self._placed(note, whole, "")
        # Left to itself, plotly keeps a note near an edge inside that edge.
        relative = [bool({"paper", "domain"} & set(note.get(f"{c}ref", "").split())) for c in "xy"]
        inward = [
            int(r) * (int(v < 1 / 3) - int(v > 2 / 3))
            for r, v in zip(relative, (x, y), strict=True)
        ]
        right = {"left": 1, "center": 0, "right": -1}.get(note.get("xanchor", ""), inward[0])
        up = {"bottom": 1, "middle": 0, "top": -1}.get(note.get("yanchor", ""), inward[1])
        style: Spec = {
            "color": colour(note.get("font", {}).get("color", INK)),
            "xycoords": transform,
        }
        shift = np.array([note.get("xshift", 0), note.get("yshift", 0)], float)
        if note.get("showarrow", True):
            shift += [note.get("ax", -10), -note.get("ay", -30)]
            style["arrowprops"] = {"arrowstyle": "-", "color": MUTED, "linewidth": 0.7}
        label = self._label((x, y), note["text"], right, up, 2, **style)
        label.xyann = tuple(np.add(label.xyann, shift * self.pen))
