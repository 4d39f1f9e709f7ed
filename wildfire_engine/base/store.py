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

from filelock import FileLock, Timeout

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
FINISHING, POLL_SECONDS = "Finishing the calculation", 0.02

_memory: OrderedDict[Path, tuple[Any, int]] = OrderedDict()
_locks: WeakValueDictionary[Path, Any] = WeakValueDictionary()
_untrimmed: dict[Path, float] = {}
_guard = threading.Lock()
_passing: ContextVar[dict[str, Any] | None] = ContextVar("passing", default=None)
_impatient: ContextVar[bool] = ContextVar("impatient", default=False)
disk_trouble: list[str] = []  # why results are not being kept, for the dashboard to show


@cache
def engine_version() -> str:
    """Give a digest of the code, the outlines and the libraries whose objects are stored."""
    code = [
        path.read_bytes()
        for path in sorted(PACKAGE.rglob("*.py"))
        if not {"dashboard", "cli", "figures"} & set(path.relative_to(PACKAGE).parts)
    ]
    outlines = [path.stat().st_size for path in sorted(ASSETS.glob("*.parquet"))]
    libraries = [version(name) for name in ("numpy", "pandas", "scipy", "scikit-learn", "shapely")]
    return digest(__version__, code, outlines, libraries)


class NotStoredError(Exception):
    """Within `without_waiting`, a result was asked for that would take long to get."""


@contextlib.contextmanager
def without_waiting() -> Iterator[None]:
    """Raise NotStoredError in place of computing a slow result or waiting for another process."""
    token = _impatient.set(True)
    try:
        yield
    finally:
        _impatient.reset(token)


def remember(
    kind: str, key: object, compute: Callable[[], T], *, on_disk: bool = True, slow: bool = False
) -> T:
    """Give the result stored under this key, and compute it if there is none.

    Threads and processes that ask together share one computation. A key that holds a user's own
    code does not determine its result, so that result is not kept. `slow` marks a result that
    takes seconds, such as a fit, for `without_waiting`.
    """
    text, determined = key_of(engine_version(), key)
    if not determined:
        return _for_this_call(f"{kind}-{text}", key, compute)
    path = _path(kind, text)
    with _guard:
        lock = _locks.setdefault(path, threading.RLock())
    with _held(lock):
        with _guard:
            if path in _memory:
                _memory.move_to_end(path)
                return _memory[path][0]
        if on_disk:
            value, size = _read(path) or _computed_once(path, compute, slow)
        else:
            size = _size(value := compute())
        _hold(path, value, size)
        return value


def is_on_disk(kind: str, key: object) -> bool:
    return _path(kind, digest(engine_version(), key)).is_file()


def _path(kind: str, text: str) -> Path:
    return cache_folder() / "results" / f"{kind}-{text}.pickle"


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
        progress.report(FINISHING, 0.5)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def forget_memory() -> None:
    with _guard:
        _memory.clear()


def _read(path: Path) -> tuple[Any, int] | None:
    """Give an entry's value and its size in bytes, or None if it is missing or damaged."""
    try:
        stored = memoryview(path.read_bytes())
    except OSError:
        return None
    checksum, payload = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
    if hashlib.sha256(payload).digest() != checksum:
        return None
    with contextlib.suppress(OSError):
        path.touch()
    with IMPORTING:
        return pickle.loads(payload), len(payload)


def _computed_once(path: Path, compute: Callable[[], T], slow: bool) -> tuple[T, int]:
    """Compute and write an entry, unless another process does so first."""
    if slow and _impatient.get():
        raise NotStoredError(path.name)
    with _other_processes_waiting(path):
        if stored := _read(path):
            return stored
        size = _size(value := compute())
        if size < _disk_limit() / 4:
            _write(path, pickle.dumps(value, protocol=5))
        return value, size


@contextlib.contextmanager
def _other_processes_waiting(path: Path) -> Iterator[None]:
    lock = FileLock(path.with_suffix(".lock"))
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(lock.acquire(blocking=False))
        except Timeout:
            if _impatient.get():
                raise NotStoredError(path.name) from None
            progress.report(FINISHING, 0.5)
            stack.enter_context(lock.acquire(poll_interval=POLL_SECONDS))
        except OSError:  # a read-only cache still serves
            pass
        yield


def _write(path: Path, payload: bytes) -> None:
    try:
        write_file(path, [hashlib.sha256(payload).digest(), payload])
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
    """Trim the folder after some writes only, since listing it costs more than a small fit."""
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
    """Count the bytes that a value holds, without copying its arrays."""
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(memoryview(buffer).nbytes for buffer in buffers)


def _hold(path: Path, value: object, size: int) -> None:
    with _guard:
        _memory[path] = (value, size)
        while (
            len(_memory) > ALWAYS_IN_MEMORY and sum(s for _, s in _memory.values()) > MEMORY_BYTES
        ):
            _memory.popitem(last=False)
