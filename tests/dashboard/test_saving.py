"""Every map and chart that a page shows can be saved, and none is drawn before it is asked for."""

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from wildfire_engine.dashboard.frame import PAGES
from tests import made_up
from tests.figures.test_pictures import texts
from tests.power_lines import made_up_lines
from wildfire_engine import results
from wildfire_engine.base.folders import SITE
from wildfire_engine.catalog.datasets import save_dataset
from wildfire_engine.dashboard import show
from wildfire_engine.figures.explanation import factor_rows
from wildfire_engine.figures.factor_chart import factor_chart
from wildfire_engine.figures.pictures import Caption, chart_picture, sheet
from wildfire_engine.figures.pictures.chart_axes import D3_FORMAT, plain_text

TAB_NAMES = {
    "Fire size": "size_tab",
    "What-if": "what_if_tab",
    "Circuits": "circuits_tab",
    "Performance": "performance_tab",
    "Model": "model_tab",
    "Data": "data_tab",
}


def opened(page, address):
    app = AppTest.from_file(str(SITE / "app.py"), default_timeout=600)
    app.query_params.update(address)
    app.switch_page(PAGES[page][0]).run()
    assert not app.exception, app.exception[0].stack_trace
    return app


@pytest.fixture
def offered(monkeypatch, home):
    """Collect the function that draws each picture that has a button, by the picture's name."""
    found, buttons = {}, show._buttons

    def record(name, kinds, write, *more, **options):
        if kinds == show.PICTURE_FILES:
            found[name] = write
        buttons(name, kinds, write, *more, **options)

    monkeypatch.setattr(show, "_buttons", record)
    return found


def test_the_bars_of_an_explanation_are_saved_in_order_with_their_figures(small):
    explanation = results.explanation(small, small.test.start, 0)
    names, *_, figures = zip(*factor_rows(explanation), strict=True)
    said = texts(chart_picture(factor_chart(explanation, "place"), Caption("Why"), ".svg"))
    assert [text for text in said if text in names] == list(names)
    assert set(figures) <= set(said)


@pytest.mark.parametrize("page", ["Overview", "Trajectory", "Alerts", *TAB_NAMES])
def test_every_map_and_chart_saves_with_its_words_and_a_key_for_each_series(
    page, offered, monkeypatch
):
    address = {"dataset": "demo", "region": made_up.SMALL}
    if page == "Circuits":
        lines = made_up_lines.with_lines(made_up_lines.feeders())
        address["dataset"] = save_dataset("Lines", lines)
    with monkeypatch.context() as patch:
        patch.setattr(sheet, "rendered", lambda *_: pytest.fail("Drawn before it was asked for"))
        apps = [opened(page, address)]
        for tab in apps[0].tabs[1:] if page in TAB_NAMES else ():
            apps.append(opened(page, address | {TAB_NAMES[page]: tab.label}))
    charts = {chart.proto.id for app in apps for chart in app.get("plotly_chart")}
    assert offered
    assert all(any(chart.endswith(f"chart-{name}") for name in offered) for chart in charts)
    for name, draw in offered.items():
        svg = draw(".svg")
        said = " ".join(texts(svg))
        assert "Simulated data" in said, name
        assert draw.args[-1].title.split()[0] in said, name
        assert draw.args[-1].dates in said, name
        for axis in draw.args[0].select_yaxes() if isinstance(draw.args[0], go.Figure) else ():
            assert D3_FORMAT.match(axis.tickformat or ""), name
        for series in getattr(draw.args[0], "data", ()):
            if series.name and len(series.y) and series.showlegend is not False:
                assert plain_text(series.name) in said, name
