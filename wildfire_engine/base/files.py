"""Reading and writing whole files, so that a crash leaves the old one or the new one."""

import contextlib
import errno
import hashlib
import os
import re
import uuid
from pathlib import Path

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import fold

PARTIAL_SUFFIX = ".partial"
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


def write_file(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        if path.is_char_device() or path.is_fifo():  # /dev/stdout must not be replaced
            path.write_bytes(content)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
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
    """A harmless file name that resembles the text."""
    return re.sub(r"[^a-z0-9]+", "-", fold(text))[:60].strip("-") or "untitled"


def stem_for(name: str) -> str:
    """A harmless file name that belongs to this name alone."""
    return f"{slug(name)}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
