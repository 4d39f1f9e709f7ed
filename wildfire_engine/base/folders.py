"""The folders that hold the package's assets, its cache and users' saved work."""

import os
from pathlib import Path

import platformdirs

APP_NAME = "wildfire-dashboard"
PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries app.py, pages/ and assets/ inside the package; a checkout keeps them beside it.
SITE = PACKAGE / "_site" if (PACKAGE / "_site").is_dir() else PACKAGE.parent
ASSETS = SITE / "assets"


def from_environment(variable: str) -> Path | None:
    value = os.environ.get(variable, "").strip()
    return Path(value).expanduser() if value else None


def cache_folder() -> Path:
    """Return the folder of downloads and fitted results, which is safe to delete."""
    return from_environment("WILDFIRE_CACHE_DIR") or platformdirs.user_cache_path(APP_NAME)


def home_folder() -> Path:
    """Return the folder of what users save: imported data sets and scenarios."""
    return from_environment("WILDFIRE_HOME") or platformdirs.user_data_path(APP_NAME)
