from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests import made_up
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.catalog.formats import pack_arrays, stamp
from wildfire_engine.catalog.scenarios import parse_scenario
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.outlooks.fetched import read_fetched
from wildfire_engine.outlooks.issued import read_issued
from wildfire_engine.outlooks.skill import by_lead

HERE = Path(__file__).parent
REGION = f"--region {made_up.SMALL}"


def demo_until(name, last_day):
    demo = load_dataset("demo")
    span = Period(demo.span.start, last_day)
    save_dataset(name, replace(demo, incidents=demo.incidents.within(span), span=span))


def test_version_1_of_each_format_still_opens():
    issued = read_issued(HERE / "outlook-v1.zip")
    assert issued.period == Period.of(date(2020, 8, 12), 2)
    np.testing.assert_allclose(issued.rate, [[0.4, 0.1], [0.1, 0.2]])
    fetched = read_fetched(HERE / "outlook-weather-v1.zip")
    assert fetched.weather.values["tmax_c"].tolist() == [[30], [31]] and not fetched.is_replay


def test_a_scenario_on_an_outlook_remembers_its_days():
    content = (HERE / "scenario-v2.json").read_bytes()
    saved = parse_scenario(content, "it")
    assert saved.study.flags()[-3:] == ["--outlook", "--as-of=2020-08-12", "--days=3"]
    assert saved.to_json() == content.strip()


def test_a_newer_file_is_refused_by_name(tmp_path):
    (tmp_path / "new.zip").write_bytes(pack_arrays(stamp("wildfire-outlook", 3), {}))
    with pytest.raises(WildfireError, match="newer release"):
        read_issued(tmp_path / "new.zip")


def test_scores_by_lead_agree_with_a_case_worked_by_hand():
    issued = read_issued(HERE / "outlook-v1.zip")
    hindsight = replace(issued, rate=9 * issued.rate, issued_at=datetime(2020, 8, 13, tzinfo=UTC))
    times = pd.to_datetime(["2020-08-12 15:00", "2020-08-13 09:00"])
    fires = Incidents.of(pd.DataFrame({"time": times, "lon": issued.lon[0], "lat": issued.lat[0]}))
    table = by_lead([hindsight, issued], fires, date(2020, 8, 13), seed=0)

    def bits(at_fire, elsewhere):  # against climatology's 0.2 in both cells
        return np.log2(np.expm1(-at_fire) / np.expm1(-0.2) * np.exp(0.2 - elsewhere))

    np.testing.assert_allclose(table["bits_per_fire"], [bits(0.4, 0.1), bits(0.1, 0.2)], rtol=1e-5)
    assert by_lead([issued], fires, date(2020, 8, 12), seed=0)["lead_days"].tolist() == [0]


def test_issued_outlooks_are_scored_once_their_fires_arrive(provider, wildfire, set_clock, home):
    demo_until("then", date(2019, 7, 31))
    set_clock("2019-08-01T15:00")
    issued = wildfire(f"outlook --dataset then {REGION} --json")
    wildfire(f"outlook --dataset then {REGION}")
    wildfire(f"outlook --dataset then {REGION} --as-of 2019-07-01")
    assert len(list(home.glob("outlooks/issued/*/*.zip"))) == 1
    waiting = wildfire(f"score-outlooks --dataset then {REGION} --json")
    assert (waiting["days_issued"], waiting["by_lead"]) == (1, [])

    set_clock("2019-09-01T15:00")
    demo_until("now", date(2019, 8, 5))
    (next(home.glob("outlooks/issued/*")) / "broken.zip").write_bytes(b"PK")
    scored = wildfire(f"score-outlooks --dataset now {REGION} --json")
    assert [row["expected"] for row in scored["by_lead"]] == pytest.approx(
        [day["expected"] for day in issued["days"][:5]]
    )
    study, days = made_up.small_study(), Period.of(date(2019, 8, 1), 5)
    assert [row["observed"] for row in scored["by_lead"]] == study.counts(days).sum(axis=1).tolist()
    assert scored["notes"] == ["The kept outlook broken.zip is damaged."]

    demo = load_dataset("demo")
    others = demo.incidents.frame.assign(time=lambda f: f["time"] + pd.Timedelta(days=40))
    save_dataset("other fires", replace(demo, incidents=Incidents.of(others)))
    assert wildfire(f"score-outlooks {REGION} --json --dataset", "other fires")["days_issued"] == 0
