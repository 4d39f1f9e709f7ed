import errno
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from wildfire_engine import WildfireError
from wildfire_engine.base import progress, store
from wildfire_engine.base.digest import digest
from wildfire_engine.base.files import write_file

pytestmark = pytest.mark.usefixtures("empty_cache")


def after_restart(compute, key="key"):
    store.forget_memory()
    return store.remember("test", key, compute)


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def killed_during(code):
    setup = "import os; die = lambda *_: os.kill(os.getpid(), 9)\n"
    assert (
        subprocess.run([sys.executable, "-c", setup + code], check=False).returncode
        == -signal.SIGKILL
    )


def test_a_digest_sees_one_value_among_millions():
    values = np.zeros((2000, 1000), np.float32)
    edited = values.copy()
    edited[1234, 567] = 1e-9
    assert digest(values) == digest(values.copy()) != digest(edited)
    assert digest(pd.DataFrame(values[:, 560:570])) != digest(pd.DataFrame(edited[:, 560:570]))
    assert digest(("ab", "c")) != digest(("a", "bc"))


def test_a_result_survives_a_restart_but_not_a_new_engine(monkeypatch):
    compute = Mock(side_effect=[1, 2])
    assert after_restart(compute) == after_restart(compute) == 1
    monkeypatch.setattr(store, "engine_version", lambda: "another")
    assert after_restart(compute) == 2


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-3], lambda b: b[:-2] + b"x."])
def test_a_damaged_entry_is_rebuilt(empty_cache, damage):
    after_restart(lambda: "first")
    (entry,) = empty_cache.rglob("*.pickle")
    entry.write_bytes(damage(entry.read_bytes()))
    assert after_restart(lambda: "second") == after_restart(lambda: "third") == "second"


def test_one_computation_serves_all_and_does_not_hold_up_others():
    started, finish = threading.Event(), threading.Event()
    compute = Mock(side_effect=lambda: started.set() or finish.wait(30))
    with ThreadPoolExecutor(5) as pool:
        waiting = [pool.submit(store.remember, "test", "slow", compute) for _ in range(5)]
        started.wait(30)
        assert store.remember("test", "quick", lambda: 7) == 7
        finish.set()
        assert [task.result() for task in waiting] == [True] * 5
    assert compute.call_count == 1


def test_the_oldest_entries_go_at_the_size_limit(empty_cache, monkeypatch):
    monkeypatch.setenv("WILDFIRE_CACHE_MB", "1")
    for key in range(12):
        after_restart(lambda: np.ones(25_000), key)
    assert 0.7e6 < sum(entry.stat().st_size for entry in empty_cache.rglob("*.pickle")) <= 2**20
    assert after_restart(lambda: None, 11) is not None
    assert after_restart(lambda: None, 0) is None


def test_a_full_disk_still_gives_the_result_and_says_why(monkeypatch):
    monkeypatch.setattr(os, "fsync", full_disk)
    monkeypatch.setattr(store, "disk_trouble", [])
    assert after_restart(lambda: 3) == 3
    assert "the disk is full" in store.disk_trouble[0]


def test_a_cache_that_cannot_be_made_still_gives_the_result(empty_cache, monkeypatch):
    empty_cache.write_text("a file")
    monkeypatch.setattr(store, "disk_trouble", [])
    assert after_restart(lambda: 3) == 3
    assert "WILDFIRE_CACHE_DIR" in store.disk_trouble[0]


@pytest.mark.parametrize(("code", "cause"), [(errno.ENOSPC, "full"), (errno.EROFS, "read-only")])
def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch, code, cause):
    write_file(path := tmp_path / "saved", b"old")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(code, "")))
    with pytest.raises(WildfireError, match=f"the disk is {cause}"):
        write_file(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    "dying",
    ["store.remember('test', 'key', die)", "os.fsync = die; store.remember('test', 'key', str)"],
)
def test_a_kill_during_a_fit_or_its_write_leaves_a_working_cache(dying):
    killed_during(f"from wildfire_engine.base import store\n{dying}")
    assert after_restart(lambda: "fresh") == "fresh"


def test_a_kill_during_a_save_keeps_the_old_file(tmp_path):
    write_file(path := tmp_path / "saved", b"old")
    killed_during(
        "from wildfire_engine.base.files import *\n"
        f"os.fsync = die; write_file(Path({str(path)!r}), b'new')"
    )
    assert path.read_bytes() == b"old"


def test_without_waiting_only_a_slow_result_that_is_not_stored_is_refused():
    slow = partial(store.remember, "test", "slow", lambda: 1, slow=True)
    with store.without_waiting():
        assert store.remember("test", "quick", lambda: 2) == 2
        with pytest.raises(store.NotStoredError):
            store.remember("test", "made from it", slow)
    assert not store.is_on_disk("test", "slow")
    assert slow() == 1
    assert store.is_on_disk("test", "slow")
    store.forget_memory()
    with store.without_waiting():
        assert store.remember("test", "made from it", slow) == 1


def test_another_process_is_waited_for_with_progress_and_its_result_is_used():
    code = "from wildfire_engine.base import store\n"
    code += "store.remember('test', 'key', lambda: print(flush=True) or input())"
    with subprocess.Popen([sys.executable, "-c", code], stdin=-1, stdout=-1) as other:
        other.stdout.readline()
        with pytest.raises(store.NotStoredError), store.without_waiting():
            after_restart(lambda: "ours")
        with progress.listening(lambda *_: other.communicate(b"theirs\n")):
            assert after_restart(lambda: "ours") == "theirs"
