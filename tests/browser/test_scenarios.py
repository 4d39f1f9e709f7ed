import re

from playwright.sync_api import expect

from tests.made_up import HOSTILE, SMALL_DEMO


def expected_after(user):
    return float(user.page.get_by_test_id("stMetricValue").first.inner_text().split("→")[1])


def test_edit_save_reload_and_reopen(user):
    user.open(
        "what_if", **SMALL_DEMO, day="2019-07-15", what_if_tab="Saved scenarios", units="metric"
    )
    user.press("Clear every change")
    usual = expected_after(user)
    user.type("Maximum temperature, °C", "5")
    expect(user.finding).to_contain_text("+5 °C")
    user.settle()
    hotter = expected_after(user)
    user.type("Minimum humidity, %", "-10")
    expect(user.finding).to_contain_text(re.compile(r"\+5 °C.*−10 points"))
    user.settle()
    assert usual < hotter < expected_after(user)
    sentence = user.finding.inner_text()

    user.type("Name this scenario", HOSTILE)
    expect(user.page.get_by_test_id("stAlert").last).to_contain_text("<img src=x>")
    user.page.reload()
    expect(user.finding).to_have_text(sentence)
    user.open("what_if", **SMALL_DEMO, what_if_tab="Saved scenarios", units="metric")
    expect(user.finding).to_contain_text("With the weather of")
    user.press("Open")
    expect(user.finding).to_have_text(sentence)


def test_one_click_starts_and_a_damaged_file(user, tmp_path):
    user.open("what_if", **SMALL_DEMO, day="2019-07-15", what_if_tab="Saved scenarios")
    for start, words in (
        ("Heat wave", "rise from"),
        ("First rain", "fall from"),
        ("Replay a past day", "the weather of"),
    ):
        user.press(start)
        expect(user.finding).to_contain_text(words)
    (path := tmp_path / "broken.json").write_text('{"format": "wildfire-scenario", "version": 9}')
    user.upload("Open a scenario file", path)
    expect(user.page.get_by_text("saved by a newer release")).to_be_visible()


def test_it_opens_on_a_replay_and_each_start_shows_the_result_that_it_gives(real_user):
    user = real_user
    user.open("what_if")
    expect(user.finding).to_contain_text(re.compile("With the weather of 8 Oct 2017.*rise from"))
    promised = user.page.get_by_role("button", name="Dry offshore wind").inner_text()
    user.press("Dry offshore wind")
    expect(user.finding).to_contain_text("wind × 1.8")
    user.settle()
    assert 5 < expected_after(user) < 60
    assert user.page.get_by_test_id("stMetricValue").first.inner_text() in promised


def test_us_units_are_typed_and_shown_and_the_address_stays_metric(user):
    user.open("what_if", **SMALL_DEMO)
    user.type("Maximum temperature, °F", "9")
    expect(user.finding).to_contain_text("+9 °F")
    user.page.get_by_text("°C, m/s").click()
    expect(user.finding).to_contain_text("+5 °C")
    expect(user.page).to_have_url(re.compile("units=metric"))


def test_a_cells_edit_survives_another_control(user):
    user.open("what_if", **SMALL_DEMO, what_if_tab="Edit cells", units="metric")
    sheet = user.page.get_by_test_id("stDataFrame")
    for edits, value in enumerate(("41", "42"), 1):
        sheet.click(position={"x": 60, "y": 15 + 35 * edits})
        user.page.wait_for_timeout(300)
        user.page.keyboard.press("ArrowRight")
        user.page.wait_for_timeout(300)
        user.page.keyboard.press("Enter")
        field = user.page.locator("#portal input")
        field.fill(value)
        user.page.wait_for_timeout(300)
        field.press("Enter")
        expect(user.finding).to_contain_text(f"edits to {edits} single cell")
        user.settle()
    user.type("Minimum humidity, %", "-10")
    expect(user.finding).to_contain_text(re.compile("−10 points.*edits to 2 single cells"))
