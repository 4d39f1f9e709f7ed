"""`--where` and `where=` narrow the results, and never change them."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

import wildfire_engine
from tests import made_up
from wildfire_engine.base.period import Period

SMALL = f"--dataset demo --region {made_up.SMALL}"


def in_butte(study, table):
    ours = study.grid.places["county"].to_numpy()[table["cell"]] == "Butte County"
    return table[ours].reset_index(drop=True)


@pytest.mark.parametrize("size", ["", "--min-acres 10"])
def test_a_countys_figures_equal_its_row(wildfire, size):
    rows = wildfire(f"totals {SMALL} {size} --by county --json")["totals"]
    (row,) = (row for row in rows if row["name"] == "Butte County")
    narrowed = wildfire(f"totals {SMALL} {size} --where county=Butte --json")
    assert narrowed["totals"] == [pytest.approx(row | {"name": "all"})]
    assert narrowed["territory"] == "Butte County"
    due = wildfire(f"forecast {SMALL} {size} --where Butte --json")["expected"]
    assert due == pytest.approx({"mean": row["expected"], "low": row["low"], "high": row["high"]})


def test_a_territorys_tables_are_its_rows_of_the_regions(small):
    for table in (wildfire_engine.forecast, wildfire_engine.alerts):
        ours = table(small, where="county=Butte")
        assert len(ours)
        pd.testing.assert_frame_equal(ours, in_butte(small, table(small)))
    by_county = wildfire_engine.totals(small, by="county", where="county=Butte;Nevada")
    assert by_county["name"].tolist() == ["Butte County", "Nevada County"]


def test_alerts_are_scored_on_the_territorys_fires(wildfire, small):
    result = wildfire(f"alerts {SMALL} --where county=Butte --out a.csv --json")
    table = pd.read_csv("a.csv")
    burning = (small.counts(small.test) > 0)[:, small.grid.places["county"] == "Butte County"]
    assert result["alerts"] == len(in_butte(small, table)) == len(table)
    assert (result["fires_caught"], result["fire_days"]) == (
        (table["fires"] > 0).sum(),
        burning.sum(),
    )


@pytest.mark.parametrize("command", ["forecast", "totals", "alerts"])
def test_words_and_files_say_which_fires_they_count(wildfire, command):
    said = wildfire(f"{command} {SMALL} --min-acres 10 --where Butte --out t.csv")
    assert "fires of 10 acres or more in Butte County" in said
    assert "ignition" not in said
    assert set(pd.read_csv("t.csv")["fires_counted"]) <= {"fires of 10 acres or more"}


def test_a_forecast_is_drawn_as_a_titled_map(wildfire, tmp_path):
    wildfire(f"forecast {SMALL} --min-acres 10 --where Butte --out map.svg")
    drawn = (tmp_path / "map.svg").read_text()
    for text in ("Where is a fire of 10 acres or more likeliest?", "Butte County", "imulated"):
        assert text in drawn


@pytest.mark.parametrize(
    ("last", "stated", "year", "december"),
    [(30, False, True, True), (30, True, False, False), (1, False, False, False)],
)
def test_a_year_whose_last_fire_is_on_30_december_is_counted(small, last, stated, year, december):
    autumn = Period(date(2019, 9, 1), date(2019, 12, last))
    fires = small.incidents.frame.iloc[: small.during(Period(small.train.start, autumn.start)).stop]
    later = fires.iloc[[-1] * (len(autumn) - 1)].assign(time=autumn.dates[1:])
    frame = pd.concat([fires, later.astype(fires.dtypes)], ignore_index=True)
    study = small.with_ignitions(replace(small.incidents, frame=frame))
    study = replace(study, reported_until=autumn.end, end_stated=stated)
    observed = {
        by: wildfire_engine.totals(study, by=by)["observed"] for by in ("all", "month", "day")
    }
    reported = (frame["time"].dt.year == 2019).sum()
    assert observed["all"].fillna(-1).item() == (reported if year else -1)
    assert observed["month"].fillna(-1).iloc[-1] == (30 if december else -1)
    assert pd.isna(observed["day"].iloc[-1])
