"""Dates that a GIS wrote as moments, and years of two digits beside a month's name."""

import pandas as pd
import pytest

from tests.made_up import fires, read
from wildfire_engine.base.errors import AmbiguityError

CLOCKS = {"oregon": "America/Los_Angeles", "australia": "Australia/Sydney"}
UTC = "%Y/%m/%d %H:%M:%S+00"


def in_utc(times, zone):
    return times.dt.tz_localize(zone, ambiguous=False, nonexistent="shift_forward").dt.tz_convert(
        "UTC"
    )


def written(table, moments, form=UTC):
    if form == "milliseconds":
        return table.assign(time=moments.dt.as_unit("ms").astype("int64"))
    return table.assign(time=moments.dt.strftime(form))


@pytest.mark.parametrize("form", [UTC, "%Y-%m-%dT%H:%M:%S.000Z", "milliseconds"])
@pytest.mark.parametrize(
    ("place", "midnight_in"),
    [
        ("oregon", "UTC"),
        ("oregon", "America/Los_Angeles"),
        ("oregon", "America/Denver"),
        ("australia", "UTC"),
        ("australia", "Australia/Sydney"),
        ("australia", "Etc/GMT-10"),
    ],
)
def test_a_date_written_as_a_midnight_keeps_its_day_and_takes_its_clock(place, midnight_in, form):
    clean = fires(40, place)
    days = clean["time"].dt.normalize()
    table = written(clean, in_utc(days, midnight_in), form).rename(columns={"time": "ALARM_DT"})
    frame = read(table).incidents.frame
    assert frame["time"].tolist() == days.tolist() and not frame["has_hour"].any()
    timed = read(table.assign(ALARM_TM=clean["time"].dt.strftime("%H%M"))).incidents.frame
    assert timed["time"].tolist() == clean["time"].tolist()


def test_plain_dates_among_real_times_stay_while_the_times_move():
    clean = fires(60)
    plain = clean.index % 5 == 0
    meant = (clean["time"] + pd.Timedelta(seconds=7)).mask(plain, clean["time"].dt.normalize())
    moments = in_utc(meant, CLOCKS["oregon"]).mask(plain, in_utc(meant, "UTC"))
    reading = read(written(clean, moments))
    assert reading.rows["time"].tolist() == meant.tolist()
    assert reading.rows["has_hour"].tolist() == (~plain).tolist()
    assert "12 dates written with a filler" in reading.report.notes[0]


def test_a_real_fire_at_midnight_utc_is_still_the_afternoon_before():
    clean = fires(300)
    clean["time"] = clean["time"].dt.floor("h").mask(clean["time"].dt.hour < 4).bfill().ffill()
    moments = in_utc(clean["time"], CLOCKS["oregon"])
    assert (moments.dt.hour == 0).sum() > 5
    assert read(written(clean, moments)).rows["time"].tolist() == clean["time"].tolist()


def test_a_local_clock_beside_a_whole_moment_does_not_move_its_day():
    clean = fires(40)
    table = written(clean, in_utc(clean["time"], CLOCKS["oregon"])).rename(columns={"time": "date"})
    table["time"] = clean["time"].dt.strftime("%H:%M")
    assert read(table).rows["time"].tolist() == clean["time"].tolist()


@pytest.mark.parametrize("form", ["%y-%b-%d", "%y/%m/%d"])
def test_a_short_year_that_may_come_first_is_asked_about(form):
    clean = fires(200)
    clean = clean[clean["time"].dt.day.between(13, 28)]
    table = clean.assign(time=clean["time"].dt.strftime(form))
    with pytest.raises(AmbiguityError, match="year first or last") as asked:
        read(table)
    assert "ymd" in asked.value.choices
    days = clean["time"].dt.normalize().tolist()
    assert read(table, date_order="ymd").rows["time"].tolist() == days


@pytest.mark.parametrize(("form", "order"), [("%d-%b-%y", None), ("%b %d %y", "ymd")])
def test_a_short_year_that_comes_last_needs_no_question(form, order):
    clean = fires(40)
    table = clean.assign(time=clean["time"].dt.strftime(form))
    assert read(table, date_order=order).rows["time"].tolist() == list(
        pd.DatetimeIndex(clean["time"]).normalize()
    )
