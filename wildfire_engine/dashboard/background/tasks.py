"""Sending a task to the worker without the tens of megabytes of the study that it is about."""

import io
import pickle
import uuid
from collections.abc import Sequence
from functools import partial
from typing import Any

from wildfire_engine.catalog.settings import Setup
from wildfire_engine.dashboard.background import jobs
from wildfire_engine.dashboard.background.worker import Request
from wildfire_engine.study.study import Study

# Two processes should not both hold a larger study, whose fits take gigabytes.
MOST_CELL_DAYS = 3_000_000


def can_send(setup: Setup) -> bool:
    """Say whether the worker may be given tasks about this setup's study."""
    return jobs.enabled() and setup.study.marks.measured.size <= MOST_CELL_DAYS


def _study_of(setup: Setup) -> Study:
    return setup.study


class _ByName(pickle.Pickler):
    """Writes a page's setup and its studies as the calls that open them from the store."""

    def __init__(self, file: io.BytesIO, setup: Setup) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._setup = setup

    def reducer_override(self, value: Any) -> Any:
        if (
            isinstance(value, Study)
            and value.ignitions.digest == self._setup.study.ignitions.digest
        ):
            return _study_of, (self._setup.of_size(value.min_acres),)
        if isinstance(value, Setup) and value.settings.outlook:  # its weather is in no catalog
            parts = value.file_flags, value.cautions, value.forecast_weather
            return Setup, (value.settings, value.dataset, *parts)
        if isinstance(value, Setup):
            return Setup.of, (value.settings,)
        return NotImplemented


def pickled(setup: Setup, task: partial[Any]) -> bytes:
    _ByName(file := io.BytesIO(), setup).dump(task)
    return file.getvalue()


def ask(setup: Setup, task: partial[Any]) -> jobs.Job:
    """Have the worker run a task that a page awaits. Its arguments may hold the page's setup."""
    return jobs.WORKER.submit(Request(jobs.key_of(task), pickled(setup, task), awaited=True))


def foresee(setup: Setup, work: Sequence[partial[Any]]) -> None:
    """Have the worker run these when it is free, in place of those foreseen for another study."""
    about = uuid.uuid4().hex
    for number, task in enumerate(work):
        jobs.WORKER.submit(Request(f"{about}-{number}", pickled(setup, task), False, about))
