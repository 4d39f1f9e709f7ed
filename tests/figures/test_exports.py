import io

import geopandas as gpd
import pandas as pd
import pytest

from tests.made_up import HOSTILE
from wildfire_engine.base.files import slug
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.figures import exports
from wildfire_engine.figures.briefing import Brief, briefing_html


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


def test_the_briefing_holds_the_chosen_sections_and_says_that_it_is_simulated():
    setup = Setup.of(StudySettings("demo", "sierra-foothills"))
    whole, bare = (
        briefing_html(setup, ModelSettings(), Brief(HOSTILE, HOSTILE, **more))
        for more in ({}, {"sections": ()})
    )
    assert "How far to trust" in whole
    assert "How far to trust" not in bare
    assert "simulated" in bare.lower().partition("<script")[0]
    assert "<script>window.top" not in whole
