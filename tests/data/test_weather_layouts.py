"""Made-up readings, in the shapes in which publishers hand out weather."""

import numpy as np
import pandas as pd
import pytest

from tests.made_up import assert_days, fires, read_days
from wildfire_engine import WildfireError
from wildfire_engine.base.errors import AmbiguityError

NAN = np.nan
# Two days in July on the clock of California, seven hours behind UTC.
LOCAL = pd.date_range("2021-07-13", periods=48, freq="h")
UTC = LOCAL + pd.Timedelta(hours=7)
CELSIUS = np.repeat([35, 25], 24) - np.abs(LOCAL.hour.to_numpy() - 15) * 0.5
RAIN = np.where(LOCAL.isin(pd.to_datetime(["2021-07-13 22:00", "2021-07-14 05:00"])), 2.54, 0)
TWO_DAYS = {"tmax_c": [35, 25], "precip_mm": [2.54, 2.54]}


def csv(columns, **more):
    return pd.DataFrame(columns).to_csv(index=False, **more)


OPEN_METEO_SITE = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "39.5,-121.4,310.0,{}\n\n"
)


@pytest.mark.parametrize(
    ("zone", "time"),
    [
        ("0,GMT,GMT", UTC.strftime("%Y-%m-%dT%H:%M")),
        ("7200,Europe/Berlin,GMT+2", (UTC + pd.Timedelta(hours=2)).strftime("%Y-%m-%dT%H:%M")),
        ("-25200,America/Los_Angeles,GMT-7", LOCAL.strftime("%Y-%m-%dT%H:%M")),
        ("-25200,America/Los_Angeles,GMT-7", UTC.as_unit("s").astype(int)),
    ],
    ids=["GMT", "another zone", "local", "Unix"],
)
def test_open_meteo_by_the_hour_in_us_units(zone, time):
    readings = {
        "time": time,
        "soil_temperature_0cm (°F)": 120,
        "temperature_2m (°F)": CELSIUS * 1.8 + 32,
        "precipitation_probability (%)": 50,
        "precipitation (inch)": RAIN / 25.4,
        "wind_gusts_10m (mp/h)": 30,
        "wind_speed_10m (mp/h)": 10,
    }
    assert_days(read_days(OPEN_METEO_SITE.format(zone) + csv(readings)), **TWO_DAYS, wind_ms=4.47)


def test_open_meteo_with_present_hourly_and_daily_tables_in_one_file():
    sections = [
        {"time": ["2021-07-13T03:15"], "temperature_2m (°C)": 12, "precipitation (mm)": 0},
        {"time": LOCAL, "temperature_2m (°C)": CELSIUS, "wind_speed_10m (km/h)": 18},
        {
            "time": ["2021-07-13", "2021-07-14"],
            "rain_sum (mm)": [1, 2],
            "wind_speed_10m_max (km/h)": 72,
        },
    ]
    site = OPEN_METEO_SITE.format("-25200,America/Los_Angeles,PDT")
    days = read_days(site + "\n".join(map(csv, sections)))
    assert_days(days, tmax_c=[35, 25], wind_ms=5, precip_mm=[1, 2])
    assert "weather0 (1 row)" in days.attrs["notes"]


def test_open_meteo_for_many_sites():
    lon = -121.4 + np.arange(150) / 100
    sites = {"location_id": range(150), "latitude": 39.5, "longitude": lon, "timezone": "GMT"}
    readings = {
        "location_id": range(150),
        "time": "2021-07-13",
        "temperature_2m_max (°C)": lon + 150,
    }
    assert_days(read_days(f"{csv(sites)}\n{csv(readings)}"), lon=lon, tmax_c=lon + 150)


@pytest.mark.parametrize(("clock", "time"), [("UTC", UTC), ("LST", LOCAL)])
@pytest.mark.parametrize(("unit", "scale"), [("mm/hour", 1), ("mm/day", 24)])
def test_nasa_power_by_the_hour(clock, time, unit, scale):
    preamble = (
        f"-BEGIN HEADER-\nDates (month/day/year): 07/13/2021 through 07/15/2021 in {clock}\n"
        "Location: Latitude  39.5   Longitude -121.4 \n"
        "Elevation: Average for 0.5 x 0.625 degree lat/lon region = 310.5 meters\n"
        f"T2M    Temperature at 2 Meters (C) \nPRECTOTCORR    Precipitation ({unit}) \n"
        "-END HEADER-\n"
    )
    parts = {"YEAR": time.year, "MO": time.month, "DY": time.day, "HR": time.hour}
    readings = {"T2MDEW": 3, "T2M": CELSIUS, "PRECTOTCORR": RAIN * scale, "WD10M": 40}
    assert_days(read_days(preamble + csv(parts | readings)), **TWO_DAYS, lon=-121.4, wind_ms=NAN)


def test_humidity_is_worked_out_from_a_dew_point_or_a_vapour_pressure():
    """FAO's table 2.3 gives saturation at 1.228 kPa for 10 °C, and 4.243 kPa for 30 °C."""
    daymet = "Latitude: 39.5  Longitude: -121.4\nyear,yday,tmax (deg c),vp (Pa)\n2020,365,30,1228\n"
    gsod = "DATE,LATITUDE,LONGITUDE,TEMP,DEWP,WDSP,MAX,PRCP\n2020-12-30,39.5,-121.4,70,50,5,86,0\n"
    for text in (daymet, gsod):
        assert_days(read_days(text).loc[["2020-12-30"]], rh_min=100 * 1.228 / 4.243)


def noaa(**columns):
    keys = {"STATION": "USW00000001", "LATITUDE": 39.5, "LONGITUDE": -121.4}
    return csv(keys | {"DATE": ["2021-07-13", "2021-07-14"]} | columns)


@pytest.mark.parametrize(
    "columns",
    [
        {"TMAX": [96, 50], "PRCP": ["0.00", "0.50"], "AWND": ["11.18", "4.47"]},
        {"TMAX": ["35.6", "10.0"], "PRCP": ["0.0", "12.7"], "AWND": ["5.0", "2.0"]},
        {"TMAX": ["  356", "  100"], "PRCP": ["    0", "  127"], "AWND": ["   50", "   20"]},
    ],
    ids=["standard", "metric", "tenths"],
)
def test_noaas_three_systems_of_units(columns):
    days = read_days(noaa(**columns, WDF2=200, TMIN=5))
    assert_days(days, tmax_c=[35.6, 10], precip_mm=[0, 12.7], wind_ms=[5, 2])


def test_noaas_units_are_asked_for_if_several_fit_and_one_answer_settles_all():
    text = noaa(TMAX=[41, 50], PRCP=[0, 1], PRCP_ATTRIBUTES=[",X,7", "T,,7"])
    with pytest.raises(AmbiguityError, match='--unit "TMAX='):
        read_days(text)
    assert_days(read_days(text, unit={"TMAX": "f"}), tmax_c=[5, 10], precip_mm=[NAN, 25.4])


def test_a_table_that_only_shares_noaas_names_is_not_given_its_units():
    with pytest.raises(AmbiguityError, match="What unit"):
        read_days(noaa(TMAX=[55.4, 50.2], PRCP=[0.1, 0]).replace("USW00000001", "Ridge"))


def test_an_airports_special_reports_do_not_count_the_rain_twice():
    routine = pd.DataFrame({"valid": UTC + pd.Timedelta(minutes=53), "tmpc": CELSIUS, "p01m": RAIN})
    wet = routine[routine["p01m"] > 0]
    specials = [
        wet.assign(valid=wet["valid"] - pd.Timedelta(minutes=early), p01m=so_far, tmpc="M")
        for early, so_far in ((56, "T"), (40, 1), (12, 2))
    ]
    table = pd.concat([routine, *specials]).sort_values("valid").assign(station="XXX")
    days = read_days("#DEBUG: Format Typ    -> comma\n" + csv(table), position=(-121.4, 39.5))
    assert_days(days, **TWO_DAYS)


@pytest.mark.parametrize(
    "time",
    [UTC.strftime("%Y-%m-%dT%H:%M:%SZ"), LOCAL.strftime("%m/%d/%Y %H:%M PDT")],
    ids=["API", "site"],
)
def test_a_raws_export_with_its_row_of_units(time):
    readings = {
        "Station_ID": "XXXC1",
        "Date_Time": time,
        "fuel_temp_set_1": 110,
        "air_temp_set_1": CELSIUS * 1.8 + 32,
        "wind_speed_set_1": 10,
        "wind_cardinal_direction_set_1d": "NW",
        "precip_accum_set_1": 52 + RAIN.cumsum() / 25.4,
    }
    header, rows = csv(readings).split("\n", 1)
    text = (
        "# STATION: XXXC1\n# STATION NAME: MADE UP\n# LATITUDE: 39.5\n# LONGITUDE: -121.4\n"
        f"# ELEVATION [ft]: 1017\n{header}\n,,Fahrenheit,Fahrenheit,Miles/hour,code,Inches\n{rows}"
    )
    assert_days(read_days(text), **TWO_DAYS, wind_ms=4.47, lat=39.5)


def test_eccc_by_the_day_with_its_former_preamble():
    text = (
        '"Station Name","MADE UP"\n"Latitude","53.40"\n"Longitude","-116.50"\n\n'
        '"Legend"\n"M","Missing"\n"T","Trace"\n\n'
        '"Date/Time","Year","Month","Day","Max Temp (°C)","Max Temp Flag","Total Rain (mm)",'
        '"Total Precip (mm)","Spd of Max Gust (km/h)"\n'
        '"2021-04-13","2021","04","13","8.5","","1.0","4.0","<31"\n'
        '"2021-04-14","2021","04","14","","M","0.0","0.0","50"\n'
    )
    assert_days(read_days(text), lon=-116.5, tmax_c=[8.5, NAN], precip_mm=[4, 0], wind_ms=NAN)


def test_eccc_by_the_hour():
    readings = {
        "Longitude (x)": -116.5,
        "Latitude (y)": 53.4,
        "Climate ID": "0301234",
        "Date/Time (LST)": LOCAL.strftime("%Y-%m-%d %H:%M"),
        "Time (LST)": LOCAL.strftime("%H:%M"),
        "Temp (°C)": CELSIUS,
        "Temp Flag": "",
        "Rel Hum (%)": 60 - CELSIUS,
        "Precip. Amount (mm)": RAIN,
        "Wind Dir (10s deg)": 27,
        "Wind Spd (km/h)": 18,
    }
    assert_days(read_days(csv(readings)), **TWO_DAYS, rh_min=[25, 35], wind_ms=5)


def hourly(time=UTC, lon=-121.4, lat=39.5, **columns):
    return pd.DataFrame({"time_utc": time, "lon": lon, "lat": lat, **columns})


def test_each_station_makes_its_days_on_its_own_clock():
    sydney = hourly(LOCAL - pd.Timedelta(hours=10), 151.0, -33.8, temp_c=CELSIUS - 10)
    days = read_days(pd.concat([hourly(temp_c=CELSIUS), sydney]))
    assert days.index.tolist() == ["2021-07-13"] * 2 + ["2021-07-14"] * 2
    assert_days(days, tmax_c=[35, 25, 25, 15])


def test_a_day_that_spans_two_files_is_whole_and_a_part_of_one_is_missing():
    table = hourly(temp_c=CELSIUS, rain_mm=RAIN)
    assert_days(read_days(table[:17], table[17:]), **TWO_DAYS)
    days = read_days(table[:32])
    assert days.index.tolist() == ["2021-07-13"]
    assert "only part of 1 day" in days.attrs["notes"]


@pytest.mark.parametrize(
    "columns",
    [
        {"date_utc": UTC.strftime("%Y%m%d%H")},
        {"Data": UTC.strftime("%Y/%m/%d"), "Hora UTC": UTC.strftime("%H%M UTC")},
        {"year": LOCAL.year, "doy": LOCAL.day_of_year, "hour": LOCAL.hour, "minute": 30},
    ],
    ids=["YYYYMMDDHH", "HHMM UTC", "parts"],
)
def test_ways_to_write_the_hour(columns):
    readings = {"lon": -121.4, "lat": 39.5, "temp_c": CELSIUS, "rain_mm": RAIN}
    assert_days(read_days(csv(columns | readings)), **TWO_DAYS)


def test_the_first_of_many_rows_a_day_does_not_pass_for_the_day():
    with pytest.raises(WildfireError, match="--column clock=NAME"):
        read_days(hourly(LOCAL.date, temp_c=CELSIUS))


def test_midnight_told_in_utc_is_the_local_day():
    stamps = ["2021-07-12 14:00:00+00:00", "2021-07-13 14:00:00+00:00"]
    days = read_days(csv({"date": stamps, "lon": 151.0, "lat": -33.8, "tmax_c": [15, 16]}))
    assert days.index.tolist() == ["2021-07-13", "2021-07-14"]


@pytest.mark.parametrize(
    ("totals", "rain"),
    [
        ([300, 302, 0, 1], 3),
        ([300, 302, 1.5, 2], 4),
        ([300, 0, 300, 301], 1),
        ([300, 299.8, 300, 299.9], 0),
        ([300, 301, 220, 222], 3),
        ([1300, NAN, 1304, 1304], 4),
    ],
    ids=["reset", "reset and rain", "dropout", "wavering", "part drained", "gap"],
)
def test_a_running_total_gives_its_rises(totals, rain):
    table = hourly(UTC[:24], **{"precip_accum (mm)": np.repeat(totals, [6, 1, 11, 6])})
    assert_days(read_days(table), precip_mm=[rain])


def test_the_name_and_the_values_of_rain_must_agree():
    days = {"date": pd.date_range("2021-03-01", periods=40), "lon": -4.2, "lat": 40.2}
    fell = np.tile([0, 6, 0, 0], 10)
    assert_days(read_days(csv(days | {"Precipitación acumulada (mm)": fell})), precip_mm=fell)
    with pytest.raises(AmbiguityError, match="or a running total"):
        read_days(text := csv(days | {"rain_mm": fell.cumsum()}))
    assert_days(read_days(text, unit={"rain_mm": "mm running"}), precip_mm=fell[1:])


def test_totals_of_a_day_are_not_added_up_hour_by_hour():
    so_far = pd.Series(RAIN).groupby(LOCAL.date).cumsum().to_numpy()
    assert_days(read_days(hourly(**{"Daily Rain (mm)": so_far})), precip_mm=[2.54, 2.54])
    past_day = pd.Series(RAIN).rolling(24, min_periods=1).sum()
    assert_days(read_days(hourly(rain_24h_mm=past_day)), precip_mm=[2.54, 2.54])


def test_station_names_keep_their_leading_zeros():
    stations = "station,lat,lon\n007,39.5,-121.5\n7,35.1,-119.2\n0042,37.0,-120.0\n"
    readings = "station,date,tmax_c\n007,2021-07-13,30\n7,2021-07-13,35\n42,2021-07-13,20\n"
    assert_days(read_days(readings, stations), lat=[39.5, 37, 35.1], tmax_c=[30, 20, 35])
    with pytest.raises(WildfireError, match="3 stations, and no position for each"):
        read_days(readings, position=(-121.4, 39.5))


def test_incidents_are_not_read_as_weather():
    with pytest.raises(WildfireError, match="looks like incidents"):
        read_days(fires())


def test_the_users_word_comes_first():
    table = pd.DataFrame({"a": UTC, "b": CELSIUS + 273.15, "temp_c": 5, "c": 10})
    days = read_days(
        table,
        column={"time": "a", "tmax_c": "b", "wind_ms": "c"},
        unit={"b": "K", "wind_ms": "ft/s"},
        timezone="UTC",
        position=(-121.4, 39.5),
    )
    assert_days(days, tmax_c=[35, 25], wind_ms=3.048, lon=-121.4)


def year_of_weather():
    rng, days = np.random.default_rng(0), pd.date_range("2021-01-01", periods=365)
    return pd.DataFrame(
        {
            "date": days,
            "lon": -121.4,
            "lat": 39.5,
            "tmax_c": 22 - 12 * np.cos(days.day_of_year / 58) + rng.normal(0, 3, 365),
            "rh_min": rng.uniform(10, 70, 365),
            "wind_ms": rng.gamma(6, 0.5, 365),
            "precip_mm": rng.exponential(8, 365) * (rng.random(365) < 0.2),
        }
    )


@pytest.mark.parametrize(
    ("name", "slip", "warning"),
    [
        ("precip_mm", lambda mm: mm * 25.4, "mm a year"),
        ("precip_mm", lambda mm: mm / 25.4, "hardly"),
        ("precip_mm", lambda mm: mm / 1000, "hardly"),
        ("wind_ms", lambda speed: speed * 3.6, "Mean wind averages"),
        ("tmax_c", lambda celsius: (celsius - 32) / 1.8, "in summer"),
        ("rh_min", lambda percent: percent / 100, "drier than any desert"),
        ("rh_min", lambda percent: percent * 0 + 50, "is 50 on all 365 days"),
    ],
)
def test_a_wrong_unit_or_a_stuck_column_is_warned_of(name, slip, warning):
    table = year_of_weather()
    assert read_days(table).attrs["notes"] == ""
    slipped = table.assign(**{name: slip(table[name])})
    assert warning in read_days(slipped, unit={"rh_min": "percent"}).attrs["notes"]


@pytest.mark.parametrize(
    "other", [{"lat": 39.9}, {"date": pd.date_range("2022-01-01", periods=365)}]
)
def test_one_file_of_several_in_inches_is_warned_of(other):
    table = year_of_weather()
    second = table.assign(**other)
    assert read_days(table, second).attrs["notes"] == ""
    second["precip_mm"] /= 25.4
    assert "25 times as heavy for one" in read_days(table, second).attrs["notes"]


def test_rain_a_thousand_times_too_large_is_not_read():
    table = year_of_weather()
    with pytest.raises(AmbiguityError, match="impossible as mm"):
        read_days(table.assign(precip_mm=table["precip_mm"] * 1000))


def test_hours_on_an_unstated_clock_are_warned_of():
    hours = pd.date_range("2021-07-01", periods=240, freq="h")
    table = hourly(hours, temp_c=25 + 8 * np.cos((hours.hour - 22) / 24 * 2 * np.pi))
    assert "warmest" not in read_days(table).attrs["notes"]
    assert (
        "warmest at 22:00" in read_days(table.rename(columns={"time_utc": "time"})).attrs["notes"]
    )
