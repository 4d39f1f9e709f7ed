from datetime import date

import numpy as np
import pandas as pd
import pytest

from wildfire_engine import ReadOptions, open_study
from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.tables.source import files_at
from wildfire_engine.data.weather_files.reader import read_weather


def read(*paths, **options):
    return read_incidents(files_at(paths), ReadOptions(**options))


def test_every_california_row_is_accounted_for(california):
    whole, paper = load_dataset("california"), load_dataset("california-paper")
    assert whole.report.rows_read == 3217 == len(whole.incidents) + whole.report.rows_dropped
    assert whole.report.reasons("dropped") == {"no position": 3}
    assert len(whole.incidents) - len(paper.incidents) == 26
    repairs = whole.report.reasons("repaired")
    assert repairs["the year was mistyped"] == repairs["a coordinate had lost its minus sign"] == 1
    assert repairs["the size was a range that Excel had turned into a date"] == 2
    assert repairs["hour 00 was not the real hour"] == 25
    assert california.reported_from == date(2014, 6, 10)
    assert (california.counts(california.test) > 0).sum() == 590


def test_californias_marks_are_whole_and_physical(california):
    marks = california.marks
    assert set(marks.static) == {"tier", "land_cover", "utility"}
    for name, (low, high) in {"tmax_c": (20, 27), "rh_min": (25, 45), "wind_ms": (1.5, 3)}.items():
        assert np.isfinite(marks.weather[name]).all()
        assert low < marks.weather[name].mean() < high


def test_a_cimis_archive_reads_alone_in_either_layout(data_dir):
    weather = read_weather(files_at(data_dir / f"cimis_daily_{year}.zip" for year in (2013, 2014)))
    assert not [note for note in weather.notes if "Check its" in note]
    for values in weather.values.values():
        assert np.nanmean(values[:365]) == pytest.approx(
            np.nanmean(values[365:]), rel=0.15, abs=0.6
        )


@pytest.mark.parametrize(
    ("name", "rows", "kept"),
    [
        ("calfire_incidents.csv", 3509, 3490),
        ("fpa_fod_sample.csv", 2519, 2519),
        ("wfigs_2025.zip", 17_342, 13_180),
        ("firms_viirs.csv", 38_085, 37_900),
        ("firms_modis_shapefile.zip", 12_577, 12_500),
        ("oregon_odf.xlsx", 23_480, 23_450),
        ("pge_2016_annual.xlsx", 362, 362),
    ],
)
def test_agencies_files_load_with_no_answer(imports_dir, name, rows, kept):
    reading = read(imports_dir / name)
    assert reading.report.rows_read == rows == len(reading.incidents) + reading.report.rows_dropped
    assert len(reading.incidents) >= kept


def test_the_french_file_needs_its_coordinate_system(imports_dir):
    with pytest.raises(AmbiguityError, match="--crs"):
        read(imports_dir / "promethee_paca.csv")
    reading = read(imports_dir / "promethee_paca.csv", crs="EPSG:2154")
    assert reading.report.rows_read == 4289
    assert reading.rows["lon"].between(4, 8).all()
    assert reading.rows["lat"].between(42.5, 45.5).all()


def test_cal_fires_times_are_local_despite_their_z(imports_dir):
    rows = read(imports_dir / "calfire_incidents.csv").rows
    assert pd.Timestamp("2025-01-07 10:30") in rows["time"].tolist()
    assert rows["time"].min().year > 2000
    assert (rows["lon"] < 100).all()


def test_prescribed_burns_overlaps_and_detections(imports_dir, data_dir):
    assert read(imports_dir / "wfigs_2025.zip").report.reasons("dropped")["prescribed burn"] == 4119
    both = read(data_dir / "pge_2014_2019.xlsx", imports_dir / "pge_2016_annual.xlsx").report
    assert both.reasons("dropped")["also in pge_2014_2019.xlsx"] > 300
    assert (
        500 < len(read(imports_dir / "firms_viirs.csv", merge_detections=True).incidents) < 20_000
    )


def test_two_more_years_leave_the_first_six_as_they_were(california):
    earlier, later = load_dataset("california"), load_dataset("california-2021")
    assert later.report.rows_read == 4582 == len(later.incidents) + later.report.rows_dropped
    pd.testing.assert_frame_equal(
        later.incidents.within(earlier.span).frame, earlier.incidents.frame
    )
    assert (later.incidents.lon == -118.133591).sum() == 1  # written with a D for degrees
    assert (str(california.test), str(open_study("california-2021").test)) == ("2019", "2021")
