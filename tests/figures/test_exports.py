import io

import geopandas as gpd
import pandas as pd
import pytest

from tests.made_up import HOSTILE
from wildfire_engine.base.files import slug
from wildfire_engine.figures import exports


def test_text_stays_text_in_a_spreadsheet_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=name": [HOSTILE, "@a", "plain"], "value": [-1.5, 2, 3]})
    back = pd.read_csv(io.BytesIO(exports.csv_bytes(frame)))
    assert back["'=name"].tolist() == [f"'{HOSTILE}", "'@a", "plain"]
    assert back["value"].tolist() == [-1.5, 2, 3]


def test_a_file_name_is_harmless():
    assert slug('../=<b>"Été"`') == "b-ete"


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_a_map_opens_with_its_crs(small, suffix, tmp_path):
    content = exports.table_bytes(exports.cell_table(small.grid), suffix, small.grid)
    (path := tmp_path / f"map{suffix}").write_bytes(content)
    back = gpd.read_file(path)
    assert (back.crs.to_epsg(), len(back)) == (4326, 36)
    assert back.total_bounds == pytest.approx([-121.66, 38.32, -120.22, 39.76])
