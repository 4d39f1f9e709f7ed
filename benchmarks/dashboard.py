"""The dashboard's speed, timed in Chromium on the same cores as the server."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.timing import Rows
from tests.browser.driver import Visitor, chromium, serving
from wildfire_engine.dashboard.frame import PAGES

# From a click until its answer is painted: the rerun has ended and every map on the page is drawn.
STOPWATCH = """() => { window.lap = new Promise((done) => {
  const app = document.querySelector('[data-test-script-state]');
  const all = (selector) => [...document.querySelectorAll(selector)];
  const drawn = (frame) => frame.contentDocument?.querySelector('[data-title]');
  let ran = false;
  new MutationObserver(() => (ran = true)).observe(app, { attributes: true });
  const started = () => {
    const start = performance.now();
    const check = () => {
      const over = ran && app.dataset.testScriptState === 'notRunning' && all('.finding').length;
      const ready = over && !all('[data-testid=stSkeleton]').length && all('iframe').every(drawn);
      requestAnimationFrame(ready ? () => done((performance.now() - start) / 1000) : check);
    };
    check();
  };
  for (const page of [document, ...all('iframe').map((frame) => frame.contentDocument)])
    page?.addEventListener('pointerup', started, { once: true, capture: true });
}); }"""


MAP_IS_DRAWN = "document.querySelector('iframe')?.contentDocument?.querySelector('[data-title]')"


def lap(user: Visitor, click: Callable[[], object]) -> float:
    user.page.wait_for_timeout(1600)
    user.page.evaluate(STOPWATCH)
    click()
    return user.page.evaluate("window.lap")


def next_day(user: Visitor) -> float:
    button = user.page.locator(".st-key-Day-after button:visible")
    return statistics.median(lap(user, button.click) for _ in range(5))


def peak_megabytes(pid: int | str) -> float:
    """As Linux counts it."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _tour(user: Visitor) -> dict[str, float]:
    links = user.page.get_by_test_id("stPageLink")
    labels = [*list(PAGES)[1:], "Overview"]
    return {label: lap(user, links.filter(has_text=label).locator("a").click) for label in labels}


def rows() -> Rows:
    yield "Work", "Measured", "Target"
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for label, target in (("First", "20 s"), ("Later", "4 s")):
            user, start = Visitor(browser, "", intercept=False), time.perf_counter()
            with serving(Path(folder), WILDFIRE_CACHE_DIR=folder) as server:
                user.page.goto(server.url, wait_until="commit")
                user.page.wait_for_function(MAP_IS_DRAWN)
                yield (
                    f"{label} start, to a drawn map",
                    f"{time.perf_counter() - start:.1f} s",
                    target,
                )
                if label == "Later":
                    continue
                yield "Moving the day", f"{next_day(user):.2f} s", "0.5 s"
                cells = user.map.locator("path.cell")
                clicks = [
                    lap(user, partial(cells.nth(k).click, force=True)) for k in range(300, 800, 100)
                ]
                yield "Clicking a cell", f"{statistics.median(clicks):.2f} s", "0.5 s"
                first, again = _tour(user), _tour(user)
                for page, took in again.items():
                    yield (
                        f"Changing page to {page}",
                        f"{took:.2f} s (first visit {first[page]:.1f} s)",
                        "1 s",
                    )
                user.url = server.url
                user.open("performance", performance_tab="Other years")
                yield "Peak memory of the server", f"{peak_megabytes(server.pid):.0f} MB", "1 GB"
            user.page.context.close()
