from dataclasses import replace
from datetime import date

import pytest
from streamlit.testing.v1 import AppTest

from tests import made_up
from tests.stand_ins import refusal
from wildfire_engine.base.folders import SITE
from wildfire_engine.catalog.datasets import load_dataset, save_dataset

SMALL = {"dataset": "demo", "region": made_up.SMALL}


@pytest.fixture(autouse=True)
def _a_summer_noon(set_clock):
    set_clock("2020-08-12T19:00")


def visit(page="this_week", **address):
    app = AppTest.from_file(SITE / "app.py", default_timeout=120).switch_page(f"pages/{page}.py")
    app.query_params.update(SMALL | address)
    return ran(app.run())


def ran(app):
    assert not app.exception
    return app


def press(app, label):
    return ran(next(button for button in app.button if button.label == label).click().run())


def text(app):
    html = [element.proto.body for element in app.get("html")]
    return " ".join([*html, *(m.value for m in (*app.warning, *app.info))]).replace("\\", "")


@pytest.mark.parametrize("page", ["this_week", "what_if", "briefing"])
def test_nothing_is_sent_until_the_button_is_pressed(provider, page):
    app = visit(page, outlook="True")
    assert "list of positions" in text(app) and "non-commercial" in text(app)
    assert not provider.asked
    assert "until you ask" not in text(press(app, "Fetch live weather"))
    assert provider.asked and not app.info


def test_the_page_gives_the_commands_numbers_and_the_caveats(provider, wildfire):
    told = wildfire(f"outlook --dataset demo --region {made_up.SMALL} --json")
    provider.asked.clear()
    page = text(visit(units="metric", min_acres="all"))
    assert f"{told['expected']['mean']:.2g} ignitions" in page
    assert told["places"][0]["place"] in page and page.count('class="card day') == 7
    for words in ("ends on 31 Dec 2019", "level may have moved", "lead time", "Open-Meteo", "°C"):
        assert words in page
    opened = text(visit())
    assert "fires of 10 acres or more" in opened and "Of every size" in opened and "°F" in opened
    assert "WILDFIRE_" not in opened and not provider.asked


def test_an_old_outlook_says_so_and_a_failed_refresh_says_why(provider, set_clock):
    press(visit(), "Fetch live weather")
    set_clock("2020-08-14T19:00")
    app = visit()
    assert "2 days old" in text(app) and "Today" not in text(app)
    provider.script = [refusal("hourly")]
    assert "hourly limit is used up" in text(press(app, "Refresh"))
    assert "days old" not in text(press(app, "Refresh")) and "Today" in text(app)


def test_a_failed_first_fetch_leaves_the_offer_and_a_replay_is_labelled(provider):
    provider.script = [refusal("daily")]
    app = press(visit(as_of="2019-08-01", days="14"), "Fetch the past weather")
    assert "daily limit is used up" in text(app)
    page = text(press(app, "Fetch the past weather"))
    assert "replay of 1 Aug 2019" in page and page.count('class="card day') == 14


def test_choosing_a_state_in_the_importer_ends_on_its_map(provider, feed):
    app = visit("data", data_tab="Import your own")
    assert not feed.asked
    next(box for box in app.selectbox if box.label == "State").select("Oregon")
    page = text(press(press(app, "Fetch, and show this week"), "Save it anyway"))
    assert "or more in Oregon in the next 7 days" in page and "record of fires ends" not in page


def test_the_importer_fetches_weather_for_a_saved_record(provider):
    save_dataset("Dry", replace(load_dataset("demo"), weather=None))
    app = press(
        visit("data", dataset="Dry", data_tab="Import your own"), "Fetch the weather history"
    )
    assert load_dataset("Dry").weather.period.end == date(2019, 12, 31)
    assert "Add weather to" not in text(app)
