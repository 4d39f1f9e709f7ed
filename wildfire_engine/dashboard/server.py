"""Starting Streamlit on the dashboard's pages."""

import contextlib
import ctypes
import os
import threading
from importlib import import_module

from streamlit.web import cli

from wildfire_engine.base.folders import SITE

M_MMAP_THRESHOLD = -3


def _warm_up() -> None:
    """Load the engine while the browser loads its own scripts."""
    # Not streamlit_folium: imported outside a page's run, it would never serve its files.
    for module in ("wildfire_engine.results", "wildfire_engine.dashboard.frame", "folium.plugins"):
        import_module(module)
    import_module("wildfire_engine.dashboard.background").prepare_the_first_page()


def _return_freed_memory() -> None:
    """Arrow and glibc would keep every thread's working arrays: 300 MB after a few fits."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    with contextlib.suppress(AttributeError, OSError, TypeError):  # any other C library
        ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 2_000_000)


def run_server(host: str, port: int | None, *, open_browser: bool) -> None:
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    flags += [] if open_browser else ["--server.headless=true"]
    _return_freed_memory()
    # Idle BLAS threads would spin for seconds of a core that the browser needs.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    threading.Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(SITE / "app.py"), *flags], prog_name="streamlit")
