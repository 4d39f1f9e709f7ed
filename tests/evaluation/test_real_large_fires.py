"""The built-in records of all causes as they are published, and the default record's parts."""

import shutil

import pytest

from wildfire_engine import WildfireError, open_study, results
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.data.california import sources_until
from wildfire_engine.risk.calibrated.model import Calibrated


def test_california_all_causes(data_dir):
    causes = load_dataset("california-all-causes").incidents.frame["cause"]
    assert (len(causes), (causes == "lightning").sum()) == (44_128, 5308)
    study = open_study("california-all-causes")
    assert (str(study.test), study.train.start.year, study.held.start.year) == ("2015", 2010, 2013)
    assert results.skill(study, Calibrated()).scores["bits_per_fire"] > 0.2
    lightning = open_study("california-all-causes", cause="lightning")
    assert results.verdict(lightning, Calibrated()).bits > 0.6


def test_large_fires(data_dir):
    assert len(load_dataset("large-fires").incidents) == 18_646
    study = open_study("large-fires")
    assert (study.region, str(study.test), study.train.start.year) == ("California", "2020", 1984)
    assert study.counted.many == "fires of 247 acres or more"
    assert results.sizes_on_offer(study) == ()
    assert results.verdict(study, Calibrated()).bits > 0.5
    with pytest.raises(WildfireError, match="only fires of 247 acres or more"):
        open_study("large-fires", min_acres=10)


def test_a_folder_without_the_circuits_still_opens(data_dir, empty_cache, tmp_path, monkeypatch):
    for source in sources_until(2019):
        shutil.copy(data_dir / source.file, tmp_path)
    monkeypatch.setenv("WILDFIRE_DATA_DIR", str(tmp_path))
    whole, paper = map(load_dataset, ("california", "california-paper"))
    assert (whole.circuits, paper.circuits, paper.notes) == (None, None, ())
    assert "circuits are not available" in whole.notes[0]


def test_other_states_do_not_take_californias_weather(data_dir):
    marks = open_study("large-fires", region="Nevada").marks
    assert (list(marks.weather), list(marks.static)) == ([], ["land_cover"])
