"""Made-up lines in the shapes in which utilities publish theirs."""

import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from tests import made_up
from tests.power_lines.made_up_lines import layer, read
from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.catalog import stored_circuits
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.data.circuit_files.reader import read_circuits
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import files_at

CASES = Path(__file__).parents[1] / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
# Each runs 0.09° due north, which is 9.992 km at this latitude.
LINES = [shapely.LineString([(x, 39.5), (x, 39.59)]) for x in (-121.4, -121.3, -121.2)]
STATIONS = shapely.points([(-121.4, 39.4), (-121.3, 39.4), (-121.2, 39.4), (-121.1, 39.4)])
KM = 9.992


def from_disk(*paths, **options):
    return read_circuits(files_at(paths), ReadOptions(**options), "lines")


def figures(circuits, column="km"):
    return pytest.approx(dict(circuits.table[["circuit", column]].to_numpy()), rel=1e-3)


def notes(circuits):
    return " ".join(circuits.report.notes)


@pytest.mark.parametrize("name", [n for n, case in EXPECTED.items() if case["kind"] == "circuits"])
def test_a_case_is_read_right(name):
    circuits = from_disk(CASES / name)
    assert figures(circuits) == EXPECTED[name]["km"]
    assert "miles=" not in notes(circuits)


@pytest.mark.parametrize("form", ["x.gpkg", "x.gdb", "zipped x.gdb", "shapefiles"])
def test_of_several_layers_the_overhead_lines_are_read(tmp_path, form):
    folder = tmp_path / "all"
    folder.mkdir()
    layers = {
        "Substations": layer(STATIONS, name=list("WXYZ")),
        "PriOHLine": layer(LINES[:2], feeder=["A", "B"]),
        "PriUGLine": layer(LINES[2:], feeder=["A"]),
    }
    path = folder / form.split()[-1]
    for name, frame in layers.items():
        if form == "shapefiles":
            frame.to_file(folder / f"{name}.shp")
        else:
            frame.to_file(path, layer=name, driver="OpenFileGDB" if "gdb" in form else "GPKG")
    if not form.startswith("x"):
        path = shutil.make_archive(tmp_path / "all", "zip", folder)
    circuits = from_disk(path)
    assert figures(circuits) == {"A": KM, "B": KM}
    assert "Substations" in notes(circuits)
    assert "underground by its name" in notes(circuits)
    assert len(from_disk(path, sheet="Substations")) == 4


def test_a_geodatabase_that_was_zipped_with_backslashes():
    with zipfile.ZipFile(CASES / "geodatabase.gdb.zip") as archive:
        parts = {name.replace("/", "\\"): archive.read(name) for name in archive.namelist()}
    assert len(read(made_up.zipped(parts), "lines.zip")) == 3


def test_a_damaged_geodatabase_is_refused():
    with pytest.raises(WildfireError, match="damaged"):
        read(made_up.zipped({"x.gdb/a00000001.gdbtable": b"not a table"}), "x.zip")


def test_stations_among_the_lines_of_one_layer_are_no_circuits():
    circuits = read(layer([LINES[0], *STATIONS[:2]], name=["A", "A", "Ridge substation"]))
    assert figures(circuits) == {"A": KM}
    assert circuits.report.reasons("dropped") == {"a point among lines, such as a station": 1}


@pytest.mark.parametrize(
    "column",
    [
        {"TYPE": ["AC; OVERHEAD", "AC; UNDERGROUND", "NOT AVAILABLE"]},
        {"kind": ["PriOH", "PriUG", "PriOH"]},
        {"region": "OH", "construction": ["OH", "UG", "OH"]},
        {"c7": ["O", "U", "O"]},
        {"is_underground": [False, True, False]},
        {"Overhead": ["Y", "N", ""]},
        {"tendido": ["Aéreo", "Subterráneo", "Aéreo"]},
    ],
    ids=lambda column: next(iter(column)),
)
def test_underground_rows_lose_their_length_and_keep_their_customers(column):
    frame = layer(LINES, circuit=list("AAB"), customers=[10, 200, 5], **column)
    circuits = read(frame)
    assert figures(circuits) == {"A": KM, "B": KM}
    assert figures(circuits, "customers") == {"A": 210, "B": 5}
    assert figures(read(frame, column={"placement": ""})) == {"A": 2 * KM, "B": KM}


def test_a_plan_to_bury_a_line_does_not_bury_it():
    assert len(read(layer(LINES, circuit=list("ABC"), planned_work="Underground"))) == 3


def test_sections_that_join_end_to_end_are_a_question():
    north, feeder = 39.5 + np.tile(np.arange(30), 4) * 0.003, np.repeat(np.arange(4), 30)
    start = np.c_[-121.4 + feeder / 10, north]
    frame = layer(
        shapely.linestrings(np.stack([start, np.add(start, (0, 0.003))], axis=1)),
        id=range(120),
        sub=feeder // 2,
        Master_CDF=[f"F{n}" for n in feeder],
        capacity=np.arange(120) % 7,
    )
    with pytest.raises(AmbiguityError, match="short sections") as doubt:
        read(frame)
    assert list(doubt.value.choices) == ["Master_CDF", "sub", ""]
    answered = read(frame, column={"circuit": "Master_CDF"})
    assert figures(answered) == {f"F{n}": KM for n in range(4)}
    assert len(read(frame, column={"circuit": ""})) == 120


@pytest.mark.parametrize("name", ["FeederNumber", "CIRCUIT_NA", "CIRC_ID", "NETWORKID"])
def test_a_feeders_name_beats_a_rows(name):
    assert len(read(layer(LINES, name=list("XYZ"), circuits=1, **{name: list("AAB")}))) == 2


def test_a_length_takes_the_unit_in_its_name_whatever_its_role():
    poles = layer(STATIONS[:1], name=["A"], length_m=5000, height_ft=40)
    assert figures(read(poles)) == {"A": 5}
    assert figures(read(poles, column={"miles": "length_m"})) == {"A": 5}


def test_following_the_hint_for_a_length_with_no_unit_gives_the_length():
    poles = layer(STATIONS[:1], name=["A"], length=5280)
    assert "--column km=NAME and give its unit with --unit" in notes(read(poles))
    assert figures(read(poles, column={"km": "length"}, unit={"length": "ft"})) == {"A": 1.609}
    assert "agree with 'length' in feet" in notes(read(layer(LINES, length=[KM / 0.0003048] * 3)))


@pytest.mark.parametrize(
    ("miles", "warning"),
    [([6.2, 6.0, 6.3], ""), ([KM] * 3, "come to 48"), ([6.2, 62, 6.2], "1 circuit")],
)
def test_a_length_far_from_the_lines_own_is_warned_of(miles, warning):
    told = notes(read(layer(LINES, name=list("ABC"), miles=miles)))
    assert warning in told
    assert ("as drawn" in told) == bool(warning)


@pytest.mark.parametrize("km", [KM, 3 * KM])
def test_the_lines_say_whether_equal_lengths_are_parts_or_the_whole(km):
    assert figures(read(layer(LINES, circuit=list("AAA"), km=km))) == {"A": 3 * KM}


def test_an_arcgis_feature_set_of_lines():
    paths = [shapely.get_coordinates(LINES[0]).tolist()]
    features = [{"attributes": {"FEEDERID": "A"}, "geometry": {"paths": paths}}]
    text = json.dumps({"spatialReference": {"wkid": 4326}, "features": features})
    assert figures(read(text)) == {"A": KM}


def test_hardened_length_and_consequence_are_read_and_saved(home):
    frame = layer(
        STATIONS[:3],
        circuit=list("AAB"),
        km=[1, 3, 5],
        hardened_km=[1, 2, 9],
        km_to_harden=7,
        consequence=["$1,000,000", "$2,000,000", ""],
    )
    circuits = read(frame)
    assert figures(circuits, "hardened_km") == {"A": 3, "B": 5}
    np.testing.assert_allclose(circuits.table["consequence"], [1_750_000, np.nan])
    assert "more was hardened" in " ".join(circuits.report.reasons("repaired"))
    assert stored_circuits.version_needed(circuits) == 4
    assert stored_circuits.version_needed(read(layer(LINES))) == 3
    name = save_dataset("mine", replace(load_dataset("demo"), own_lines=circuits))
    assert load_dataset(name).own_lines.table[circuits.table.columns].equals(circuits.table)
