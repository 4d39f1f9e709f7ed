"""Saving a picture by a click, and maps that move together."""

from PIL import Image
from playwright.sync_api import expect

from tests.made_up import SMALL_DEMO


def maps_of(user, number):
    expect(frames := user.page.locator("iframe")).to_have_count(number)
    return [frames.nth(n).content_frame.locator(".wildfire-map[data-title]") for n in range(number)]


def test_the_alert_maps_share_their_zoom_with_each_other_and_the_large_one(user):
    user.open("alerts", **SMALL_DEMO)
    small = maps_of(user, 3)
    for drawn in small:
        expect(drawn).to_have_attribute("data-closer", "0")
    small[0].get_by_role("button", name="Zoom in").click()
    for drawn in small:
        expect(drawn).to_have_attribute("data-closer", "1")
    user.press("One large", "radio")
    expect(maps_of(user, 1)[0]).to_have_attribute("data-closer", "1")


def test_a_territorys_map_is_outlined_and_it_and_a_chart_save_as_slides(user):
    user.open("model", **SMALL_DEMO, where="county=Butte")
    expect(user.finding).to_contain_text("the paper's model")
    expect(user.map.locator("path.territory")).to_have_count(1)
    expect(user.map.locator(".town:not(.outside)").filter(has_text="Paradise")).to_have_count(1)
    for order, name in enumerate(["simulated-alpha.png", "simulated-influence.png"]):
        with user.page.expect_download() as saving:
            user.page.get_by_role("button", name="PNG").nth(order).click()
        assert saving.value.suggested_filename == name
        assert Image.open(saving.value.path()).size == (2400, 1350)
    user.press("Default model's α", "radio")
    expect(user.finding).to_contain_text("the default model")
