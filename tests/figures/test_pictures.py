"""Maps and charts as PNG and SVG."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
import shapely
from matplotlib.text import Text
from PIL import Image

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.live import credit
from wildfire_engine.figures import exports, maps, scales, style
from wildfire_engine.figures.pictures import Caption, chart_picture, map_picture
from wildfire_engine.figures.pictures.chart_axes import formatted
from wildfire_engine.figures.pictures.sheet import Sheet
from wildfire_engine.study.territory import Territory

SVG = "{http://www.w3.org/2000/svg}"
RED, GREEN = (255, 0, 0), (0, 255, 0)
BUTTE = Territory.of("Butte")


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def pixels_of(png, colour):
    """Find the rows and columns that have exactly this colour."""
    return np.nonzero((np.asarray(Image.open(io.BytesIO(png)).convert("RGB")) == colour).all(2))


@pytest.fixture(scope="module")
def demo():
    return Setup.of(StudySettings(dataset="demo")).study


@pytest.fixture
def sheets(monkeypatch):
    """Collect every sheet that is saved."""
    kept, saved = [], Sheet.saved
    monkeypatch.setattr(Sheet, "saved", lambda self, kind: kept.append(self) or saved(self, kind))
    return kept


def chance_map(study):
    scale = scales.daily_chance(study, "Chance in a day")
    return maps.MapView(scale, np.linspace(0, 0.05, len(study.grid)))


def two_lines(name="Dashed"):
    return style.chart(
        style.line([0, 1], [0, 1], "Solid", style.FIRE),
        style.line([0, 1], [1, 0], name, style.BLUE, "dash", showlegend=False),
    )


def test_a_map_for_a_slide_says_what_where_when_by_what_and_from_whom(demo):
    study = replace(demo.of_size(10), credits=(credit.CREDIT,))
    view, caption = chance_map(study), Caption.of(study, "The worst day", model="Some model")
    svg = map_picture(maps.study_map(study), view, caption, ".svg")
    said = " ".join(texts(svg))
    wanted = ["The worst day", "California", "2019", "Some model", "fires of 10 acres or more"]
    for words in [*wanted, "Chance in a day", "Simulated data", "GeoNames", "Los Angeles"]:
        assert words in said
    assert set(view.scale.ticks) <= set(texts(svg))
    assert f'href="{credit.ADDRESS}"' in svg.decode()
    assert credit.ADDRESS in maps.study_map(study).for_browser()["credit"]
    assert not maps.study_map(demo).for_browser()["credit"]


def test_a_bare_picture_keeps_its_legend_and_label_and_needs_no_font(demo, sheets):
    svg = map_picture(maps.study_map(demo), chance_map(demo), Caption.bare(demo), ".svg", (5, 5))
    written = {text.get_text() for text in sheets[0].figure.findobj(Text)}
    assert {"Chance in a day", "Simulated data", *chance_map(demo).scale.ticks} <= written
    assert not any("GeoNames" in text for text in written)
    assert texts(svg) == []


def test_a_territory_fills_its_map_and_only_its_cells_keep_their_colour(demo):
    inside = BUTTE.cells(demo)
    scale = scales.categories("Where", ["In", "Out"], ["#ff0000", "#00ff00"])
    base, view = maps.study_map(demo, inside=BUTTE), maps.MapView(scale, (~inside).astype(int))
    png = map_picture(base, view, Caption(), size=(4, 4))
    width, height = Image.open(io.BytesIO(png)).size
    assert len(pixels_of(png, RED)[0]) > 0.12 * width * height
    assert len(pixels_of(png, GREEN)[0]) < 0.001 * width * height  # the legend's swatch alone
    live = base.for_browser()
    assert shapely.box(*live["bounds"]).contains(BUTTE.outline(demo))
    assert live["bounds"][2] - live["bounds"][0] < 1.5
    own = [name for _, _, name, own in live["towns"] if own]
    assert {"Chico", "Paradise", "Oroville"} <= set(own)
    assert "Yuba City" not in own


def test_cells_are_drawn_where_they_lie(demo):
    """The north-west is up and to the left."""
    grid = demo.grid
    classes = np.select([grid.lat > 41, grid.lon > -115.5], [0, 1], 2)
    scale = scales.categories("", ["", "", ""], ["#ff0000", "#00ff00", "#ffffff"])
    png = map_picture(maps.study_map(demo), maps.MapView(scale, classes), Caption(), size=(4, 4))
    north, east = (np.median(pixels_of(png, colour), axis=1) for colour in (RED, GREEN))
    down, right = east - north
    apart = grid.lat[classes == 0].mean() - grid.lat[classes == 1].mean()
    across = (grid.lon[classes == 1].mean() - grid.lon[classes == 0].mean()) * np.cos(0.65)
    assert down > 0
    assert right / down == pytest.approx(across / apart, rel=0.1)


@pytest.mark.parametrize("where", [None, BUTTE])
def test_no_words_on_a_map_collide_or_leave_the_sheet(demo, sheets, where):
    view = replace(chance_map(demo), chosen=np.flatnonzero(BUTTE.cells(demo)), numbered=True)
    caption = Caption.of(demo, "A title that runs on " * 5, model="Calibrated Hawkes")
    map_picture(maps.study_map(demo, inside=where), view, caption, ".svg")
    sheet = sheets[0]
    boxes = {text: text.get_window_extent(sheet.renderer).padded(-2) for text in sheet.front.texts}
    assert len(boxes) > 30
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])] == []
    assert all(sheet.figure.bbox.contains(*p) for box in boxes.values() for p in box.corners())


def test_bars_are_as_long_as_their_values_and_stack():
    bars = [
        go.Bar(x=["a"], y=[height], marker={"color": colour})
        for height, colour in ((3, "#ff0000"), (1, "#00ff00"))
    ]
    png = chart_picture(style.chart(*bars, barmode="stack"), Caption(), size=(3, 3))
    red, green = (pixels_of(png, colour)[0] for colour in (RED, GREEN))
    assert np.ptp(red) / np.ptp(green) == pytest.approx(3, rel=0.03)
    assert red.min() - green.max() == pytest.approx(1, abs=2)


def test_a_log_axis_takes_its_range_in_powers_and_dates_keep_their_order(sheets):
    days = pd.date_range("2019-10-01", periods=3)
    curve = style.line(days, np.array([0.001, 0.01, 0.1]), "Chance", style.FIRE)
    axis = {"type": "log", "range": [-3, -1], "tickformat": ".1~%"}
    said = texts(chart_picture(style.chart(curve, yaxis=axis), Caption("T"), ".svg"))
    assert sheets[0].figure.axes[1].get_ylim() == pytest.approx((0.001, 0.1))
    assert {"0.1%", "1%", "10%"} <= set(said)
    assert [text for text in said if "Oct" in text] == ["1 Oct", "2 Oct", "3 Oct"]


@pytest.mark.parametrize(
    ("value", "d3_format", "written"),
    [
        (0.05, ".0%", "5%"),
        (0.001, ".2~%", "0.1%"),
        (0.00002, ".2~p", "0.002%"),
        (0.2, "+.0%", "+20%"),
        (-0.2, "+.0%", "−20%"),
        (-1e-17, "+.0%", "0%"),
        (1e6, ",~g", "1,000,000"),
        (0.1 + 0.2, "", "0.3"),
        (2.5e6, "", "2.5M"),
        (1200, "$,.0f", "$1,200"),
    ],
)
def test_ticks_are_written_as_on_the_page(value, d3_format, written):
    assert formatted(value, d3_format) == written


def test_a_named_line_beyond_the_data_is_in_the_picture_and_its_legend(sheets):
    figure = style.chart(style.line([10, 20], [5, 6], "Coverage", style.BLUE))
    figure.add_hline(2, name="As asked")
    assert "As asked" in texts(chart_picture(figure, Caption("T"), ".svg"))
    axes = sheets[0].figure.axes[1]
    assert 1 < axes.get_ylim()[0] < 2
    assert axes.get_xlim() == pytest.approx((10, 20), abs=0.5)


def test_every_series_has_a_legend_entry_even_one_that_the_page_hides():
    assert {"Solid", "Dashed"} <= set(texts(chart_picture(two_lines(), Caption("T"), ".svg")))


@pytest.mark.parametrize("text", [r"$\frac{1}$ & <b>x</b>", "</text><script>", "Пожар Φωτιά حريق"])
def test_a_users_text_stays_text(text):
    said = texts(chart_picture(two_lines(text), Caption(text), ".svg"))
    assert said.count(text) == 2


def test_a_letter_that_no_font_has_is_spelled_out_and_owned_up_to():
    said = " ".join(texts(chart_picture(two_lines("a\U000e0fffb\x07"), Caption("T"), ".svg")))
    assert "a[U+E0FFF]b[U+0007]" in said
    assert "Unicode numbers" in said


def test_threads_draw_the_same_bytes_as_one_alone():
    def draw(title):
        return chart_picture(two_lines(), Caption(title), ".svg", (4, 3))

    titles = ["One", "", "One", ""]  # whose settings for fonts differ
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, titles)) == [draw("One"), draw("")] * 2


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(WildfireError, match="'pie'"):
        chart_picture(go.Figure(go.Pie(values=[1])), Caption())
    with pytest.raises(WildfireError, match=r"\.png or an \.svg"):
        chart_picture(two_lines(), Caption(), ".jpg")


def test_matplotlib_is_imported_only_for_a_picture_and_pyplot_never():
    script = (
        "import sys, plotly.graph_objects as go\n"
        "from wildfire_engine.figures import pictures\n"
        "assert 'matplotlib' not in sys.modules\n"
        "pictures.chart_picture(go.Figure(), pictures.Caption(), size=(2, 2))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("acres", [None, 10, 100])
def test_a_scale_brackets_the_average_chance_of_its_fires_whatever_the_test_days(demo, acres):
    study = demo.of_size(acres)
    average, edges = study.counts(study.learning).mean(), scales.daily_chance(study, "").edges
    assert average / 4 < edges[0] < average < 30 * average < edges[-1] < 1
    shorter = replace(study, test=replace(study.test, end=study.test.start))
    assert scales.daily_chance(shorter, "").edges == edges


def test_a_table_says_which_fires_it_counts(demo):
    table = exports.labelled(pd.DataFrame({"expected": [1.0]}), True, demo.of_size(100).counted)
    assert table.iloc[0].tolist() == [1.0, "fires of 100 acres or more", "simulated"]
