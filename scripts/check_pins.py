"""Check that the pinned versions install from wheels alone on every supported platform.

`make pins` runs this after it rewrites constraints.txt. A pin with no wheel would be built from
source on a user's machine, which fails without a compiler.
"""

import os
import subprocess
import sys
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# Each platform as uv names it, and for a Mac the oldest macOS that is supported.
PLATFORMS = {
    "Linux, x86-64": ("x86_64-manylinux_2_28", None),
    "Linux, arm64": ("aarch64-manylinux_2_28", None),
    "Windows, x86-64": ("x86_64-pc-windows-msvc", None),
    "macOS, Apple silicon": ("aarch64-apple-darwin", "14.0"),
    "macOS, Intel": ("x86_64-apple-darwin", "13.0"),
}
# `test` brings `netcdf` and `dask`. Only benchmarks need `peers`, and they run on Linux.
EXTRAS = ("test", "lint", "docs")


def why_unresolved(platform: str, python: str) -> str:
    """Return uv's reason why wheels alone cannot meet the pins, or "" if they can."""
    target, macos = PLATFORMS[platform]
    command = [
        *(sys.executable, "-m", "uv", "pip", "compile", "--quiet", "pyproject.toml"),
        *(f"--extra={extra}" for extra in EXTRAS),
        *("--constraints=constraints.txt", "--only-binary=:all:"),
        *(f"--python-platform={target}", f"--python-version={python}"),
    ]
    env = os.environ | ({"MACOSX_DEPLOYMENT_TARGET": macos} if macos else {})
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=False)
    return (done.stderr.strip() or "uv failed") if done.returncode else ""


def main() -> int:
    failed = False
    for platform, python in product(PLATFORMS, PYTHONS):
        reason = why_unresolved(platform, python)
        print(f"{platform}, Python {python}: {reason or 'wheels only'}", flush=True)
        failed = failed or bool(reason)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
