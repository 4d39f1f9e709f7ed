import re
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from wildfire_engine.dashboard.frame import PAGES
from tests import made_up
from tests.browser.driver import box, serving
from tests.made_up import SMALL_DEMO

# Performance fits every rival, which takes minutes on a whole state in cells of the usual size.
COARSE = "1"


def start_import(user, path):
    user.open("data", **SMALL_DEMO, data_tab="Import your own")
    user.upload("Incidents:", path)


def choose(user, label, option):
    field = user.page.get_by_role("combobox", name=label, exact=True)
    wanted = user.page.get_by_role("option").get_by_text(option, exact=True)

    def stays_open():  # a list closes if the page moves under it
        if not wanted.count():
            field.click()
        place = box(field)
        user.settle()
        assert wanted.is_visible() and box(field) == place

    user.until(stays_open)
    user.press(option, "option")


def test_a_file_reaches_every_page_and_survives_a_restart(visit, tmp_path):
    rng = np.random.default_rng(0)
    across_oregon = {"lon": rng.uniform(-123.9, -117.3, 400), "lat": rng.uniform(42.1, 45.5, 400)}
    made_up.fires(400).assign(**across_oregon).to_csv(path := tmp_path / "ours.csv", index=False)
    with serving(tmp_path) as first:
        user = visit(first)
        start_import(user, path)
        user.page.get_by_label("Cell size, degrees").fill(COARSE)
        user.press("Save and open")
        expect(user.finding).to_contain_text("ignitions in Oregon")
        for label in list(PAGES)[1:]:
            user.go(label)
            expect(user.finding).to_be_visible()
            assert not user.page.get_by_role("button", name="Open the default study").count()
    with serving(tmp_path) as second:
        user = visit(second)
        user.open("data", dataset="ours", data_tab="Grid")
        expect(user.finding).to_contain_text("in Oregon")
        assert user.map.locator("path.sea").count() > 5


@pytest.mark.parametrize(
    ("name", "region"), [("oregon_odf.xlsx", "Oregon"), ("calfire_incidents.csv", "California")]
)
def test_an_agencys_file_is_saved_and_opens_on_its_state(real_user, imports_dir, name, region):
    start_import(user := real_user, imports_dir / name)
    user.page.get_by_label("Cell size, degrees").fill(COARSE)
    user.press("Save and open")
    expect(user.finding).to_contain_text(f"ignitions in {region}")
    user.open("data", dataset=name.partition(".")[0], data_tab="Grid")
    expect(user.finding).to_contain_text(f"in {region}")
    assert user.map.locator("path.sea").count() > 5


def test_the_page_asks_for_what_is_ambiguous(user, tmp_path):
    around = np.random.default_rng(0).uniform(-40_000, 40_000, (2, 200)).round()
    in_metres = {"x": 893_000 + around[0], "y": 6_280_000 + around[1]}
    table = made_up.fires(200).drop(columns=["lon", "lat"]).assign(**in_metres)
    table.to_csv(path := tmp_path / "lambert.csv", index=False)
    start_import(user, path)
    answer = user.page.get_by_role("textbox", name=re.compile("Which coordinate system"))
    answer.fill("EPSG:2154")
    answer.press("Enter")
    expect(user.page.get_by_text("Read 200 rows")).to_be_visible()
    expect(user.map).to_contain_text("Marseille")


def test_a_bad_file_leaves_the_study_as_it_was(user, tmp_path):
    (path := tmp_path / "report.csv").write_bytes(b"%PDF-1.7")
    start_import(user, path)
    expect(user.page.get_by_text("is a PDF document")).to_be_visible()
    expect(user.finding).to_contain_text("in the Sierra foothills on 36 cells")


def test_a_files_text_stays_text_in_legends_and_tooltips(user, tmp_path):
    table = made_up.fires(200).assign(utility=[made_up.HOSTILE, "Plain"] * 100)
    table.to_csv(path := tmp_path / "named.csv", index=False)
    start_import(user, path)
    user.press("Save and open")
    expect(user.finding).to_contain_text("the model expects")
    user.open("data", dataset="named", data_tab="Marks", mark="utility")
    expect(user.map.locator(".legend")).to_contain_text(made_up.HOSTILE)
    user.map.locator("path.cell").nth(12).hover(force=True)
    expect(user.map.locator(".leaflet-tooltip")).to_contain_text(re.compile("<img src=x>|Plain"))
    assert user.page.evaluate("window.hacked") is None


def test_five_browsers_at_once_share_one_fit_and_nothing_unsaved(visit, tmp_path):
    with serving(tmp_path, WILDFIRE_CACHE_DIR=str(tmp_path / "cache")) as fresh:
        users = [visit(fresh) for _ in range(5)]
        for user in users:
            user.page.goto(
                f"{fresh.url}what_if?{urlencode(SMALL_DEMO)}&units=metric", wait_until="commit"
            )
        for degrees, user in enumerate(users, 1):
            user.type("Maximum temperature, °C", str(degrees))
        for degrees, user in enumerate(users, 1):
            expect(user.finding).to_contain_text(f"+{degrees} °C")
        # One fit is for the forecast, and one, without the last year, is for its ranges.
        assert len(list(tmp_path.glob("cache/results/fit-*.pickle"))) == 2
        made_up.fires().to_csv(path := tmp_path / "private.csv", index=False)
        start_import(users[0], path)
        expect(users[0].page.get_by_text("Read 40 rows")).to_be_visible()
        users[1].open("data", **SMALL_DEMO, data_tab="Import your own")
        assert "private" not in users[1].page.locator("body").inner_text()
    assert "Traceback" not in (tmp_path / "server.log").read_text()


def test_weather_is_added_and_a_column_corrected(user, tmp_path):
    table = made_up.fires(200)
    table.assign(other_acres=500).to_csv(fires := tmp_path / "corrected.csv", index=False)
    days = "".join(f"{day},-122.6,43.5,{day.day}\n" for day in table["time"].dt.date.unique())
    (weather := tmp_path / "weather.csv").write_text(f"date,lon,lat,tmax_c\n{days}")
    start_import(user, fires)
    user.page.get_by_text("Add weather, a polygon layer").click()
    user.upload("Weather:", weather)
    expect(user.page.get_by_text("at 1 site: maximum temperature")).to_be_visible()
    user.page.get_by_text("Correct the columns and formats").click()
    choose(user, "Size", "other_acres")
    expect(
        user.page.get_by_role("row", name=re.compile("Size.*other_acres.*your choice.*500 acres"))
    ).to_be_visible()
    user.press("Save and open")
    expect(user.page.get_by_role("main")).to_contain_text(re.compile("Heat.*×"))


def test_weather_is_asked_about_shown_and_given_another_unit(user, tmp_path):
    days = "".join(f"2019-07-{day:02},{day},{day / 4}\n" for day in range(1, 29))
    (path := tmp_path / "w.csv").write_text(f"date,<img src=x> *b* fwi,wind_ms\n{days}")
    user.open("data", **SMALL_DEMO, data_tab="Import your own")
    user.page.get_by_text("Add weather, a polygon layer").click()
    user.upload("Weather:", path)
    user.page.get_by_role("textbox", name=re.compile("Where was it")).fill("-121.6,39.8")
    user.page.keyboard.press("Enter")
    expect(user.page.get_by_role("row", name=re.compile("Mean wind.*0.25 to 7 m"))).to_be_visible()
    expect(user.page.locator(".st-key-chart-preview-weather")).to_contain_text("Mean wind, mph")
    expect(user.page.get_by_role("cell", name="<img src=x> *b* fwi")).to_be_visible()
    expect(user.map).to_contain_text("Paradise")
    user.page.get_by_text("Correct the weather's columns").click()
    choose(user, re.compile("Unit of wind"), "km/h")
    expect(user.page.get_by_role("row", name=re.compile("your choice.*to 1.94 m"))).to_be_visible()
