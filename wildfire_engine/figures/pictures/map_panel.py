"""One map in its box: land, cells, borders, points, the territory and the names of places."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from wildfire_engine.figures.backdrop import COUNTIES_UNDER_DEGREES, around, span_of
from wildfire_engine.figures.maps import SEA, BaseMap, MapView
from wildfire_engine.figures.pictures.sheet import INK, MUTED, PAPER, Box, Sheet, colour
from wildfire_engine.figures.scales import ladder, plain
from wildfire_engine.geo.outlines import Bounds, outlines, shapes_within

WATER, LAND, BORDER = "#dfebf5", "#f4f3f0", "#77736d"
KM_A_DEGREE = 111.2
MARGIN = 0.03
# Above these counts, cells and points lose their outlines, and an SVG holds them as pixels.
MOST_RULED_CELLS, MOST_RIMMED_POINTS, MOST_VECTOR_SHAPES = 2500, 400, 4000
SQUARE_EMS_A_TOWN, MOST_NEIGHBOURS = 105, 6
COUNTY_NAMES_UNDER_DEGREES = 3.2
# Squares this small show circuits, and so leave most of the ground uncoloured.
FINE_DEGREES = 0.05


def _path(shape: shapely.Geometry) -> Path:
    rings = shapely.get_rings(shapely.get_parts(shape))
    return Path.make_compound_path(*(Path(shapely.get_coordinates(r), closed=True) for r in rings))


def _shapes(axes: Axes, shapes: Any, fill: Any = "none", edge: Any = "none", **style: Any) -> None:
    """Draw polygons on the axes, on top of those drawn before."""
    paths = list(map(_path, shapely.orient_polygons(shapes)))  # so that holes stay empty
    drawn = PathCollection(paths, facecolors=fill, edgecolors=edge, joinstyle="round", **style)
    drawn.set_rasterized(len(paths) > MOST_VECTOR_SHAPES)
    axes.add_collection(drawn, autolim=False)


def _fitted(bounds: Bounds, box: Box) -> Bounds:
    """Find the smallest frame of the box's shape around the bounds, true to scale at its middle."""
    middle = np.add(bounds[:2], bounds[2:]) / 2
    inches = np.array([box.width / np.cos(np.radians(middle[1])), box.height])
    half = inches * (np.subtract(bounds[2:], bounds[:2]) / inches).max() * (0.5 + MARGIN)
    return tuple(np.r_[middle - half, middle + half].tolist())


def _blank(sheet: Sheet, box: Box, frame: Bounds, background: str) -> Axes:
    axes = sheet.axes(box)
    axes.set(xlim=frame[::2], ylim=frame[1::2], xticks=[], yticks=[], facecolor=background)
    axes.spines[:].set_visible(False)
    return axes


class Panel:
    """One map on a sheet. `taken` holds the boxes that a place's name must keep clear of."""

    def __init__(self, sheet: Sheet, box: Box, base: BaseMap, view: MapView) -> None:
        self.sheet, self.box, self.base, self.view = sheet, box, base, view
        bounds = base.bounds
        if base.grid and len(view.focus):
            bounds = tuple(shapely.total_bounds(base.grid.squares[list(view.focus)]).tolist())
        self.frame = _fitted(bounds, box)
        self.span, self.pen = span_of(bounds), sheet.points / 13
        self.axes = _blank(sheet, box, self.frame, WATER)
        self.taken: list[Box] = []

    def draw(self) -> None:
        land = self._outlines("land")
        _shapes(self.axes, land, LAND)
        self._cells()
        if self.base.lit is None:
            self._borders(land)
            self._points()
        else:
            self._points()
            _shapes(self.axes, self.base.faded(land), LAND, alpha=0.8)
            self._borders(land)
        if self.base.territory is not None:
            self._outlined([self.base.territory], 1.3)
        inset = 0.6 * self.sheet.em
        self.taken.append(self.sheet.badge(self.box.right - inset, self.box.top + inset))
        self._chosen()
        self._scale_bar()
        self._locator()
        self._towns()
        self._county_names()

    def _outlines(self, kind: str) -> np.ndarray:
        return shapely.simplify(shapes_within(kind, around(self.frame, 0.1)), self.span / 2500)

    def _at(self, lon: Any, lat: Any) -> tuple[Any, Any]:
        (west, south, east, north), box = self.frame, self.box
        x = box.left + box.width * (lon - west) / (east - west)
        return x, box.top + box.height * (north - lat) / (north - south)

    def _cells(self) -> None:
        grid, view = self.base.grid, self.view
        if grid is None:
            return
        if view.show_sea and len(grid.sea):
            corners = grid.origin + grid.sea * grid.cell_size
            squares = shapely.box(*corners.T, *(corners + grid.cell_size).T)
            _shapes(self.axes, squares, SEA, PAPER, alpha=0.5, linewidths=0.3)
        seen = shapely.intersects(grid.squares, shapely.box(*self.frame))
        shapes = shapely.simplify(grid.shapes[seen], self.span / 2500)
        if not len(view.values):
            _shapes(self.axes, shapes, edge=INK, alpha=0.1, linewidths=0.3)
            return
        palette = np.array([*map(colour, view.scale.light), colour("none")])
        fills = palette[
            view.scale.classes(np.asarray(view.values))[seen].clip(max=len(palette) - 1)
        ]
        if self.base.lit is not None:  # a colour that was only paler would pass for a lower value
            outside = ~shapely.intersects(self.base.lit, shapely.point_on_surface(shapes))
            grey = fills[outside, :3] @ [0.3, 0.6, 0.1]
            fills[outside, :3] = 0.8 * grey[:, None] + 0.2 * fills[outside, :3]
        # Tiny squares are rimmed in their own colour, or the seams would wash them out.
        edges = colour(f"{PAPER}66") if len(grid) <= MOST_RULED_CELLS else fills
        _shapes(self.axes, shapes, fills, edges, linewidths=0.35 * self.pen)

    def _borders(self, land: np.ndarray) -> None:
        if self.span < COUNTIES_UNDER_DEGREES:
            close = self.span < COUNTY_NAMES_UNDER_DEGREES
            lines = {
                "alpha": 0.3 if close else 0.13,
                "linewidths": (0.7 if close else 0.4) * self.pen,
            }
            _shapes(self.axes, self._outlines("counties"), edge=INK, **lines)
        if not (self.base.grid and self.base.grid.in_united_states):
            _shapes(self.axes, self._outlines("provinces"), edge=INK, alpha=0.15, linewidths=0.4)
        _shapes(self.axes, land, edge=BORDER, linewidths=0.7 * self.pen)

    def _outlined(self, shapes: Any, width: float) -> None:
        _shapes(self.axes, shapes, edge=PAPER, linewidths=(width + 1.6) * self.pen)
        _shapes(self.axes, shapes, edge=INK, linewidths=width * self.pen)

    def _points(self) -> None:
        if not (points := self.view.points) or not len(points.lon):
            return
        kind, many = np.asarray(points.kind, int), len(points.lon) > MOST_RIMMED_POINTS
        radius = np.array([each.radius for each in points.kinds])[kind] * self.pen
        self.axes.scatter(
            points.lon,
            points.lat,
            s=(1.8 * radius) ** 2,
            c=np.array([colour(each.colour) for each in points.kinds])[kind],
            alpha=0.75 if many else 1,
            edgecolors=INK,
            linewidths=0 if many else 0.8 * self.pen,
            rasterized=len(kind) > MOST_VECTOR_SHAPES,
        )

    def _chosen(self) -> None:
        grid, cells, em = self.base.grid, list(self.view.chosen), self.sheet.em
        if grid is None or not cells:
            return
        if not self.view.numbered:
            self._outlined(shapely.get_parts(shapely.union_all(grid.shapes[cells])), 1.8)
            return
        spots = shapely.get_coordinates(shapely.centroid(grid.shapes[cells]))
        for number, spot in enumerate(spots, 1):
            x, y = at = self._at(*spot)
            for reach, turn in ((r, t) for r in (0, 1.5, 2.8) for t in np.arange(8) * np.pi / 4):
                x, y = at[0] + reach * em * np.cos(turn), at[1] - reach * em * np.sin(turn)
                if self._claim(Box(x - 0.6 * em, y - 0.6 * em, x + 0.6 * em, y + 0.6 * em)):
                    break
            disc: dict[str, Any] = {
                "marker": "o",
                "markersize": 1.25 * self.sheet.points,
                "markeredgecolor": PAPER,
            }
            self.sheet.front.plot(*np.transpose([at, (x, y)]), c=INK, lw=0.8, zorder=1)
            self.sheet.front.plot(x, y, c=INK, markeredgewidth=0.7, **disc)
            self.sheet.write(x, y, str(number), 0.8, color=PAPER, weight="bold", ha="center")

    def _claim(self, wanted: Box) -> bool:
        """Reserve the box if it is on the map and free, and say whether it was."""
        box = self.box
        across = box.left < wanted.left and wanted.right < box.right
        if not (across and box.top < wanted.top and wanted.bottom < box.bottom):
            return False
        if any(wanted.meets(other) for other in self.taken):
            return False
        self.taken.append(wanted)
        return True

    def _scale_bar(self) -> None:
        sheet, units, em = self.sheet, self.base.units, self.sheet.em
        an_inch = units.shown((self.frame[3] - self.frame[1]) * KM_A_DEGREE / self.box.height, "km")
        length = ladder(an_inch * min(5 * em, self.box.width / 6), 0, 0)[0]
        left, y = self.box.left + em, self.box.bottom - 0.9 * em
        right, label = left + length / an_inch, f"{plain(length)} {units.name('km')}"
        tick = y - 0.25 * em
        sheet.front.plot([left, left, right, right], [tick, y, y, tick], c=MUTED, lw=0.8)
        sheet.write(left + 0.3 * em, y - 0.65 * em, label, 0.72, color=MUTED)
        right = max(right, left + 0.3 * em + sheet.width_of(label, 0.72))
        self.taken.append(Box(left, y - 1.2 * em, right, y))

    def _locator(self) -> None:
        """Draw a small map of the whole region, if the large one shows little of it."""
        base, em = self.base, self.sheet.em
        side = min(self.box.width, self.box.height) / 5.5
        if base.grid is None or self.span > span_of(base.whole) / 2.5 or side < 4 * em:
            return
        left, right = self.box.left + 0.6 * em, self.box.right - 0.6 * em - side
        top, low = self.box.top + 0.6 * em, self.box.bottom - 0.6 * em - side
        corners = (right, low), (left, top), (left, low - 2 * em), (right, top + 2.2 * em)
        box = min((Box(x, y, x + side, y + side) for x, y in corners), key=self._territory_under)
        axes = _blank(self.sheet, box, _fitted(around(base.whole, 0.05), box), PAPER)
        region = shapely.simplify(base.grid.outline, span_of(base.whole) / 300)
        _shapes(axes, [region], "#e6e3dd", BORDER, linewidths=0.4)
        here = shapely.box(*self.frame) if len(self.view.focus) else base.territory
        _shapes(axes, [here], "#b93d1299", "#b93d12", linewidths=0.6)
        self.taken.append(box)

    def _territory_under(self, box: Box) -> float:
        if self.base.lit is None:
            return 0
        lit = shapely.transform(self.base.lit, self._at, interleaved=False)
        return shapely.clip_by_rect(lit, box.left, box.top, box.right, box.bottom).area

    def _name(self, x: float, y: float, name: str, scale: float, **style: Any) -> None:
        # A halo turns letters into shapes, so text that is to stay text gets a pale plate.
        if self.sheet.outlined:
            halo = withStroke(linewidth=2.8 * self.pen, foreground=colour(f"{PAPER}f0"))
            style["path_effects"] = [halo]
        else:
            style["bbox"] = {"boxstyle": "round,pad=0.12", "fc": f"{PAPER}b8", "linewidth": 0}
        self.sheet.write(x, y, name, scale, **style)

    def _towns(self) -> None:
        sheet, em = self.sheet, self.sheet.em
        room = max(self.box.width * self.box.height / em**2 / SQUARE_EMS_A_TOWN, 4)
        neighbours = min(MOST_NEIGHBOURS, room / 3)
        for town in self.base.towns(self.frame).itertuples():
            if room < 1 or (not town.own and neighbours < 1):
                break
            x, y = self._at(town.lon, town.lat)
            scale, weight, ink = (0.88, "bold", INK) if town.own else (0.78, "normal", MUTED)
            width, gap = sheet.width_of(town.name, scale, weight), 0.4 * em
            for left, middle in (
                (x + gap, y),
                (x - gap - width, y),
                (x - width / 2, y - 0.8 * em),
                (x - width / 2, y + 0.85 * em),
            ):
                across = min(left, x) - gap, max(left + width, x) + gap
                down = min(middle - 0.65 * em, y - gap), max(middle + 0.65 * em, y + gap)
                if self._claim(Box(across[0], down[0], across[1], down[1])):
                    dot: dict[str, Any] = {
                        "markersize": 4.6 * self.pen,
                        "markeredgewidth": 0.7 * self.pen,
                    }
                    sheet.front.plot(x, y, "o", c=ink, markeredgecolor=PAPER, **dot)
                    # Anchored at its town's end, a name stays by it in a viewer's own font.
                    end = "left" if left > x else "right" if middle == y else "center"
                    at = {"left": left, "right": left + width, "center": x}[end]
                    self._name(at, middle, town.name, scale, weight=weight, color=ink, ha=end)
                    room, neighbours = room - 1, neighbours - (not town.own)
                    break

    def _county_names(self) -> None:
        if self.span >= COUNTY_NAMES_UNDER_DEGREES:
            return
        counties, em = outlines("counties"), self.sheet.em
        seen = shapely.clip_by_rect(counties["geometry"].to_numpy(), *self.frame)
        grid, coloured = self.base.grid, self.base.lit
        if coloured is None and grid and len(self.view.values) and grid.cell_size > FINE_DEGREES:
            coloured = grid.outline
        if coloured is not None:  # grey letters need a plain ground
            seen = shapely.difference(shapely.make_valid(seen), coloured)
        large = shapely.area(seen) > shapely.box(*self.frame).area / 40
        for name, shape in zip(counties["name"][large], seen[large], strict=True):
            label = name.removesuffix(" County").upper()
            x, y = self._at(*shapely.maximum_inscribed_circle(shapely.make_valid(shape)).coords[0])
            half = self.sheet.width_of(label, 0.72) / 2 + 0.3 * em
            for middle in (y, y + 1.4 * em, y - 1.4 * em):
                if self._claim(Box(x - half, middle - 0.6 * em, x + half, middle + 0.6 * em)):
                    self._name(x, middle, label, 0.72, color="#85817a", ha="center")
                    break
