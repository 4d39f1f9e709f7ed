import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder with the real California files. CI must have it."""
    folder = os.environ.get("WILDFIRE_DATA_DIR")
    if not folder:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("WILDFIRE_DATA_DIR is not set")
    return Path(folder)
