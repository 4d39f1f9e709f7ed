import html

import pytest
from streamlit.testing.v1 import AppTest

from tests.made_up import HOSTILE, SMALL, plain_demo
from tests.power_lines.made_up_lines import LINE, feeders, layer, whole_network, with_lines
from wildfire_engine.base.folders import SITE
from wildfire_engine.catalog.datasets import save_dataset
from wildfire_engine.catalog.scenarios import saved_scenarios

pytestmark = pytest.mark.usefixtures("home")


def ran(app):
    assert not app.run().exception, app.exception[0].stack_trace
    return app


def visit(lines=None, **address):
    dataset = "demo" if lines is None else save_dataset("Mine", with_lines(lines), overwrite=True)
    app = AppTest.from_file(SITE / "app.py", default_timeout=120).switch_page("pages/circuits.py")
    app.query_params.update({"dataset": dataset, "region": SMALL} | address)
    return ran(app)


def field(app, label):
    return next(each for each in app.text_input if each.label == label)


def text(app):
    return " ".join(element.proto.body for element in app.get("html"))


def test_a_study_without_circuits_is_offered_some():
    app = visit(dataset=save_dataset("Plain", plain_demo()))
    assert "no circuits" in text(app)
    assert {"Open PG&E's circuits", "Import your own"} <= {button.label for button in app.button}


@pytest.mark.parametrize("tab", ["Ranking", "Hardening", "Shutoffs"])
def test_the_demo_has_circuits_that_are_named_as_simulated(tab):
    app = visit(circuits_tab=tab)
    names = app.dataframe[0].value["circuit"]
    assert len(names) > 5 and names.str.startswith("Simulated ").all()
    assert "only a part of the network" not in text(app)


@pytest.mark.parametrize(
    ("span", "phrase"),
    [("day", "on 15 Jul 2019"), ("season", "from 1 Jun 2019 to 31 Aug 2019"), ("all", "in 2019")],
)
def test_the_ranking_is_for_a_day_a_season_or_the_whole(span, phrase):
    app = visit(feeders(), span=span, day="2019-07-15", rank_by="per_length", circuit=HOSTILE)
    assert f"leads {phrase}" in text(app)
    assert html.escape(HOSTILE) in text(app) and HOSTILE not in text(app)
    assert app.dataframe[0].value["per_length"].is_monotonic_decreasing


def test_a_search_narrows_the_table_and_opens_what_it_finds():
    app = visit(feeders())
    app.text_input("circuit-search").set_value("0012")
    assert ran(app).dataframe[0].value["circuit"].tolist() == ["0012"]
    assert '"heading">0012<' in text(app)
    app.text_input("circuit-search").set_value("no such (")
    assert ran(app).dataframe[0].value.empty


def test_a_plan_follows_its_figures_and_saves_with_a_scenario():
    app = visit(feeders(), circuits_tab="Hardening", plan_prevented="seven")
    assert app.number_input("in-plan-budget").label.endswith("(example)")
    app.number_input("in-plan-budget").set_value(30.0)
    assert 29 < ran(app).dataframe[0].value["cost"].sum() <= 30
    assert not app.number_input("in-plan-budget").label.endswith("(example)")
    field(app, "Name this scenario").set_value("Thirty")
    next(button for button in app.button if button.label == "Save").click()
    assert ran(app).success
    saved = saved_scenarios()[0]["Thirty"]
    assert (saved.plans.budget, saved.plans.currency, saved.study.min_acres) == (30e6, "USD", 10)


def finding(app):
    return html.unescape(next(e.proto.body for e in app.get("html") if '"finding' in e.proto.body))


def test_the_page_opens_on_large_fires_with_ignitions_beside_them():
    app = visit(feeders())
    table = app.dataframe[0].value
    assert "fires of 10 acres or more expected" in finding(app)
    assert table["expected"].is_monotonic_decreasing
    assert (table["expected"] < table["ignitions"]).all()
    assert "at example costs" in finding(hardening := visit(feeders(), circuits_tab="Hardening"))
    assert "fires of 10 acres or more" in finding(hardening) and "USD" in finding(hardening)
    assert hardening.dataframe[0].value["avoided_per_million"].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        ("ignitions", "ignitions expected"),
        ("per_length", "for its length"),
        ("expected_loss", "likelihood × consequence"),
        ("large_fires", "fires of 10 acres or more expected"),
    ],
)
def test_the_headline_follows_the_chosen_ranking(measure, words):
    app = visit(feeders().assign(consequence=range(1, 41)), rank_by=measure)
    table = app.dataframe[0].value
    assert table.get(measure, table["expected"]).is_monotonic_decreasing
    assert f">{table['circuit'].iat[0]}, " in finding(app) and words in finding(app)


@pytest.mark.parametrize(
    ("address", "fires"),
    [
        ({"plan_avoid": "large", "min_acres": "all"}, "fires of 10 acres"),
        ({"plan_avoid": "ignitions"}, "ignitions"),
    ],
)
def test_an_old_link_still_says_what_to_avoid(address, fires):
    app = visit(feeders(), circuits_tab="Hardening", **address)
    assert fires in finding(app) and "plan_avoid" not in app.query_params


def test_every_tab_is_of_the_territory_alone():
    listed = {"Area 150", "Area 151", "Area 200"}
    for tab in ("Ranking", "Hardening", "Shutoffs"):
        app = visit(whole_network(), circuits_tab=tab, where=f"circuit={';'.join(listed)}")
        assert set(app.dataframe[0].value["circuit"]) == listed


def test_triggers_narrow_the_shutoffs_and_each_table_names_the_days():
    app = visit(feeders(), circuits_tab="Shutoffs", shutoffs_by="each")
    days = app.dataframe[0].value
    wind = round(days["wind_ms"].median(), 1)
    app.number_input("in-plan-min_wind").set_value(wind)
    triggered = ran(app).dataframe[0].value
    assert 0 < len(triggered) < len(days) and triggered["wind_ms"].min() > wind - 0.02
    app.number_input("in-plan-min_wind").set_value(None)
    assert ran(app).dataframe[0].value.equals(days)
    assert "date" in visit(feeders(), circuits_tab="Shutoffs", shutoffs_by="day").dataframe[0].value
    assert visit(feeders(), circuits_tab="Shutoffs").dataframe[0].value["dates"].str.len().all()


def test_one_point_with_no_figures_is_ranked_and_told_what_a_plan_needs():
    point = layer([LINE.centroid])
    assert "Row 1" in text(visit(point, rank_by="per_length"))
    assert "column of miles" in visit(point, circuits_tab="Hardening").info[0].value
    assert "column of customers" in visit(point, circuits_tab="Shutoffs").info[0].value


@pytest.mark.parametrize(("limit", "finding"), [("0", "none would be"), ("1e4", "Switching off")])
def test_shutoffs(limit, finding):
    assert finding in text(visit(feeders(), circuits_tab="Shutoffs", plan_customer_days=limit))


@pytest.mark.parametrize(
    "state",
    [
        {"model": "gradient-boosting"},
        {"model": "never", "units": "metric"},
        {"start": "2019-02-01", "end": "2019-02-01"},
        {"start": "2020-01-01", "end": "2020-01-20", "train_start": "2019-06-01"},
    ],
    ids=str,
)
def test_every_tab_gives_its_answer_in_odd_states(state):
    for tab in ("Ranking", "Hardening", "Shutoffs"):
        assert '"finding"' in text(visit(whole_network(), circuits_tab=tab, **state))


def test_this_week_asks_before_it_fetches():
    app = visit(feeders(), outlook="True")
    assert "Nothing is sent until you ask" in text(app)
    assert not app.dataframe


def test_a_circuits_record_is_dated_from_when_reporting_began(data_dir):
    assert "from 10 Jun 2014 to 31 Dec 2020" in text(visit(dataset="california-2021"))
