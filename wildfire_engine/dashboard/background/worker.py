"""The process that runs jobs for their side effect: the results that they leave in the store.

Requests come as pickles on standard input, from the server alone, and reports go back on standard
output. The input ends when the server does, however that ends and on any system, and so does this.
"""

import contextlib
import io
import logging
import os
import pickle
import queue
import signal
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import IMPORTING
from wildfire_engine.dashboard.tuning import tune_process

log = logging.getLogger(__name__)
# A page may wait for a result that the worker has begun, so a busy machine must not starve it.
NICENESS = 7


class Request(NamedTuple):
    """A job. `task` is a pickled function, which is `awaited` by a page or else only foreseen.

    A foreseen job `about` one study is dropped if one about another comes before it has begun.
    """

    key: str
    task: bytes
    awaited: bool
    about: str = ""


class Report(NamedTuple):
    """How far a job has come. A job that failed or was dropped is `ended` too."""

    key: str
    step: str = ""
    fraction: float = 0.0
    ended: bool = False


class _Importing(pickle.Unpickler):
    """Holds the lock on imports only while it imports, since loading a task may open a study."""

    def find_class(self, module: str, name: str, /) -> Any:
        with IMPORTING:
            return super().find_class(module, name)


class Lanes:
    """Awaited jobs have a thread of their own, so that none stands behind a long foreseen one."""

    def __init__(self, reports: BinaryIO) -> None:
        self._reports, self._writing = reports, threading.Lock()
        self._awaited: queue.Queue[Request] = queue.LifoQueue()  # the newest page is in view
        self._foreseen: queue.Queue[Request] = queue.Queue()
        self._newest = ""
        for lane in (self._awaited, self._foreseen):
            threading.Thread(target=self._serve, args=(lane,), daemon=True).start()

    def take(self, request: Request) -> None:
        self._newest = request.about or self._newest
        (self._awaited if request.awaited else self._foreseen).put(request)

    def _serve(self, lane: queue.Queue[Request]) -> None:
        while True:
            request = lane.get()
            if not request.awaited:
                self._awaited.join()
            if request.about in ("", self._newest):
                self._run(request)
            self._send(Report(request.key, ended=True))
            lane.task_done()

    def _run(self, request: Request) -> None:
        def tell(step: str, fraction: float) -> None:
            self._send(Report(request.key, step, fraction))

        try:
            with progress.listening(tell):
                _Importing(io.BytesIO(request.task)).load()()
        except WildfireError:  # the page that needs the result meets it again, and says why
            pass
        except (Exception, SystemExit):
            log.exception("A background job failed. A page that needs its result will try again.")

    def _send(self, report: Report) -> None:
        with self._writing:
            self._reports.write(pickle.dumps(report))
            self._reports.flush()


def _give_way() -> None:
    """Lower this process's priority. On Windows the server does so when it starts it."""
    if sys.platform == "win32":
        return
    os.nice(NICENESS)
    # Linux may share the cores among sessions first, and the browser is in another session.
    with contextlib.suppress(OSError):
        if os.getsid(0) == os.getpid():
            Path("/proc/self/autogroup").write_text(str(NICENESS))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which this follows
    _give_way()
    tune_process()
    reports = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that nothing printed spoils a report
    # On Windows, loading a library blocks while another thread reads the standard input itself.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    lanes = Lanes(reports)
    try:
        while True:
            lanes.take(pickle.load(requests))
    finally:
        os._exit(0)  # in the middle of a job too: the store's writes are whole or absent
