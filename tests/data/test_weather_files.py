from datetime import date

import geopandas as gpd
import h5py
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray
from hypothesis import given
from hypothesis import strategies as st

from tests.made_up import file_of, zipped
from wildfire_engine import ReadOptions, WildfireError
from wildfire_engine.base.errors import AmbiguityError
from wildfire_engine.data.layer_files import read_layers, read_region
from wildfire_engine.data.weather_files.reader import read_weather
from wildfire_engine.geo.grid import build_grid

DAYS = pd.date_range("2021-07-01", periods=20)
WANTED = {"tmax_c": 30.0, "rh_min": 20.0, "wind_ms": 4.4704, "precip_mm": 2.54}


def table(**columns):
    return pd.DataFrame({"date": DAYS, "lon": -121.5, "lat": 39.5, **columns})


def read(*contents, **options):
    files = [file_of(content, f"weather{i}") for i, content in enumerate(contents)]
    return read_weather(files, ReadOptions(**options))


def first_day(weather):
    return pytest.approx({name: values[0, 0] for name, values in weather.values.items()}, abs=0.01)


@pytest.mark.parametrize(
    "columns",
    [
        WANTED,
        {
            "Max Air Temp (F)": 86,
            "Min Rel Hum (%)": 20,
            "Avg Wind Speed (mph)": 10,
            "Precip (in)": 0.1,
        },
        {
            "Temperatura máxima (°C)": 30,
            "Humedad mínima": 20,
            "Viento (km/h)": 16.0934,
            "Lluvia (mm)": 2.54,
        },
        {"tmax": "86 °F", "rh_min": "20%", "wind": "10 mph", "rain": "2.54mm"},
        {"tmmx": 303.15, "rmin": 0.2, "wind_knots": 8.6898, "rain_cm": 0.254},
    ],
)
def test_units_are_recognised(columns):
    assert first_day(read(table(**columns))) == WANTED


def test_an_unknown_unit_is_asked_for():
    with pytest.raises(AmbiguityError, match='--unit "wind='):
        read(table(wind=10))
    assert first_day(read(table(wind=10), unit={"wind": "mph"})) == {"wind_ms": 4.4704}


def test_extra_columns_become_marks_and_impossible_values_are_reported():
    weather = read(table(tmax_c=[-9999, 200, *[30] * 18], FPI=55, soil=0.3))
    assert list(weather.values) == ["tmax_c", "fpi", "soil"]
    assert np.isnan(weather.values["tmax_c"]).sum() == 2
    assert "2 impossible" in " ".join(weather.notes)


def test_hourly_readings_become_daily_with_positions_from_a_station_list():
    hours = pd.date_range("2021-07-01", periods=48, freq="h")
    readings = pd.DataFrame({"station": "A", "time": hours, "temp_c": hours.hour, "rain_mm": 0.5})
    weather = read(readings, "station,latitude,longitude\nB,35.1,-119.2\nA,39.5,-121.5\n")
    assert first_day(weather) == {"tmax_c": 23, "precip_mm": 12}
    assert (weather.lon.tolist(), weather.lat.tolist()) == ([-121.5], [39.5])


def test_cimis_flags_in_both_layouts():
    def line(day, cells):
        return ",".join(["7", day, "1", *(cells.get(i, "") for i in range(4, 32))]) + "\n"

    old = line("12/31/2013", {8: "Y", 9: "86", 23: "20", 17: "10", 19: "0.1"})
    new = line("1/1/2014", {12: "95", 13: "R", 20: "0", 26: "10", 27: "S", 6: "--"})
    weather = read(
        zipped({"a.csv": old, "b.csv": new}), "Station,Latitude,Longitude\n7,39.5,-121.5\n"
    )
    assert first_day(weather) == WANTED
    np.testing.assert_allclose(
        [v[1, 0] for v in weather.values.values()], [35, np.nan, np.nan, np.nan]
    )


def gridmet(folder, name, short, value, units, offset=0.0):
    """Make a file like gridMET's: packed integers, days since 1900, latitude running south."""
    field = np.full((20, 12, 12), value)
    field[:, :3, :3] = np.nan
    axes = {"day": DAYS, "lat": 40 - np.arange(12) / 24, "lon": -122 + np.arange(12) / 24}
    attributes = {"units": units, "long_name": short, "standard_name": short, "_Unsigned": "true"}
    packing = {
        "dtype": "uint16",
        "scale_factor": 0.01,
        "add_offset": offset,
        "_FillValue": 32767,
        "missing_value": 32767,
    }
    xarray.Dataset({name: (list(axes), field, attributes)}, axes).to_netcdf(
        path := folder / f"{short}.nc",
        engine="h5netcdf",
        encoding={
            name: packing,
            "day": {"units": "days since 1900-01-01", "calendar": "gregorian"},
        },
    )
    return path


def test_gridmet(tmp_path):
    files = [
        gridmet(tmp_path, "air_temperature", "tmmx", 303.15, "K", 220.0),
        gridmet(tmp_path, "relative_humidity", "rmin", 20.0, "Percent"),
        gridmet(tmp_path, "wind_speed", "vs", 4.47, "m/s"),
        gridmet(tmp_path, "precipitation_amount", "pr", 2.54, "mm"),
        gridmet(tmp_path, "energy_release_component-g", "erc", 70.0, "Unitless"),
    ]
    weather = read(*(path.read_bytes() for path in files))
    assert first_day(weather) == WANTED | {"erc": 70}
    assert (weather.period.start, len(weather.lon)) == (date(2021, 7, 1), 15)
    with pytest.raises(WildfireError, match="holds none of maximum temperature"):
        read(gridmet(tmp_path, "air_temperature", "tmmn", 280.0, "K", 210.0).read_bytes())
    with pytest.raises(WildfireError, match="cut short"):
        read(files[0].read_bytes()[:2000])
    with h5py.File(files[1], "a") as root:
        root["outside"] = h5py.ExternalLink(files[0], "/")
    with pytest.raises(WildfireError, match="refers to other files"):
        read(files[1].read_bytes())


@given(st.integers(0, 800), st.integers(0, 300), st.binary(max_size=6))
def test_damaged_weather_gives_readings_or_a_message(at, lost, noise):
    content = table(**WANTED).to_csv(index=False).encode()
    try:
        assert read(content[:at] + noise + content[at + lost :]).values
    except WildfireError as error:
        assert "weather" in str(error) or "--" in str(error)


def test_polygons_become_a_region_and_a_mark(tmp_path):
    halves = [
        shapely.box(-121.92, 39.12, -121.56, 39.36),
        shapely.box(-121.56, 39.12, -121.44, 39.36),
    ]
    frame = gpd.GeoDataFrame({"zone": ["High", "Low", "Lost"]}, geometry=[*halves, None], crs=4326)
    frame.to_crs(3857).to_file(path := tmp_path / "hazard.gpkg")
    files = [file_of(path.read_bytes(), path.name)]
    grid = build_grid(read_region(files, ReadOptions(), []), 0.24, np.empty(0), np.empty(0))
    (layer,) = read_layers(files, ReadOptions(), notes := [])
    assert notes == ["hazard.gpkg: left out 1 feature with no readable polygon."]
    assert (layer.name, layer.levels) == ("hazard", ("Outside", "High", "Low"))
    np.testing.assert_allclose(layer.shares(grid), [[0, 1, 0], [0, 0.5, 0.5]], atol=1e-6)
    with pytest.raises(WildfireError, match="holds no polygons"):
        read_region([file_of(table())], ReadOptions(), [])
