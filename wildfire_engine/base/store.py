"""Compute once: results kept in memory and on disk under a digest of what made them.

Entries are pickles that only this module writes. No file of a user's is ever unpickled.
"""

import contextlib
import hashlib
import logging
import math
import os
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from filelock import FileLock

from wildfire_engine.base import progress
from wildfire_engine.base.digest import digest, key_of
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.files import write_file
from wildfire_engine.base.folders import ASSETS, PACKAGE, cache_folder
from wildfire_engine.base.late import IMPORTING
from wildfire_engine.version import __version__

T = TypeVar("T")
log = logging.getLogger(__name__)

MEMORY_BYTES = 150 * 1024**2
# The newest entries stay whatever their size, or a national study would evict itself.
ALWAYS_IN_MEMORY = 12
DEFAULT_DISK_MEGABYTES = 2048
CHECKSUM_BYTES = 32
# The folder is trimmed on the first write, and then each time this share of its limit is written.
TRIM_AFTER_SHARE = 0.01

_memory: OrderedDict[Path, tuple[Any, int]] = OrderedDict()
_locks: WeakValueDictionary[Path, Any] = WeakValueDictionary()
_untrimmed: dict[Path, float] = {}
_guard = threading.Lock()
_passing: ContextVar[dict[str, Any] | None] = ContextVar("passing", default=None)
disk_trouble: list[str] = []  # why results are not being kept, for the dashboard to show


@cache
def engine_version() -> str:
    """Changes with the code, the outlines or a library whose objects are stored."""
    code = [
        path.read_bytes()
        for path in sorted(PACKAGE.rglob("*.py"))
        if not {"dashboard", "cli", "figures"} & set(path.relative_to(PACKAGE).parts)
    ]
    outlines = [path.stat().st_size for path in sorted(ASSETS.glob("*.parquet"))]
    libraries = [version(name) for name in ("numpy", "pandas", "scipy", "scikit-learn", "shapely")]
    return digest(__version__, code, outlines, libraries)


def remember(kind: str, key: object, compute: Callable[[], T], *, on_disk: bool = True) -> T:
    """The stored result for this key. Callers that arrive together share one computation.

    A key that holds a user's own code does not determine its result, so that result is not kept.
    """
    text, determined = key_of(engine_version(), key)
    if not determined:
        return _for_this_call(f"{kind}-{text}", key, compute)
    path = cache_folder() / "results" / f"{kind}-{text}.pickle"
    with _guard:
        lock = _locks.setdefault(path, threading.RLock())
    with _held(lock):
        with _guard:
            if path in _memory:
                _memory.move_to_end(path)
                return _memory[path][0]
        value = _from_disk_or_computed(path, compute) if on_disk else compute()
        _hold(path, value)
        return value


def _for_this_call(name: str, key: object, compute: Callable[[], T]) -> T:
    """Share a result among the steps of the outermost call, and forget it when that call ends."""
    passing = _passing.get()
    passing = {} if passing is None else passing
    token = _passing.set(passing)
    try:
        if name not in passing:
            passing[name] = compute(), key  # the key is held, so that its id is not used again
        return passing[name][0]
    finally:
        _passing.reset(token)


@contextlib.contextmanager
def _held(lock: Any) -> Iterator[None]:
    if not lock.acquire(blocking=False):  # another thread is at it, and gets its progress
        progress.report("Finishing the calculation", 0.5)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def forget_memory() -> None:
    with _guard:
        _memory.clear()


def _from_disk_or_computed(path: Path, compute: Callable[[], T]) -> T:
    with _other_processes_waiting(path):
        with contextlib.suppress(OSError):
            stored = memoryview(path.read_bytes())
            if hashlib.sha256(stored[CHECKSUM_BYTES:]).digest() == stored[:CHECKSUM_BYTES]:
                with contextlib.suppress(OSError):
                    path.touch()
                with IMPORTING:
                    return pickle.loads(stored[CHECKSUM_BYTES:])
        value = compute()
        if _size(value) < _disk_limit() / 4:
            _write(path, pickle.dumps(value, protocol=5))
        return value


@contextlib.contextmanager
def _other_processes_waiting(path: Path) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # a read-only cache still serves
            stack.enter_context(FileLock(path.with_suffix(".lock")))
        yield


def _write(path: Path, payload: bytes) -> None:
    try:
        write_file(path, hashlib.sha256(payload).digest() + payload)
    except WildfireError as error:
        if not disk_trouble:
            disk_trouble.append(
                f"{error} Results will not survive a restart; WILDFIRE_CACHE_DIR moves the cache."
            )
            log.warning(disk_trouble[0])
        return
    disk_trouble.clear()
    with contextlib.suppress(OSError):  # another process may be trimming too
        _trim_when_due(path.parent, len(payload))


def _disk_limit() -> float:
    setting = os.environ.get("WILDFIRE_CACHE_MB") or DEFAULT_DISK_MEGABYTES
    try:
        return float(setting) * 1024**2
    except ValueError:
        raise WildfireError(f"WILDFIRE_CACHE_MB must be a number, not {setting!r}.") from None


def _trim_when_due(folder: Path, written: int) -> None:
    """Listing thousands of entries costs more than a small fit, so not every write does it."""
    _untrimmed[folder] = _untrimmed.get(folder, math.inf) + written
    if _untrimmed[folder] > TRIM_AFTER_SHARE * _disk_limit():
        _untrimmed[folder] = 0
        _trim(folder)


def _trim(folder: Path) -> None:
    room = _disk_limit()
    for entry in sorted(folder.glob("*.pickle"), key=lambda p: -p.stat().st_mtime_ns):
        room -= entry.stat().st_size
        if room < 0:
            entry.unlink()
            entry.with_suffix(".lock").unlink(missing_ok=True)


def _size(value: object) -> int:
    """Bytes held, measured without copying the arrays."""
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(memoryview(buffer).nbytes for buffer in buffers)


def _hold(path: Path, value: object) -> None:
    size = _size(value)
    with _guard:
        _memory[path] = (value, size)
        while (
            len(_memory) > ALWAYS_IN_MEMORY and sum(s for _, s in _memory.values()) > MEMORY_BYTES
        ):
            _memory.popitem(last=False)
