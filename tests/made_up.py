"""Made-up records and files for the tests."""

import io
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import load_dataset
from wildfire_engine.catalog.demo import simulated_incidents
from wildfire_engine.data.incident_files.reader import read_incidents
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.data.options import ReadOptions
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.data.weather_files.reader import read_weather
from wildfire_engine.geo.regions import named_region
from wildfire_engine.study.build import build_study
from wildfire_engine.study.periods import Dates

SMALL = "sierra-foothills"
# The addresses of the whole demo, and of its 36 cells in the small region.
DEMO = {"dataset": "demo"}
SMALL_DEMO = DEMO | {"region": SMALL}
MIDSUMMER = date(2019, 7, 15)
HOSTILE = "=<script>window.top.hacked=1</script>\"'`x` ../*b* {{7*7}} <img src=x>"
PLACES = {
    "oregon": (-122.6, 43.5),
    "spain": (-4.2, 40.2),
    "brazil": (-48.5, -15.5),
    "australia": (147.5, -33.5),
}


def plain_demo():
    """Return the demo without its circuits and its causes."""
    demo = load_dataset("demo")
    return replace(
        demo, incidents=Incidents.of(demo.incidents.frame.drop(columns="cause")), network=None
    )


def small_study(dataset=None, **options):
    dates = Dates(start=date(2019, 1, 1))
    return build_study(dataset or load_dataset("demo"), named_region(SMALL), dates, **options)


def with_events(study, time, cell):
    """Replace the study's fires with these. `time` is in days from the start of training."""
    whole = Period(study.train.start, study.test.end)
    danger = np.ones((len(whole), len(study.grid)))
    rng = np.random.default_rng(0)
    incidents = simulated_incidents(study.grid, whole, time, cell, danger, rng)
    return replace(study, incidents=incidents, cell=study.grid.locate(incidents.lon, incidents.lat))


def fires(rows=40, place="oregon", seed=0, days=1095):
    """Make a clean table of `time`, `lon`, `lat` and `acres`, in time order."""
    rng = np.random.default_rng(seed)
    minutes = np.sort(rng.choice(days * 1440, rows, replace=False))
    lon, lat = (PLACES[place] + rng.uniform(-0.5, 0.5, (rows, 2))).round(5).T
    return pd.DataFrame(
        {
            "time": (pd.Timestamp("2020-01-01") + pd.to_timedelta(minutes, "min")).as_unit("s"),
            "lon": lon,
            "lat": lat,
            "acres": np.exp(rng.normal(0, 2.5, rows)).round(2) + 0.01,
        }
    ).round({"acres": 2})


def file_of(content, name="fires.csv"):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    return SourceFile(name, content.encode() if isinstance(content, str) else content)


def read(content, name="fires.csv", **options):
    return read_incidents([file_of(content, name)], ReadOptions(**options))


def read_days(*contents, **options):
    """Read weather files, and return the plain table of their days."""
    files = [file_of(content, f"weather{i}") for i, content in enumerate(contents)]
    weather = read_weather(files, ReadOptions(**options))
    days = weather.to_frame().astype({"date": str}).set_index("date")
    days.attrs["notes"] = " ".join(weather.notes)
    return days


def assert_days(days, **wanted):
    for name, values in wanted.items():
        np.testing.assert_allclose(days[name], values, atol=0.06, err_msg=name)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def assert_same_fires(reading, clean, columns=("lon", "lat", "acres")):
    frame = reading.incidents.frame
    assert frame["time"].tolist() == clean["time"].tolist()
    np.testing.assert_allclose(frame[list(columns)], clean[list(columns)], rtol=1e-5, atol=2e-5)
