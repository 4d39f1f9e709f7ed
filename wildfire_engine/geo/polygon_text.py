"""A polygon as short text, so that it can live in a page's address.

Each corner is two steps from the one before, east and north, in ten-thousandths of a degree. A step
is written five bits to a letter. One full stop separates rings, and two separate polygons.
"""

import string
from functools import lru_cache

import numpy as np
import shapely

from wildfire_engine.base.errors import WildfireError

LETTERS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "-_"
# A letter at this index or beyond says that the number continues in the next letter.
MORE = 32
STEPS_PER_DEGREE = 10_000
# Web servers commonly refuse an address of over 8,000 characters.
LONGEST_TEXT = 4000


def polygon_text(shape: shapely.Geometry) -> str:
    """Write the shape, smoothed no more than is needed to fit in `LONGEST_TEXT` characters."""
    tolerance = 1 / STEPS_PER_DEGREE
    while not (smooth := shapely.simplify(shape, tolerance, preserve_topology=False)).is_empty:
        if shapely.get_num_coordinates(smooth) <= LONGEST_TEXT / 2:
            rings = (shapely.get_rings(part) for part in shapely.get_parts(smooth))
            text = "..".join(".".join(map(_ring_text, own)) for own in rings if len(own))
            if len(text) <= LONGEST_TEXT:
                return text
        tolerance *= 1.25
    raise WildfireError("The polygon is too small, or in too many small pieces, to be a territory.")


def _ring_text(ring: shapely.Geometry) -> str:
    corners = np.round(shapely.get_coordinates(ring)[:-1] * STEPS_PER_DEGREE).astype(int)
    letters = []
    for step in np.diff(corners, axis=0, prepend=0).ravel().tolist():
        number = 2 * step if step >= 0 else -2 * step - 1
        while number >= MORE:
            number, low = divmod(number, MORE)
            letters.append(LETTERS[MORE + low])
        letters.append(LETTERS[number])
    return "".join(letters)


def _ring_from(text: str) -> np.ndarray:
    steps, number, scale = [], 0, 1
    for digit in map(LETTERS.index, text):
        number, scale = number + digit % MORE * scale, scale * MORE
        if digit < MORE:
            steps.append(-(number + 1) // 2 if number % 2 else number // 2)
            number, scale = 0, 1
    corners = np.array(steps, float).reshape(-1, 2).cumsum(axis=0) / STEPS_PER_DEGREE
    if scale > 1 or len(corners) < 3 or (np.abs(corners) > (180.01, 90)).any():
        raise ValueError(text)
    return corners


@lru_cache(maxsize=16)
def polygon_from(text: str) -> shapely.Geometry:
    """Read what `polygon_text` wrote."""
    try:
        if len(text) > LONGEST_TEXT:
            raise ValueError(text)
        parts = [[_ring_from(ring) for ring in part.split(".")] for part in text.split("..")]
    except (ValueError, OverflowError):
        raise WildfireError("The territory's polygon is damaged. Give its file again.") from None
    shape = shapely.MultiPolygon([(shell, holes) for shell, *holes in parts])
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)
