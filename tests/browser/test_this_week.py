from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.browser.driver import serving
from tests.made_up import SMALL_DEMO


def test_a_day_is_chosen_by_its_card_and_follows_to_what_if(provider, visit, tmp_path):
    with serving(tmp_path) as server:
        user = visit(server)
        user.open("this_week", **SMALL_DEMO, as_of="2019-08-01")
        expect(user.map).to_contain_text("The weather is asked for at")
        assert not provider.asked
        user.press("Fetch the past weather")
        for day in ("2 Aug 2019", "3 Aug 2019"):
            user.page.get_by_role("button", name=f"Show {day}").click()
            expect(user.map).to_contain_text(day)
        user.settle()
        assert serious_faults(user.page) == []
        user.press("What if it is worse?")
        expect(user.page.get_by_text("On the outlook for 1 Aug 2019 to 7 Aug 2019")).to_be_visible()
        expect(user.finding).to_contain_text("3 Aug 2019")


def test_a_click_in_the_sidebar_keeps_the_outlook(provider, visit, tmp_path):
    with serving(tmp_path) as server:
        user = visit(server)
        badge = user.page.get_by_text("On the outlook for")
        user.open("this_week", **SMALL_DEMO)
        user.press("Fetch live weather")
        for page in ("Briefing", "What-if", "Circuits"):
            expect(user.finding).to_contain_text("fires of 10 acres or more")
            user.go(page)
            expect(badge).to_be_visible()
            credit = user.page.get_by_role("link", name="Open-Meteo.com").first
            expect(credit).to_have_attribute("href", "https://open-meteo.com/")
            # A link that says nothing of the outlook, as the next morning's bookmark would.
            user.open("this_week", **SMALL_DEMO)
