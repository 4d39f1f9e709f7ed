"""Settings of the interpreter and the C library that suit a process which runs for hours."""

import contextlib
import ctypes
import gc
import os

M_MMAP_THRESHOLD = -3
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def tune_process() -> None:
    """Call this before NumPy and Arrow are imported, since they read their settings once."""
    # Imports and readers make many lasting objects, which the collector would walk again and again.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Idle threads would spin for seconds of a core that a page or the browser needs. Their number
    # is left alone, since another number would round sums differently from the command's.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    # Arrow and glibc would keep every thread's working arrays: 300 MB after a few fits.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    with contextlib.suppress(AttributeError, OSError, TypeError):  # any other C library
        ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 2_000_000)
