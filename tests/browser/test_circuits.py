import re
from urllib.parse import parse_qs, urlsplit

import pandas as pd
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.made_up import DEMO


def test_the_default_record_opens_on_pges_circuits(real_user):
    real_user.open("circuits")
    expect(real_user.finding).to_contain_text("fires of 10 acres or more expected on PG&E's 3,076")
    expect(real_user.map).to_contain_text("Expected fires of 10 acres or more, 2019")


def test_a_circuit_is_chosen_on_the_map(user):
    user.open("circuits", **DEMO)
    expect(user.finding).to_contain_text("fires of 10 acres or more expected on 1,200 circuits")
    expect(user.map).to_contain_text("Expected fires of 10 acres or more, 2019")
    assert serious_faults(user.page) == []
    # Its label lets the click through, and the town lies among the lines.
    user.map.locator(".town").filter(has_text="Fresno").click(force=True)
    expect(user.page).to_have_url(re.compile("circuit="))
    (name,) = parse_qs(urlsplit(user.page.url).query)["circuit"]
    expect(user.page.locator(".heading").first).to_have_text(name)
    expect(user.map.locator(".legend")).to_contain_text(name)


def test_a_countys_shutoffs_follow_the_cap_and_download_with_their_days(user):
    user.open("circuits", **DEMO, circuits_tab="Shutoffs", where="county=Butte")
    expect(user.finding).to_contain_text("in Butte County in fire weather")
    user.type("Most days off a circuit", "2")
    expect(user.page.get_by_text("and a circuit 2 days")).to_be_visible()
    user.settle()
    with user.page.expect_download() as download:
        user.page.locator(".st-key-download-shutoff-plan-by-circuit-csv button").first.click()
    plan = pd.read_csv(download.value.path())
    assert plan["days_off"].max() == 2 and plan["dates"].str.contains(r"\d [A-Z]").all()
    assert plan["place"].str.endswith("Butte County").all()
