"""The area that a study covers: a box, a state or province, a county, a country or any polygon."""

import difflib
import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing, words
from wildfire_engine.geo.outlines import Bounds, land_within, names_at, outlines

# Outlines are generalised, so a fire on a beach or a border can fall this far outside (degrees).
EDGE_TOLERANCE = 0.02
NAMED_BOXES = {
    "sierra-foothills": ("the Sierra foothills", (-121.66, 38.32, -120.22, 39.76)),
    "central-california": ("central California", (-123.12, 35.76, -116.64, 40.08)),
}
OWN_EXTENT = "extent"
STRAY_SHARE, SMALL_RECORD = 0.01, 100
FILLED_SHARE = 0.6
# Far points count as the ends of a country, not as strays, if there are at least this many and
# taking them in multiplies the land covered by at most this much.
FEWEST_AT_THE_ENDS, MOST_GROWTH = 2, 6
ISLAND_DEGREES = 2.0


@dataclass(frozen=True)
class Region:
    """A named area, whose `shape` is in degrees.

    A box keeps its corner as the grid's origin, and may hold sea.
    """

    label: str
    shape: shapely.Geometry
    is_box: bool = False

    @classmethod
    def box(cls, bounds: Bounds, label: str = "the chosen box") -> "Region":
        west, south, east, north = bounds
        if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
            raise WildfireError(
                f"{west:g},{south:g},{east:g},{north:g} is not a box. Give W,S,E,N in degrees, "
                "with west below east and south below north."
            )
        return cls(label, shapely.box(*bounds), is_box=True)

    def land(self) -> shapely.Geometry:
        return shapely.intersection(self.shape, land_within(self.shape.bounds))

    def holds(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        if self.is_box:
            west, south, east, north = self.shape.bounds
            return (west <= lon) & (lon < east) & (south <= lat) & (lat < north)
        inside = shapely.intersects_xy(self.shape, lon, lat)
        edge = shapely.points(lon[~inside], lat[~inside])
        inside[~inside] = shapely.dwithin(self.shape, edge, EDGE_TOLERANCE)
        return inside


def _key(name: str) -> str:
    return " ".join(words(name.lower()))


@cache
def gazetteer() -> pd.DataFrame:
    """List every named outline, with its unique `name` and the `keys` that also find it."""
    states, counties, countries = map(outlines, ("states", "counties", "countries"))
    postal = dict(zip(states["name"], states["code"], strict=True))
    rows = [
        (f"state:{name}", name, shape, [name, f"US {code}"])
        for name, code, shape in states[["name", "code", "geometry"]].to_numpy()
    ]
    aliases = {"United States": ["USA", "US", "United States of America"], "United Kingdom": ["UK"]}
    rows += [
        (f"country:{name}", name, shape, [name, name.removeprefix("The "), *aliases.get(name, [])])
        for name, shape in countries[["name", "geometry"]].to_numpy()
    ]
    for name, state, shape in counties[["name", "state", "geometry"]].to_numpy():
        short = name.removesuffix(" County")
        keys = [name, *(f"{a} {b}" for a in (name, short) for b in (state, postal[state]))]
        rows.append((f"county:{name}, {state}", f"{name}, {state}", shape, keys))
    keys = [{_key(k) for k in [row[0], *row[3]]} for row in rows]
    # Uruguay has a Florida, and Bulgaria a Montana. Those need their country's name.
    taken = set().union(*keys)
    for name, country, shape in outlines("provinces")[["name", "country", "geometry"]].to_numpy():
        label = f"{name}, {country}"
        rows.append((f"province:{label}", label, shape, []))
        keys.append({_key(f"province:{label}")} | {_key(label), _key(name)} - taken)
    frame = pd.DataFrame(rows, columns=["name", "label", "shape", "keys"])
    frame["keys"] = keys
    return frame


def named_region(text: str) -> Region:
    """Make a region from its name or from `W,S,E,N`, without ever reading a user's file."""
    if re.fullmatch(r"[-+.,\d\s]+", text):
        try:
            west, south, east, north = map(float, text.split(","))
        except ValueError:
            raise WildfireError(f"A box needs four numbers, W,S,E,N; got {text!r}.") from None
        return Region.box((west, south, east, north))
    key = _key(text)
    if box := NAMED_BOXES.get(key.replace(" ", "-")):
        return Region.box(box[1], box[0])
    if key == "california":  # the usual case needs no index of the world
        states = outlines("states")
        return Region("California", states["geometry"][states["name"] == "California"].item())
    places = gazetteer()
    found = places[[key in keys for keys in places["keys"]]]
    if len(found) == 1:
        return Region(found["label"].item(), found["shape"].item())
    if len(found) > 1:
        options = listing((f'"{name}"' for name in found["name"].head(6)), "or")
        raise WildfireError(f"{len(found)} regions are called {text!r}. Write, say, {options}.")
    close = difflib.get_close_matches(text.title(), [*places["label"], *NAMED_BOXES], n=1)
    raise WildfireError(
        f"There is no region called {text!r}.{f' Did you mean {close[0]}?' if close else ''} "
        "Give a state or province, a US county, a country, W,S,E,N, or a polygon file."
    )


def _unwrapped(lon: np.ndarray) -> np.ndarray:
    """Shift longitudes to run from 0 to 360 if the points lie on both sides of 180°."""
    around = lon % 360
    return around if np.ptp(around) < 180 < np.ptp(lon) else lon


def _in_bulk(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Mark the bulk of the points: all but the few that lie far from the rest."""
    points = np.column_stack([_unwrapped(lon), lat])
    spare = min(max(STRAY_SHARE, 2.5 / len(points)), 0.1)
    low = np.quantile(points, spare, axis=0, method="higher")
    high = np.quantile(points, 1 - spare, axis=0, method="lower")
    # The bulk of a few points says little about where the next may be.
    slack = max(1.0 if len(points) >= SMALL_RECORD else 3.0, float(np.abs(high - low).max()) / 4)
    bulk = ((points >= low - slack) & (points <= high + slack)).all(axis=1)
    return bulk if bulk.any() else ~bulk


def _bounds(lon: np.ndarray, lat: np.ndarray) -> Bounds:
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def bulk_bounds(lon: np.ndarray, lat: np.ndarray) -> Bounds:
    """Return the bounds of the bulk of the points, or of its fuller side if it lies across 180°."""
    bulk = _in_bulk(lon, lat)
    lon, lat = lon[bulk], lat[bulk]
    beyond = _unwrapped(lon) > 180
    side = beyond == (beyond.mean() > 0.5)
    return _bounds(lon[side], lat[side])


def _box_around(lon: np.ndarray, lat: np.ndarray, cell_size: float = 0) -> shapely.Geometry:
    """Return the box around the points (two across 180°), in whole cells if a size is given."""
    bounds = np.array(_bounds(_unwrapped(lon), lat))
    turn = np.array([0, 0, 360 * (bounds[2] > 180), 0])
    if cell_size:
        steps = (bounds - turn) / cell_size
        # A box does not hold its east and north edges, and a point on one may divide to just less.
        cells = np.floor([*steps[:2], *(steps[2:].round(9) + 1)])
        bounds = (cells * cell_size).round(9) + turn
    west, south, east, north = (bounds - turn).clip([-180, -90] * 2, [180, 90] * 2).tolist()
    if not turn.any():
        return shapely.box(west, south, east, north)
    return shapely.MultiPolygon(
        [shapely.box(west, south, 180, north), shapely.box(-180, south, east, north)]
    )


def _extent(lon: np.ndarray, lat: np.ndarray, cell_size: float) -> Region:
    shape = _box_around(lon, lat, cell_size)
    return Region("the data's extent", shape, is_box=shape.geom_type == "Polygon")


def extent_region(lon: np.ndarray, lat: np.ndarray, cell_size: float) -> Region:
    """Return the box of whole cells around the bulk of the points."""
    bulk = _in_bulk(lon, lat)
    return _extent(lon[bulk], lat[bulk], cell_size)


def _with_its_ends(
    shape: shapely.Geometry, lon: np.ndarray, lat: np.ndarray, bulk: np.ndarray
) -> np.ndarray:
    """Add to the bulk the far points in the same outline, if they bring in little more land.

    The ends of a long, thin country have few fires and lie far off, but they are no strays.
    """
    wider = bulk.copy()
    wider[~bulk] = Region("", shape).holds(lon[~bulk], lat[~bulk])
    if (wider & ~bulk).sum() < FEWEST_AT_THE_ENDS:
        return bulk
    before, after = (
        shapely.intersection(shape, _box_around(lon[some], lat[some])).area
        for some in (bulk, wider)
    )
    return wider if after <= MOST_GROWTH * before else bulk


def _parts_near(shape: shapely.Geometry, area: shapely.Geometry) -> shapely.Geometry:
    """Drop an outline's distant islands, such as Norway's in the Arctic and the Antarctic."""
    parts = shapely.get_parts(shape)
    return shapely.multipolygons(parts[shapely.dwithin(parts, area.envelope, ISLAND_DEGREES)])


def region_for(lon: np.ndarray, lat: np.ndarray, cell_size: float) -> Region:
    """Choose the state, province or country that the points fill, or else their own extent."""
    sample = slice(None, None, max(1, len(lon) // 5000))
    bulk = _in_bulk(lon, lat)
    extents = []
    for kind in ("states", "countries", "provinces"):
        names = pd.Series(names_at(kind, lon[sample], lat[sample], EDGE_TOLERANCE))
        name, share = next(names.value_counts(normalize=True).items())
        if name and share >= 0.95:
            frame = outlines(kind)
            for shape in frame["geometry"][frame["name"] == name]:
                extents.append(held := _with_its_ends(shape, lon, lat, bulk))
                covered = shapely.intersection(shape, _box_around(lon[held], lat[held]))
                if covered.area >= FILLED_SHARE * shape.area:
                    return Region(name, shape if held is bulk else _parts_near(shape, covered))
    held = extents[0] if extents else bulk
    return _extent(lon[held], lat[held], cell_size)
