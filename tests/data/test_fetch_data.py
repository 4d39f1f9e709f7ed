"""`make data`, with made-up files on loopback."""

import hashlib
import subprocess
import sys

import pytest

from scripts import fetch_data
from tests.servers import file_server
from wildfire_engine.data.download import Source

FILES = {"a.zip": b"made up", "b.csv": b"also made up", "c.csv": b"and this"}


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("WILDFIRE_DATA_URL")
    with file_server(dict(FILES)) as running:
        first, *others = (
            Source(name, "", len(data), hashlib.sha256(data).hexdigest(), f"{running.url}/{name}")
            for name, data in FILES.items()
        )
        running.needed = {"california": [first], "imports": others}
        yield running


def held(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob("*/*")}


def test_only_missing_or_wrong_files_are_fetched_each_into_its_folder(server, tmp_path, capsys):
    assert fetch_data.fetch_into(tmp_path, server.needed) == 0
    (tmp_path / "imports" / "b.csv").write_bytes(b"rot")
    assert fetch_data.fetch_into(tmp_path, server.needed) == 0
    assert server.asked == [*FILES, "b.csv"]
    assert held(tmp_path) == {
        "california/a.zip": FILES["a.zip"],
        "imports/b.csv": FILES["b.csv"],
        "imports/c.csv": FILES["c.csv"],
    }
    assert "1 file fetched, 2 already there, 0 failed" in capsys.readouterr().out


def test_a_file_with_another_checksum_is_not_kept_and_the_rest_still_come(server, tmp_path, capsys):
    server.files["b.csv"] = b"something else"
    assert fetch_data.fetch_into(tmp_path, server.needed) == 1
    assert set(held(tmp_path)) == {"california/a.zip", "imports/c.csv"}
    assert "b.csv: what arrived does not match its checksum" in capsys.readouterr().err


def test_the_script_asks_a_mirror_for_every_listed_file_and_fails_without_a_traceback(
    server, tmp_path, monkeypatch
):
    monkeypatch.setenv("WILDFIRE_DATA_URL", server.url)
    command = [sys.executable, fetch_data.__file__, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    listed = [source.file for part in fetch_data.needed_files().values() for source in part]
    assert server.asked == listed and len(set(listed)) == len(listed)
    assert done.returncode == 1 and "Traceback" not in done.stderr
