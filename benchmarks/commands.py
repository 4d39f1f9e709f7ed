"""Short commands from launch to exit, against the time that Python takes to import pandas."""

import os
import statistics
import subprocess
import sys
from functools import partial

from benchmarks.timing import Rows, seconds
from wildfire_engine.base.folders import ASSETS

ROUNDS = 5
WILDFIRE = ("-m", "wildfire_engine")
INSPECT = (*WILDFIRE, "inspect")
UNIT = '`python -c "import pandas"`'
COMMANDS = {
    UNIT: ("-c", "import pandas"),
    "`wildfire --help`": (*WILDFIRE, "--help"),
    "`inspect` of a small CSV": (*INSPECT, str(ASSETS / "incidents-template.csv")),
    "`inspect --weather` of a small CSV": (
        *INSPECT,
        "--weather",
        str(ASSETS / "weather-template.csv"),
    ),
    "`forecast`, cached": (*WILDFIRE, "forecast"),
}


def _run(arguments: tuple[str, ...]) -> None:
    with_bytecode = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run([sys.executable, *arguments], env=with_bytecode, capture_output=True, check=True)


def rows() -> Rows:
    yield "Command", "Seconds", "Times the import of pandas"
    for arguments in COMMANDS.values():  # compiles the modules and fills the cache
        _run(arguments)
    # The commands take turns, so that a busy spell slows them all alike.
    times: dict[str, list[float]] = {name: [] for name in COMMANDS}
    for _ in range(ROUNDS):
        for name, arguments in COMMANDS.items():
            times[name].append(seconds(partial(_run, arguments), runs=1))
    medians = {name: statistics.median(taken) for name, taken in times.items()}
    for name, median in medians.items():
        yield name, f"{median:.2f}", f"{median / medians[UNIT]:.1f}"
