"""Made-up grids, with the names and attributes that reanalyses and climate models use."""

import numpy as np
import pandas as pd
import pytest
import xarray

from tests.made_up import assert_days, read_days, zipped

# 13 and 14 July on the clock of California.
HOURS = pd.date_range("2021-07-13 07:00", periods=48, freq="h")
KELVIN = 273.15 + np.repeat([30, 20], 24) - np.abs(np.arange(48) % 24 - 15) * 0.5
METRES = np.isin(np.arange(48), [9, 10, 22, 29]) * 0.001


def grid(time, axis="valid_time", engine="h5netcdf", **variables):
    """Make a grid. Give each variable as its series with its attributes, or with just its unit."""
    axes = {axis: time, "latitude": [39.5, 39.25], "longitude": [238.5, 238.75]}
    fields = {
        name: (
            list(axes),
            np.broadcast_to(np.reshape(series, (-1, 1, 1)), (len(time), 2, 2)).astype(float),
            about if isinstance(about, dict) else {"units": about},
        )
        for name, (series, about) in variables.items()
    }
    return bytes(xarray.Dataset(fields, axes).to_netcdf(engine=engine))


def one_site(*files, **options):
    return read_days(*files, **options).query("lon == -121.5 and lat == 39.5")


def test_era5_by_the_hour_as_its_archive_of_two_files():
    wind = "m s**-1"
    instant = grid(HOURS, t2m=(KELVIN, "K"), d2m=(283.15, "K"), u10=(3, wind), v10=(-4, wind))
    accumulated = grid(HOURS, tp=(METRES, "m"), ssrd=(1e6, "J m**-2"))
    days = one_site(zipped({"instant.nc": instant, "accum.nc": accumulated}))
    assert_days(days, tmax_c=[30, 20], rh_min=[28.9, 52.5], wind_ms=5, precip_mm=[3, 1])


def test_era5_lands_rain_adds_up_from_midnight_utc():
    total = pd.Series(METRES).groupby((HOURS - pd.Timedelta(hours=1)).date).cumsum()
    assert_days(one_site(grid(HOURS, "time", "scipy", tp=(total, "m"))), precip_mm=[3, 1])


def test_every_third_hour_of_era5_holds_a_third_of_the_rain():
    assert_days(one_site(grid(HOURS[::3], tp=(0.0005, "m"))), precip_mm=[12, 12])


def test_a_wind_whose_components_are_in_two_files():
    files = grid(HOURS, u10=(3, "m s**-1")), grid(HOURS, v10=(4, "m s**-1"))
    assert_days(one_site(*files), wind_ms=[5, 5])


@pytest.mark.parametrize(
    ("calendar", "dates"),
    [
        ("noleap", ["2020-02-28", "2020-03-01", "2020-03-02"]),
        ("360_day", ["2020-02-28", "2020-02-29"]),
    ],
)
def test_a_climate_models_calendar_and_flux_of_rain(calendar, dates):
    time = xarray.date_range("2020-02-28 12:00", periods=3, calendar=calendar, use_cftime=True)
    variables = {"tasmin": (275, "K"), "tasmax": (293.15, "K"), "pr": (5 / 86_400, "kg m-2 s-1")}
    days = one_site(grid(time, "time", **variables))
    assert days.index.tolist() == dates
    assert_days(days, tmax_c=20, precip_mm=5)
    assert f"{calendar} calendar" in days.attrs["notes"]


def test_standard_names_and_cell_methods_speak_for_unknown_names():
    def temperature(kelvin, method):
        return kelvin, {"standard_name": "air_temperature", "cell_methods": method, "units": "K"}

    variables = {
        "var1": temperature(280, "time: minimum"),
        "var2": temperature(300.15, "time: maximum"),
    }
    assert_days(
        one_site(grid(pd.date_range("2021-07-13", periods=2), "time", **variables)), tmax_c=27
    )


@pytest.mark.parametrize(
    ("space", "lon", "lat"),
    [((), -121.5, 39.5), (("station",), [-121.5], [39.5]), (("y", "x"), [[-121.5]], [[39.5]])],
    ids=["point", "stations", "projected"],
)
def test_other_shapes_than_a_grid_of_degrees(space, lon, lat):
    values = np.reshape([30.0, 31.0], (2,) + (1,) * len(space))
    dataset = xarray.Dataset(
        {"tmax": (("time", *space), values, {"units": "degrees C"})},
        {"time": pd.date_range("2021-07-13", periods=2), "lon": (space, lon), "lat": (space, lat)},
    )
    assert_days(one_site(bytes(dataset.to_netcdf(engine="h5netcdf"))), tmax_c=[30, 31])
