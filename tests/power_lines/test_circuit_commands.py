import html
import json
import shutil
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import wildfire_engine
from tests.made_up import HOSTILE, SMALL, plain_demo
from tests.power_lines.made_up_lines import LINE, feeders, layer, with_lines
from wildfire_engine.base.files import stem_for
from wildfire_engine.catalog import datasets, scenarios
from wildfire_engine.catalog.settings import ModelSettings, StudySettings
from wildfire_engine.power_lines.plans import SUPPORT, PlanSettings
from wildfire_engine.whatif.scenario import Scenario

HERE = Path(__file__).parent
STUDY = f"--dataset demo --region {SMALL} --circuits lines.gpkg"


@pytest.fixture(autouse=True)
def _lines(wildfire):
    feeders().to_file("lines.gpkg")


def test_the_command_and_the_function_give_the_same_with_names_as_text(wildfire, monkeypatch):
    monkeypatch.setattr("wildfire_engine.power_lines.rates.CIRCUIT_DAYS_PER_BLOCK", 5000)
    told = wildfire(f"circuits {STUDY} --out a.parquet --ranking ranked.gpkg --json")
    wildfire(f"circuits {STUDY} --out a.csv")
    study = wildfire_engine.open_study("demo", region=SMALL, circuits="lines.gpkg")
    frame = wildfire_engine.circuits(study)
    assert list(frame) == ["date", "circuit", "rate", "probability"] and len(frame) == 40 * 365
    assert frame["circuit"][:2].tolist() == ["0012", HOSTILE]
    pd.testing.assert_frame_equal(
        pd.read_parquet("a.parquet")[list(frame)], frame, check_dtype=False
    )
    written = pd.read_csv("a.csv")
    assert written.iloc[1][["date", "circuit", "data"]].tolist() == [
        "2019-01-01",
        f"'{HOSTILE}",
        "simulated",
    ]
    np.testing.assert_allclose(written["probability"], 1 - np.exp(-frame["rate"]), rtol=1e-6)
    total = wildfire_engine.forecast(study)["rate"].sum()
    assert told["expected"] + told["left_over"] == pytest.approx(total)
    ranked = gpd.read_file("ranked.gpkg").set_index("circuit")
    assert ranked.index[0] == told["top"][0]["circuit"]
    assert ranked.geometry["0012"].equals(feeders().geometry[0])


def test_this_weeks(wildfire, provider, set_clock):
    set_clock("2020-08-12T19:00")
    wildfire(f"circuits {STUDY} --outlook --out week.csv")
    week = wildfire_engine.outlook("demo", region=SMALL, circuits="lines.gpkg", by="circuit")
    assert week["date"].min() == pd.Timestamp("2020-08-12") and len(week) == 7 * 40
    np.testing.assert_allclose(pd.read_csv("week.csv")["rate"], week["rate"])
    plan = wildfire(f"shutoffs {STUDY} --outlook --json")
    assert (plan["end"], plan["replay"]) == ("2020-08-18", None) and plan["spent_before"] > 0
    plan = wildfire(f"shutoffs {STUDY} --outlook --spent 500000 --json")
    assert (plan["spent_before"], plan["customer_days"]) == (500_000, 0)


def test_plans_keep_their_limits_and_export(wildfire):
    plan = wildfire(f"harden {STUDY} --budget 3e7 --cost-per-mile 8e5 --out h.gpkg --json")
    chosen = gpd.read_file("h.gpkg")
    assert 2.9e7 < plan["spent"] == pytest.approx(8e5 * chosen["miles"].sum())
    assert plan["spent"] <= 3e7
    assert plan["cautions"] == [
        "The share prevented is an example with no source: put in your own."
    ]
    plan = wildfire(f"shutoffs {STUDY} --customer-days 20000 --avoid large --out s.csv --json")
    assert 0 < plan["customer_days"] == pd.read_csv("s.csv")["customers"].sum() <= 20_000
    assert "none would be" in wildfire(f"shutoffs {STUDY} --customer-days 0 --out none.gpkg")
    assert gpd.read_file("none.gpkg").empty


def test_avoiding_large_fires_is_the_study_of_ten_acres(wildfire):
    for command in ("harden", "shutoffs"):
        one, other = (
            wildfire(f"{command} {STUDY} {flag} --json")
            for flag in ("--avoid large", "--min-acres 10")
        )
        assert one == other and one["fires_counted"] == "fires of 10 acres or more"
    wildfire(f"circuits {STUDY} --min-acres 100 --ranking r.csv")
    ranked = pd.read_csv("r.csv")
    assert set(ranked["fires_counted"]) == {"fires of 100 acres or more"}
    assert ranked["expected"].sum() < ranked["large_fires"].sum() < ranked["ignitions"].sum()


def test_the_curve_holds_the_plan_in_its_order(wildfire):
    told = wildfire(f"harden {STUDY} --budget 5e7 --currency EUR --out h.csv --curve c.csv")
    chosen, curve = pd.read_csv("h.csv"), pd.read_csv("c.csv")
    assert "for EUR " in told and "at example costs" in told and len(curve) == 40
    assert curve["circuit"][curve["chosen"]].tolist() == chosen["circuit"].tolist()
    assert curve["avoided_per_million"].is_monotonic_decreasing
    np.testing.assert_allclose(curve["budget"], curve["cost"].cumsum())


def test_where_narrows_the_commands_and_the_function(wildfire):
    where = "--where county=Nevada"
    study = wildfire_engine.open_study("demo", region=SMALL, circuits="lines.gpkg")
    every, ours = (wildfire_engine.circuits(study, where=w) for w in (None, "county=Nevada"))
    names = set(ours["circuit"])
    assert 0 < len(names) < 40
    np.testing.assert_allclose(ours["rate"], every["rate"][every["circuit"].isin(names)])
    told = wildfire(f"circuits {STUDY} {where} --json")
    assert told["expected"] == pytest.approx(ours["rate"].sum())
    assert all(row["place"].endswith("Nevada County") for row in told["top"])
    for command in ("harden", "shutoffs"):
        assert "in Nevada County" in wildfire(f"{command} {STUDY} {where} --out plan.parquet")
        assert set(pd.read_parquet("plan.parquet")["circuit"]) == names


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("circuits --dataset demo --region -118,34,-116,36 --circuits lines.gpkg", "Nothing in"),
        (f"circuits {STUDY} --column circuit=feeder", "no column 'feeder'"),
        (f"shutoffs {STUDY} --column customers=", "No circuit has a number of customers"),
        (f"harden {STUDY} --prevented 60", "at most 1"),
        (f"harden {STUDY} --cost-per-km 1 --cost-per-mile 1", "not both"),
        (f"harden {STUDY} --avoid ignitions --min-acres 10", "count different fires"),
        (f"shutoffs {STUDY} --max-humidity 150", "from 0 to 100%"),
        (f"shutoffs {STUDY} --where circuit=Nowhere", "no circuit 'Nowhere'"),
    ],
)
def test_a_mistake_is_named(wildfire, line, message):
    assert message in wildfire(line, status=2)


def test_a_data_set_without_circuits_says_so(wildfire):
    datasets.save_dataset("Plain", plain_demo())
    assert "has no circuits" in wildfire(f"circuits --dataset Plain --region {SMALL}", status=2)


def test_a_saved_data_set_keeps_its_circuits_and_lends_them_to_later_fires(wildfire):
    wildfire(f"import Mine {STUDY}")
    datasets.load_dataset("demo").incidents.frame.drop(columns="has_hour").to_csv("fires.csv")
    direct, saved = (wildfire(f"circuits {s} --json") for s in (STUDY, "--dataset Mine"))
    assert direct["top"] == saved["top"]
    assert wildfire("circuits --dataset Mine --incidents fires.csv --json")["circuits"] == 40


def test_a_version_3_data_set_opens_whole(home):
    (home / "datasets").mkdir(parents=True)
    shutil.copy(HERE / "dataset-v3.zip", home / "datasets" / f"{stem_for('Made up')}.zip")
    dataset = datasets.load_dataset("Made up")
    assert dataset.own_lines.table["circuit"].tolist()[:2] == ["0012", HOSTILE]
    assert dataset.own_lines.shapes[0].equals(feeders(3).geometry[0])
    assert (dataset.network.pixel, dataset.network.shutoffs["hours"].tolist()) == (0.12, [12])


def test_only_a_data_set_with_circuits_needs_version_3(home):
    for name, dataset in ("1", plain_demo()), ("3", with_lines(layer([LINE]))):
        datasets.save_dataset(name, dataset)
        with zipfile.ZipFile(home / "datasets" / f"{stem_for(name)}.zip") as archive:
            assert json.loads(archive.read("manifest.json"))["version"] == int(name)


def test_a_version_3_scenario_carries_its_plans_to_the_command_and_the_briefing(wildfire):
    content = (path := HERE / "scenario-v3.json").read_bytes()
    saved = scenarios.parse_scenario(content, "file")
    assert saved.plans == PlanSettings(4e7, 5e5, 0.7, 30_000, "large")
    assert json.loads(saved.to_json()) == json.loads(content)
    plan = wildfire("harden --circuits lines.gpkg --prevented 0.9 --json --scenario", path)
    assert (plan["settings"]["budget"], plan["settings"]["prevented"]) == (4e7, 0.9)
    assert plan["fires_counted"] == "fires of 10 acres or more"
    feeders(3).to_file("lines.gpkg")
    wildfire(f"report {STUDY} --without trust --scenario", path)
    page = Path("briefing.html").read_text(encoding="utf-8")
    assert "Hardening: Made-up plans" in page and "The budget is 40 million" in page
    assert page.count(SUPPORT) == 1 and HOSTILE not in page and HOSTILE in html.unescape(page)


def test_a_version_4_scenario_carries_its_size_and_its_new_figures(wildfire):
    content = (path := HERE / "scenario-v4.json").read_bytes()
    saved = scenarios.parse_scenario(content, "file")
    assert json.loads(saved.to_json()) == json.loads(content)
    assert (saved.study.min_acres, saved.plans.currency, saved.plans.max_days) == (100, "EUR", 3)
    plan = wildfire("shutoffs --circuits lines.gpkg --out s.csv --json --scenario", path)
    days = pd.read_csv("s.csv")
    assert plan["fires_counted"] == "fires of 100 acres or more" and plan["spent_before"] == 1000
    assert days["circuit"].value_counts().max() <= 3 and days["rh_min"].max() <= 25
    plan = wildfire("harden --circuits lines.gpkg --avoid ignitions --json --scenario", path)
    assert plan["fires_counted"] == "ignitions" and plan["settings"]["fixed_cost"] == 2e5


@pytest.mark.parametrize(
    ("study", "plans", "version"),
    [
        ({}, None, 1),
        ({}, PlanSettings(budget=1), 3),
        ({"min_acres": 10}, None, 4),
        ({"cause": "lightning"}, None, 4),
        ({}, PlanSettings(spent=0.0), 4),
    ],
)
def test_a_scenario_is_written_in_the_lowest_version_that_holds_it(study, plans, version):
    saved = scenarios.SavedScenario("A", StudySettings(**study), ModelSettings(), Scenario(), plans)
    assert json.loads(saved.to_json())["version"] == version
    assert scenarios.parse_scenario(saved.to_json(), "file") == saved
