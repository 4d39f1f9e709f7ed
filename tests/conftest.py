import os
from pathlib import Path

# Test workers share the cores, and spinning thread pools would starve each other.
for pool in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(pool, "1")

import pytest  # noqa: E402
from hypothesis import HealthCheck, Phase, settings  # noqa: E402

import wildfire_engine  # noqa: E402
from tests import made_up  # noqa: E402
from tests.servers import file_server  # noqa: E402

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


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_machine(tmp_path_factory):
    """No test touches the user's folders, and any download meets an empty server on loopback."""
    root = tmp_path_factory.getbasetemp()
    shared = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root
    with pytest.MonkeyPatch.context() as patch, file_server({}) as server:
        patch.setenv("WILDFIRE_CACHE_DIR", str(shared / "cache"))
        patch.setenv("WILDFIRE_HOME", str(root / "home"))
        patch.setenv("WILDFIRE_DATA_URL", server.url)
        yield


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("WILDFIRE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WILDFIRE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def _needed(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture(scope="session")
def data_dir():
    """The folder with the real California files. CI must have it."""
    _needed(os.environ.get("WILDFIRE_DATA_DIR"), "WILDFIRE_DATA_DIR")
    return Path(os.environ["WILDFIRE_DATA_DIR"])


@pytest.fixture(scope="session")
def imports_dir(data_dir):
    """Files as agencies publish them."""
    _needed((data_dir.parent / "imports").is_dir(), "imports/ beside WILDFIRE_DATA_DIR")
    return data_dir.parent / "imports"


@pytest.fixture(scope="session")
def california(data_dir):
    return wildfire_engine.open_study()


@pytest.fixture(scope="session")
def small():
    """36 cells of the simulated demo."""
    return made_up.small_study()
