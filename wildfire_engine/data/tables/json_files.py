"""JSON: GeoJSON, ArcGIS feature sets, and the records that web services give."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
import shapely

from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.tables.table import check_shape

MALFORMED = (ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError)
DEEPEST = 4
# The key in a frame's `attrs` for the notes and the preamble of its table.
BESIDE = "beside the records"


def document_of(text: str) -> Any:
    """Parse one JSON document, or a list of the documents that stand one on each line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def features_of(document: Any) -> list[dict[str, Any]] | None:
    """Return a document's GeoJSON or ArcGIS features, or None if it is of another kind."""
    if isinstance(document, list):
        first = document[0] if document and isinstance(document[0], dict) else {}
        return document if first.keys() & {"properties", "attributes", "geometry"} else None
    if "features" in document:
        return list(document["features"])
    if "geometry" in document:
        return [document]
    return [{"geometry": document}] if document.keys() & {"coordinates", "geometries"} else None


def attributes_of(feature: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in feature.items() if name != "geometry"}
    if own.keys() & {"properties", "attributes"}:
        return dict(own.get("properties") or own.get("attributes") or {})
    return own


def shape_of(geometry: Any) -> shapely.Geometry | None:
    with contextlib.suppress(*MALFORMED, shapely.errors.ShapelyError):
        if "x" in geometry:
            return shapely.Point(geometry["x"], geometry["y"])
        if "paths" in geometry:
            return shapely.MultiLineString([[at[:2] for at in path] for path in geometry["paths"]])
        if "rings" in geometry:
            rings = [[at[:2] for at in ring] for ring in geometry["rings"]]
            return shapely.build_area(shapely.node(shapely.MultiLineString(rings)))
        return shapely.geometry.shape(geometry)
    return None  # the row is then dropped for having no position


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _flat(record: dict[str, Any], above: str = "") -> dict[str, Any]:
    """Flatten a record, so that `{"location": {"lat": 1}}` has the column "location lat".

    A geometry becomes WKT.
    """
    cells: dict[str, Any] = {}
    for key, value in record.items():
        name = f"{above} {key}".strip()
        shape = shape_of(value) if isinstance(value, dict) and "coordinates" in value else None
        if shape is not None:
            cells[name] = shape.wkt
        elif isinstance(value, dict):
            cells |= _flat(value, name)
        else:
            cells[name] = value if _is_plain(value) else json.dumps(value)
    return cells


def _tables(node: Any, units: Any, depth: int) -> Iterator[pd.DataFrame]:
    """Yield every table in a document, down to `depth`.

    A table is a list of records, a list of rows under a header, or columns of one length.
    """
    if isinstance(node, list) and node:
        if all(isinstance(item, dict) for item in node):
            yield pd.DataFrame(list(map(_flat, node)), dtype=object)
        elif all(isinstance(item, list) for item in node) and all(
            isinstance(name, str) for name in node[0]
        ):
            yield pd.DataFrame(node[1:], columns=node[0], dtype=object)
    elif isinstance(node, dict) and depth:
        columns = {
            f"{name} ({units[name]})" if name in units and name != "time" else name: values
            for name, values in node.items()
            if isinstance(values, list) and all(map(_is_plain, values))
        }
        if len(columns) > 1 and len(set(map(len, columns.values()))) == 1:
            yield pd.DataFrame(columns, dtype=object)
        for name, inner in node.items():
            yield from _tables(inner, node.get(f"{name}_units") or {}, depth - 1)


def records_of(file: SourceFile, document: Any) -> pd.DataFrame:
    """Return the document's longest table. Its `attrs` hold the plain values beside it."""
    tables = sorted(_tables(document, {}, DEEPEST), key=len, reverse=True)
    if not tables:
        raise file.error("is JSON, but holds no list of records and no GeoJSON features.")
    frame = tables[0]
    check_shape(file.name, *frame.shape)
    about: dict[str, tuple[Any, ...]] = {}
    if len(tables) > 1 and len(tables[1]):
        about["notes"] = (f"{file.name} holds {len(tables)} tables; the longest was read.",)
    if isinstance(document, dict):
        beside = {name: str(value) for name, value in document.items() if _is_plain(value)}
        about["preamble"] = tuple(beside), tuple(beside.values())
    frame.attrs[BESIDE] = about
    return frame
