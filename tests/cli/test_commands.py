import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from tests import made_up
from wildfire_engine import results
from wildfire_engine.catalog.scenarios import parse_scenario
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.registry import MODELS

SMALL = "--dataset demo --region sierra-foothills"
SCENARIO = Path(__file__).parents[1] / "catalog" / "scenario-v1.json"


def test_the_floors_hold_from_the_default_forecast_scored_apart_from_the_engine(
    wildfire, california
):
    wildfire("forecast --out f.csv")
    table = pd.read_csv("f.csv", parse_dates=["date"])
    assert list(table) == ["date", "cell", "lon", "lat", "rate", "probability"]
    fires = california.incidents.frame.assign(
        cell=california.cell, date=lambda f: f["time"].dt.floor("D")
    )
    past, tested = (
        fires[fires["date"].between("2014-06-10", "2018-12-31")],
        fires[fires["date"] >= "2019"],
    )
    truth = table.set_index(["date", "cell"]).index.isin(tested.set_index(["date", "cell"]).index)
    by_month = (
        past["date"].dt.month.value_counts()
        / pd.date_range("2014-06-10", "2018-12-31").month.value_counts()
    )
    share = np.bincount(past["cell"], minlength=len(california.grid)) + 0.1
    usual = 1 - np.exp(
        -by_month[table["date"].dt.month].to_numpy() * (share / share.sum())[table["cell"]]
    )
    chance = table["probability"].to_numpy()
    bits = np.log2(np.where(truth, chance / usual, (1 - chance) / (1 - usual))).sum() / truth.sum()
    assert bits >= 0.27
    assert bits == pytest.approx(
        results.skill(california, Calibrated()).scores["bits_per_fire"], abs=1e-3
    )
    assert roc_auc_score(truth, chance) >= 0.905
    assert truth[chance >= np.quantile(chance, 0.95)].sum() / truth.sum() >= 0.46
    assert 0.85 <= table["rate"].sum() / len(tested) <= 1.15


@pytest.mark.parametrize(
    ("flags", "auc"), [("linear", 0.787), ("nonlinear", 0.786), ("linear --nonnegative", 0.849)]
)
def test_the_papers_models_rank_fires_worse_than_the_calendar(wildfire, california, flags, auc):
    wildfire(f"forecast --beta 0.76 --out f.parquet --model {flags}")
    truth = california.counts(california.test).ravel() > 0
    assert roc_auc_score(truth, pd.read_parquet("f.parquet")["rate"]) == pytest.approx(
        auc, abs=0.02
    )


def test_fit(wildfire):
    learnt = wildfire(f"fit {SMALL} --model linear --beta 0.5 --json")
    assert (learnt["cells"], learnt["beta"], learnt["simulated"]) == (36, 0.5, True)
    assert {"events", "gamma", "ground_objective"} <= learnt.keys()


def test_evaluate_gives_every_model_with_intervals(wildfire):
    result = wildfire(f"evaluate {SMALL} --budget 2 --json")
    assert result["models"].keys() == MODELS.keys()
    ours = result["models"]["calibrated"]
    assert ours["auc_low"] < ours["auc"] < ours["auc_high"]
    assert result["models"]["never"]["precision"] is None
    assert len(result["backtest"]) == 4
    assert result["yesterdays_weather"]["bits_per_fire"] != ours["bits_per_fire"]


def test_magnitude_and_what_if_write_their_columns_labelled_as_simulated(wildfire):
    wildfire(f"magnitude {SMALL} --per-class --out sets.csv")
    sets = pd.read_csv("sets.csv")
    assert list(sets) == ["time", "lon", "lat", "size_class", "prediction_set", "data"]
    assert sets["prediction_set"].str.contains("C;D+", regex=False).any()
    wildfire(f"what-if {SMALL} --add rh_min=-10 --scale wind_ms=1.5 --out w.csv")
    table = pd.read_csv("w.csv")
    assert list(table)[:6] == ["date", "cell", "lon", "lat", "probability", "scenario_probability"]
    assert (table["scenario_probability"] > table["probability"]).all()
    assert set(table["data"]) == {"simulated"}


def test_a_scenario_file_gives_the_dashboards_numbers_and_goes_into_a_report(wildfire, small):
    shown = results.effect(
        small, Calibrated(), parse_scenario(SCENARIO.read_bytes(), "file").scenario
    )
    assert wildfire("what-if --json --scenario", SCENARIO)["ignitions"]["after"] == vars(
        shown.ignitions[1]
    )
    assert wildfire(f"report {SMALL} --json --out b.html --scenario", SCENARIO)["bytes"] < 10**7
    assert "Dry week" in Path("b.html").read_text(encoding="utf-8")


def test_what_inspect_writes_reads_back_the_same(wildfire):
    table = made_up.fires().assign(utility="Made-up Power")
    table.loc[5, "lat"] = np.nan
    table.to_csv("in.csv", index=False)
    found = wildfire("inspect in.csv --out clean.csv --dropped lost.csv --json")
    assert (found["rows_read"], found["rows_kept"], found["dropped"]) == (
        40,
        39,
        {"no position": 1},
    )
    assert pd.read_csv("lost.csv")["row"].tolist() == [7]
    wildfire("inspect clean.csv --out again.csv")
    assert Path("again.csv").read_text().startswith("time,lon,lat,size_class,")
    assert Path("again.csv").read_text() == Path("clean.csv").read_text()


def test_plain_files_run_on_later_years_with_an_outlook_and_can_be_saved(wildfire):
    made_up.fires(300, "australia").to_csv("fires.csv", index=False)
    days = pd.date_range("2020-01-01", "2023-01-20")
    heat = np.random.default_rng(0).normal(25, 5, len(days))
    pd.DataFrame({"date": days, "lon": 147.5, "lat": -33.5, "tmax_c": heat, "erc": heat**2}).to_csv(
        "weather.csv", index=False
    )
    files = "--incidents fires.csv --weather weather.csv"
    scored = wildfire(f"evaluate {files} --model calibrated --json")
    assert scored["scored_end"] < "2023-01-01" < scored["end"] == "2023-01-20"
    wildfire(f"import Mine {files}")
    assert "erc" in (direct := wildfire(f"fit {files} --json"))["gamma"]
    assert wildfire("fit --dataset Mine --json")["gamma"] == direct["gamma"]


def test_californian_incidents_borrow_the_states_weather_and_layers(wildfire, imports_dir):
    learnt = wildfire(
        "fit --start 2019-01-01 --end 2019-12-31 --json --incidents",
        imports_dir / "calfire_incidents.csv",
    )
    assert learnt["region"] == "California"
    assert {"dryness", "tier=Tier 3"} <= learnt["gamma"].keys()


def test_a_command_that_cannot_get_real_data_fails(wildfire, empty_cache, monkeypatch):
    monkeypatch.delenv("WILDFIRE_DATA_DIR", raising=False)
    assert "Could not download" in wildfire("forecast", status=2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit --dataset nothing", "no data set"),
        (f"fit {SMALL} --model oracle", "no model"),
        (f"fit {SMALL} --start yesterday", "not a date"),
        (f"fit {SMALL} --model linear --beta -1", "β must be"),
        (f"fit {SMALL} --cell-size nan", "cell size"),
        ("fit --dataset demo --cell-size 0.035 --train-start 2000-01-01", "cell-days"),
        (f"forecast {SMALL} --out f.docx", "must end in"),
        (f"magnitude {SMALL} --confidence 90", "between 0 and 1"),
        (f"what-if {SMALL} --add rh_min", "NAME=VALUE"),
        ("what-if --scenario missing.json", "no such file"),
        ("inspect .", "it is a folder"),
        ("fit --nonsense", "No such option"),
    ],
)
def test_a_mistake_gets_its_cause_and_status_2(wildfire, line, cause):
    assert cause in wildfire(line, status=2)


def test_a_terminal_without_unicode_gets_no_traceback(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [sys.executable, "-m", "wildfire_engine", "fit", "--help"]
    assert b"--beta" in subprocess.run(command, capture_output=True, check=True).stdout


def test_help_does_not_load_the_engine():
    command = [sys.executable, "-X", "importtime", "-m", "wildfire_engine", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "what-if" in done.stdout
    assert "numpy" not in done.stderr


def test_totals_and_alerts_write_their_columns(wildfire):
    result = wildfire(f"totals {SMALL} --by month --end 2020-01-31 --out t.csv --json")
    table = pd.read_csv("t.csv")
    assert list(table)[:5] == ["name", "expected", "low", "high", "observed"]
    assert (len(table), result["checked"], result["totals"][-1]["observed"]) == (13, 12, None)
    result = wildfire(f"alerts {SMALL} --budget 2 --out a.csv --json")
    table = pd.read_csv("a.csv")
    assert list(table)[:7] == ["date", "cell", "lon", "lat", "probability", "threshold", "fires"]
    assert (len(table), (table["fires"] > 0).sum()) == (result["alerts"], result["fires_caught"])
    assert "dynamic or published" in wildfire(f"alerts {SMALL} --rule other", status=2)
