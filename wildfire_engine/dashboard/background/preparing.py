"""What the worker computes before anyone asks, in the order that pages are likely to need it."""

import contextlib
import pickle
from functools import partial
from typing import Any

from wildfire_engine import results
from wildfire_engine.base import store
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.datasets import OUTLOOK_DATASET, load_dataset
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.dashboard.background import jobs, tasks
from wildfire_engine.dashboard.background.worker import Request
from wildfire_engine.data import california
from wildfire_engine.evaluation.policies import Budget
from wildfire_engine.magnitude.classifiers import ORDINAL
from wildfire_engine.magnitude.conformal import METHODS, SizeModel
from wildfire_engine.risk.registry import MODELS

PREPARED = "prepared"
_seen: set[tuple[str, ModelSettings]] = set()


def _foresee(*work: partial[Any]) -> None:
    for task in work:
        jobs.WORKER.submit(Request(jobs.key_of(task), pickle.dumps(task), awaited=False))


def _fit_the_range() -> None:
    """Make the fit that gives the first page its range, while the server makes the forecast's."""
    results.dispersion(Setup.of(StudySettings()).study, ModelSettings().build())


def prepare_the_first_page() -> None:
    """Open the default study while the browser starts, sharing the work with the worker.

    Nothing is downloaded for a study that no one has asked for.
    """
    if not (jobs.enabled() and california.at_hand(california.PAPERS_LAST_YEAR)):
        return
    if not california.is_read(california.PAPERS_LAST_YEAR):
        _foresee(partial(california.circuits), partial(_fit_the_range))
        if california.at_hand(california.LAST_YEAR):
            later = partial(california.weather, california.LAST_YEAR)
            _foresee(later, partial(load_dataset, OUTLOOK_DATASET))
    with contextlib.suppress(WildfireError):
        results.forecast(Setup.of(StudySettings()).study, ModelSettings().build())


def _for_other_pages(setup: Setup, settings: ModelSettings) -> list[partial[Any]]:
    study, model = setup.study, settings.build()
    every = study.ignitions
    large = [every.of_size(acres) for acres in results.sizes_on_offer(every)[:1]]
    deciding = large[0] if large else every  # which the pages that lead to decisions open on
    on_circuits = [
        partial(results.circuit_ranking, deciding, model, study.test),
        partial(results.circuit_drivers, deciding, study.test),
    ]
    return [
        partial(results.dispersion, deciding, model),
        *(on_circuits if study.circuits else []),
        *(partial(results.verdict, each, model) for each in (every, *large)),
        partial(results.alert_skill, study, model, Budget()),
        *(partial(results.size_forecast, every, SizeModel(name, ORDINAL)) for name in METHODS),
        partial(results.large_fire_chance, every),
        *(partial(results.skill, study, settings.build(name)) for name in MODELS),
        partial(results.with_yesterdays_weather, setup.of_size(deciding.min_acres), model),
    ]


def _mark_prepared(key: object) -> None:
    store.remember(PREPARED, key, bool)


def prepare(setup: Setup, settings: ModelSettings) -> None:
    """Have the worker fit what a study's other pages need, unless that was done before."""
    if setup.settings.outlook:  # which most pages leave
        return
    try:
        key = setup.study.ignitions.digest, settings
        if key in _seen or not tasks.can_send(setup) or store.is_on_disk(PREPARED, key):
            return
        work = _for_other_pages(setup, settings)
    except WildfireError:
        return
    _seen.add(key)
    tasks.foresee(setup, [*work, partial(_mark_prepared, key)])
