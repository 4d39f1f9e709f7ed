"""Wall-clock seconds, and the shape of a part's table."""

import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

Rows = Iterator[tuple[str, ...]]  # the header first


def seconds(work: Callable[[], object], runs: int = 3) -> float:
    """Give the median time of several runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes() -> float:
    """Give the most memory that this process has held, as Linux counts it."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024
