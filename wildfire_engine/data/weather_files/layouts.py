"""What is known about the weather that people download. A new layout is one more entry."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from wildfire_engine.data.schemas.layout import Layout, layout_of
from wildfire_engine.data.tables.table import Table
from wildfire_engine.data.weather_files.rain import EACH, FORECAST, PAST_HOUR, RUNNING


@dataclass(frozen=True, kw_only=True)
class WeatherLayout(Layout):
    """The layout of one publisher's weather files.

    - `stand_ins`: a role's column where the table has no daily maximum, minimum or mean.
    - `rain`: how a column counts rain, if not as the amount of each reading.
    - `systems`: where a download may be in one of several sets of units and does not say which,
      each set's unit and most decimals for each column. The values must rule out all but one.
    - `failed`: the pattern of a bad reading's flag. Flags are in the next column, unless `flags`
      names a column's own; there, `{}` stands for the column's name.
    - `daily_units`: as `units`, but only for a table of days.
    - `trace`: the number that stands for a trace of rain.
    - `forecasts`: a column, and its value on rows that were forecast and not observed.
    - `title`: a pattern in the lines above the header, which will do in place of the signature.
    - `codes`: names that no other publisher uses. With one of them, what is known of the readings
      holds for a table whose other columns someone has changed. Such a layout `is_partial`.
    """

    stand_ins: Mapping[str, str] = field(default_factory=dict)
    rain: Mapping[str, str] = field(default_factory=dict)
    systems: tuple[Mapping[str, tuple[str, int]], ...] = ()
    failed: str = ""
    flags: Mapping[str, str] = field(default_factory=dict)
    daily_units: Mapping[str, str] = field(default_factory=dict)
    trace: float | None = None
    forecasts: tuple[str, str] = ("", "")
    title: str = ""
    codes: str = ""
    is_partial: bool = False

    def fits(self, table: Table) -> bool:
        above = " ".join(cell for row in table.preamble for cell in row) if self.title else ""
        return bool(above and re.search(self.title, above)) or super().fits(table)


# Y and R mark values beyond a station's history. Those are the fire-weather days, so they stay.
UNUSABLE_CIMIS_FLAGS = ("S", "M", "I", "P")
SYNOPTIC_TOTALS = "precip_accum_set*|precip_accumulated_set*|precip_accum_since_local_midnight_set*"

LAYOUTS = (
    WeatherLayout(
        name="Open-Meteo",
        codes="temperature_2m_max|relative_humidity_2m_min|wind_speed_10m_mean|wind_speed_10m_max",
        signature=(
            "time",
            "temperature_2m*|relative_humidity_2m*|wind_speed_10m*|precipitation_sum*|rain_sum*",
        ),
        columns={
            "tmax_c": "temperature_2m_max*",
            "rh_min": "relative_humidity_2m_min*",
            "wind_ms": "wind_speed_10m_mean*",
            "precip_mm": "precipitation_sum*|precipitation|rain_sum*|rain",
        },
        stand_ins={
            "tmax_c": "temperature_2m|temperature_2m_mean*",
            "rh_min": "relative_humidity_2m|relative_humidity_2m_mean*",
            "wind_ms": "wind_speed_10m|wind_speed_10m_max*",
        },
    ),
    WeatherLayout(
        name="NASA POWER",
        codes="PRECTOT*|IMERG_PRECTOT|T2M_MAX|RH2M|WS2M|WS10M_MAX|WS50M|QV2M|T2MDEW|ALLSKY_*",
        signature=("YEAR", "DOY|DY|DD", "T2M|T2M_MAX|RH2M|WS2M|WS10M|PRECTOTCORR|PRECTOT"),
        columns={
            "tmax_c": "T2M_MAX",
            "wind_ms": "WS10M|WS2M",
            "precip_mm": "PRECTOTCORR|PRECTOT|IMERG_PRECTOT",
        },
        stand_ins={"tmax_c": "T2M", "rh_min": "RH2M"},
        units={"T2M|T2M_MAX": "c", "RH2M": "percent", "WS10M|WS2M": "m/s"},
        daily_units={"*PRECTOT*": "mm"},
        missing={"*": (-999,)},
        clock="local",
    ),
    WeatherLayout(
        name="Daymet",
        codes="dayl|dayl_s",
        signature=("year", "yday", "dayl*|vp|vp_Pa|srad*|swe*"),
        columns={"tmax_c": "tmax*", "precip_mm": "prcp*", "vapour-pressure": "vp|vp_Pa"},
        units={"tmax*": "c", "prcp*": "mm", "vp*": "Pa"},
    ),
    WeatherLayout(
        name="NOAA GSOD",
        codes="MXSPD|FRSHTT",
        signature=("TEMP", "WDSP", "MAX", "PRCP"),
        columns={
            "time": "DATE|YEARMODA",
            "tmax_c": "MAX",
            "dew-point": "DEWP",
            "wind_ms": "WDSP",
            "precip_mm": "PRCP",
        },
        units={"MAX|DEWP": "f", "WDSP": "knots", "PRCP": "in"},
        missing={"MAX|DEWP": (9999.9,), "WDSP": (999.9,), "PRCP": (99.99,)},
        clock="UTC",
    ),
    WeatherLayout(
        name="NOAA daily summaries",
        codes="AWND|WSF2|WSF5|SNWD|TMAX_ATTRIBUTES|PRCP_ATTRIBUTES",
        signature=("STATION", "DATE", "TMAX|PRCP|AWND"),
        looks={"STATION": r"(GHCND:)?[A-Z]{2}[A-Z0-9]{9}"},
        columns={"tmax_c": "TMAX", "rh_min": "RHMN", "wind_ms": "AWND", "precip_mm": "PRCP"},
        stand_ins={"tmax_c": "TAVG", "rh_min": "RHAV"},
        units={"RHMN|RHAV": "percent"},
        systems=(
            {"TMAX|TAVG": ("f", 0), "AWND": ("mph", 2), "PRCP": ("in", 2)},
            {"TMAX|TAVG": ("c", 1), "AWND": ("m/s", 1), "PRCP": ("mm", 1)},
            {"TMAX|TAVG|AWND|PRCP": ("tenths", 0)},
        ),
        failed=r"[^,]*,[A-Z]",
        flags={"*": "{}_ATTRIBUTES"},
        date_order="mdy",
    ),
    WeatherLayout(
        name="NOAA local climatological data",
        codes="HourlyDryBulbTemperature",
        signature=("DATE", "HourlyDryBulbTemperature"),
        columns={"time": "DATE", "clock": "", "precip_mm": "HourlyPrecipitation"},
        stand_ins={
            "tmax_c": "HourlyDryBulbTemperature",
            "rh_min": "HourlyRelativeHumidity",
            "wind_ms": "HourlyWindSpeed",
        },
        units={"HourlyRelativeHumidity": "percent"},
        systems=(
            {"*Temperature": ("f", 0), "*WindSpeed": ("mph", 0), "*Precipitation": ("in", 2)},
            {"*Temperature": ("c", 1), "*WindSpeed": ("m/s", 1), "*Precipitation": ("mm", 1)},
        ),
        rain={"HourlyPrecipitation": PAST_HOUR},
        clock="local",
    ),
    WeatherLayout(
        name="Iowa State's ASOS archive",
        codes="tmpf|sknt|p01i|p01m",
        signature=("station", "valid", "tmpf|tmpc|relh|sknt|sped|p01i|p01m"),
        columns={"time": "valid", "clock": "", "precip_mm": "p01i|p01m"},
        stand_ins={"tmax_c": "tmpf|tmpc", "rh_min": "relh", "wind_ms": "sknt|sped"},
        units={
            "tmpf": "f",
            "tmpc": "c",
            "relh": "percent",
            "sknt": "knots",
            "sped": "mph",
            "p01i": "in",
            "p01m": "mm",
        },
        rain={"p01i|p01m": PAST_HOUR},
        date_order="mdy",
        clock="UTC",
    ),
    WeatherLayout(
        name="Iowa State's daily summaries",
        signature=("station", "day", "max_temp_f"),
        columns={
            "time": "day",
            "tmax_c": "max_temp_f",
            "rh_min": "min_rh",
            "wind_ms": "avg_wind_speed_kts",
            "precip_mm": "precip_in",
        },
    ),
    WeatherLayout(
        name="Synoptic and MesoWest",
        codes="*_set_1|*_set_1d",
        signature=("Date_Time", "*_set_1|*_set_1d"),
        columns={
            "time": "Date_Time",
            "clock": "",
            "precip_mm": f"precip_intervals_set*|{SYNOPTIC_TOTALS}|precip_accum_one_hour_set*|"
            "precip_accum_*_minute_set*",
        },
        stand_ins={
            "tmax_c": "air_temp_set*",
            "rh_min": "relative_humidity_set*",
            "wind_ms": "wind_speed_set*",
        },
        rain={SYNOPTIC_TOTALS: RUNNING, "precip_accum_one_hour*": PAST_HOUR, "*": EACH},
        date_order="mdy",
    ),
    WeatherLayout(
        name="cffdrs",
        signature=("yr|ffmc", "temp", "rh", "ws", "prec|precip"),
        columns={"precip_mm": "prec|precip"},
        stand_ins={"tmax_c": "temp", "rh_min": "rh", "wind_ms": "ws"},
        units={"temp": "c", "rh": "percent", "ws": "km/h", "prec*": "mm"},
        clock="local",
    ),
    WeatherLayout(
        name="ECCC",
        signature=("Date/Time|Date/Heure", "*Temp Flag|Temp* Indicateur"),
        columns={
            "time": "Date/Time|Date/Heure",
            "clock": "",
            "tmax_c": "Max Temp|Temp max.",
            "precip_mm": "Total Precip|Précip. tot.|Precip. Amount|Hauteur de précip.",
        },
        stand_ins={
            "tmax_c": "Temp",
            "rh_min": "Rel Hum|Hum. rel",
            "wind_ms": "Wind Spd|Vit. du vent",
        },
        clock="local",
    ),
    WeatherLayout(
        name="ECCC's GeoMet service",
        codes="CLIMATE_IDENTIFIER|MIN_REL_HUMIDITY",
        signature=("CLIMATE_IDENTIFIER", "LOCAL_DATE"),
        columns={
            "time": "LOCAL_DATE",
            "clock": "",
            "station": "CLIMATE_IDENTIFIER",
            "tmax_c": "MAX_TEMPERATURE",
            "rh_min": "MIN_REL_HUMIDITY",
            "precip_mm": "TOTAL_PRECIPITATION|PRECIP_AMOUNT",
        },
        stand_ins={"tmax_c": "TEMP", "rh_min": "RELATIVE_HUMIDITY", "wind_ms": "WIND_SPEED"},
        units={"*TEMP*": "c", "*HUMIDITY": "percent", "WIND_SPEED": "km/h", "*PRECIP*": "mm"},
        clock="local",
    ),
    WeatherLayout(
        name="ERA5",
        codes="d2m|mx2t|ssrd",
        signature=("valid_time", "t2m|d2m|u10|v10|tp"),
        columns={
            "time": "valid_time",
            "tmax_c": "mx2t",
            "dew-point": "d2m",
            "wind-east": "u10",
            "wind-north": "v10",
            "precip_mm": "tp",
        },
        stand_ins={"tmax_c": "t2m"},
        units={"t2m|mx2t|d2m": "k", "u10|v10": "m/s", "tp": "m"},
        rain={"tp": FORECAST},
        clock="UTC",
    ),
    WeatherLayout(
        name="FireFamilyPlus",
        signature=("DATE", "MnRH|MxRH|AvRH|HrRa|RnDr"),
        title=r"(?i)Fire ?Family ?Plus",
        codes="HrRa|RnDr",
        columns={"tmax_c": "MaxT", "rh_min": "MnRH", "precip_mm": "Rain"},
        stand_ins={
            "tmax_c": "Temp|AvgT",
            "rh_min": "RH|AvRH",
            "wind_ms": "Wind",
            "precip_mm": "HrRa",
        },
        units={"MaxT|Temp|AvgT": "f", "*RH": "percent", "Wind": "mph", "Rain|HrRa": "in"},
        date_order="mdy",
        clock="local",
    ),
    WeatherLayout(
        name="FEMS",
        signature=("DateTime|Date|ObservationTime", "WindAzimuth|Precipitation24hr|NFDRType"),
        looks={"ObservationType|NFDRType": "[A-Z]"},
        codes="PCPflag|DailySnowFlag",
        columns={
            "time": "DateTime|Date|ObservationTime",
            "clock": "",
            "tmax_c": "TemperatureMax",
            "rh_min": "RelativeHumidityMin",
            "precip_mm": "Precipitation24hr|Precipitation",
            "fm100": "100HrFM",
            "fm1000": "1000HrFM",
        },
        stand_ins={
            "tmax_c": "Temperature",
            "rh_min": "RelativeHumidity",
            "wind_ms": "WindSpeed|WindSpeedMax",
        },
        failed="2",
        flags={
            "Temperature": "Tflag",
            "RelativeHumidity": "RHflag",
            "WindSpeed": "WSflag",
            "Precipitation": "PCPflag",
        },
        forecasts=("ObservationType|NFDRType", "F"),
        date_order="mdy",
    ),
    WeatherLayout(
        name="CIMIS's web report",
        signature=("Stn Id", "Date", "Jul", "qc|CIMIS Region"),
        codes="CIMIS Region|Min Rel Hum",
        missing={"*Rel Hum": (0,)},
        failed=f"[{''.join(UNUSABLE_CIMIS_FLAGS)}]",
        date_order="mdy",
    ),
    WeatherLayout(
        name="DWD",
        signature=("STATIONS_ID", "MESS_DATUM"),
        codes="TXK|RSKF|TT_TU|RF_TU",
        columns={
            "time": "MESS_DATUM",
            "clock": "",
            "tmax_c": "TXK",
            "wind_ms": "FM|F|FF_10",
            "precip_mm": "RSK|RS|R1|RWS_10",
        },
        stand_ins={"tmax_c": "TT_TU|TT_10|TMK", "rh_min": "RF_TU|RF_10|UPM"},
        units={
            "TXK|TMK|TT_*": "c",
            "UPM|RF_*": "percent",
            "FM|F|FF_10": "m/s",
            "RSK|RS|R1|RWS_10": "mm",
        },
        clock="UTC",
    ),
    WeatherLayout(
        name="KNMI",
        signature=("STN", "YYYYMMDD", "TX|TG|FG|UG|UN|FH|HH|DR|RH"),
        looks={"STN": r"\d{3}"},
        codes="DDVEC|FHVEC|FXX|EV24|T10N",
        columns={
            "time": "YYYYMMDD",
            "tmax_c": "TX",
            "rh_min": "UN",
            "wind_ms": "FG|FH|FF",
            "precip_mm": "RH",
        },
        stand_ins={"tmax_c": "T|TG", "rh_min": "U|UG"},
        units={"UN|UG|U": "percent"},
        systems=({"TX|TG|T|FG|FH|FF|RH": ("tenths", 0)},),
        trace=-1,
        clock="UTC",
    ),
    WeatherLayout(
        name="SILO",
        signature=("YYYY-MM-DD|Date", "rh_tmax|RHmaxT|daily_rain_source|max_temp_source"),
        codes="rh_tmax|daily_rain_source|max_temp_source",
        columns={
            "time": "YYYY-MM-DD|Date",
            "clock": "",
            "tmax_c": "max_temp|T.Max",
            "rh_min": "rh_tmax|RHmaxT",
            "precip_mm": "daily_rain|Rain",
        },
        units={"max_temp|T.Max": "c", "daily_rain|Rain": "mm"},
        date_order="dmy",
    ),
)

# Any NetCDF file. Variables that are not listed here are found by their words, as columns are.
CF = WeatherLayout(
    name="CF NetCDF",
    columns={
        "dew-point": "d2m|2d|tdps",
        "wind-east": "u10|10u|uas",
        "wind-north": "v10|10v|vas",
        "precip_mm": "tp|avg_tprate|mtpr",
    },
    rain={"tp": FORECAST},
)


def weather_layout_of(table: Table) -> WeatherLayout:
    """Return the layout that fits, else that of the publisher whose codes the table has.

    An unknown table gets a layout with no facts.
    """
    if whole := layout_of(table, LAYOUTS):
        return whole
    for layout in LAYOUTS:
        if layout.column(table, layout.codes):
            readings = {r: name for r, name in layout.columns.items() if r not in ("time", "clock")}
            return replace(layout, columns=readings, date_order=None, is_partial=True)
    return WeatherLayout()
