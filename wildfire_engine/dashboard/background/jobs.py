"""The server's side of the worker process: starting it, giving it jobs and following them."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections import OrderedDict
from dataclasses import dataclass
from functools import partial
from typing import Any

from wildfire_engine.base import store
from wildfire_engine.base.digest import digest
from wildfire_engine.dashboard.background.worker import Report, Request

MOST_REMEMBERED = 1000
# An idle worker is ended, to give its memory back. The next job starts another.
IDLE_SECONDS = 60.0
# The worker finds its modules where the server did, and not in the folder that it runs in.
START = """import sys; sys.path[:] = sys.argv[1:]
from wildfire_engine.dashboard.background.worker import main; main()"""
LOW_PRIORITY = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)


@dataclass
class Job:
    """A task that was given to the worker, with the latest report on it."""

    report: Report


def wanted() -> bool:
    """Say whether anything may be done outside a page's own run."""
    return os.environ.get("WILDFIRE_PREPARE") != "0"


def enabled() -> bool:
    """Say whether a worker is wanted, and could hand anything over."""
    return wanted() and not store.disk_trouble


def key_of(task: partial[Any]) -> str:
    return digest(task.func.__module__, task.func.__qualname__, task.args, task.keywords)


class Worker:
    """A worker process, which is started when there is a job and started again if it has ended."""

    def __init__(self) -> None:
        self._jobs: OrderedDict[str, Job] = OrderedDict()
        self._process: subprocess.Popen[bytes] | None = None
        self._guard, self._sending = threading.RLock(), threading.Lock()
        self._idle: threading.Timer | None = None

    def job(self, key: str) -> Job | None:
        return self._jobs.get(key)

    def submit(self, request: Request) -> Job:
        """Give the worker a job, unless it has had it. The job ends even if the worker fails."""
        key = request.key
        with self._guard:
            if known := self._jobs.get(key):
                return known
            job = self._jobs[key] = Job(Report(key))
            if len(self._jobs) > MOST_REMEMBERED:
                self._jobs.popitem(last=False)[1].report = Report("", ended=True)
            try:
                process = self._process = self._process or self._start()
            except OSError:
                job.report = Report(key, ended=True)
                return job
        assert process.stdin
        with self._sending, contextlib.suppress(OSError, ValueError):  # `_follow` sees it has gone
            process.stdin.write(pickle.dumps(request))
            process.stdin.flush()
        return job

    def _start(self) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-c", START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=LOW_PRIORITY,
            start_new_session=True,  # Windows ignores this
        )
        threading.Thread(target=self._follow, args=(process,), daemon=True).start()
        return process

    def _follow(self, process: subprocess.Popen[bytes]) -> None:
        """Note each report. If the process dies, its jobs end, and pages compute for themselves."""
        assert process.stdout
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), process:
            while True:
                self._note(pickle.load(process.stdout))
        with self._guard:
            if self._process is process:
                self.stop()

    def _note(self, report: Report) -> None:
        with self._guard:
            if (job := self._jobs.get(report.key)) and not job.report.ended:
                job.report = report
            if report.ended:
                if self._idle:
                    self._idle.cancel()
                self._idle = threading.Timer(IDLE_SECONDS, self._end_if_idle)
                self._idle.daemon = True
                self._idle.start()

    def _end_if_idle(self) -> None:
        with self._guard:
            if all(job.report.ended for job in self._jobs.values()):
                self.stop()

    def stop(self) -> None:
        """End the process, as the end of the server would."""
        with self._guard:
            process, self._process = self._process, None
            for key, job in self._jobs.items():
                job.report = Report(key, ended=True)
        if process and process.stdin:
            with contextlib.suppress(OSError):
                process.stdin.close()


WORKER = Worker()
