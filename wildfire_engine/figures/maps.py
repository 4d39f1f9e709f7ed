"""Maps that need no network. map.js draws a `BaseMap` once, and then any `MapView` on it."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.store import remember
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.data.live import credit
from wildfire_engine.figures import backdrop
from wildfire_engine.figures.backdrop import Backdrop
from wildfire_engine.figures.scales import Scale
from wildfire_engine.geo.grid import Grid
from wildfire_engine.geo.outlines import Bounds
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

LEAFLET = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
MAP_FILES = ASSETS / "map"
LEAFLET_OPTIONS = {"zoomSnap": 0.05, "scrollWheelZoom": False, "attributionControl": True}
TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
SEA = "#9aa7b1"
MOST_POINTS, MOST_FILM_CELL_DAYS = 12_000, 1_500_000


@cache
def map_script() -> str:
    code = (LEAFLET / "leaflet.js").read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]
    return f"{code}\n{(MAP_FILES / 'map.js').read_text(encoding='utf-8')}"


@cache
def map_style() -> str:
    sheets = LEAFLET / "leaflet.css", MAP_FILES / "map.css"
    return "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _parsing(text: bytes) -> str:
    return f'JSON.parse(atob("{_base64(text)}"))'


def as_script(value: Any) -> str:
    """Encode a value as JavaScript in which no template engine or HTML parser can find markup."""
    return _parsing(_json(value))


@dataclass(frozen=True)
class BaseMap(Backdrop):
    """A backdrop, with the `script` that gives a browser its outlines, towns and cells."""

    @property
    def script(self) -> str:
        return _parsing(self.as_json)

    @cached_property
    def as_json(self) -> bytes:
        return remember(
            "backdrop",
            (self.digest, Path(backdrop.__file__).stat().st_mtime_ns),
            lambda: _json(self.for_browser()),
            on_disk=self.grid is not None,
        )

    @cached_property
    def digest(self) -> str:
        return digest(field_values(self))


def base_map(area: Grid | Bounds, simulated: bool = False, units: Units = METRIC) -> BaseMap:
    return BaseMap(area, simulated, units)


def study_map(
    study: Study,
    units: Units | None = None,
    inside: Territory | np.ndarray | None = None,
    grid: Grid | None = None,
) -> BaseMap:
    """Make a base map of the study's cells, or of another `grid`, zoomed to a territory or mask.

    The units are by default the region's custom.
    """
    units = units or Units(us=study.grid.in_united_states)
    whole = BaseMap(
        grid or study.grid, study.simulated, units, open_meteo=credit.is_owed(study.credits)
    )
    if inside is None:
        return whole
    cells = inside.cells(study) if isinstance(inside, Territory) else inside
    if cells.all() or not cells.any():
        return whole

    def shapes() -> tuple[shapely.Geometry, shapely.Geometry]:
        lit = shapely.union_all(study.grid.shapes[cells], grid_size=1e-6)
        return inside.outline(study) if isinstance(inside, Territory) else lit, lit

    key = study.grid, cells, inside.text if isinstance(inside, Territory) else ""
    territory, lit = remember("territory-shapes", key, shapes, on_disk=False)
    places = tuple(inside.places(study)) if isinstance(inside, Territory) and not grid else ()
    return replace(whole, territory=territory, lit=lit, places=places)


@dataclass(frozen=True)
class PointKind:
    label: str
    colour: str
    radius: float = 4.0


@dataclass(frozen=True)
class Points:
    """Points to draw on a map.

    `kind` indexes `kinds`. In a film, `day` counts from the first frame.
    """

    lon: np.ndarray
    lat: np.ndarray
    kind: np.ndarray
    kinds: Sequence[PointKind]
    day: np.ndarray | None = None

    def on(self, day: int) -> "Points":
        keep = np.asarray(self.day == day)
        return Points(self.lon[keep], self.lat[keep], self.kind[keep], self.kinds)

    def rows(self, keep: np.ndarray | slice = slice(None)) -> list[list[float]]:
        table = np.column_stack([self.lon, self.lat, self.kind])[keep].round(4)
        return table[:: len(table) // MOST_POINTS + 1].tolist()


@dataclass(frozen=True)
class MapView:
    """What is drawn on a base map: the cells' values on a colour scale, and any points.

    `values` holds one value for each cell or, with the `days` of a film, for each day and cell.
    `details` are the cells' tooltips. The map zooms to the cells in `focus`, if any, and then fades
    none. The `chosen` cells are outlined, or else `numbered` in their order. Maps of one
    `zoom_group` move together.
    """

    scale: Scale
    values: np.ndarray = field(default_factory=lambda: np.empty(0))
    details: Sequence[str] = ()
    points: Points | None = None
    chosen: Sequence[int] = ()
    show_sea: bool = False
    days: Sequence[str] = ()
    first_day: int = 0
    focus: Sequence[int] = ()
    chosen_label: str = "Chosen cell"
    numbered: bool = False
    zoom_group: str = ""

    def still(self) -> "MapView":
        """Return the frame that a film opens on, or the view itself if it is not a film."""
        if not self.days:
            return self
        points = self.points and self.points.on(self.first_day)
        scale = replace(self.scale, title=f"{self.scale.title}: {self.days[self.first_day]}")
        return replace(
            self, scale=scale, values=self.values[self.first_day], points=points, days=()
        )

    def script(self) -> str:
        return _parsing(self.as_json())

    def as_json(self, *, clickable: bool = False, tiles: bool = False) -> bytes:
        drawn = asdict(self.scale) | {
            "classes": _base64(
                self.scale.classes(self.values[0] if self.days else self.values).tobytes()
            ),
            "details": list(self.details),
            "points": self.points.rows() if self.points and not self.days else [],
            "kinds": [asdict(kind) for kind in self.points.kinds] if self.points else [],
            "chosen": [int(cell) for cell in self.chosen],
            "numbered": self.numbered and self.chosen_label,
            "group": self.zoom_group,
            "focus": [int(cell) for cell in self.focus],
            "sea": self.show_sea and SEA,
            "film": self._film() if self.days else None,
            "clickable": clickable,
            "tiles": tiles and TILES,
        }
        if self.points and (step := len(self.points.lon) // MOST_POINTS) and not self.days:
            drawn["title"] = f"{self.scale.title} (one in {step + 1} is drawn)"
        return _json(drawn)

    def _film(self) -> dict[str, Any]:
        """Encode the film's frames. A large grid skips days, to stay within a few megabytes."""
        frames = range(0, len(self.days), self.values.size // MOST_FILM_CELL_DAYS + 1)
        points = self.points
        return {
            "start": self.first_day // frames.step,
            "labels": [self.days[day] for day in frames],
            "classes": _base64(self.scale.classes(self.values[frames]).tobytes()),
            "points": [
                points.rows(np.asarray(points.day == day)) if points else [] for day in frames
            ],
        }
