"""Wall-clock seconds, and the shape of a part's table."""

import statistics
import time
from collections.abc import Callable, Iterator

Rows = Iterator[tuple[str, ...]]  # the header first


def seconds(work: Callable[[], object], runs: int = 3) -> float:
    """The median."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
