"""The dashboard's speed, timed in Chromium on the same cores as the server."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.timing import Rows
from tests.browser.driver import Server, Visitor, chromium, serving
from wildfire_engine.dashboard.frame import PAGES

# From a click until its answer is painted: the rerun has ended and every map on the page is drawn.
STOPWATCH = """() => { window.lap = new Promise((done) => {
  const app = document.querySelector('[data-test-script-state]');
  const all = (selector) => [...document.querySelectorAll(selector)];
  const drawn = (frame) => frame.contentDocument?.querySelector('[data-title]');
  let ran = false;
  new MutationObserver(() => (ran = true)).observe(app, { attributes: true });
  const started = () => {
    const start = (window.clicked = performance.now());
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


# The same until the first map or chart of the new page.
FIRST_PICTURE = """(title) => new Promise((done) => {
  const check = () => {
    const fresh = (selector) => [...document.querySelectorAll(selector)]
      .filter((node) => !node.closest('[data-stale=true]'));
    const isMap = (frame) => frame.contentDocument?.querySelector('[data-title]');
    const drawn = fresh('iframe').some(isMap);
    const ready = document.title.startsWith(title) && (drawn || fresh('.main-svg .trace').length);
    requestAnimationFrame(ready ? () => done((performance.now() - window.clicked) / 1000) : check);
  };
  check();
})"""
READING_SECONDS = 5
# The default study has no outlook and no circuits. Each of those has its own benchmark.
TOUR = [*(page for page in PAGES if page not in ("Overview", "This week", "Circuits")), "Overview"]
WITHOUT_MALLOPT = """import wildfire_engine.dashboard.server as server, wildfire_engine.cli as cli
server._return_freed_memory = lambda: None
cli.main()"""
LATE_IMPORTS = """import time, wildfire_engine.dashboard.frame
start = time.perf_counter()
import scipy.interpolate, scipy.signal, scipy.stats
import sklearn.ensemble, sklearn.neural_network, sklearn.svm
print(time.perf_counter() - start)"""
MAP_IS_DRAWN = "document.querySelector('iframe')?.contentDocument?.querySelector('[data-title]')"


def lap(user: Visitor, click: Callable[[], object]) -> float:
    user.page.wait_for_timeout(1600)
    user.page.evaluate(STOPWATCH)
    click()
    return user.page.evaluate("window.lap")


def next_day(user: Visitor) -> float:
    button = user.page.locator(".st-key-Day-after button:visible")
    return statistics.median(lap(user, button.click) for _ in range(5))


def switch_size(user: Visitor) -> float:
    """Once both sizes are fitted."""
    switch = user.page.locator(".st-key-in-min_acres")
    clicks = [switch.get_by_text(size, exact=True).click for size in ("10+ acres", "All") * 4]
    return statistics.median([lap(user, click) for click in clicks][2:])


def peak_megabytes(pid: int | str) -> float:
    """As Linux counts it."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _tour(user: Visitor, reading: float = 0) -> dict[str, tuple[float, float]]:
    """For each page, the seconds to its first picture and until it is finished."""
    times = {}
    for label in TOUR:
        user.page.wait_for_timeout(1000 * max(reading, 1))
        user.page.evaluate(STOPWATCH)
        user.page.get_by_test_id("stPageLink").filter(has_text=label).locator("a").click()
        times[label] = user.page.evaluate(FIRST_PICTURE, label), user.page.evaluate("window.lap")
    return times


@contextmanager
def _started(
    browser: Browser, folder: str, *command: str
) -> Iterator[tuple[Visitor, Server, float]]:
    """With the seconds from launching the server to a drawn map."""
    Path(folder).mkdir(exist_ok=True)
    user, start = Visitor(browser, "", intercept=False), time.perf_counter()
    run = [sys.executable, *(command or ("-m", "wildfire_engine"))]
    with serving(Path(folder), run, WILDFIRE_CACHE_DIR=folder, WILDFIRE_PREPARE="1") as server:
        user.url = server.url
        user.page.goto(server.url, wait_until="commit")
        user.page.wait_for_function(MAP_IS_DRAWN)
        yield user, server, time.perf_counter() - start
    user.page.context.close()


def _peak(user: Visitor, server: Server) -> str:
    for tab in ("Other years", "Ranges and sizes"):
        user.open("performance", performance_tab=tab)
    return f"{peak_megabytes(server.pid):.0f} MB"


def rows() -> Rows:
    yield "Work", "Measured", "Target"
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        with _started(browser, folder) as (user, server, took):
            yield "First start, to a drawn map", f"{took:.1f} s", "8 s"
            first, again = _tour(user, READING_SECONDS), _tour(user)
            yield "Moving the day", f"{next_day(user):.2f} s", "0.25 s"
            cells = user.map.locator("path.cell")
            clicks = [
                lap(user, partial(cells.nth(k).click, force=True)) for k in range(300, 800, 100)
            ]
            yield "Clicking a cell", f"{statistics.median(clicks):.2f} s", "0.25 s"
            yield "Switching the size on Overview", f"{switch_size(user):.2f} s", "0.5 s"
            for page, (_, took) in again.items():
                yield (
                    f"{page}: first picture; a later visit",
                    f"{first[page][0]:.1f} s; {took:.2f} s",
                    "2 s; 0.8 s",
                )
            yield "Peak memory of the server", _peak(user, server), "1 GB"
        with _started(browser, folder) as (_, _, took):
            yield "Later start, to a drawn map", f"{took:.1f} s", "3 s"
        late = float(subprocess.check_output([sys.executable, "-c", LATE_IMPORTS]))
        yield "What late imports save each start", f"{late:.1f} s", ""
        with _started(browser, f"{folder}/untuned", "-c", WITHOUT_MALLOPT) as (user, server, _):
            _tour(user)
            yield "Peak memory without `mallopt`", _peak(user, server), ""
