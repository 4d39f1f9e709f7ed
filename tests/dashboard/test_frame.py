"""What the frame makes of the address: the size, the territory and the links."""

import pytest
from streamlit.testing.v1 import AppTest

from tests import made_up
from wildfire_engine.catalog.datasets import save_dataset
from wildfire_engine.catalog.imports import dataset_of

SMALL = {"dataset": "demo", "region": made_up.SMALL}


def script(name):
    import streamlit as st

    from wildfire_engine.dashboard.frame import page
    from wildfire_engine.dashboard import address

    with page(name, "A question?") as view:
        st.session_state["seen"] = view.study.counted.many, view.territory.label(view.study)
        address.put(chosen_late="yes")
        st.stop()


@pytest.fixture
def links(monkeypatch):
    """Record each page's link as it was last drawn, since a bare script has no pages."""
    from streamlit.delta_generator import DeltaGenerator

    drawn = {}

    def page_link(_self, _script, *, label, icon, query_params):
        drawn[label] = query_params

    monkeypatch.setattr(DeltaGenerator, "page_link", page_link)
    return drawn


@pytest.fixture
def opened(links, home):
    def run(name, **address):
        app = AppTest.from_function(script, args=(name,), default_timeout=300)
        app.query_params.update(address)
        assert not app.run().exception
        return app

    return run


@pytest.mark.parametrize(
    ("name", "asked", "counted"),
    [
        ("Overview", {}, "ignitions"),
        ("Overview", {"min_acres": "10"}, "fires of 10 acres or more"),
        ("Overview", {"min_acres": "37"}, "ignitions"),
        ("Briefing", {}, "fires of 10 acres or more"),
        ("Circuits", {}, "fires of 10 acres or more"),
        ("Briefing", {"min_acres": "all"}, "ignitions"),
    ],
)
def test_each_page_opens_on_its_size_unless_the_address_has_one(opened, name, asked, counted):
    assert opened(name, **SMALL, **asked).session_state["seen"][0] == counted


def test_a_record_with_no_sizes_says_so_and_offers_none(opened):
    fires = made_up.read(made_up.fires(120, "australia").drop(columns="acres"))
    app = opened("Briefing", dataset=save_dataset("Own", dataset_of(fires, [])), min_acres="10")
    assert app.session_state["seen"][0] == "ignitions"
    assert "Too few fires have a size" in app.warning[0].value
    assert "in-min_acres" not in app.session_state


def test_a_size_that_too_few_fires_reached_is_refused_in_words(opened):
    app = opened("Overview", **SMALL, min_acres="100")
    assert app.session_state["seen"][0] == "ignitions"
    assert "Too few fires reached 100 acres" in app.warning[0].value


def test_a_territory_that_the_study_lacks_is_named_and_can_be_cleared(opened):
    app = opened("Overview", **SMALL, where="county=Orange")
    assert app.session_state["seen"][1] == "the Sierra foothills"
    assert "no county 'Orange'" in app.warning[0].value
    next(button for button in app.button if button.label == "Clear the territory").click().run()
    assert not app.warning


def test_links_carry_what_a_page_put_in_the_address_before_it_stopped(opened, links):
    opened("Overview", **SMALL, where="county=Butte")
    assert links["Briefing"] == SMALL | {"where": "county=Butte", "chosen_late": "yes"}
