import re

import geopandas as gpd
import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, serving
from tests.made_up import DEMO, MIDSUMMER, SMALL_DEMO
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.risk.calibrated.model import Calibrated

MAPS = {
    "model": {},
    "alerts": {},
    "": {},
    "what_if": {},
    "trajectory": {},
    "fire_size": {"size_tab": "Large-fire map"},
    "performance": {"performance_tab": "Goodness of fit"},
    "data": {"data_tab": "Grid"},
    "briefing": {},
}


@pytest.mark.parametrize("path", MAPS)
def test_a_deep_link_on_a_fresh_server_draws_the_cells(visit, small, demo, tmp_path, path):
    # In the small region, these two maps have too few colours to tell.
    address, study = (DEMO, demo) if path in ("what_if", "data") else (SMALL_DEMO, small)
    with serving(tmp_path) as fresh:
        user = visit(fresh)
        user.open(path, **address, **MAPS[path])
        expect(user.page).to_have_title(re.compile(path.replace("_", ".") or "overview", re.I))
        expect(user.map.locator("path.cell")).to_have_count(len(study.grid))
        fills = user.map.locator("path.cell").evaluate_all(
            "all => all.map(c => c.getAttribute('fill'))"
        )
        assert len(set(fills)) > 2
        assert user.map.locator(".town").count()


def test_the_map_is_drawn_for_a_visitor_who_comes_after_the_warm_up(visit, small, tmp_path):
    with serving(tmp_path) as fresh:
        user, process = visit(fresh), psutil.Process(fresh.pid)

        def idle():
            assert process.cpu_percent(interval=1) < 2

        user.until(idle)
        user.open(**SMALL_DEMO)
        expect(user.map.locator("path.cell")).to_have_count(len(small.grid))


def test_the_real_record_opens_by_default_on_its_worst_day(real_user, california):
    real_user.open()
    expect(real_user.map.locator("path.cell")).to_have_count(len(california.grid))
    expect(real_user.map.locator("path.fire")).to_have_count(23)
    expect(real_user.page.get_by_text("none of these fires happened")).to_have_count(0)
    real_user.go("Data")
    expect(real_user.finding).to_contain_text("in California on 833 cells")


def test_a_clicked_cell_is_chosen_on_another_page(user, demo):
    user.open(**DEMO, day=MIDSUMMER, units="metric")
    fires = int(demo.counts(Period.of(MIDSUMMER)).sum())
    assert fires > 1
    expect(user.map.locator("path.fire")).to_have_count(fires)
    user.map.locator("path.cell").nth(300).click(force=True)
    expect(user.page).to_have_url(re.compile("cell=300"))
    user.go("Trajectory")
    expect(user.finding).to_contain_text(demo.grid.places["place"][300])
    expect(user.map).to_have_attribute("data-chosen", "300")


def test_the_buttons_and_the_timeline_move_the_map(user):
    user.open(**SMALL_DEMO, day="2019-07-04")
    user.page.locator(".st-key-Day-after button:visible").click()
    expect(user.map).to_have_attribute("data-title", re.compile("5 Jul 2019"))
    timeline = user.page.locator(".st-key-chart-timeline .nsewdrag")
    spot = {"x": timeline.bounding_box()["width"] * 0.2, "y": 30}
    timeline.hover(position=spot, force=True)
    user.page.wait_for_timeout(300)
    timeline.click(position=spot, force=True)
    expect(user.map).to_have_attribute("data-title", re.compile("Mar 2019"))


def test_the_film_plays_with_the_server_gone(visit, tmp_path):
    with serving(tmp_path) as fresh:
        user = visit(fresh)
        user.open(**SMALL_DEMO, play=True, presenting=True, day="2019-01-25")
        expect(user.page.get_by_test_id("stSidebar")).to_be_hidden()
        play = user.map.get_by_role("button", name="Play")
    play.dispatch_event("click")
    expect(user.map.locator("output")).to_contain_text("Feb 2019")


def test_a_map_downloads_with_its_crs(user, demo, tmp_path):
    user.open(**DEMO)
    with user.page.expect_download() as download:
        user.press("GeoPackage")
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    cells = gpd.read_file(path)
    assert (cells.crs.to_epsg(), len(cells)) == (4326, len(demo.grid))


def test_the_study_can_be_changed(user):
    user.open(**DEMO)
    user.page.get_by_role("button", name="Change study").click()
    region = user.page.get_by_role("dialog").get_by_role("combobox", name="Region")
    region.press_sequentially("Butte County, Cal")
    user.press("Butte County, California", "option")
    user.press("Open")
    expect(user.finding).to_contain_text("in Butte County, California")


def test_a_fixed_setting_can_be_emptied(user):
    user.open("trajectory", **SMALL_DEMO, alerts="dynamic", a2=2)
    user.type("a₂", "")
    expect(user.page.get_by_text("a₁ and a₂ chosen on 2018")).to_be_visible()
    user.open("model", **SMALL_DEMO, model="linear", beta=0.5)
    expect(field := user.page.get_by_label("Fix β, a day")).to_have_value("0.50")
    field.fill("")
    user.press("Fit")
    expect(user.page).not_to_have_url(re.compile("beta="))


def test_a_riskiest_place_can_be_clicked_twice(user, demo):
    user.open(**DEMO, day=MIDSUMMER)
    rate = results.forecast(demo, Calibrated()).during(Period.of(MIDSUMMER)).rate[0]
    table = user.page.get_by_test_id("stDataFrame").nth(1)  # the ranking of ignitions
    for _ in range(2):
        table.click(position={"x": 80, "y": 75})
        expect(user.map).to_have_attribute("data-chosen", str(rate.argsort()[-2]))
        user.settle()
        user.map.locator("path.cell").nth(300).click(force=True)
        expect(user.map).to_have_attribute("data-chosen", "300")
        user.settle()


def test_a_town_can_be_searched_for(user):
    user.open(**DEMO)
    user.page.get_by_role("combobox", name="Find a town or county").press_sequentially(
        "Paradise, B"
    )
    user.press("Paradise, Butte County", "option")
    expect(user.page.locator(".st-key-why h2")).to_contain_text("Butte County")


def test_back_at_once_is_not_undone(user):
    user.open(**SMALL_DEMO, day="2019-07-04")
    user.page.locator(".st-key-Day-after button:visible").click()
    expect(user.page).to_have_url(re.compile("2019-07-05"))
    user.page.go_back()
    user.settle()
    expect(user.map).to_have_attribute("data-title", re.compile("4 Jul 2019"))
    expect(user.page).to_have_url(re.compile("2019-07-04"))


def test_the_online_base_map_links_its_licence(user):
    user.page.route("https://tile.openstreetmap.org/**", lambda route: route.abort())
    user.open(**DEMO, tiles=True)
    link = user.map.get_by_role("link", name="OpenStreetMap")
    expect(link).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    above, legend = link.bounding_box(), user.map.locator(".legend").bounding_box()
    assert above["y"] + above["height"] <= legend["y"] + 1


def test_other_pages_results_are_fitted_while_the_reader_reads(visit, tmp_path):
    cache_dir = tmp_path / "cache"
    with serving(tmp_path, WILDFIRE_PREPARE="1", WILDFIRE_CACHE_DIR=str(cache_dir)) as fresh:
        user = visit(fresh)
        user.open(**SMALL_DEMO)
        for _ in range(PATIENCE_MS // 200):
            if list(cache_dir.glob("results/size-sets-*.pickle")):
                return
            user.page.wait_for_timeout(200)
    pytest.fail("No size sets were fitted")
