import json
import re
from datetime import date

import pptx
import pypdf
import pytest
from playwright.sync_api import expect

from tests.made_up import HOSTILE, SMALL
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.scenarios import SavedScenario, save_scenario
from wildfire_engine.catalog.settings import ModelSettings, StudySettings
from wildfire_engine.whatif.scenario import Edit, Scenario

QUICK = {"dataset": "demo", "region": SMALL, "brief_trust": False, "brief_circuits": False}


@pytest.fixture(autouse=True)
def _two_saved_scenarios(server, server_folder, monkeypatch):
    monkeypatch.setenv("WILDFIRE_HOME", str(server_folder / "home"))
    for name, year in ((HOSTILE, 2019), ("Long ago", 2017)):
        scenario = Scenario((Edit("tmax_c", "add", 5.0),), period=Period.of(date(year, 7, 1), 9))
        save_scenario(SavedScenario(name, StudySettings("demo", SMALL), ModelSettings(), scenario))


def preview(user):
    return user.page.frame_locator("iframe").locator("body")


def choose_scenario(user, name):
    user.page.get_by_role("combobox", name="Scenarios").click()
    user.page.get_by_role("option").filter(has_text=name).click()
    user.page.keyboard.press("Escape")
    user.settle()


def note_and_save(user, note, button, folder):
    """Type a note and click a button at once, with no Enter, and return the saved file."""
    user.page.get_by_label("Notes", exact=True).fill(note)
    with user.page.expect_download() as download:
        user.page.get_by_role("button", name=button).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    user.settle()
    return path


def test_a_note_typed_just_before_the_click_is_in_each_file(user, tmp_path):
    user.open("briefing", **QUICK)
    expect(preview(user).locator("h1")).to_contain_text("Fires of 10 acres or more")
    expect(preview(user)).to_contain_text("Counting every size")
    page = note_and_save(user, "Call the crews", "Download HTML", tmp_path)
    assert "Call the crews" in page.read_text(encoding="utf-8")
    pdf = note_and_save(user, "Warn the county", "PDF", tmp_path)
    assert "Warn the county" in pypdf.PdfReader(pdf).pages[0].extract_text()
    slides = pptx.Presentation(note_and_save(user, "Close the road", "Slides", tmp_path)).slides
    assert "Close the road" in [shape.text for shape in slides[1].shapes]


def test_a_reload_keeps_what_was_typed_and_chosen_and_the_file_opens_offline(user, tmp_path):
    user.open("briefing", **QUICK)
    user.type("Title", HOSTILE)
    choose_scenario(user, "script")
    notes = "東京 & more\n" + "é" * 4900
    user.page.get_by_label("Notes", exact=True).fill(notes)
    user.page.get_by_test_id("stCheckbox").get_by_text("Top places and their drivers").click()
    expect(user.page).to_have_url(re.compile("brief_places=False"))
    user.page.reload()
    expect(user.page.get_by_label("Title", exact=True)).to_have_value(HOSTILE)
    expect(user.page.get_by_label("Notes", exact=True)).to_have_value(notes)
    expect(preview(user)).to_contain_text(f"What if: {HOSTILE}")
    expect(preview(user).locator("table")).to_have_count(0)
    assert user.page.evaluate("window.hacked") is None

    path = note_and_save(user, "", "Download HTML", tmp_path)
    assert re.fullmatch(r"simulated-[a-z0-9-]+\.html", path.name)
    user.page.context.set_offline(True)
    user.page.goto(path.as_uri())
    expect(user.page.locator("h1")).to_have_text(HOSTILE)
    expect(user.page.locator(".wildfire-map[data-title]")).to_have_count(5)
    expect(user.page.locator("path.cell[fill^=rgb]")).to_have_count(5 * 36)
    expect(user.page.locator("figure > img")).not_to_have_js_property("naturalWidth", 0)
    assert user.page.evaluate("window.hacked") is None


def test_a_scenario_of_other_dates_is_left_out_and_the_briefing_stays(user):
    old_link = json.dumps({"area": {"kind": "county", "names": ["Placer"]}})
    user.open("briefing", **QUICK, scope=old_link)
    choose_scenario(user, "Long ago")
    expect(user.page.get_by_test_id("stAlert")).to_contain_text("“Long ago” is left out")
    expect(preview(user).locator("h1")).to_contain_text("in Placer County")
