import re

import pytest
from playwright.sync_api import expect

from wildfire_engine.dashboard.frame import PAGES
from tests import made_up
from tests.browser.driver import serving


def start_import(user, path):
    user.open("data", data_tab="Import your own")
    user.upload("Incidents:", path)


def choose(user, label, option):
    box = user.page.get_by_role("combobox", name=label, exact=True)
    user.page.wait_for_timeout(1500)  # a list closes if the page moves under it
    box.scroll_into_view_if_needed()
    user.page.wait_for_timeout(1500)
    box.click()
    user.press(option, "option")


@pytest.mark.parametrize(
    ("name", "region"), [("oregon_odf.xlsx", "Oregon"), ("calfire_incidents.csv", "California")]
)
def test_an_agencys_file_reaches_every_page_and_survives_a_restart(
    visit, imports_dir, tmp_path, name, region
):
    with serving(tmp_path) as first:
        user = visit(first)
        start_import(user, imports_dir / name)
        user.press("Save and open")
        expect(user.finding).to_contain_text(f"ignitions in {region}")
        for label in list(PAGES)[1:]:
            user.go(label)
            expect(user.finding).to_be_visible()
            assert not user.page.get_by_role("button", name="Open the default study").count()
    with serving(tmp_path) as second:
        user = visit(second)
        user.open("data", dataset=name.partition(".")[0], data_tab="Grid")
        expect(user.finding).to_contain_text(f"in {region}")
        assert user.map.locator("path.sea").count() > 5


def test_the_page_asks_for_what_is_ambiguous(user, imports_dir):
    start_import(user, imports_dir / "promethee_paca.csv")
    answer = user.page.get_by_role("textbox", name=re.compile("Which coordinate system"))
    answer.fill("EPSG:2154")
    answer.press("Enter")
    expect(user.page.get_by_text("Read 4,289 rows")).to_be_visible()
    expect(user.map).to_contain_text("Marseille")


def test_a_bad_file_leaves_the_study_as_it_was(user, tmp_path):
    (path := tmp_path / "report.csv").write_bytes(b"%PDF-1.7")
    start_import(user, path)
    expect(user.page.get_by_text("is a PDF document")).to_be_visible()
    expect(user.finding).to_contain_text("in California on 833 cells")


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


def test_five_browsers_at_once_share_one_fit_and_nothing_unsaved(visit, data_dir, tmp_path):
    with serving(tmp_path, WILDFIRE_CACHE_DIR=str(tmp_path / "cache")) as fresh:
        users = [visit(fresh) for _ in range(5)]
        for user in users:
            user.page.goto(
                f"{fresh.url}what_if?region=sierra-foothills&units=metric", wait_until="commit"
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
        users[1].open("data", data_tab="Import your own")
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
    user.open("data", data_tab="Import your own")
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
