"""What a record from WFIGS lacks, and what it holds that is no fire."""

import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests import made_up
from tests.outlooks.test_anywhere import IMPORT, add_fires, at
from wildfire_engine.base.files import stem_for
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.imports import dataset_of
from wildfire_engine.data import unsized
from wildfire_engine.data.coverage import StateShare, feed_share, record_cautions
from wildfire_engine.data.incident_files import kinds, repeats
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.state_counts import FIRES_IN_2024
from wildfire_engine.geo.outlines import outlines
from wildfire_engine.geo.regions import named_region


def share_of(code, start, end, fires):
    span = Period(date.fromisoformat(start), date.fromisoformat(end))
    times = pd.date_range(span.start, span.end, periods=fires)
    incidents = Incidents.of(pd.DataFrame({"time": times, "lon": 0.0, "lat": 0.0}))
    return StateShare.of("it", code, incidents, span)


def test_the_published_counts_add_up_to_the_published_total():
    assert sum(FIRES_IN_2024.values()) == 64_897
    assert set(outlines("states")["code"]) <= {"", *FIRES_IN_2024}


@pytest.mark.parametrize(
    ("code", "start", "end", "fires", "is_small", "says"),
    [
        ("NC", "2025-01-01", "2025-05-24", 99, True, "only about 5% of"),
        ("NC", "2024-01-01", "2024-12-31", 467, True, "it has 467 in 2024"),
        ("OR", "2025-01-01", "2025-05-24", 127, False, "cannot be told without more of the fire"),
        ("OR", "2021-01-01", "2022-12-31", 3125, False, "hold about 70% of"),
        ("OR", "2024-01-01", "2024-12-31", 2200, False, "hold about all of"),
        ("SC", "2024-01-01", "2024-12-31", 100, True, "counted 992 in all of 2019"),
        ("KS", "2024-01-01", "2024-12-31", 100, False, "runs ahead of the published count"),
        ("DC", "2024-01-01", "2024-12-31", 20, False, "no count is published"),
    ],
)  # fmt: skip
def test_a_states_count_is_held_against_the_published_one(code, start, end, fires, is_small, says):
    told = share_of(code, start, end, fires).told()
    assert told.is_small == is_small and says in told.sentence


def test_the_command_warns_before_it_fetches_weather_or_saves(feed, provider, wildfire):
    provider.script = [(400, {"error": True, "reason": "Refused"})] * 9
    said = wildfire(f"{IMPORT} --online-weather", status=2)
    assert said.index("before anything is saved") < said.index("Refused")
    assert "counted 2,232 in all of 2024" in said
    wildfire(IMPORT)
    assert "will be far too low" in wildfire("update oregon --json")["notes"][0]


def test_the_feed_gives_causes_and_loses_false_alarms_and_second_filings(feed, wildfire):
    noon = at("2020-08-01T19:00Z") | {"x": -120.5, "y": 44.5, "IncidentSize": 40.0}
    later = noon | at("2020-08-02T16:00Z")
    power = {"FireCause": "Human", "FireCauseGeneral": "Power generation/transmission/distribution"}
    add_fires(
        feed,
        noon | {"IncidentName": "Ridge", "FireCause": "Natural"},
        later | {"IncidentName": "Creek", "IncidentSize": 2000.0},
        later | {"IncidentName": "Spot", "IncidentSize": 0.1, "x": -120.5002} | power,
        noon | at("2020-08-03T20:00Z") | {"IncidentName": "Two days on"},
        noon | {"IncidentName": "False Alarm", "x": -120.0},
        noon | {"IncidentName": "Test 2", "x": -119.0},
    )
    wildfire(IMPORT)
    oregon = load_dataset("oregon")
    dropped = oregon.report.reasons("dropped")
    assert (dropped[kinds.BY_NAME], dropped[repeats.FILED_TWICE]) == (2, 1)
    assert oregon.report.reasons("repaired") == {repeats.SIZE_TAKEN: 1}
    here = oregon.incidents.frame.query("lat == 44.5")[["acres", "size_class", "cause"]]
    assert here.to_numpy().tolist() == [
        [2000, "D+", "lightning"],
        [0.1, "A", "power line"],
        [40, "C", "unknown"],
    ]


def test_a_source_with_no_sizes_is_left_out_of_a_feed_and_can_be_brought_back(feed, wildfire):
    calls = feed.fires.index[50::3]
    feed.fires.loc[calls, "POOProtectingUnit"] = "ORCALL"
    feed.fires.loc[calls[1:], "IncidentSize"] = np.nan
    wildfire(IMPORT)
    without = load_dataset("oregon")
    assert without.report.reasons("dropped")[unsized.REASON] == len(calls) - 1
    assert f"ORCALL files {len(calls)} rows" in record_cautions(without)[1]
    assert wildfire("update oregon --json")["new"] == 0
    assert wildfire("update oregon --unsized-sources keep --json")["new"] == len(calls) - 1
    assert wildfire("update oregon --json")["incidents"] == len(without.incidents) + len(calls) - 1
    assert "They count as fires here" in record_cautions(load_dataset("oregon"))[1]
    again = wildfire("update oregon --unsized-sources drop --json")
    assert (again["withdrawn"], again["incidents"]) == (0, len(without.incidents))
    wildfire(f"{IMPORT} --replace --unsized-sources keep")
    assert unsized.REASON not in load_dataset("oregon").report.reasons("dropped")


def test_such_a_source_is_found_in_any_file_and_kept_unless_told():
    table = made_up.fires(200).assign(Agency=["North", "South", "East", "Calls"] * 50)
    table.loc[table["Agency"] == "Calls", "acres"] = np.nan
    kept, dropped = made_up.read(table), made_up.read(table, unsized_sources="drop")
    assert (len(kept.incidents), len(dropped.incidents)) == (200, 150)
    assert "Calls files 50 rows" in kept.report.notes[0] and "25% of" in kept.report.notes[0]
    assert feed_share(dataset_of(kept, [made_up.file_of(table)])) is None
    assert not made_up.read(table.assign(cause="Arson")).unsized_sources
    assert not made_up.read(
        table.assign(acres=table["acres"].where(table.index < 9))
    ).unsized_sources


def test_the_real_export_is_judged_for_the_region_of_the_study(imports_dir):
    file = made_up.file_of((imports_dir / "wfigs_2025.zip").read_bytes(), "wfigs.zip")
    export = dataset_of(made_up.read(file.content, file.name), [file])
    (carolina,) = record_cautions(export, named_region("North Carolina"))
    assert "only about 5% of the wildfires of North Carolina" in carolina
    calls = record_cautions(export, named_region("California"))[1]
    assert "CALAC files 1,447 rows around Los Angeles County, 42% of those in California" in calls
    assert not feed_share(export, named_region("Oregon")).is_small
    assert "North Carolina (5%)" in feed_share(export).sentence


def test_a_version_4_data_set_opens_whole(home):
    (home / "datasets").mkdir(parents=True)
    fixture = Path(__file__).with_name("dataset-v4.zip")
    shutil.copy(fixture, home / "datasets" / f"{stem_for('Made up')}.zip")
    dataset = load_dataset("Made up")
    assert dataset.incidents.frame["cause"].tolist() == ["lightning", "power line", "unknown"]
    assert dataset.recorded_from_acres == 247 and not dataset.feed.keeps_unsized
    assert "ORCALL files 40 rows" in record_cautions(dataset)[1]
