"""Timing a page in Chromium, from a launch or a click until its answer is painted."""

import statistics
import time
from collections.abc import Callable, Iterable

from tests.browser.driver import Visitor

# A page is finished when its run has ended, it has a finding, and it shows a drawn map or chart.
# Every map on it must be drawn. A placeholder is not a picture.
FINISHED = """(title) => {
  const fresh = (selector) => [...document.querySelectorAll(selector)]
    .filter((node) => !node.closest('[data-stale=true]'));
  const isDrawn = (frame) => frame.contentDocument?.querySelector('[data-title]');
  const frames = fresh('iframe');
  return document.title.startsWith(title)
    && document.querySelector('[data-test-script-state=notRunning]')
    && fresh('.finding').length
    && !document.querySelector('[data-testid=stSkeleton]')
    && frames.every(isDrawn)
    && (frames.length || fresh('.main-svg .trace').length);
}"""
TITLE_IS_DRAWN = (
    "document.querySelector('h1') && document.querySelector('[data-test-script-state=notRunning]')"
)
# It starts at the next click, and stops at the first finished page after the run that follows.
STOPWATCH = f"""(title) => {{ window.lap = new Promise((done) => {{
  const finished = {FINISHED};
  let ran = false;
  new MutationObserver(() => (ran = true)).observe(
    document.querySelector('[data-test-script-state]'), {{ attributes: true }});
  const started = () => {{
    const start = performance.now();
    const check = () => ran && finished(title)
      ? requestAnimationFrame(() => done((performance.now() - start) / 1000))
      : setTimeout(check, 15);
    check();
  }};
  const frames = [...document.querySelectorAll('iframe')].map((frame) => frame.contentDocument);
  for (const page of [document, ...frames])
    page?.addEventListener('pointerup', started, {{ once: true, capture: true }});
}}); }}"""
POLL_MS = 25
# A click that soon follows another may be taken for its echo, which is not what is timed here.
BETWEEN_CLICKS_MS = 1600


def lap(user: Visitor, click: Callable[[], object], title: str = "") -> float:
    """Give the seconds from a click until the page of this title is finished."""
    user.page.evaluate(STOPWATCH, title)
    click()
    return user.page.evaluate("window.lap")


def median_lap(user: Visitor, clicks: Iterable[Callable[[], object]]) -> float:
    times = []
    for click in clicks:
        user.page.wait_for_timeout(BETWEEN_CLICKS_MS)
        times.append(lap(user, click))
    return statistics.median(times)


def next_day(user: Visitor) -> float:
    return median_lap(user, [user.page.locator(".st-key-Day-after button:visible").click] * 5)


def visit(user: Visitor, label: str) -> float:
    """Click the link to a page, and give the seconds until that page is finished."""
    link = user.page.get_by_test_id("stPageLink").filter(has_text=label).locator("a")
    return lap(user, link.click, label)


def arrive(users: list[Visitor], url: str, since: float, finished: str = FINISHED) -> float:
    """Open an address in every browser at once, and give the seconds until the last is finished."""
    for user in users:
        user.url = url
        user.page.goto(url, wait_until="commit")
    for user in users:
        user.page.wait_for_function(finished, arg="", polling=POLL_MS)
    return time.perf_counter() - since
