"""Once a page is drawn, the other pages' results are fitted while the reader reads."""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.data import california, download
from wildfire_engine.evaluation.policies import Budget
from wildfire_engine.magnitude.classifiers import ORDINAL
from wildfire_engine.magnitude.conformal import METHODS, SizeModel
from wildfire_engine.risk.registry import MODELS

# A larger study's fits take minutes and gigabytes, so they wait until they are asked for.
MOST_CELL_DAYS = 3_000_000
QUIET_SECONDS = 0.7
# After its first run a browser still has megabytes of scripts to load, and needs the cores.
ARRIVAL_SECONDS = 4.0

_quiet = threading.Condition()
_runs, _busy_until = 0, 0.0
_tasks: list[Callable[[], object]] = []
_prepared: set[tuple[str, ModelSettings]] = set()


@contextlib.contextmanager
def waiting(*, arriving: bool = False) -> Iterator[None]:
    """Around a page's run. No new task starts during it, or while the browser draws it."""
    global _runs, _busy_until
    with _quiet:
        _runs += 1
    try:
        yield
    finally:
        with _quiet:
            drawn = time.monotonic() + (ARRIVAL_SECONDS if arriving else QUIET_SECONDS)
            _runs, _busy_until = _runs - 1, max(_busy_until, drawn)
            _quiet.notify()


def _wanted() -> bool:
    return os.environ.get("WILDFIRE_PREPARE") != "0"


def prepare_the_first_page() -> None:
    """While the browser starts. Nothing is downloaded for a study that no one has asked for."""
    if _wanted() and download.at_hand(california.sources_until(california.PAPERS_LAST_YEAR)):
        with contextlib.suppress(WildfireError):
            results.forecast(Setup.of(StudySettings()).study, ModelSettings().build())


def prepare(setup: Setup, settings: ModelSettings) -> None:
    """The newest study takes the place of any whose tasks have not run."""
    if not _wanted():
        return
    try:
        study, model = setup.study, settings.build()
    except WildfireError:
        return
    with _quiet:
        key = study.digest, settings
        if key in _prepared or study.marks.measured.size > MOST_CELL_DAYS:
            return
        if not _prepared:
            threading.Thread(target=_work, name="prepare", daemon=True).start()
        _prepared.add(key)
        _tasks[:] = [
            *(
                partial(results.size_forecast, study, SizeModel(method, ORDINAL))
                for method in METHODS
            ),
            partial(results.large_fire_chance, study),
            partial(results.fitted, study.ignitions, settings.build("linear")),
            partial(results.alert_skill, study, model, Budget()),
            *(partial(results.skill, study, settings.build(name)) for name in MODELS),
            partial(results.with_yesterdays_weather, setup, model),
        ]


def _work() -> None:
    while True:
        with _quiet:
            _quiet.wait_for(lambda: _tasks and not _runs)
            if (early := _busy_until - time.monotonic()) > 0:
                _quiet.wait(early)  # the browser is still drawing, or another click follows
                continue
            task = _tasks.pop(0)
        with contextlib.suppress(WildfireError):  # its page says why
            task()
