"""The worker process, as the server meets it. tests/browser/test_waiting.py has what users see."""

import os
import pickle
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import psutil
import pytest

from wildfire_engine import results
from wildfire_engine.base import store
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.dashboard.background import jobs, preparing, tasks
from wildfire_engine.dashboard.background.worker import Request
from wildfire_engine.figures.briefing import prepare_trust
from wildfire_engine.outlooks.outlook import open_outlook
from wildfire_engine.risk.registry import MODELS
from wildfire_engine.study.territory import WHOLE

HANG_SECONDS = 240
SMALL = StudySettings("demo", "sierra-foothills")


def until(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setenv("WILDFIRE_PREPARE", "1")
    monkeypatch.setattr(store, "disk_trouble", [])
    monkeypatch.setattr(jobs, "WORKER", fresh := jobs.Worker())
    yield fresh
    fresh.stop()


@pytest.fixture
def run(worker, tmp_path):
    """Gives the worker a line of Python, in which `here` is the test's folder."""

    def submit(code, *, awaited=True, about=""):
        start = f"import os, time, pathlib; here = pathlib.Path({str(tmp_path)!r})\n"
        task = pickle.dumps(partial(exec, start + code, {}))
        return worker.submit(Request(code, task, awaited, about))

    return submit


def finish(*started):
    until(lambda: all(job.report.ended for job in started))


SAY_PID = "(here / 'pid').write_text(str(os.getpid()))"
HELD = "(here / 'begun').touch()\nwhile not (here / 'go').exists(): time.sleep(0.01)"


def test_jobs_run_in_another_process_at_a_lower_priority(run, tmp_path):
    finish(run(SAY_PID))
    process, own = psutil.Process(int((tmp_path / "pid").read_text())), psutil.Process()
    assert process.pid != own.pid
    if sys.platform == "win32":
        assert process.nice() == psutil.BELOW_NORMAL_PRIORITY_CLASS
    else:
        assert process.nice() == min(own.nice() + 7, 19)


@pytest.mark.parametrize(
    "failure", ["1 / 0", "raise MemoryError", "raise SystemExit", "print('x'); os.write(1, b'y')"]
)
def test_one_job_cannot_end_the_rest(run, tmp_path, failure):
    finish(run(failure), run("(here / 'done').touch()"))
    finish(run("(here / 'later').touch()"))
    assert (tmp_path / "done").exists()
    assert (tmp_path / "later").exists()


def test_a_killed_worker_leaves_no_page_waiting_and_another_takes_its_place(run, tmp_path):
    finish(run(SAY_PID))
    held, queued = run(HELD), run("pass", awaited=False)
    psutil.Process(int((tmp_path / "pid").read_text())).kill()
    finish(held, queued)
    finish(run("(here / 'done').touch()"))
    assert (tmp_path / "done").exists()


def test_an_awaited_job_does_not_stand_behind_a_foreseen_one(run, tmp_path):
    held = run(HELD, awaited=False)
    until((tmp_path / "begun").exists)
    finish(run("pass"))
    assert not held.report.ended


def test_another_study_takes_the_place_of_jobs_that_have_not_begun(run, tmp_path):
    held = run(HELD, awaited=False)
    old = run("(here / 'old').touch()", awaited=False, about="one")
    new = run("(here / 'new').touch()", awaited=False, about="another")
    finish(run("(here / 'go').touch()"), held, old, new)
    assert ((tmp_path / "old").exists(), (tmp_path / "new").exists()) == (False, True)


def test_a_job_reports_its_progress(run):
    job = run(f"from wildfire_engine.base import progress\nprogress.report('Half', 0.5)\n{HELD}")
    until(lambda: job.report[1:] == ("Half", 0.5, False))


def test_an_idle_worker_ends(run, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "IDLE_SECONDS", 0.0)
    finish(run(SAY_PID))
    until(lambda: not psutil.pid_exists(int((tmp_path / "pid").read_text())))


def test_a_busy_worker_ends_when_its_server_is_killed():
    code = """import functools, pickle, time
from wildfire_engine.dashboard.background.jobs import WORKER, Request
def submit(task, awaited): return WORKER.submit(Request(repr(task), pickle.dumps(task), awaited))
submit(functools.partial(time.sleep, 3600), False)
job = submit(int, True)
while not job.report.ended: time.sleep(0.01)
print(flush=True); time.sleep(3600)"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-c", code], stdout=-1, env=environment) as server:
        server.stdout.readline()
        workers = psutil.Process(server.pid).children()
        server.kill()
    assert workers
    until(lambda: all(map(has_ended, workers)))


def test_a_task_names_its_study_and_opens_the_same_one():
    setup = Setup.of(SMALL)
    large = setup.study.of_size(10)
    sent = tasks.pickled(setup, partial(tuple, [setup, setup.study, large]))
    assert len(sent) < 2000
    opened, *studies = pickle.loads(sent)()
    assert opened.settings == SMALL
    assert [study.digest for study in studies] == [setup.study.digest, large.digest]


def test_an_outlook_is_tested_in_the_worker_with_its_own_weather(worker, provider, set_clock):
    set_clock("2020-08-12T19:00")
    setup = open_outlook(Setup.of(replace(SMALL, outlook=True))).setup.of_size(10)
    task = partial(prepare_trust, setup, ModelSettings(), WHOLE)
    assert pickle.loads(tasks.pickled(setup, task)).args[0].study.digest == setup.study.digest
    finish(tasks.ask(setup, task))
    with store.without_waiting():
        assert task()


def test_once_a_study_is_prepared_its_pages_need_no_fit(worker, empty_cache, monkeypatch):
    setup, settings = Setup.of(SMALL), ModelSettings()
    with pytest.raises(store.NotStoredError), store.without_waiting():
        results.scoreboard(setup.study, settings, None)
    monkeypatch.setattr(preparing, "_seen", set())
    preparing.prepare(setup, settings)
    until(lambda: any(empty_cache.glob("results/prepared-*.pickle")))
    with store.without_waiting():
        board = results.scoreboard(setup.study, settings, None)
        results.dispersion(setup.study.of_size(10), settings.build())
    assert set(board.entries) == set(MODELS)
