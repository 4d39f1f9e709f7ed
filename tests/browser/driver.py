"""A dashboard on loopback and a Chromium that reaches nothing else. The benchmarks use it too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar
from urllib.parse import urlencode

from playwright.sync_api import Browser, Locator, Page, Route, WebSocket, expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

# This only ends a hang.
PATIENCE_MS = 180_000
QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Each new window would spend seconds on an address bar that no one sees. This flag replaces
    # Playwright's own list, so it repeats some of those that bear on a page.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,"
    "WebUIReloadButton,PreloadTopChromeWebUI,PaintHolding,HttpsUpgrades,MediaRouter",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
expect.set_options(timeout=PATIENCE_MS)
# The message that ends a run is this short, so longer ones need not be decoded.
SHORT_MESSAGE_BYTES = 300
STYLED = "getComputedStyle(document.documentElement).getPropertyValue('--styled')"
T = TypeVar("T")


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


@contextmanager
def serving(
    folder: Path, command: Sequence[str] = (sys.executable, "-m", "wildfire_engine"), **env: str
) -> Iterator[Server]:
    """`folder` is where it runs, logs and saves."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with (folder / "server.log").open("a") as log:
        process = subprocess.Popen(
            [*command, "--no-browser", f"--port={port}"],
            cwd=folder,
            env=os.environ | {"WILDFIRE_HOME": str(folder / "home"), "WILDFIRE_PREPARE": "0"} | env,
            stdout=log,
            stderr=log,
        )
    try:
        while process.poll() is None and not _listening(port):
            time.sleep(0.02)
        assert process.poll() is None, (folder / "server.log").read_text()
        yield Server(f"http://127.0.0.1:{port}/", process.pid)
    finally:
        process.kill()
        process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium() -> Iterator[Browser]:
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=next(filter(None, found), None), args=QUIET
        )


def box(element: Locator) -> SimpleNamespace:
    """Its `left`, `top`, `right`, `bottom`, `width` and `height` now. Call it within `until`."""
    found = element.bounding_box()
    assert found, f"{element} is not displayed"
    left, top, width, height = (found[side] for side in ("x", "y", "width", "height"))
    return SimpleNamespace(
        left=left, top=top, right=left + width, bottom=top + height, width=width, height=height
    )


class Visitor:
    """One person's browser. `problems` collects script errors and requests to anywhere else."""

    def __init__(self, browser: Browser, url: str, *, intercept: bool = True, **look: Any) -> None:
        """Without `intercept`, which slows every request, other hosts still do not resolve."""
        self.url = url
        self.problems: list[str] = []
        look.setdefault("viewport", {"width": 1366, "height": 768})
        self.page: Page = browser.new_context(**look).new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self._awaiting_run = False
        self.page.on("websocket", self._follow_runs)
        if intercept:
            self.page.context.route(lambda to: not to.startswith((url, "file:")), self._abort)

    def _abort(self, route: Route) -> None:
        self.problems.append(f"asked for {route.request.url}")
        route.abort()

    def _follow_runs(self, connection: WebSocket) -> None:
        """The page looks idle from asking for a run until a busy server begins it."""

        def sent(frame: bytes) -> None:
            self._awaiting_run |= BackMsg.FromString(frame).HasField("rerun_script")

        def received(frame: bytes) -> None:
            message = ForwardMsg.FromString(frame if len(frame) < SHORT_MESSAGE_BYTES else b"")
            if message.HasField("script_finished"):
                self._awaiting_run &= message.script_finished == message.FINISHED_EARLY_FOR_RERUN

        connection.on("framesent", sent)
        connection.on("framereceived", received)
        connection.on("close", lambda _: setattr(self, "_awaiting_run", False))

    def until(self, check: Callable[[], T]) -> T:
        """Call `check` again and again until its assertions hold, and give what it returns.

        Use it for what `expect` cannot wait on, such as a comparison of two boxes.
        """
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while True:
            try:
                return check()
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
            self.page.wait_for_timeout(100)

    def open(self, path: str = "", **address: object) -> None:
        self.page.goto(f"{self.url}{path}?{urlencode(address)}")
        self.settle()

    def settle(self) -> None:
        """Wait for the end of any run that the last action asked for, and for the style sheet."""

        def answered() -> None:
            self.page.wait_for_selector('[data-test-script-state="notRunning"]')
            assert not self._awaiting_run, "The server has not run the page"

        self.page.wait_for_selector("h1")
        self.page.wait_for_timeout(300)  # widgets hold a change back for a moment before sending it
        self.until(answered)
        assert not self.page.get_by_test_id("stException").all_inner_texts()
        self.page.wait_for_function(STYLED)

    def go(self, label: str) -> None:
        self.page.get_by_test_id("stPageLink").filter(has_text=label).locator("a").click()
        expect(self.page).to_have_title(f"{label} · Wildfire risk")
        self.settle()

    def press(self, label: str, role: Any = "button") -> None:
        # By its text, since every list's arrow is labelled "Open".
        self.page.get_by_role(role).get_by_text(label, exact=True).first.click()
        self.settle()

    def type(self, label: str, text: str) -> None:
        field = self.page.get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")
        self.settle()

    def choose_area(self, typed: str, option: str | None = None, label: str = "Territory") -> None:
        """Type into a territory's control, and take the option of that name."""
        self.page.get_by_role("combobox", name=label).press_sequentially(typed)
        self.press(option or typed, "option")
        self.page.keyboard.press("Escape")

    def upload(self, label: str, path: Path) -> None:
        """A disabled input takes a file and drops it, so wait for the input, then for the file."""
        # By its label, since a page's uploaders do not always appear in order.
        uploader = self.page.get_by_role("region", name=label)
        expect(uploader.get_by_role("button").first).to_be_enabled()
        expect(field := uploader.locator("input[type=file]")).to_be_enabled()
        field.set_input_files(path)
        expect(uploader.get_by_title(path.name)).to_be_visible()
        self.settle()

    @property
    def finding(self) -> Locator:
        return self.page.locator("p.finding")

    @property
    def map(self) -> Locator:
        """The page's first map, once it is drawn."""
        frame = self.page.locator("iframe").first.content_frame
        drawn = frame.locator(".wildfire-map[data-title]").first
        drawn.wait_for()
        return drawn
