"""Made-up readings in the shapes of fire agencies' and weather services' exports."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.made_up import assert_days, assert_same_fires, fires, read, read_days, zipped
from wildfire_engine.base.errors import AmbiguityError, WildfireError

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
NAN, HERE = np.nan, (-121.4, 39.5)


@pytest.mark.parametrize("name", [n for n, case in EXPECTED.items() if case["kind"] == "weather"])
def test_a_case_is_read_right(wildfire, name):
    case = EXPECTED[name]
    wildfire("inspect --out out.csv --weather", CASES / name, *case["options"])
    days, wanted = pd.read_csv("out.csv"), dict(case["columns"])
    assert len(days) == (case.get("rows") or len(wanted["date"]))
    assert days["date"].tolist() == wanted.pop("date", days["date"].tolist())
    assert_days(days, **{column: np.array(values, float) for column, values in wanted.items()})


def station(days=40, seed=0):
    """Make hourly readings in °F, %, mph and inches."""
    rng, time = (
        np.random.default_rng(seed),
        pd.date_range("2021-06-01", periods=24 * days, freq="h"),
    )
    warmth = np.repeat(rng.normal(0, 7, days), 24) + 12 * np.cos((time.hour - 15) / 24 * 2 * np.pi)
    wet = np.convolve(rng.random(len(time)) < 0.012, np.ones(3), "same") > 0
    columns = {
        "temp": (75 + warmth + rng.normal(0, 1, len(time))).to_numpy().round(),
        "rh": (45 - warmth + rng.normal(0, 2, len(time))).to_numpy().round().clip(3, 100),
        "wind": rng.integers(0, 15, len(time)),
        "rain": (wet * rng.exponential(0.08, len(time))).round(2),
    }
    return pd.DataFrame(columns, time)


HOURS = station()
BACK = HOURS.rolling("24h").agg({"temp": "max", "rh": "min", "rain": "sum"}).round(2)
DAYS = HOURS.resample("D").agg({"temp": "max", "rh": "min", "wind": "mean", "rain": "sum"})
TRUTH = {
    "tmax_c": (DAYS["temp"] - 32) / 1.8,
    "rh_min": DAYS["rh"],
    "wind_ms": DAYS["wind"] * 0.44704,
    "precip_mm": DAYS["rain"] * 25.4,
}
OF_THE_HOUR = {"Temp (F)": HOURS["temp"], "RH": HOURS["rh"], "Rain (in)": HOURS["rain"]}
LOOKING_BACK = {"Max Temp (F)": BACK["temp"], "Min RH": BACK["rh"], "Precip (in)": BACK["rain"]}


def table(columns):
    return pd.DataFrame(columns).assign(lon=HERE[0], lat=HERE[1]).reset_index(names="time")


@pytest.mark.parametrize(
    ("columns", "notes"),
    [
        (OF_THE_HOUR, 0),
        (LOOKING_BACK, 3),
        (OF_THE_HOUR | LOOKING_BACK, 3),
        ({n: DAYS[v.name].reindex(HOURS.index).ffill() for n, v in LOOKING_BACK.items()}, 3),
    ],
    ids=["of the hour", "looking back", "both", "the day's value in every row"],
)
def test_a_column_that_looks_back_is_told_by_its_values(columns, notes):
    days = read_days(table(columns | {"Wind (mph)": HOURS["wind"]}).sample(frac=1, random_state=0))
    assert_days(days, **TRUTH)
    assert days.attrs["notes"].count("looks back 24 hours") == notes


def test_the_highest_of_each_hour_and_a_running_total_do_not_look_back():
    columns = {"Temp (F)": HOURS["temp"], "Max Temp (F)": HOURS["temp"] + 1.8}
    total = HOURS["rain"].groupby(HOURS.index.isocalendar().week).cumsum()
    days = read_days(table(columns | {"Rain accum (in)": total}))
    assert_days(days, tmax_c=TRUTH["tmax_c"] + 1, precip_mm=TRUTH["precip_mm"])
    assert "looks back" not in days.attrs["notes"]


def test_the_user_can_say_how_rain_is_counted():
    rows = table({"Rain": BACK["rain"]})
    assert_days(read_days(rows, unit={"Rain": "in past-day"}), precip_mm=TRUTH["precip_mm"])
    summed = BACK["rain"].resample("D").sum() * 25.4
    assert_days(read_days(rows, unit={"Rain": "in each"}), precip_mm=summed)


def test_a_day_without_an_evening_has_no_total_of_24_hours():
    days = read_days(table({"Rain (in)": BACK["rain"]})[:-10])
    assert_days(days, precip_mm=TRUTH["precip_mm"][:-1])
    assert "only part of 1 day" in days.attrs["notes"]


REPORT = """FireFamily Plus Hourly Listing Report
   printed on: 03/04/2022   at  09:15:00 AM

------------------------------------------------------
   Station: 999999  - MADE UP
   Data years:  2021 - 2021
   Slope class: 2   Climate class: 3   Greenup: 04/01   Freeze: 11/15
   Start KBDI: 100  Start FM1000: 20   Avg. Precip: 31.00
   Latitude:   39.50   Longitude: -121.40
------------------------------------------------------

"""


def listing(columns, separator):
    frame = pd.DataFrame(columns)
    keys = {"DATE": frame.index.strftime("%m/%d/%Y"), "Time": frame.index.strftime("%H%M")}
    cells = pd.DataFrame(keys, frame.index).join(frame).astype(object).fillna("")
    header, *rows = (
        "".join(f"{cell:>5}{separator}" for cell in row).lstrip()
        for row in [cells.columns, *cells.to_numpy()]
    )
    return REPORT + "\n".join([header, "-" * 60, *rows, ""])


LISTED = {
    "Temp": HOURS["temp"],
    "MaxT": BACK["temp"],
    "RH": HOURS["rh"],
    "MnRH": BACK["rh"],
    "Rain": BACK["rain"],
    "HrRa": HOURS["rain"],
    "Wind": HOURS["wind"],
}


@pytest.mark.parametrize("separator", [",", " ", "\t", "|"])
def test_firefamilyplus_by_the_hour_needs_no_answers(separator):
    assert_days(read_days(listing(LISTED, separator)), **TRUTH, lon=HERE[0], lat=HERE[1])


def test_firefamilyplus_by_the_day_takes_the_days_own_columns():
    at_one = pd.DataFrame(LISTED).at_time("13:00")
    days = read_days(listing(at_one, ","))
    assert_days(days, rh_min=at_one["MnRH"], precip_mm=at_one["Rain"] * 25.4)
    few = read_days(listing(at_one[["Temp", "Wind"]], " "))
    assert_days(few, tmax_c=(at_one["Temp"] - 32) / 1.8, wind_ms=at_one["Wind"] * 0.44704)


def test_a_gap_between_spaces_does_not_move_values_into_other_columns():
    at_one = pd.DataFrame(LISTED).at_time("13:00")
    at_one.loc[at_one.index[3], "MaxT"] = NAN
    days = read_days(listing(at_one, " "))
    assert_days(days, rh_min=at_one["MnRH"].drop(at_one.index[3]))
    assert "export with commas (1)" in days.attrs["notes"]


def test_fems_by_the_hour_with_its_flags_and_its_list_of_stations():
    slip = HOURS.index == "2021-06-03 02:00"
    rows = pd.DataFrame(
        {
            "StationName": "MADE UP",
            "DateTime": (HOURS.index + pd.Timedelta(hours=7)).strftime("%Y-%m-%dT%H:%M:%SZ"),
            "ObservationType": np.where(HOURS.index >= "2021-07-10", "F", "O"),
            "Temperature(F)": HOURS["temp"].mask(slip, 130),
            "RelativeHumidity(%)": HOURS["rh"],
            "Precipitation(in)": HOURS["rain"],
            "WindSpeed(mph)": HOURS["wind"],
            "WindAzimuth(degrees)": 200,
            "GustSpeed(mph)": 30,
            "SnowFlag": 0,
            "Tflag": np.where(slip, 2, 1),
            "RHflag": 0,
            "StationId": 49999,
        }
    )
    days = read_days(rows, "station_id,latitude,longitude\n49999,39.5,-121.4\n50000,38,-120\n")
    assert_days(days, **TRUTH, lat=39.5)
    assert "marks 24 rows as forecast" in days.attrs["notes"]


def test_fems_by_the_day_with_its_indices():
    weather = (
        "StationId,Date,ObservationType,TemperatureMin(F),TemperatureMax(F),RelativeHumidityMin(%),"
        "RelativeHumidityMax(%),Precipitation24hr(in),WindSpeedMax(mph),GustSpeedMax(mph),"
        "GustDirectionMaxTime(hh),DailySnowFlag\n49999,2021-07-13,O,60,95,14,70,0.1,10,30,15,0\n"
    )
    danger = (
        "StationName,ObservationTime,NFDRType,FuelModel,10HrFM,100HrFM,1000HrFM,KBDI,ERC,BI\n"
        "MADE UP,2021-07-13,O,Y,5,7,9,600,61,44\n"
    )
    days = read_days(weather, danger, position=HERE)
    assert_days(days, tmax_c=35, rh_min=14, precip_mm=2.54, wind_ms=4.47, fm100=7, fm1000=9, erc=61)
    assert "'WindSpeedMax(mph)' stands in" in days.attrs["notes"]


def test_knmi_by_the_hour_with_its_stations_in_a_comment():
    text = "# SOURCE: KNMI\n# STN   LON(east)  LAT(north)  ALT(m)  NAME\n"
    text += "# 998:  5.180  52.100  1.90  Made Up\n# 999   6.000  53.000  0.50  Other\n"
    text += "# T    : Temperature (in 0.1 degrees Celsius)\n# STN,YYYYMMDD,HH,FH,T,RH,U\n#\n"
    for site in (998, 999):
        for hour in range(1, 22):
            text += f"{site},20210713,{hour},50,{300 - abs(hour - 13) * 9},{hour % 2 * 11 - 1},40\n"
    days = read_days(text)
    assert_days(days, lon=[5.18, 6], tmax_c=30, rh_min=40, wind_ms=5, precip_mm=11)


def test_dwds_archive_is_placed_by_its_own_list_and_its_other_files_are_named():
    members = {
        "produkt_klima_tag.txt": (CASES / "dwd-daily.txt").read_bytes(),
        "Metadaten_Geographie.txt": "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;"
        "bis_datum;Stationsname\n 99999;  300.00; 49.5000; 10.5000;19500101;        ;Erfunden\n",
        "Metadaten_Parameter.txt": "Stations_ID;Von_Datum;Bis_Datum;Parameter;eor;\n"
        "99999;19500101;20210715;FM;eor;\n99999;19600101;20210715;TXK;eor;\n",
    }
    days = read_days(zipped(members))
    assert_days(days, lon=10.5, lat=49.5, tmax_c=[35, 30, 25])
    assert "Metadaten_Parameter.txt (2 rows)" in days.attrs["notes"]


def three_days(**columns):
    dates = pd.date_range("2021-07-13", periods=3)
    return pd.DataFrame({"when": dates, "lon": HERE[0], "lat": HERE[1], **columns})


def test_a_publishers_codes_count_among_other_columns_and_give_way_to_a_true_minimum():
    days = read_days(three_days(T2M=[20, 21, 22], RH2M=50, min_rh=[10, 11, 12], WS2M=3, ndvi=0.4))
    assert_days(days, tmax_c=[20, 21, 22], rh_min=[10, 11, 12], wind_ms=3, ndvi=0.4)


def test_flags_of_unknown_meaning_are_named():
    days = read_days(three_days(tmax_c=[30, 31, 55], quality=["", "", "X"]))
    assert "the flags in 'quality' were not applied" in days.attrs["notes"]


@pytest.mark.parametrize("trace", ["T", "Tr.", "traza", "<0.1", "< 0,05"])
def test_a_trace_of_rain_is_a_dry_day(trace):
    assert_days(read_days(three_days(rain_mm=[trace, "4.5", trace])), precip_mm=[0, 4.5, 0])


def test_a_calm_is_no_wind_and_the_time_of_a_gust_is_not_offered_as_the_clock():
    columns = {"wind (m/s)": ["Calm", 3, 4], "Time of maximum wind gust": "13:20"}
    days = read_days(three_days(**columns))
    assert_days(days, wind_ms=[0, 3, 4])
    assert "clock=" not in days.attrs["notes"]


def test_cimis_by_the_hour():
    hours = np.arange(1, 24)
    columns = {"Stn Id": 999, "CIMIS Region": "Valley", "Date": "7/13/2021"}
    columns |= {"Hour (PST)": [f"{hour:02}00" for hour in hours], "Jul": 194}
    columns |= {"Air Temp (F)": np.where(hours == 3, 120, 95 - abs(hours - 15))}
    rows = pd.DataFrame(columns).assign(qc=np.where(hours == 3, "S", ""))
    assert_days(read_days(rows, position=HERE), tmax_c=[35])


def hinted(doubt):
    """Return the answers that a message offers on the command line."""
    role, names = re.search(r'Settle it with --column "?(\S+?)=([^"]*?)"?[,.]', str(doubt)).groups()
    return role, names.split("|")


def test_weather_with_no_known_role_is_a_question_whose_answer_is_read():
    rows = three_days(QQA=[30, 31, 32], QQB=[2, 3, 4], tmin=10)
    with pytest.raises(AmbiguityError, match="no column has a known name") as doubt:
        read_days(rows)
    assert hinted(doubt.value) == ("tmax_c", ["QQA", "QQB"])
    days = read_days(rows, column={"tmax_c": "QQA"}, unit={"QQA": "c"})
    assert_days(days, tmax_c=[30, 31, 32])
    assert "('QQB') is, name it with" in days.attrs["notes"]
    declined = dict.fromkeys(TRUTH, "")
    assert_days(read_days(rows, column=declined), qqb=[2, 3, 4])
    assert_days(read_days(rows, three_days(tmax_c=20)), tmax_c=20, qqb=[2, 3, 4])


LOW, HIGH = [14, 22, 48], [58, 71, 96]


@pytest.mark.parametrize(
    "columns",
    [
        {"RH_mx": HIGH, "RH_mn": LOW},
        {"RH": [20, 30, 48], "RH_x": HIGH, "RH_n": LOW},
        {"humidity_at_tmin": HIGH, "humidity_at_tmax": LOW},
        {"hum_p": HIGH, "hum_q": LOW},
    ],
)
def test_the_values_say_which_humidity_is_the_lowest(columns):
    days = read_days(three_days(**columns))
    assert_days(days, rh_min=LOW)
    assert "the lowest humidity in its rows" in days.attrs["notes"]


def test_a_mean_that_is_written_mn_is_not_taken_for_the_minimum():
    assert_days(read_days(three_days(RH_mn=[30, 40, 60], RH_min=LOW)), rh_min=LOW)


def test_a_question_about_humidity_offers_the_lowest_first():
    rows = three_days(humidity_tmin=HIGH, humidity_tmax_gridded=LOW)
    with pytest.raises(AmbiguityError) as doubt:
        read_days(rows)
    role, (first, _) = hinted(doubt.value)
    assert_days(read_days(rows, column={role: first}), rh_min=LOW)


@pytest.mark.parametrize(
    ("lon", "lat", "zone", "warning"),
    [
        (-121.4, 39.5, "GMT", "7 hours ahead of"),
        (151.0, -33.8, "GMT", "10 hours behind"),
        (-4.2, 40.2, "GMT", ""),
        (-121.4, 39.5, "auto", ""),
        (-121.4, 39.5, "America/Los_Angeles", ""),
    ],
)
def test_days_on_a_far_clock_are_warned_of(lon, lat, zone, warning):
    text = f"latitude,longitude,timezone\n{lat},{lon},{zone}\n\n"
    notes = read_days(text + "time,temperature_2m_max (°C)\n2021-07-13,30\n").attrs["notes"]
    assert warning in notes
    assert ("mixes two local days" in notes) == bool(warning)


def test_open_meteo_as_json_keeps_its_position_units_and_clock():
    universal = (HOURS.index + pd.Timedelta(hours=7)).strftime("%Y-%m-%dT%H:%M")
    document = {
        "latitude": 39.5,
        "longitude": -121.4,
        "timezone": "GMT",
        "hourly_units": {"time": "iso8601", "temperature_2m": "°F", "rain": "inch"},
        "hourly": {
            "time": list(universal),
            "temperature_2m": list(HOURS["temp"]),
            "rain": list(HOURS["rain"]),
        },
    }
    days = read_days(json.dumps(document))
    assert_days(days, tmax_c=TRUTH["tmax_c"], precip_mm=TRUTH["precip_mm"], lon=-121.4)


FIRES = fires(12)
RECORDS = json.loads(FIRES.to_json(orient="records", date_format="iso"))


def with_location(place):
    return [{"time": r["time"], "acres": r["acres"], "location": place(r)} for r in RECORDS]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS, indent=2),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"count": 12, "links": [{"self": "x"}], "result": {"records": RECORDS}}),
        json.dumps([list(RECORDS[0]), *(list(record.values()) for record in RECORDS)]),
        json.dumps({"features": [{"attributes": record} for record in RECORDS]}),
        json.dumps([record | {"tags": ["a"], "geometry": None} for record in RECORDS]),
        json.dumps(with_location(lambda r: {"latitude": r["lat"], "longitude": r["lon"]})),
        json.dumps(with_location(lambda r: {"type": "Point", "coordinates": [r["lon"], r["lat"]]})),
    ],
    ids=["list", "lines", "wrapped", "rows", "no geometry", "lists", "nested", "points"],
)
def test_json_records(text):
    assert_same_fires(read(text, "fires.json"), FIRES)


def test_json_with_no_records_says_so():
    with pytest.raises(WildfireError, match="no list of records"):
        read('{"error": {"code": 400}}', "fires.json")


@pytest.mark.parametrize("answer", [0, 1], ids=["agency", "mapped"])
def test_the_hint_for_two_dates_in_three_columns_gives_either(answer):
    text = (CASES / "two-dates-in-three-columns.csv").read_text()
    with pytest.raises(AmbiguityError) as doubt:
        read(text)
    role, years = hinted(doubt.value)
    days = read(text, column={role: years[answer]}).incidents.frame["time"].dt.strftime("%Y-%m-%d")
    assert days.tolist()[:2] == [f"2019-07-{13 + answer}", "2019-08-02"]


def test_a_date_in_three_unnamed_columns_is_asked_for_part_by_part():
    text, answers = "jj,qa,qb,lon,lat\n2019,7,13,-121.4,39.5\n2020,10,27,-121.2,39.4\n", {}
    for wanted in ({"year": "jj"}, {"month": "qa"}, {"day": "qb"}):
        with pytest.raises(AmbiguityError) as doubt:
            read(text, column=answers)
        role, (name,) = hinted(doubt.value)
        assert {role: name} == wanted
        answers |= wanted
    assert str(read(text, column=answers).incidents.frame["time"][1].date()) == "2020-10-27"
