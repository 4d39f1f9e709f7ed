"""Starting Streamlit on the dashboard's pages."""

import threading
from importlib import import_module

from streamlit.web import cli

from wildfire_engine.base.folders import SITE
from wildfire_engine.base.late import IMPORTING
from wildfire_engine.dashboard.tuning import tune_process


def _warm_up() -> None:
    """Load the engine and the first page's study while the browser loads its own scripts."""
    # Every page imports the frame first, so one that arrives early waits for this import to end.
    with IMPORTING:
        import_module("wildfire_engine.dashboard.frame")
        from wildfire_engine.dashboard.background import preparing
    preparing.prepare_the_first_page()


def run_server(host: str, port: int | None, *, open_browser: bool) -> None:
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    flags += [] if open_browser else ["--server.headless=true"]
    tune_process()
    threading.Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")
