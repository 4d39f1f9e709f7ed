"""A page answers while a rival is still being fitted, and the rest arrives in place."""

import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.driver import box, serving
from wildfire_engine import open_study, results
from wildfire_engine.risk.boosting import Boosting

STUDY = {"dataset": "demo", "region": "sierra-foothills"}


@pytest.fixture
def let_the_rival_finish(empty_cache, monkeypatch):
    """Begins the boosted rival's fit in the server's store, and holds it until this is called."""
    begun, released, fit = threading.Event(), threading.Event(), Boosting._fit

    def held(model, study):
        begun.set()
        released.wait()
        return fit(model, study)

    monkeypatch.setattr(Boosting, "_fit", held)
    with ThreadPoolExecutor(1) as pool:
        fitting = pool.submit(results.fitted, open_study(**STUDY), Boosting())
        fitting.add_done_callback(lambda _: begun.set())
        begun.wait()
        yield released.set
        released.set()
        fitting.result()


@pytest.fixture
def server(let_the_rival_finish, tmp_path):
    with serving(tmp_path, WILDFIRE_PREPARE="1", WILDFIRE_DATA_DIR="") as running:
        yield running


def test_performance_answers_first_and_its_rivals_arrive_in_place(user, let_the_rival_finish):
    user.open("performance", **STUDY)
    months, ranking = (
        user.page.locator(f".st-key-chart-{name}") for name in ("counts-by-month", "ranking")
    )
    expect(user.finding).to_contain_text("Calibrated Hawkes")
    expect(months.locator(".trace").first).to_be_visible()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    expect(ranking).to_have_count(0)
    before = box(months)

    user.press("Change study")
    let_the_rival_finish()
    expect(user.page.get_by_text("Ready once this dialog is closed")).to_be_attached()
    expect(user.page.get_by_role("dialog")).to_be_visible()
    user.page.keyboard.press("Escape")
    expect(ranking).to_contain_text("Gradient boosting")
    expect(user.page.get_by_role("progressbar")).to_have_count(0)
    assert box(months) == before


def test_the_briefing_is_read_before_its_rivals_and_saved_with_them(user, let_the_rival_finish):
    user.open("briefing", **STUDY)
    memo = user.page.locator("iframe").first.content_frame.locator("body")
    expect(user.map).to_be_visible()
    expect(memo).to_contain_text("still being tested")
    with user.page.expect_download() as saving:
        user.page.get_by_role("button", name="Download HTML").click()
        user.page.wait_for_selector('[data-test-script-state="running"]')
        let_the_rival_finish()
    saved = saving.value.path().read_text(encoding="utf-8")
    assert "Of the other methods tried" in saved
    assert "still being tested" not in saved
    expect(memo).to_contain_text("Of the other methods tried")


def test_a_page_finishes_by_itself_if_the_worker_dies(user, server, let_the_rival_finish):
    user.open("briefing", **STUDY)
    memo = user.page.locator("iframe").first.content_frame.locator("body")
    expect(memo).to_contain_text("still being tested")
    memo.evaluate("scrollTo(0, 300)")
    for worker in psutil.Process(server.pid).children():
        worker.kill()
    let_the_rival_finish()
    expect(memo).to_contain_text("Of the other methods tried")
    user.until(lambda: assert_near(memo.evaluate("scrollY"), 300))


def assert_near(scrolled, expected):
    assert scrolled == pytest.approx(expected, abs=30)


def test_the_first_map_comes_before_the_timeline_which_then_moves_the_day(user):
    user.page.add_init_script(
        """new MutationObserver(() => {
          if (!document.querySelector('.js-plotly-plot')) return;
          window.mapFirst ??= !!document.querySelector('iframe')?.contentDocument
            ?.querySelector('[data-title]');
        }).observe(document, { childList: true, subtree: true })"""
    )
    user.open(**STUDY)
    timeline = user.page.locator(".st-key-chart-timeline .nsewdrag")
    expect(timeline).to_be_visible()
    assert user.page.evaluate("window.mapFirst") is True
    timeline.click(position={"x": 20, "y": 40}, force=True)
    expect(user.finding).to_contain_text("Jan 2019")
