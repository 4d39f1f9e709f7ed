"""`python -m benchmarks [PART ...]` prints the tables of docs/figures.md and docs/speed.md."""

import os
import platform
import sys
import tempfile
from importlib import import_module

PARTS = (
    "skill",
    "rolling",
    "large",
    "calibration",
    "ablation",
    "engine",
    "solvers",
    "peers",
    "commands",
    "dashboard",
    "scale",
    "reading",
    "outlook",
    "lead_time",
    "circuits",
)


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()!r}. Choose from {', '.join(PARTS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WILDFIRE_CACHE_DIR"] = folder
        for part in sys.argv[1:] or PARTS:
            print(f"\n## {part}\n")
            for index, row in enumerate(import_module(f"benchmarks.{part}").rows()):
                print(f"| {' | '.join(row)} |", flush=True)
                if not index:
                    print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
