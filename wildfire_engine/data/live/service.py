"""What the clients share: one request, asking again when that may help, and waiting visibly."""

import logging
import math
import re
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from time import sleep
from typing import Any, TypeVar

import requests

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data import web
from wildfire_engine.version import __version__

T = TypeVar("T")
BACKOFF_SECONDS = (1, 3, 9)
MINUTE_SECONDS = 61  # a second to spare, since the server's clock is not ours
TIMEOUT = (web.TIMEOUT[0], 45)  # years of an archive take a while to read
LONGEST_QUOTE = 200
_task: ContextVar[tuple[str, float]] = ContextVar("live_task", default=("Fetching", 0.0))


class ServiceError(WildfireError):
    """A live service could not be reached, or did not give what was asked."""


class BusyError(ServiceError):
    """A failure that may pass. `wait` is in seconds, where the service says how long."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


@dataclass(frozen=True)
class Reply:
    """A service's answer. `document` is None where the body is not whole JSON."""

    status: int
    document: Any
    retry_after: int | None


def get(service: str, address: str, query: Mapping[str, Any]) -> Reply:
    """Send one request.

    Errors are raised without their cause, whose text would quote the address and its key.
    """
    headers = {"User-Agent": f"wildfire-dashboard/{__version__}"}
    try:
        with web.patient_session(statuses=()) as session:
            reply = session.get(address, params=query, headers=headers, timeout=TIMEOUT)
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise BusyError(f"{service}'s reply was cut off.") from None
    except requests.RequestException as error:
        raise ServiceError(f"{service} did not answer: {web.cause_of(error)}.") from None
    try:
        document = reply.json()
    except (ValueError, RecursionError):
        document = None
    wait = reply.headers.get("Retry-After", "")
    return Reply(
        reply.status_code, document, min(int(wait), MINUTE_SECONDS) if wait.isdecimal() else None
    )


def patiently(ask: Callable[[], T]) -> T:
    for backoff in BACKOFF_SECONDS:
        try:
            return ask()
        except BusyError as busy:
            pause(busy.wait or backoff)
    return ask()


def announce(task: str, fraction: float = 0.0) -> None:
    """Report progress, and remember it for any pause that follows."""
    _task.set((task, fraction))
    progress.report(task, fraction)


def pause(seconds: float) -> None:
    task, fraction = _task.get()
    for left in range(math.ceil(seconds), 0, -1):
        progress.report(f"{task} (the service needs {left} s)", fraction)
        sleep(1)
    progress.report(task, fraction)


def quoted(text: object) -> str:
    """Quote a server's own words, cut short and on one line."""
    words = "".join(letter if letter.isprintable() else " " for letter in str(text)).split()
    return f"“{' '.join(words)[:LONGEST_QUOTE]}”"


def _without_key(record: logging.LogRecord) -> bool:
    record.msg, record.args = re.sub(r"apikey=[^&\s'\"]+", "apikey=…", record.getMessage()), ()
    return True


# The HTTP library logs whole addresses, for any program that has switched its logging on.
for _part in ("connection", "connectionpool", "poolmanager", "util.retry"):
    logging.getLogger(f"urllib3.{_part}").addFilter(_without_key)
