"""The dashboard's speed, timed in Chromium on the same cores as the server.

Each page is clicked as soon as the one before it has finished. Times are also given in units of
the start of a Streamlit app that only prints a title, so that machines can be compared.
"""

import compileall
import contextlib
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import Browser

from benchmarks.stopwatch import FINISHED, TITLE_IS_DRAWN, arrive, median_lap, next_day, visit
from benchmarks.timing import Rows
from tests.browser.driver import Server, Visitor, chromium, serving
from wildfire_engine.base.folders import PACKAGE
from wildfire_engine.dashboard.navigation import PAGES

WINDOW = {"width": 1440, "height": 900}
# The pages that need most come first, before anything can have been prepared for them.
HEAVIEST = ("This week", "Briefing", "Performance")
TOUR = [*HEAVIEST, *(page for page in PAGES if page not in (*HEAVIEST, "Overview")), "Overview"]
DASHBOARD = (sys.executable, "-m", "wildfire_engine")
# It takes the port from the flag that `serving` gives the dashboard.
BARE_STREAMLIT = """import sys; from streamlit.web import cli
cli.main(["run", "bare.py", "--server.headless=true", "--server.address=127.0.0.1",
    "--browser.gatherUsageStats=false", sys.argv[-1].replace("--", "--server.")])"""
VISITORS, STARTS = 5, 3


def _visitor(browser: Browser) -> Visitor:
    return Visitor(browser, "", intercept=False, viewport=WINDOW)


@contextlib.contextmanager
def _started(
    browser: Browser, folder: Path, command: tuple[str, ...] = DASHBOARD, finished: str = FINISHED
) -> Iterator[tuple[Visitor, Server, float]]:
    """Launch a server, and give its visitor and the seconds until the first page is finished."""
    folder.mkdir(exist_ok=True)
    user, launched = _visitor(browser), time.perf_counter()
    with serving(folder, command, WILDFIRE_CACHE_DIR=str(folder), WILDFIRE_PREPARE="1") as server:
        yield user, server, arrive([user], server.url, launched, finished)
        user.page.context.close()


def _start(browser: Browser, folder: Path, *how: tuple[str, ...] | str) -> float:
    with _started(browser, folder, *how) as (_, _, took):  # type: ignore[arg-type]
        return took


def _unit(browser: Browser, folder: Path) -> float:
    (folder / "bare.py").write_text("import streamlit as st\nst.title('A title')\n")
    command = (sys.executable, "-c", BARE_STREAMLIT)
    return statistics.median(_start(browser, folder, command, TITLE_IS_DRAWN) for _ in range(5))


@contextlib.contextmanager
def _peak_memory(server: Server) -> Iterator[list[float]]:
    """Sample the gigabytes that the server and its children hold together."""
    samples: list[float] = []
    parent, over = psutil.Process(server.pid), threading.Event()

    def sample() -> None:
        while not over.wait(0.2):
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [parent, *parent.children(recursive=True)]
                samples.append(sum(each.memory_info().rss for each in family) / 1024**3)

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield samples
    finally:
        over.set()


def _wait_until_idle(server: Server) -> None:
    """Wait until the server's children have prepared all that they will."""
    children = psutil.Process(server.pid).children(recursive=True)
    while any(child.cpu_percent(interval=2) > 5 for child in children):
        pass


def _choose_cell(user: Visitor) -> float:
    cells = user.map.locator("path.cell")
    return median_lap(user, [partial(cells.nth(k).click, force=True) for k in range(300, 800, 100)])


def _switch_size(user: Visitor) -> float:
    switch = user.page.locator(".st-key-in-min_acres")
    sizes = ("10+ acres", "All") * 3
    return median_lap(user, [switch.get_by_text(size, exact=True).click for size in sizes])


def _choose_circuit(user: Visitor) -> float:
    visit(user, "Circuits")
    table = user.page.locator(".st-key-table-circuits .dvn-scroller")
    rows = [{"x": 60.0, "y": 50.0 + 27 * row} for row in range(1, 6)]
    return median_lap(user, [partial(table.click, position=row) for row in rows])  # type: ignore[arg-type]


def _together(browser: Browser, server: Server) -> float:
    users = [_visitor(browser) for _ in range(VISITORS)]
    took = arrive(users, server.url, time.perf_counter())
    for user in users:
        user.page.context.close()
    return took


def rows() -> Rows:
    compileall.compile_dir(PACKAGE, quiet=1)  # as an installer does
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        unit = _unit(browser, folder)

        def row(work: str, took: float) -> tuple[str, ...]:
            return work, f"{took:.2f}", f"{took / unit:.2f}"

        yield "Work", "Seconds", "Units"
        yield row("Starting an app that only prints a title", unit)
        with _started(browser, folder) as (user, server, took), _peak_memory(server) as memory:
            yield row("First start, with the data files on disk", took)
            for page in TOUR:
                yield row(f"{page}, with nothing cached", visit(user, page))
            _wait_until_idle(server)
        later = statistics.median(_start(browser, folder) for _ in range(STARTS))
        yield row("Later start", later)
        with _started(browser, folder) as (user, server, _):
            for page in TOUR:
                yield row(f"{page}, after a later start", visit(user, page))
            yield row("Moving the day", next_day(user))
            yield row("Choosing a cell", _choose_cell(user))
            yield row("Switching the size", _switch_size(user))
            yield row("Choosing a circuit", _choose_circuit(user))
            yield row("Five browsers arriving at once, until the last", _together(browser, server))
        yield "Peak memory of all the server's processes", f"{max(memory):.2f} GB", ""
