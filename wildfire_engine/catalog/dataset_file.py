"""The stored form of an imported data set: a zip of JSON, Parquet, NumPy arrays and WKB."""

import io
import json
import zipfile
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wildfire_engine.base.period import Period
from wildfire_engine.catalog import stored_circuits
from wildfire_engine.catalog.formats import MANIFEST, check_version, stamp
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.feed import Feed
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.layers import Layer, PolygonLayer, RasterLayer
from wildfire_engine.data.unsized import UnsizedSource
from wildfire_engine.data.weather import Weather
from wildfire_engine.geo.regions import Region

FORMAT, VERSION = "wildfire-dataset", 4
CIRCUIT_FIELDS = ("network", "own_lines")


def _days(period: Period) -> list[str]:
    return [period.start.isoformat(), period.end.isoformat()]


def _period(days: list[str]) -> Period:
    return Period(*map(date.fromisoformat, days))


def _version_needed(dataset: Dataset) -> int:
    """Return the earliest version that holds the whole data set, so older releases can open it.

    Version 2 adds the feed, 3 the circuits, and 4 the causes, the smallest size recorded,
    the sources that give no sizes, and more columns of circuits.
    """
    of_sources = dataset.unsized_sources or (dataset.feed and not dataset.feed.keeps_unsized)
    if dataset.incidents.has_causes or dataset.recorded_from_acres or of_sources:
        return 4
    circuits = filter(None, (dataset.network, dataset.own_lines))
    return max(map(stored_circuits.version_needed, circuits), default=2 if dataset.feed else 1)


def pack(dataset: Dataset) -> bytes:
    members: dict[str, bytes] = {}

    def put(suffix: str, content: bytes) -> str:
        members[name := f"{len(members)}.{suffix}"] = content
        return name

    def array(values: np.ndarray) -> str:
        np.save(stream := io.BytesIO(), values, allow_pickle=False)
        return put("npy", stream.getvalue())

    def layer(item: Layer) -> dict[str, Any]:
        about = {"name": item.name, "label": item.label, "levels": item.levels}
        if isinstance(item, PolygonLayer):
            return about | {"shapes": [put("wkb", shape.wkb) for shape in item.shapes]}
        return about | {"codes": array(item.codes), "corner": item.corner, "pixel": item.pixel}

    weather, region, report = dataset.weather, dataset.region, dataset.report
    manifest = stamp(FORMAT, _version_needed(dataset)) | {
        "name": dataset.label,
        "incidents": put("parquet", dataset.incidents.frame.to_parquet(index=False)),
        "report": {
            "rows_read": report.rows_read,
            "entries": put("parquet", report.entries.to_parquet(index=False)),
            "notes": report.notes,
        },
        "weather": weather
        and {
            "period": _days(weather.period),
            "lon": array(weather.lon),
            "lat": array(weather.lat),
            "values": {name: array(values) for name, values in weather.values.items()},
            "notes": weather.notes,
        },
        "layers": [layer(item) for item in dataset.layers],
        "region": region
        and {"label": region.label, "shape": put("wkb", region.shape.wkb), "is_box": region.is_box},
        "span": dataset.span and _days(dataset.span),
        "simulated": dataset.simulated,
        "credits": dataset.credits,
        "notes": dataset.notes,
        "borrowed_weather": dataset.borrowed_weather,
        "recorded_from_acres": dataset.recorded_from_acres,
        "unsized_sources": [vars(source) for source in dataset.unsized_sources],
    }
    if feed := dataset.feed:
        records = put("parquet", feed.records.to_parquet(index=False))
        manifest["feed"] = {
            "state": feed.state,
            "records": records,
            "keeps_unsized": feed.keeps_unsized,
        }
    for name in CIRCUIT_FIELDS:
        if circuits := getattr(dataset, name):
            manifest[name] = stored_circuits.packed(circuits, put)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in {MANIFEST: json.dumps(manifest, indent=1).encode(), **members}.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unpack(archive: zipfile.ZipFile, source: str) -> Dataset:
    manifest = json.loads(archive.read(MANIFEST))
    check_version(manifest, FORMAT, VERSION, source)

    def array(name: str) -> np.ndarray:
        return np.load(io.BytesIO(archive.read(name)), allow_pickle=False)

    def table(name: str) -> pd.DataFrame:
        return pd.read_parquet(io.BytesIO(archive.read(name)))

    def layer(item: dict[str, Any]) -> Layer:
        about = item["name"], item["label"], tuple(item["levels"])
        if "shapes" in item:
            return PolygonLayer(
                *about, tuple(shapely.from_wkb(archive.read(n)) for n in item["shapes"])
            )
        return RasterLayer(*about, array(item["codes"]), tuple(item["corner"]), item["pixel"])

    def circuits(name: str) -> Circuits | None:
        return stored_circuits.unpacked(manifest[name], table) if name in manifest else None

    weather, region, report = manifest["weather"], manifest["region"], manifest["report"]
    feed = manifest.get("feed")
    return Dataset(
        label=manifest["name"],
        incidents=Incidents.of(table(manifest["incidents"])),
        report=CleaningReport(
            report["rows_read"], table(report["entries"]), tuple(report["notes"])
        ),
        weather=weather
        and Weather(
            _period(weather["period"]),
            array(weather["lon"]),
            array(weather["lat"]),
            {name: array(member) for name, member in weather["values"].items()},
            tuple(weather["notes"]),
        ),
        layers=tuple(map(layer, manifest["layers"])),
        region=region
        and Region(
            region["label"], shapely.from_wkb(archive.read(region["shape"])), region["is_box"]
        ),
        span=manifest["span"] and _period(manifest["span"]),
        simulated=manifest["simulated"],
        credits=tuple(manifest["credits"]),
        notes=tuple(manifest["notes"]),
        borrowed_weather=manifest["borrowed_weather"],
        feed=feed and Feed(feed["state"], table(feed["records"]), feed.get("keeps_unsized", True)),
        network=circuits("network"),
        own_lines=circuits("own_lines"),
        recorded_from_acres=manifest.get("recorded_from_acres"),
        unsized_sources=tuple(UnsizedSource(**s) for s in manifest.get("unsized_sources", ())),
    )
