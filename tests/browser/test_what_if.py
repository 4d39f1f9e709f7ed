import json
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.made_up import SMALL_DEMO

SAVED = Path(__file__).parents[1] / "catalog" / "scenario-v1.json"


def set_day(user, label, day):
    field = user.page.get_by_test_id("stDateInput").filter(has_text=label)
    field.get_by_role("spinbutton").first.click()
    user.page.keyboard.type(day.replace("-", ""))
    user.page.keyboard.press("Enter")
    user.page.keyboard.press("Escape")
    user.settle()


def switched_on(user):
    return user.page.locator(".st-key-controls-switched-on")


def test_own_dates_and_edits_start_from_the_real_weather_and_presets_keep_them(user):
    user.open("what_if", **SMALL_DEMO, units="metric")
    expect(switched_on(user)).to_contain_text("Weather of")
    set_day(user, "To", "2019-10-31")
    set_day(user, "From", "2019-10-01")
    october = "from 1 Oct 2019 to 31 Oct 2019"
    expect(user.finding).to_contain_text(re.compile(f"With nothing changed.*{october}"))

    user.press("Replay a past day")
    expect(user.finding).to_contain_text(re.compile(f"With the weather of.*{october}"))
    user.type("Minimum humidity, %", "-10")
    expect(user.finding).to_contain_text(re.compile(f"With minimum humidity −10.*{october} rise"))
    user.press("Dry offshore wind")
    expect(user.finding).to_contain_text(re.compile(f"wind × 1.8.*{october} rise"))
    user.press("Mean wind × 1.8")
    expect(user.finding).to_contain_text("With minimum humidity × 0.4, expected")


def test_an_impossible_edit_is_refused_and_an_old_file_with_one_opens(user, tmp_path):
    user.open("what_if", **SMALL_DEMO, what_if_tab="Saved scenarios")
    user.type("Mean wind, mph", "9999")
    refusal = user.page.get_by_test_id("stAlert").filter(has_text="is impossible")
    expect(refusal).to_contain_text("+9,999 mph")
    expect(user.finding).to_contain_text("With nothing changed")
    user.press("Mean wind +9,999 mph")
    expect(refusal).to_have_count(0)

    saved = json.loads(SAVED.read_text())
    saved["scenario"]["edits"].append({"mark": "rh_min", "operation": "add", "value": -500})
    (path := tmp_path / "old.json").write_text(json.dumps(saved))
    user.upload("Open a scenario file", path)
    user.press("Open “Dry week”")
    expect(refusal).to_contain_text("−500 points")
    expect(user.finding).to_contain_text("rise from")


def test_it_follows_the_territory_and_the_size_and_shows_each_cells_values(user):
    user.open("what_if", **SMALL_DEMO, where="county=Placer", what_if_tab="Edit cells")
    expect(user.finding).to_contain_text("expected ignitions in Placer County")
    user.press("10+ acres", "radio")
    user.choose_area("Tier 2", label="Where")
    expect(user.finding).to_contain_text("10 acres or more in the Tier 2 cells of Placer County")
    first_temperature = user.page.get_by_test_id("glide-cell-1-0")
    expect(first_temperature).to_have_text(re.compile(r"\d+"))


def test_trajectory_leads_from_a_flat_threshold_to_the_rule_at_work(user):
    user.open("trajectory", **SMALL_DEMO)
    expect(user.page.get_by_text("The threshold is flat.")).to_be_visible()
    user.press("See the dynamic threshold at work")
    expect(user.page.get_by_text(re.compile(r"The threshold moved on \d+ day"))).to_be_visible()
    expect(user.page.get_by_role("radio", name="Rule at work")).to_be_checked()
