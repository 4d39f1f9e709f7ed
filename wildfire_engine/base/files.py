"""Reading and writing whole files, so that a crash leaves the old one or the new one."""

import contextlib
import errno
import hashlib
import os
import re
import sys
import time
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import fold

PARTIAL_SUFFIX = ".partial"
PARTIAL_NAMES = f".{'[0-9a-f]' * 32}{PARTIAL_SUFFIX}"
# An empty partial file this young may belong to a writer that has not claimed it yet.
UNCLAIMED_SECONDS = 60
DISK_TROUBLE = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "permission was denied",
    errno.ENOENT: "there is no such file or folder",
    errno.EISDIR: "it is a folder",
    errno.EEXIST: "a file stands where a folder is needed",
    errno.ENOTDIR: "a file stands where a folder is needed",
}


def disk_error(action: str, path: Path, error: OSError) -> WildfireError:
    cause = DISK_TROUBLE.get(error.errno or 0, error.strerror or str(error))
    return WildfireError(f"Could not {action} {path}: {cause}.")


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise disk_error("read", path, error) from error


def _claim(stream: BinaryIO) -> None:
    """Lock the file until it is closed, or raise OSError if another process has locked it."""
    if sys.platform != "win32":  # Windows cannot delete an open file anyway
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def sweep_partials(folder: Path) -> None:
    """Delete what killed writers left behind, and nothing that is still being written."""
    for partial in folder.glob(PARTIAL_NAMES):
        with contextlib.suppress(OSError):
            about = partial.stat()
            if about.st_size or time.time() - about.st_mtime > UNCLAIMED_SECONDS:
                with partial.open("r+b") as stream:
                    _claim(stream)
                partial.unlink()


def write_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write a file atomically. Content that is too large for memory may come in parts."""
    parts = [content] if isinstance(content, bytes) else content
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        if path.is_char_device() or path.is_fifo():  # /dev/stdout must not be replaced
            with path.open("wb") as device:
                device.writelines(parts)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        sweep_partials(path.parent)
        with partial.open("wb") as stream:
            with contextlib.suppress(OSError):  # some network disks have no locks
                _claim(stream)
            stream.writelines(parts)
            stream.flush()
            os.fsync(stream.fileno())
            if sys.platform == "win32":
                stream.close()
            partial.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise disk_error("write", path, error) from error


def delete_file(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise disk_error("delete", path, error) from error


def slug(text: str) -> str:
    """Return a safe file name that resembles the text."""
    return re.sub(r"[^a-z0-9]+", "-", fold(text))[:60].strip("-") or "untitled"


def stem_for(name: str) -> str:
    """Return a safe file name, with a hash that keeps similar names apart."""
    return f"{slug(name)}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
