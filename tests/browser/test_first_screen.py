"""The four displays are in the first screen, and what we draw is accessible."""

import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.browser.driver import box
from tests.made_up import DEMO
from wildfire_engine.dashboard.navigation import PAGES

WIDTH, HEIGHT = 1440, 900
DISPLAYS = {
    "model": [".st-key-chart-alpha .hm image", "iframe"],
    "alerts": [
        "iframe >> nth=0",
        "iframe >> nth=1",
        "iframe >> nth=2",
        ".st-key-chart-fires-caught .nsewdrag",
    ],
    "trajectory": [".st-key-chart-trajectory .nsewdrag >> nth=0"],
    "fire_size": [
        ".st-key-chart-coverage-curves .nsewdrag",
        ".st-key-chart-set_size-curves .nsewdrag",
    ],
    "": ["iframe", ".factors", *(f"[data-testid=stDataFrame] >> nth={n}" for n in (0, 1))],
}


@pytest.fixture
def user(user):
    user.page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    return user


@pytest.fixture
def real_user(real_user):
    real_user.page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    return real_user


def assert_whole_and_accessible(user, selectors):
    displays = [user.page.locator(selector) for selector in selectors]
    for display in displays:
        expect(display).to_be_in_viewport(ratio=1)

    def large_enough():
        assert min(box(display).height for display in displays) > 120

    user.until(large_enough)
    if "iframe" in " ".join(selectors):
        expect(user.map.locator(".legend")).to_be_visible()

    def accessible():  # a part that is still fading in has too little contrast
        assert serious_faults(user.page) == []

    user.until(accessible)


@pytest.mark.parametrize("path", DISPLAYS)
def test_a_pages_display_needs_no_click_or_scroll_and_has_no_serious_fault(user, path):
    user.open(path, **DEMO)
    assert_whole_and_accessible(user, DISPLAYS[path])


# The next two maps are sized to the window's edge on a page that has no badge of simulated data.
def test_so_does_the_map_of_what_if(real_user):
    real_user.open("what_if")
    assert_whole_and_accessible(real_user, ["iframe"])


def test_the_map_fills_the_window_and_names_the_cities(real_user):
    (user := real_user).open()
    expect(user.map.locator(".town").filter(has_text="San Francisco")).to_have_count(1)
    expect(user.map.locator(".town", has_text=re.compile("Delano|Imperial Beach"))).to_have_count(0)

    def filling(width, height):
        drawn = box(user.map)
        assert height - 80 < drawn.bottom <= height
        assert drawn.width > 0.45 * width

    user.until(lambda: filling(WIDTH, HEIGHT))
    user.page.set_viewport_size({"width": 1920, "height": HEIGHT + 200})
    user.until(lambda: filling(1920, HEIGHT + 200))


def test_a_click_on_the_heatmap_chooses_the_pair(user):
    user.open("model", **DEMO)
    point = user.page.locator(".st-key-chart-alpha .scatterlayer .point").nth(1)
    point.hover(force=True)
    expect(user.page.locator(".hovertext")).to_contain_text(re.compile(r"A fire in .+adds .+ in "))
    point.click(force=True)
    expect(user.page).to_have_url(re.compile("pair="))
    expect(user.map).to_have_attribute("data-chosen", re.compile(r"^\d+,\d+$"))


def test_a_click_on_a_score_map_leads_to_the_cells_trajectory(user, demo):
    user.open("alerts", **DEMO, budget=20)
    user.map.locator("path.cell").nth(300).click(force=True)
    expect(user.page).to_have_url(re.compile(r"trajectory\?dataset=demo&budget=20&cell=300"))
    expect(user.finding).to_contain_text(demo.grid.places["place"][300].split()[-3])


def test_on_a_phone_the_title_and_the_legends_ticks_are_clear(user):
    user.page.set_viewport_size({"width": 390, "height": 844})
    user.open(**DEMO, measure="ratio")

    def clear():  # the sidebar slides away, and the legend is laid out again, after the run
        arrow = box(user.page.get_by_test_id("stExpandSidebarButton"))
        assert arrow.right <= box(user.page.locator("h1 > span").first).left
        ticks = user.map.locator(".ramp span:visible").evaluate_all(
            "all => all.map(tick => tick.getBoundingClientRect().toJSON())"
        )
        assert len(ticks) > 2
        assert all(a["right"] < b["left"] for a, b in pairwise(ticks))

    user.until(clear)


def test_on_a_laptop_the_sidebar_fits_and_presenting_enlarges_the_map(user):
    user.page.set_viewport_size({"width": 1366, "height": 768})
    user.open(**DEMO, where="county=Butte|tier=2")
    expect(user.page.get_by_text("Online base map")).to_be_in_viewport(ratio=1)

    def usual_map():
        drawn = box(user.map)
        assert drawn.bottom > 768 - 80
        return drawn

    usual = user.until(usual_map)
    user.page.get_by_text("Presentation view").click()
    expect(leave := user.page.get_by_role("button", name="Leave presentation")).to_be_visible()
    user.settle()
    links = user.page.locator(".st-key-bar a")
    expect(links).to_have_count(len(PAGES))
    for control in (*links.all(), leave):
        expect(control).to_be_in_viewport(ratio=1)

    def enlarged():
        drawn = box(user.map)
        assert drawn.height > usual.height + 20
        assert drawn.width > usual.width + 100
        assert drawn.bottom <= box(leave).top

    user.until(enlarged)
