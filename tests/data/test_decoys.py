"""Random tables with columns that only look right. The reader is right or asks, never wrong."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.made_up import assert_days, assert_same_fires, fires, read, read_days
from wildfire_engine.base.errors import AmbiguityError

ROWS = 30
# What decoys hold: each could pass for a date, a time of day, a coordinate, a size or a reading.
FILLINGS = {
    "dates": lambda rng: (
        pd.Timestamp("2021-03-01") + pd.to_timedelta(rng.integers(0, 700, ROWS), "D")
    ),
    "serials": lambda rng: rng.integers(40_000, 45_000, ROWS),
    "clocks": lambda rng: [f"{h:02}:{m:02}" for h, m in rng.integers(0, 24, (ROWS, 2))],
    "hundreds": lambda rng: rng.integers(1, 13, ROWS) * 100 + rng.integers(0, 60, ROWS),
    "degrees": lambda rng: rng.uniform(8, 28, ROWS).round(4),
    "amounts": lambda rng: rng.exponential(8, ROWS).round(3),
    "states": lambda rng: rng.choice(["Controlled", "Planned", "Storm", "Out"], ROWS),
}
INCIDENT_DECOYS = {
    "dates": [
        "contained",
        "last_update",
        "permit_date",
        "FireOutDateTime",
        "inspection",
        "fecha_fin",
    ],
    "serials": ["daylight (s)", "response_time", "date_id", "cost", "time_spent", "population"],
    "clocks": ["duration", "time_on_scene", "sunset", "control_time", "travel time"],
    "hundreds": ["time_ctrl", "minutes_to_control", "crew_hours", "time (min)", "elevation"],
    "degrees": ["dewpoint", "slope", "office_lon", "office_lat", "wind_x", "wind_y", "long_term"],
    "amounts": [
        "forest_ha",
        "initial_acres",
        "Shape_Area",
        "county_area_km2",
        "pole_size",
        "AREAPOV",
    ],
    "states": ["status", "outage_type", "operator", "weather type"],
}
WEATHER_DECOYS = {
    "dates": ["last_update", "calibration_date", "installed"],
    "serials": ["dayl (s)", "sunshine_duration", "pressure"],
    "clocks": ["sunrise", "time of max gust"],
    "degrees": [
        *("tmin (C)", "dew point temp (C)", "soil_temperature_c", "apparent_temperature_max (°C)"),
        *("temp_anomaly_c", "panel_temp_c", "rh_max", "specific_humidity", "wind_deg", "wind (°)"),
        *("wind direction", "wind_gust_mph", "wind_u (m/s)", "wind_chill_f"),
    ],
    "amounts": [
        "rain_probability",
        "precipitation_hours",
        "precip_30d_mm",
        "snow_mm",
        "rain_normal_mm",
    ],
}
# For each role, the names that it may have, the last of which no reader could know.
INCIDENT_NAMES = {
    "date": ["date", "Discovery Date", "FECHA", "ignition_dt", "fire_date", "when_seen", "q1"],
    "lon": ["lon", "Longitude", "X", "LONG_DD", "q2"],
    "acres": ["acres", "TotalAcres", "Fire size (acres)", "acres_scorched", "q3"],
}
LATITUDES = {"lon": "lat", "Longitude": "Latitude", "X": "Y", "LONG_DD": "LAT_DD", "q2": "q4"}
WEATHER_NAMES = {
    "tmax_c": {"tmax_c": (1, 0), "Max Temp (F)": (1.8, 32), "tasmax": (1, 273.15), "tmax": (1, 0)},
    "rh_min": {"rh_min": (1, 0), "Min Humidity (%)": (1, 0), "rmin": (0.01, 0)},
    "wind_ms": {"wind_ms": (1, 0), "Wind Speed (km/h)": (3.6, 0), "wind": (2.237, 0)},
    "precip_mm": {"precip_mm": (1, 0), "Rain (in)": (1 / 25.4, 0), "tp (m)": (0.001, 0)},
}


def decoys_of(named):
    pairs = [(name, filling) for filling, names in named.items() for name in names]
    return st.lists(st.sampled_from(pairs), min_size=2, max_size=6, unique=True)


def written(columns, decoys, seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(columns | {name: FILLINGS[filling](rng) for name, filling in decoys})
    separator, decimal = [(",", "."), (";", ",")][seed % 2]
    return table[rng.permutation(table.columns)].to_csv(index=False, sep=separator, decimal=decimal)


def assert_often_right(trial):
    """Run the trials, and check that the reader does not pass them by always asking."""
    outcomes = []
    trial(outcomes.append)
    assert 0.2 < outcomes.count("right") / len(outcomes) < 1


def test_incidents():
    @settings(max_examples=80)
    @given(
        names=st.fixed_dictionaries({r: st.sampled_from(n) for r, n in INCIDENT_NAMES.items()}),
        decoys=decoys_of(INCIDENT_DECOYS),
        seed=st.integers(0, 10_000),
    )
    def trial(record, names, decoys, seed):
        clean = fires(ROWS, "spain", seed)
        clean = clean.assign(time=clean["time"].dt.normalize()).sort_values(["time", "lon"])
        real = {names["date"]: "time", names["lon"]: "lon", LATITUDES[names["lon"]]: "lat"}
        real[names["acres"]] = "acres"
        text = written({name: clean[role].to_numpy() for name, role in real.items()}, decoys, seed)
        try:
            reading = read(text)
        except AmbiguityError:
            record("asked")
            return
        assert_same_fires(reading, _known_sizes(clean, names["acres"]))
        assert (reading.rows["utility"] == "").all()
        record("right")

    assert_often_right(trial)


def _known_sizes(clean, name):
    """A size under a name that says nothing is left blank."""
    return clean.assign(acres=np.nan) if name == "q3" else clean


def test_weather():
    @settings(max_examples=80)
    @given(
        names=st.fixed_dictionaries(
            {role: st.sampled_from([*names, None]) for role, names in WEATHER_NAMES.items()}
        ),
        decoys=decoys_of(WEATHER_DECOYS),
        seed=st.integers(0, 10_000),
    )
    def trial(record, names, decoys, seed):
        rng = np.random.default_rng(seed + 1)
        columns = {"date": pd.date_range("2021-07-01", periods=ROWS), "lon": -4.25, "lat": 40.25}
        columns["fwi"], wanted = rng.uniform(0, 60, ROWS).round(1), dict.fromkeys(names, np.nan)
        for role, name in filter(all, names.items()):
            wanted[role] = rng.uniform(1, 35, ROWS).round(1)
            scale, shift = WEATHER_NAMES[role][name]
            columns[name] = (wanted[role] * scale + shift).round(5)
        try:
            days = read_days(written(columns, decoys, seed))
        except AmbiguityError:
            record("asked")
            return
        assert days.index.tolist() == columns["date"].strftime("%Y-%m-%d").tolist()
        assert_days(days, **wanted, lon=-4.25, lat=40.25)
        record("right")

    assert_often_right(trial)
