import json

import numpy as np
import pytest
import shapely

from tests import made_up
from tests.power_lines.made_up_lines import LINE, layer, read
from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.data.circuit_files.reader import read_circuits
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import files_at
from wildfire_engine.geo.tracing import length_km, trace

OTHER = shapely.LineString([(-121.0, 39.2), (-120.8, 39.3)])
TWO = layer([LINE, OTHER], circuit=["0012", "NA"], customers=[1200, 35])
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>All</name><Folder>
<Placemark><name>0012</name>
<ExtendedData><Data name="Customers"><value>1,200</value></Data></ExtendedData>
<MultiGeometry><Point><coordinates>-121,38.7</coordinates></Point>
<LineString><coordinates>-121.3,38.6,0 -121.0,38.7,0
-120.9, 39.0, 0</coordinates></LineString></MultiGeometry></Placemark>
<Placemark><name>NA</name>
<ExtendedData><SchemaData><SimpleData name="Customers">35</SimpleData></SchemaData></ExtendedData>
<LineString><coordinates>-121,39.2 -120.8,39.3</coordinates></LineString></Placemark>
</Folder></Document></kml>"""


def assert_is_two(circuits):
    assert circuits.table["circuit"].tolist() == ["0012", "NA"]
    assert circuits.table["customers"].tolist() == [1200, 35]
    by_projection = TWO.to_crs("+proj=tmerc +lon_0=-121 +ellps=WGS84").length / 1000
    np.testing.assert_allclose(circuits.table["km"], by_projection, rtol=1e-4)


def from_disk(path, **options):
    return read_circuits(files_at([path]), ReadOptions(**options), path.name)


@pytest.mark.parametrize("crs", [4326, 3310, 3857, 2226])
@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
def test_map_files_in_any_system_give_the_same_lengths(tmp_path, suffix, crs):
    TWO.to_crs(crs).to_file(path := tmp_path / f"lines.{suffix}")
    assert_is_two(from_disk(path))


@pytest.mark.parametrize(
    "content",
    [
        KML,
        KML.replace("UTF-8", "UTF-16").encode("utf-16"),
        made_up.zipped({"doc.kml": KML, "files/pin.png": b"\x89PNG..."}),
        TWO.to_wkt().to_csv(index=False),
    ],
    ids=["KML", "KML in UTF-16", "KMZ", "WKT in a table"],
)
def test_other_forms(content):
    assert_is_two(read(content, "lines"))


def test_a_missing_system_is_noted_for_degrees_and_asked_for_otherwise(tmp_path):
    for crs in (4326, 3310):
        TWO.to_crs(crs).to_file(tmp_path / f"{crs}.shp")
        (tmp_path / f"{crs}.prj").unlink()
    assert "names no coordinate system" in " ".join(from_disk(tmp_path / "4326.shp").report.notes)
    with pytest.raises(AmbiguityError, match="--crs"):
        from_disk(tmp_path / "3310.shp")
    assert_is_two(from_disk(tmp_path / "3310.shp", crs="EPSG:3310"))


def test_every_row_is_accounted_for():
    bow_tie = shapely.Polygon([(-121, 39), (-120.9, 39.1), (-120.9, 39), (-121, 39.1)])
    rows = [
        ("A", LINE),
        ("A", OTHER),
        ("A", OTHER),
        ("Nothing", None),
        ("Empty", shapely.LineString()),
        ("Dot", shapely.LineString([(-121, 39), (-121, 39)])),
        ("Swapped", shapely.LineString([(39, -121), (39.1, -121)])),
        ("Tie", bow_tie),
        (None, OTHER),
    ]
    names, shapes = zip(*rows, strict=True)
    circuits = read(layer(shapes, name=names))
    assert circuits.table["circuit"].tolist() == ["A", "Tie", "Row 9"]
    assert circuits.table["km"][0] == pytest.approx(read(TWO).table["km"].sum())
    report = circuits.report
    assert (report.rows_read, report.rows_kept) == (9, 4)
    assert dict(report.entries[["row", "reason"]].to_numpy()) == {
        2: "repeated name, so joined to the earlier rows",
        3: "repeats an earlier row",
        4: "empty or unreadable geometry",
        5: "empty or unreadable geometry",
        6: "invalid geometry, with no length or area",
        7: "impossible position",
        8: "invalid geometry was mended",
        9: "no name, so named by its row",
    }


@pytest.mark.parametrize(("second", "miles", "customers"), [("2,5;40", 2.5, 40), ("1,5;2", 4, 42)])
def test_positions_of_one_name_repeat_its_figures_or_add_up(second, miles, customers):
    header = "Feeder;Lat;Lon;OH miles;Customers"
    circuits = read(f"{header}\n007;39,1;-121,1;2,5;40\n007;39,2;-121,1;{second}", "poles.csv")
    assert circuits.table.iloc[0][["circuit", "km", "customers"]].tolist() == [
        "007",
        pytest.approx(miles * 1.609344),
        customers,
    ]
    assert shapely.get_coordinates(circuits.shapes).tolist() == [[-121.1, 39.1], [-121.1, 39.2]]


def test_columns_are_chosen_by_their_words_or_asked_for():
    wide = layer(
        [LINE, OTHER],
        id=[1, 2],
        SUB_NAME=["North", "South"],
        FEEDERNAME=["A", "B"],
        ug_miles=[9, 9.5],
        oh_miles=[1, -2],
        ResCust=[1, 2],
        CustTot=[10, 20],
    )
    table = read(wide).table
    assert table[["circuit", "customers"]].to_numpy().tolist() == [["A", 10], ["B", 20]]
    assert table["km"].tolist() == [1.609344, read(TWO).table["km"][1]]
    assert read(wide, column={"circuit": "id"}).table["circuit"].tolist() == ["1", "2"]
    with pytest.raises(AmbiguityError, match="customers="):
        read(wide.rename(columns={"CustTot": "ComCust"}))


def test_a_number_with_blanks_keeps_its_spelling_and_one_name_for_all_is_no_name():
    numbered = json.loads(layer([LINE, OTHER], circuit=["x", None]).to_json())
    numbered["features"][0]["properties"]["circuit"] = 1101
    assert read(json.dumps(numbered)).table["circuit"].tolist() == ["1101", "Row 2"]
    assert len(read(layer([LINE] * 30, name=["California"] * 30))) == 30


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,miles\nA,3\nB,4", "no column is named as a longitude"),
        ("name,lon,lat\nA,0,0", r"no usable row: impossible position \(1\)"),
        ("name,lon,lat\n", "no rows"),
        (KML[:300], "damaged"),
        ('<!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        ("<kml><NetworkLink/></kml>", "no placemarks"),
    ],
)
def test_a_bad_file_names_its_fault(content, message):
    with pytest.raises(WildfireError, match=message):
        read(content, "lines")


def test_a_degree_of_the_equator_has_its_known_length_across_the_date_line_too():
    lines = shapely.linestrings([[(10, 0), (11, 0)], [(179.5, 0), (-179.5, 0)]])
    np.testing.assert_allclose(length_km(lines), 111.31949, rtol=1e-6)
    assert trace(lines).groupby("shape").size().tolist() == [100, 100]


@pytest.mark.parametrize("shape", [LINE, shapely.Point(-121, 39).buffer(0.3)], ids=["line", "area"])
def test_shares_of_cells_agree_with_clipping(small, shape):
    shares = read(layer([shape])).shares_in(small.grid).toarray().ravel()
    clipped = shapely.intersection(shape, small.grid.squares)
    size = shapely.area(clipped) if shape.area else np.nan_to_num(length_km(clipped))
    np.testing.assert_allclose(shares, size / size.sum(), atol=2e-3)
