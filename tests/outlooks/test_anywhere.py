import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wildfire_engine as wf
from tests import made_up
from tests.stand_ins import HANG_UP, refusal
from wildfire_engine.base.files import stem_for
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.data.live import wfigs
from wildfire_engine.data.live.feed_record import first_complete_year
from wildfire_engine.data.live.service import ServiceError

IMPORT = "import oregon --feed wfigs --region Oregon"
BUSY = 200, {"error": {"code": 429, "message": "Unable to perform query. Too many requests."}}
INVALID = 200, {"error": {"code": 400, "message": "Invalid query parameters"}}


def add_fires(feed, *changes):
    """Add copies of the feed's last fire, each with a new id and one set of changes."""
    last = feed.fires.iloc[-1].to_dict()
    rows = [
        last | {"OBJECTID": last["OBJECTID"] + n, "IrwinID": f"{{NEW-{len(feed.fires) + n}}}"} | row
        for n, row in enumerate(changes, 1)
    ]
    feed.fires = pd.concat([feed.fires, pd.DataFrame(rows)], ignore_index=True)


def at(moment):
    return {"FireDiscoveryDateTime": int(pd.Timestamp(moment).timestamp()) * 1000}


def test_every_page_is_read_and_a_passing_error_inside_a_200_is_waited_out(feed, waited):
    feed.script = [None, None, BUSY, HANG_UP]
    rows = wfigs.wildfires("OR", date(2014, 1, 1))
    assert rows["row"].tolist() == feed.fires["OBJECTID"].tolist()
    assert len({asked.get("resultOffset") for asked in feed.asked}) > 3 and sum(waited) == 61 + 3
    assert feed.asked[-1]["outSR"] == "4326" and "*" not in feed.asked[-1]["outFields"]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ([None, None, INVALID], "400: “Invalid query parameters”"),
        ([BUSY] * 4, "Too many requests"),
        ([(200, {"layers": []})], "not a list of fires"),
        ([None, (200, {"features": [], "exceededTransferLimit": True})] * 4, "gave 0 of"),
    ],
)
def test_a_lasting_error_or_a_short_count_is_no_list_of_fires(feed, script, cause):
    feed.script = list(script)
    with pytest.raises(ServiceError, match=cause):
        wfigs.wildfires("OR", date(2014, 1, 1))


@pytest.mark.parametrize(
    ("counts", "first"),
    [
        ([5, 20, 40, 55, 90, 100, 110, 95, 30], 2018),
        ([100, 80, 130, 60, 100, 90, 120, 100, 30], 2014),
        ([100, 5, 5, 5, 5, 5, 100, 100, 30], 2020),
        ([0, 0, 0, 0, 0, 0, 0, 0, 30], 2022),
    ],
)
def test_the_first_complete_year(counts, first):
    assert first_complete_year(np.repeat(np.arange(2014, 2023), counts), 2022) == first


def test_an_import_accounts_for_every_row_and_keeps_local_time(feed, wildfire):
    evening = at("2020-08-11T03:30Z") | {"x": -120.5, "y": 44.5, "IncidentName": "Road 1"}
    add_fires(
        feed,
        evening,
        evening | {"IncidentName": "Road 2", "x": -120.502},
        evening | at("2020-08-11T03:50Z") | {"POOProtectingUnit": "ORYYY", "IncidentName": "Other"},
        evening | {"x": np.nan, "y": np.nan},
        evening | {"IncidentTypeCategory": "RX", "x": -119.0},
    )
    wildfire(IMPORT)
    oregon = load_dataset("oregon")
    assert oregon.span == Period(date(2018, 1, 1), date(2020, 8, 11))
    assert oregon.report.reasons("dropped") == {
        "before 2018, where the record starts": 50,
        "no usable position": 1,
        "the same fire, filed twice": 1,
    }
    assert oregon.report.rows_kept == len(oregon.incidents) == len(feed.fires) - 53
    assert (oregon.incidents.frame["time"] == "2020-08-10 20:30").sum() == 2
    wildfire(f"{IMPORT} --since 2017 --replace")
    assert load_dataset("oregon").span.start == date(2017, 1, 1)


def test_a_feed_that_has_stopped_is_not_taken_for_a_time_without_fires(feed, wildfire, set_clock):
    set_clock("2022-08-12T19:00")
    wildfire(IMPORT)
    assert load_dataset("oregon").span.end <= date(2020, 8, 12)


def test_an_update_brings_recent_fires_that_excite_the_outlook(feed, provider, wildfire, set_clock):
    wildfire(f"{IMPORT} --online-weather")
    spent = provider.calls
    set_clock("2020-08-14T19:00")
    unchanged = wildfire("update oregon --json")
    assert (unchanged["new"], unchanged["corrected"], unchanged["withdrawn"]) == (0, 0, 0)
    quiet = wf.outlook("oregon", days=1)

    feed.fires.loc[100, "IncidentSize"] = 5000.0
    feed.fires.loc[101, "IncidentTypeCategory"] = "RX"
    spot = at("2020-08-13T22:00Z") | {"x": -120.1, "y": 44.3}
    add_fires(feed, *(spot | {"IncidentName": f"Strike {n}"} for n in range(12)))
    result = wildfire("update oregon --json")
    assert (result["new"], result["corrected"], result["withdrawn"]) == (12, 1, 1)
    oregon = load_dataset("oregon")
    assert oregon.weather.period.end == oregon.span.end == date(2020, 8, 13)
    assert oregon.incidents.frame["acres"].max() == 5000
    near = np.hypot(quiet["lon"] + 120.1, quiet["lat"] - 44.3) < 0.5
    assert wf.outlook("oregon", days=1)["rate"][near].sum() > 1.3 * quiet["rate"][near].sum()
    assert provider.calls - spent < 0.2 * spent


def test_a_failed_update_leaves_the_saved_data_whole(feed, provider, wildfire, home, set_clock):
    wildfire(f"{IMPORT} --online-weather --since 2020")
    (saved,) = (home / "datasets").iterdir()
    before = saved.read_bytes()
    set_clock("2020-08-14T19:00")
    feed.script = [None, INVALID]
    assert "Invalid query" in wildfire("update oregon", status=2)
    provider.script = [refusal("daily")]
    assert "daily limit" in wildfire("update oregon", status=2)
    feed.fires = feed.fires.tail(10)
    assert "no longer lists" in wildfire("update oregon", status=2)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("import a --feed wfigs", "needs a US state"),
        ("import a --feed wfigs --region Portugal", "is not one"),
        ("import a --feed firms --region Oregon", "no feed 'firms'"),
        ("import a --feed wfigs --region Oregon --since 1990", "runs from 2014"),
        ("import a --feed wfigs --region Oregon --dataset demo", "only"),
        ("import a --since 2020", "for --feed"),
        ("import demo --feed wfigs --region Oregon", "built-in"),
        ("update demo", "did not come from a feed"),
        ("update nothing", "no data set"),
        ("fit --weather w.csv --online-weather", "not both"),
    ],
)
def test_a_mistake_is_named_before_the_feed_is_asked(feed, wildfire, line, cause):
    assert cause in wildfire(line, status=2)
    assert not feed.asked


def test_a_version_2_data_set_opens_with_its_feed(home):
    (home / "datasets").mkdir(parents=True)
    fixture = Path(__file__).with_name("dataset-v2.zip")
    shutil.copy(fixture, home / "datasets" / f"{stem_for('Made up')}.zip")
    feed = load_dataset("Made up").feed
    assert (feed.state, feed.records["id"].tolist()) == ("OR", ["A", "B", "C"])


def test_online_weather_serves_a_file_that_has_none(provider, wildfire):
    made_up.fires(300, "spain", days=700).to_csv("fires.csv", index=False)
    assert "wind_ratio" not in wildfire("fit --incidents fires.csv --json")["gamma"]
    assert not provider.asked
    assert "wind_ratio" in wildfire("fit --incidents fires.csv --online-weather --json")["gamma"]
    assert {asked["timezone"] for asked in provider.asked} == {"Etc/GMT-1"}


def test_later_filings_carry_a_record_on_but_not_over_a_hole(provider, wildfire, set_clock):
    demo, cut = load_dataset("demo"), Period(date(2014, 1, 1), date(2018, 6, 30))
    weather = {name: demo.weather.during(name, cut) for name in demo.weather.values}
    weather = replace(demo.weather, period=cut, values=weather)
    save_dataset(
        "old", replace(demo, incidents=demo.incidents.within(cut), span=cut, weather=weather)
    )
    fires = demo.incidents.frame[["time", "lon", "lat"]]
    fires[fires["time"] >= "2018-06"].to_csv("later.csv", index=False)
    fires[fires["time"] >= "2019-06"].to_csv("too_late.csv", index=False)
    add = f"import new --dataset old --region {made_up.SMALL} --add-incidents"
    assert "would count as free of fire" in wildfire(add, "too_late.csv", status=2)
    wildfire(add, "later.csv")
    assert len(load_dataset("new").incidents) == len(demo.incidents)
    set_clock("2020-01-05T19:00")
    result = wildfire("outlook --dataset new --json")
    assert result["record_end"] == result["train_end"] == str(demo.incidents.days[-1])
    assert not any("without weather" in note or "level may" in note for note in result["notes"])


def test_a_fire_withdrawn_between_pages_makes_no_other_go_missing(feed):
    answer, withdrawn = feed.answer, feed.fires.index[0]

    def withdrawing(query):
        if int(query.get("resultOffset", 0)):
            feed.fires = feed.fires.drop(withdrawn, errors="ignore")
        return answer(query)

    feed.answer = withdrawing
    rows = wfigs.wildfires("OR", date(2014, 1, 1))
    assert rows["row"].tolist() == feed.fires["OBJECTID"].tolist()
