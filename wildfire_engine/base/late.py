"""Deferred imports of slow libraries that the first page does not need.

The dashboard benchmark measures what this saves each start.
"""

import threading
from importlib import import_module
from typing import Any

# Two threads that enter one package by different modules can deadlock Python's import system.
IMPORTING = threading.RLock()


class Late:
    """Stands for a module, and imports it on first use."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        with IMPORTING:
            return getattr(import_module(self._module), name)
