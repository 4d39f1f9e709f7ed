"""The grid and the dashboard's figures from Python show the numbers of the public tables."""

import numpy as np
import pytest
import shapely

import wildfire_engine as wf


def test_the_grid_joins_the_forecast_and_holds_each_fire(small):
    cells, first_day = wf.grid(small), wf.forecast(small).head(36)
    assert cells[["cell", "lon", "lat"]].equals(first_day[["cell", "lon", "lat"]])
    squares = cells.geometry.to_numpy()[small.cell]
    assert shapely.dwithin(
        squares, shapely.points(small.incidents.lon, small.incidents.lat), 1e-6
    ).all()
    assert set(small.marks.static) < set(cells)
    butte = wf.grid(small, where="Butte")
    assert butte["cell"].tolist() == cells["cell"][cells["county"] == "Butte County"].tolist() != []


def test_made_up_files_stay_labelled_for_large_fires_and_for_all(tmp_path):
    fires = tmp_path / "fires.csv"
    rows = [f"2021-03-{day:02},-122.9,42.{day:02},{day}" for day in range(1, 29)]
    fires.write_text("\n".join(["date,lon,lat,acres", *rows]))
    assert not wf.open_study(incidents=fires).simulated
    large = wf.open_study(incidents=fires, min_acres=10, simulated=True)
    assert large.simulated and large.ignitions.simulated


def test_the_timeline_is_the_table_of_daily_totals(small):
    figure = wf.timeline_chart(small, "climatology", where="Butte")
    days = wf.totals(small, "climatology", by="day", where="Butte")
    assert list(figure.data[0].y) == days["observed"].tolist()
    np.testing.assert_allclose(figure.data[1].y, days["expected"], rtol=1e-5)
    assert "Butte County · 2019" in figure.layout.title.subtitle.text
    assert "Simulated data" in [note.text for note in figure.layout.annotations]


def test_a_trajectory_has_the_cells_chances_and_alerts(small):
    table = wf.forecast(small)
    riskiest = table.groupby("cell")["rate"].sum().idxmax()
    band, chance, *_ = wf.trajectory_chart(small, budget=2).data
    np.testing.assert_allclose(chance.y, table["probability"][table["cell"] == riskiest], rtol=1e-5)
    assert (
        (np.array(band.y) == 1).sum() == (wf.alerts(small, budget=2)["cell"] == riskiest).sum() > 0
    )

    celsius, fahrenheit = (
        next(t.y for t in figure.data if t.name == "Maximum temperature")
        for figure in (
            wf.trajectory_chart(small, cell=0, units=units) for units in ("metric", None)
        )
    )
    np.testing.assert_allclose(celsius, small.marks.readings("tmax_c", small.test, 0), rtol=1e-5)
    np.testing.assert_allclose(fahrenheit, 1.8 * celsius + 32, rtol=1e-5)


def test_the_ranking_is_that_of_evaluate(small):
    models = ["climatology", wf.LinearSTHawkes(beta=0.76), "calibrated"]
    bars, board = wf.ranking_chart(small, models).data[0], wf.evaluate(small, models)
    np.testing.assert_allclose(bars.x, np.exp2(board["bits_per_fire"]) - 1, atol=1e-9)
    highlighted = [c for c in bars.marker.color if bars.marker.color.count(c) == 1]
    assert bars.y[bars.marker.color.index(*highlighted)].startswith("Climatology")


@pytest.mark.parametrize(
    ("figure", "arguments", "message"),
    [
        ("risk_map", {"day": "2018-12-31"}, "not in the test period, 2019"),
        ("risk_map", {"day": "27/10/2019"}, "not a date"),
        ("risk_map", {"units": "imperial"}, "us or metric"),
        ("trajectory_chart", {"cell": 36}, "from 0 to 35"),
        ("trajectory_chart", {"cell": "Paradise"}, "whole number"),
        ("ranking_chart", {"models": "never"}, "off the scale"),
    ],
)
def test_a_mistake_is_named(small, figure, arguments, message):
    with pytest.raises(wf.WildfireError, match=message):
        getattr(wf, figure)(small, **arguments)
