"""`inspect`, on small made-up files that are easy to misread."""

import json
from pathlib import Path

import pandas as pd
import pytest

from tests import made_up

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_case_is_read_right(wildfire, name):
    case = EXPECTED[name]
    given = ["--weather"] if case["kind"] == "weather" else []
    given += [CASES / name, *case.get("options", [])]
    if "asks" in case:
        assert f"--{case['asks']}" in wildfire("inspect", *given, status=2)
        return
    wildfire("inspect --out out.csv", *given)
    rows, columns = pd.read_csv("out.csv"), case.get("columns", {})
    assert len(rows) == (case.get("rows") or len(columns["date"]))
    for column, wanted in columns.items():
        if isinstance(wanted[0], str):
            assert rows[column].str[: len(max(wanted, key=len))].tolist() == wanted
        else:
            pd.testing.assert_series_equal(
                rows[column], pd.Series(wanted, name=column), check_dtype=False, atol=0.06
            )
    assert not [word for word in case.get("absent", []) if word in Path("out.csv").read_text()]


def test_the_plan_is_printed_and_weather_reads_back_the_same(wildfire):
    printed = wildfire("inspect --out days.csv --weather", CASES / "gsod-station.csv")
    assert "gsod-station.csv, in the layout of NOAA GSOD" in printed
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert "tmax_c MAX °F; 9999.9 if missing the layout 25 to 40 °C" in lines
    found = wildfire("inspect --weather days.csv --out again.csv --json")
    assert found["plan"]["days.csv"][-1] == {
        "role": "precip_mm",
        "column": "precip_mm",
        "unit": "mm",
        "evidence": "the header",
        "range": "0 to 12.7 mm",
    }
    assert Path("days.csv").read_text().startswith("date,lon,lat,tmax_c,rh_min,wind_ms,precip_mm\n")
    assert Path("again.csv").read_text() == Path("days.csv").read_text()


def test_a_position_places_a_file_that_has_none(wildfire):
    file = CASES / "no-position.csv"
    wildfire("inspect --position -121.4,39.5 --out days.csv --weather", file)
    assert pd.read_csv("days.csv").loc[0, ["lon", "lat", "tmax_c"]].tolist() == [
        -121.4,
        39.5,
        35.25,
    ]
    assert "longitude first" in wildfire("inspect --position 39.5,-121.4 --weather", file, status=2)
    assert "LON,LAT" in wildfire("inspect --position here --weather", file, status=2)


def test_columns_go_to_the_kind_of_file_that_has_them_and_land_cover_is_added(wildfire, data_dir):
    made_up.fires(300, "australia").rename(columns={"acres": "a"}).to_csv("fires.csv", index=False)
    days = pd.date_range("2020-01-01", "2022-12-31")
    pd.DataFrame({"b": days, "c": days + pd.Timedelta(days=900), "d": 15 + days.day}).to_csv(
        "weather.csv", index=False
    )
    learnt = wildfire(
        "fit --json --incidents fires.csv --weather weather.csv --position 147.5,-33.5 "
        "--column size=a --size-unit acres --column time=b --column tmax_c=d --unit d=c"
    )
    assert learnt["end"] == "2022-12-31"
    assert any(name.startswith("land_cover=") for name in learnt["gamma"])
