"""The cost and accuracy of California's outlook, against a local stand-in for Open-Meteo."""

import os
import subprocess
import sys
import tempfile
import warnings
from datetime import date
from unittest import mock

import numpy as np

from benchmarks.timing import Rows, seconds
from tests.stand_ins import OpenMeteo, running
from wildfire_engine import forecast, open_study, outlook
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import OUTLOOK_DATASET, load_dataset

# The first of every other month, and the windiest week of 2019.
REPLAYS = [*(date(2021, month, 1) for month in range(2, 13, 2)), date(2019, 10, 24)]


def _command(*flags: str) -> float:
    line = [sys.executable, "-m", "wildfire_engine", "outlook", *flags]
    return seconds(lambda: subprocess.run(line, check=True, capture_output=True), runs=1)


def _against_the_stations(first: date) -> float:
    week = Period.of(first, 7)
    stations = forecast(open_study(OUTLOOK_DATASET, start=week.start, end=week.end))
    with warnings.catch_warnings(action="ignore"):  # a replay warns that it is one
        return outlook(as_of=first)["rate"].sum() / stations["rate"].sum()


def rows() -> Rows:
    yield "Measure", "Result"
    provider = OpenMeteo(load_dataset(OUTLOOK_DATASET).weather, limit=600)
    with running(provider), tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ):
        os.environ.update(WILDFIRE_WEATHER_URL=provider.url, WILDFIRE_HOME=home)
        os.environ.update(WILDFIRE_WEATHER_KEY="", WILDFIRE_WEATHER_LIMIT="")
        first, calls = _command(), provider.calls
        yield "The first outlook", f"{first:.0f} s, {calls:,.0f} calls, {provider.refused} refused"
        later = _command("--days=8")  # a new study, as tomorrow's outlook would be
        yield "A later one", f"{later:.1f} s, {provider.calls - calls:,.0f} calls"
        provider.limit, os.environ["WILDFIRE_WEATHER_LIMIT"] = None, "0"
        change = 100 * (np.array([_against_the_stations(day) for day in REPLAYS]) - 1)
        yield (
            f"A week's total from distorted weather, against the stations', in {len(change)} weeks",
            f"{change.min():+.0f}% to {change.max():+.0f}%",
        )
