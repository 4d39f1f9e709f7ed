"""The territory and the size follow the user, by the clicks that a user makes."""

import json
import re

import shapely
from playwright.sync_api import expect

from tests.made_up import SMALL_DEMO


def test_a_typed_county_and_a_size_hold_on_other_pages_and_after_a_reload(user):
    user.open(**SMALL_DEMO)
    user.choose_area("Butte", "Butte County")
    expect(user.finding).to_contain_text("ignitions in Butte County")
    user.press("10+ acres", "radio")
    expect(user.page.locator("h1")).to_have_text("Where is a fire of 10 acres or more likeliest?")
    expect(user.map).to_have_attribute("data-title", re.compile("a fire of 10 acres or more"))
    user.go("Trajectory")
    expect(user.finding).to_contain_text("Butte County")
    user.page.reload()
    user.settle()
    user.go("Overview")
    expect(user.finding).to_contain_text("fires of 10 acres or more in Butte County")
    user.page.get_by_role("button", name="Remove Butte County").click()
    expect(user.finding).to_contain_text("in the Sierra foothills")


def test_an_uploaded_polygon_lives_in_the_address(user, visit, server, tmp_path):
    path = tmp_path / "North_district.geojson"
    path.write_text(json.dumps(shapely.geometry.mapping(shapely.box(-121.6, 39.3, -121.0, 39.7))))
    user.open(**SMALL_DEMO)
    user.page.get_by_role("combobox", name="Territory").press_sequentially("Upload")
    user.press("Upload a polygon…", "option")
    expect(field := user.page.get_by_role("dialog").locator("input[type=file]")).to_be_enabled()
    field.set_input_files(path)
    expect(user.finding).to_contain_text("in North district")
    expect(user.page).to_have_url(re.compile("where=polygon"))
    colleague = visit(server)
    colleague.page.goto(user.page.url)
    expect(colleague.finding).to_contain_text("in North district")
