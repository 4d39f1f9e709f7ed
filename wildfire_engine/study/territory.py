"""The part of a study's region that a user answers for.

A territory narrows what is shown and planned. Models still learn from the whole region, so a
county's figures equal its row in the region's table.
"""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.store import remember
from wildfire_engine.base.text import listing, percent
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile, files_at
from wildfire_engine.geo.grid import spots_in
from wildfire_engine.geo.outlines import Bounds
from wildfire_engine.geo.places import place_names
from wildfire_engine.geo.polygon_text import polygon_from, polygon_text
from wildfire_engine.geo.regions import Region
from wildfire_engine.study import areas
from wildfire_engine.study.areas import CELLS, CIRCUIT, COUNTY, EVERYWHERE, POLYGON, Selection
from wildfire_engine.study.study import Study

POLYGON_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip", ".gz", ".parquet", ".kml", ".kmz")
OTHER_SPELLINGS = {"circuits": CIRCUIT, "cell": CELLS, "counties": COUNTY}
LONGEST_TITLE = 60
NOTABLE_SMOOTHING = 0.02


@dataclass(frozen=True)
class Territory:
    """A part of a study's region, such as some counties or the cells of one fire-threat tier.

    `areas` are pairs of a kind and a name, such as ("county", "Butte") and ("tier", "3").

    Areas of one kind add up, and different kinds intersect. With none, it is the whole region.
    `notes` tell what was left out of a polygon file, or smoothed away.
    """

    areas: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, where: "TerritoryLike", options: ReadOptions | None = None) -> "Territory":
        """Make one from what a user typed after `--where` or `where=`, opening any polygon file."""
        if where is None or isinstance(where, Territory):
            return where or cls()
        parts = []
        for item in where if isinstance(where, list | tuple | set) else [where]:
            if not isinstance(item, str | os.PathLike):
                raise WildfireError(f"A territory is text such as 'county=Butte', not {item!r}.")
            text = os.fspath(item)
            path = text.removeprefix(f"{POLYGON}=")
            is_file = path.lower().endswith(POLYGON_SUFFIXES) and not re.match(r"\w+=", path)
            parts.append(cls.read(files_at([path]), options) if is_file else cls.parse(text))
        found = dict.fromkeys(area for part in parts for area in part.areas)
        return cls(tuple(found), tuple(note for part in parts for note in part.notes))

    @classmethod
    def parse(cls, text: str) -> "Territory":
        """Make one from its `text`, as an address or a saved file holds it. No file is opened."""
        found = []
        for part in _split(text, "|"):
            kind, equals, names = part.partition("=")
            kind, names = (kind.strip(), names) if equals else ("", part)
            if (kind or names) == EVERYWHERE:
                continue
            if not (listed := _split(names, ";")):
                raise WildfireError("The area is empty: choose at least one place.")
            kind = OTHER_SPELLINGS.get(kind, kind)
            found += [(kind, re.sub(r"\\([\\;|])", r"\1", name)) for name in listed]
        return cls(tuple(dict.fromkeys(found)))

    @classmethod
    def read(cls, files: Iterable[SourceFile], options: ReadOptions | None = None) -> "Territory":
        """Make one from all the polygons of a file."""
        from wildfire_engine.data.layer_files import read_region  # which imports GeoPandas

        left_out: list[str] = []
        region = read_region(files, options or ReadOptions(), left_out)
        territory = cls.around(region)
        return replace(territory, notes=(*left_out, *territory.notes))

    @classmethod
    def around(cls, region: Region) -> "Territory":
        """Make one from a region's outline, whose corners become part of its `text`."""
        title = "".join(filter(str.isprintable, region.label))[:LONGEST_TITLE].strip()
        title, corners = title or "the polygon", polygon_text(region.shape)
        moved = (polygon_from(corners) ^ region.shape).area / region.shape.area
        note = f"The outline of {title} was smoothed, which changed {percent(moved)} of its area."
        name = f"{title}{areas.BEFORE_CORNERS}{corners}"
        return cls(((POLYGON, name),), (note,) if moved > NOTABLE_SMOOTHING else ())

    @property
    def text(self) -> str:
        """The form that `parse` and `--where` both take, such as "county=Butte;Plumas|tier=3"."""
        return "|".join(
            (f"{kind}=" if kind else "") + ";".join(re.sub(r"([\\;|])", r"\\\1", n) for n in names)
            for kind, names in _by_kind(self.areas).items()
        )

    @property
    def is_whole(self) -> bool:
        return not self.areas

    @property
    def circuits(self) -> tuple[str, ...]:
        """The names of the listed circuits, as they were typed."""
        return tuple(name for kind, name in self.areas if kind == CIRCUIT)

    def selections(self, study: Study) -> list[Selection]:
        """Find its areas in a study, as one selection for each kind of area."""

        def found() -> list[Selection]:
            known = [(kind or areas.kind_of(study, name), name) for kind, name in self.areas]
            return [areas.select(study, kind, names) for kind, names in _by_kind(known).items()]

        key = self.text, study.grid, study.marks.static, study.circuits
        return [] if self.is_whole else remember("territory", key, found, on_disk=False)

    def cells(self, study: Study) -> np.ndarray:
        """Say for each cell whether it is in the territory. It is an error if none is."""
        inside, selections = np.ones(len(study.grid), bool), self.selections(study)
        for selection in selections:
            if not selection.cells.any():
                raise WildfireError(f"The study of {study.region} holds none of {selection.label}.")
            inside &= selection.cells
        if not inside.any():
            raise WildfireError(
                f"No cell is common to {listing(s.label for s in selections)}. A cell counts for "
                "the county at its centre, and for the tier, utility or cover of most of it."
            )
        return inside

    def label(self, study: Study) -> str:
        """Name it for a sentence, such as "Butte County" or "the Tier 3 cells of Butte County"."""
        selections = self.selections(study)
        marks = [listing(s.names) for s in selections if s.kind in study.marks.static]
        rest = [s for s in selections if s.kind not in study.marks.static]
        place = " in ".join(s.label for s in sorted(rest, key=lambda s: s.shape is not None))
        if not marks:
            return place or study.region
        return f"the {', '.join(marks)} cells" + (f" of {place}" if place else "")

    def outline(self, study: Study) -> shapely.Geometry:
        """Return its border for a map: that of its counties or polygon, or else of its cells."""
        grid, selections = study.grid, self.selections(study)
        shapes = [s.shape or shapely.union_all(grid.squares[s.cells]) for s in selections]
        parts = shapely.get_parts(shapely.intersection_all([grid.outline, *shapes]))
        if not (solid := shapely.area(parts) > 0).any():
            return shapely.union_all(grid.shapes[self.cells(study)])
        return shapely.union_all(parts[solid])

    def bounds(self, study: Study) -> Bounds:
        """Return the box that a map must show to hold its cells and its outline."""
        shapes = [*study.grid.shapes[self.cells(study)], self.outline(study)]
        return tuple(shapely.total_bounds(shapes).tolist())

    def places(self, study: Study) -> pd.Series:
        """Name every cell. One that the border cuts is named from its part in the territory."""
        grid = study.grid
        shapes = [s.shape for s in self.selections(study) if s.shape is not None]
        if not shapes:
            return grid.places["place"]
        inside = self.cells(study)

        def renamed() -> pd.Series:
            land, lon, lat = shapely.intersection_all(shapes), grid.lon[inside], grid.lat[inside]
            spots = spots_in(shapely.intersection(grid.shapes[inside], land), lon, lat)
            names = grid.places["place"].copy()
            names[inside] = place_names(lon, lat, grid.cell_size, spots, land, shore=0)
            return names

        return remember("territory-places", (self.text, grid, inside), renamed, on_disk=False)

    def holds(self, study: Study, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Say whether each position is in it, by the true border of a county or a polygon."""
        cell = study.grid.locate(lon, lat)
        held = cell >= 0
        for s in self.selections(study):
            held &= s.cells[cell] if s.shape is None else shapely.intersects_xy(s.shape, lon, lat)
        return held

    def listed(self, study: Study) -> np.ndarray:
        """Say whether it lists each row of `study.circuits.table`. With no list, all count."""
        rows = areas.circuit_rows(study, self.circuits)
        return rows if self.circuits else ~rows


WHOLE = Territory()
TerritoryLike = Territory | str | os.PathLike[str] | list[str] | tuple[str, ...] | None


def _split(text: str, mark: str) -> list[str]:
    """Cut the text at each mark that has no backslash before it."""
    pieces = re.findall(rf"(?s)(?:\\.|[^{mark}])+", text)
    return [piece.strip() for piece in pieces if piece.strip()]


def _by_kind(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for kind, name in pairs:
        names.setdefault(kind, []).append(name)
    return names
