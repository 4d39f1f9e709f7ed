"""A command starts quickly only while it loads no more than its work needs."""

import subprocess
import sys

import pytest

from wildfire_engine.base.folders import ASSETS

LIST_MODULES = """
import sys
from wildfire_engine.cli import app
app(sys.argv[1:], standalone_mode=False)
print(*sys.modules)
"""
SLOW_LIBRARIES = {"scipy", "sklearn", "geopandas", "pyogrio", "pyproj", "pint", "xarray", "tzfpy"}
DRAWING = {"wildfire_engine.figures", "plotly", "matplotlib", "folium", "streamlit"}
READING_LAYERS = {"base", "cli", "data", "geo", "version"}


def loaded_by(*arguments):
    command = [sys.executable, "-c", LIST_MODULES, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, check=True)
    return set(done.stdout.splitlines()[-1].decode().split())


@pytest.mark.parametrize(
    ("file", "flags", "reader"),
    [
        ("incidents-template.csv", [], "incident_files"),
        ("weather-template.csv", ["--weather"], "weather_files"),
    ],
)
def test_inspecting_a_csv_loads_only_the_readers(file, flags, reader):
    loaded = loaded_by("inspect", ASSETS / file, *flags)
    assert f"wildfire_engine.data.{reader}.reader" in loaded
    assert not loaded & (SLOW_LIBRARIES | DRAWING)
    layers = {name.split(".")[1] for name in loaded if name.startswith("wildfire_engine.")}
    assert layers <= READING_LAYERS
    assert "wildfire_engine.data.circuits" not in loaded


def test_a_forecast_that_writes_no_file_loads_nothing_that_draws():
    loaded = loaded_by("forecast", "--dataset", "demo", "--model", "climatology")
    assert "wildfire_engine.results" in loaded
    assert not loaded & (DRAWING | {"wildfire_engine.api", "wildfire_engine.outlooks"})
    assert not loaded & {"geopandas", "pyogrio", "wildfire_engine.catalog.imports"}
