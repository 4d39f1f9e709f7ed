"""A run says what it skipped, and in CI nothing may skip."""

import os
import subprocess
import sys

import pytest

from wildfire_engine.base.folders import SITE

EVERY_KIND = """
import pytest

@pytest.fixture
def files():
    pytest.skip("needs files")

@pytest.mark.parametrize("n", [1, 2])
def test_by_a_fixture(files, n): ...

@pytest.mark.skip(reason="marked")
def test_by_a_mark(): ...

def test_in_its_body():
    pytest.skip("gave up")

@pytest.mark.xfail
def test_that_is_expected_to_fail():
    assert False

def test_that_passes(): ...
"""


def run_pytest(folder, *arguments, **env):
    """Run pytest in a process of its own, with only the plugins that `arguments` name."""
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *arguments]
    env = os.environ | {"PYTHONPATH": str(SITE), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"} | env
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "test_kinds.py").write_text(EVERY_KIND)
    (tmp_path / "test_module.py").write_text("import pytest\npytest.importorskip('no_such')")
    flags = "-p", "tests.skips", "--continue-on-collection-errors"
    return lambda *more, **env: run_pytest(tmp_path, *flags, *more, **env)


WORKERS = pytest.mark.parametrize("workers", [(), ("-p", "xdist", "-n", "1")], ids=["one", "xdist"])


@WORKERS
def test_a_run_ends_with_a_line_for_each_reason(run, workers):
    done = run(*workers, CI="")
    assert done.returncode == 0, done.stdout
    _, first, *others, total = filter(None, done.stdout.partition("was skipped")[2].splitlines())
    assert first == "2 skipped: needs files"
    assert len(others) == 3 and {"1 skipped: marked", "1 skipped: gave up"} < set(others)
    assert "1 passed, 5 skipped, 1 xfailed" in total


@WORKERS
def test_in_ci_every_kind_of_skip_fails(run, workers):
    done = run(*workers, CI="true")
    assert done.returncode == 1
    assert "1 failed, 1 passed, 1 xfailed, 4 errors" in done.stdout
    assert "No test may skip in CI: needs files" in done.stdout


def test_without_the_real_files_the_summary_names_the_command_that_fetches_them():
    done = run_pytest(SITE, "tests/evaluation/test_real_large_fires.py", CI="")
    assert done.returncode == 0, done.stdout
    assert "`make data`" in done.stdout.partition("what was skipped")[2]
