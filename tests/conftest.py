import json
import os
import sys
from datetime import datetime
from functools import cache
from pathlib import Path

# Test workers share the cores, and spinning thread pools would starve each other.
for pool in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(pool, "1")

import pytest  # noqa: E402
from hypothesis import HealthCheck, Phase, settings  # noqa: E402
from streamlit.components.v2 import manifest_scanner  # noqa: E402

import wildfire_engine  # noqa: E402
from tests import made_up, stand_ins  # noqa: E402
from tests.servers import file_server  # noqa: E402
from wildfire_engine import cli  # noqa: E402
from wildfire_engine.base.files import slug  # noqa: E402
from wildfire_engine.catalog.datasets import load_dataset  # noqa: E402
from wildfire_engine.data.live import allowance, clock, open_meteo, service  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    phases=[Phase.generate],  # shrinking a failing file takes minutes
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = ["tests.skips"]
REAL_DATA = os.environ.get("WILDFIRE_DATA_DIR", "")


def pytest_configure(config):
    config.addinivalue_line("markers", "real_data: needs the files that `make data` fetches")
    # xdist would start with the files that have most tests, and end on the few slowest.
    config.option.loadscopereorder = False


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests of real data, and put the slow folders first so that workers end together."""
    for item in items:
        if "data_dir" in getattr(item, "fixturenames", ()):
            item.add_marker("real_data")
    items.sort(key=lambda item: item.path.parent.name not in ("browser", "dashboard"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Hide the real files from tests that do not ask for them, as a fresh clone would."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WILDFIRE_DATA_DIR", REAL_DATA if item.get_closest_marker("real_data") else "")
        return (yield)


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_machine(tmp_path_factory):
    """Keep tests out of the user's folders, and send any request to an empty loopback server."""
    root = tmp_path_factory.getbasetemp()
    shared = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root
    with pytest.MonkeyPatch.context() as patch, file_server({}) as server:
        patch.setenv("WILDFIRE_CACHE_DIR", str(shared / "cache"))
        patch.setenv("WILDFIRE_HOME", str(root / "home"))
        for address in ("WILDFIRE_DATA_URL", "WILDFIRE_WEATHER_URL", "WILDFIRE_FEED_URL"):
            patch.setenv(address, server.url)
        patch.setenv("WILDFIRE_WEATHER_LIMIT", "0")
        patch.setenv("WILDFIRE_PREPARE", "0")  # or a page would start fits that outlast its test
        patch.delenv("WILDFIRE_WEATHER_KEY", raising=False)
        # Otherwise every server and command that a test starts compiles the engine again.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def _one_scan_for_components():
    """Scan the installed packages for Streamlit components once, and not for every AppTest."""
    with pytest.MonkeyPatch.context() as patch:
        scan = cache(manifest_scanner.scan_component_manifests)
        patch.setattr(manifest_scanner, "scan_component_manifests", scan)
        yield


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("WILDFIRE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WILDFIRE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def wildfire(capsys, monkeypatch, tmp_path, home):
    monkeypatch.chdir(tmp_path)

    def run(line, *more, status=0):
        monkeypatch.setattr(sys, "argv", ["wildfire", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return err if status else json.loads(out) if "--json" in line else out

    return run


@pytest.fixture
def waited(monkeypatch):
    """Make the clients' pauses take no time, and list each second of them."""
    seconds = []
    monkeypatch.setattr(service, "sleep", seconds.append)
    monkeypatch.setattr(allowance, "monotonic", lambda: sum(seconds))
    monkeypatch.setattr(open_meteo, "ALLOWANCE", allowance.Allowance())
    return seconds


@pytest.fixture
def set_clock(monkeypatch):
    """Give a function that sets the clients' and the stand-ins' clock to a moment in UTC."""

    def set_to(moment):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(f"{moment}Z"))

    return set_to


@pytest.fixture
def provider(monkeypatch, home, waited, request):
    """Serve the demo's weather, distorted, as an Open-Meteo that nothing has fetched from yet."""
    stand_in = stand_ins.OpenMeteo(load_dataset("demo").weather, seconds=lambda: sum(waited))
    with stand_ins.running(stand_in):
        monkeypatch.setenv("WILDFIRE_WEATHER_URL", f"{stand_in.url}/{slug(request.node.name)}")
        yield stand_in


@pytest.fixture
def feed(monkeypatch, home, waited, set_clock):
    """Serve WFIGS at noon on 12 Aug 2020, with made-up Oregon fires that are whole from 2018."""
    set_clock("2020-08-12T19:00")
    fires = stand_ins.feed_rows({2016: 10, 2017: 40, 2018: 200, 2019: 220, 2020: 200}, clock.now())
    with stand_ins.running(stand_ins.Wfigs(fires, page_rows=150)) as stand_in:
        monkeypatch.setenv("WILDFIRE_FEED_URL", f"{stand_in.url}/query")
        yield stand_in


@pytest.fixture(scope="session")
def data_dir():
    """Give the folder of the real California files. Only a test that asks for it can read them."""
    if not REAL_DATA:
        pytest.skip("they need the real California files, which `make data` fetches")
    return Path(REAL_DATA)


@pytest.fixture(scope="session")
def imports_dir(data_dir):
    """Give the folder of files as agencies publish them."""
    if not (folder := data_dir.parent / "imports").is_dir():
        pytest.skip("they need the agencies' own files, which `make data` fetches")
    return folder


@pytest.fixture(scope="session")
def california(data_dir):
    return wildfire_engine.open_study()


@pytest.fixture(scope="session")
def small():
    """Give a study of 36 cells of the simulated demo."""
    return made_up.small_study()
