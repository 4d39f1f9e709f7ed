"""Progress reports from deep in the engine to whoever is waiting."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report(task: str, fraction: float = 0.0) -> None:
    if listener := _listener.get():
        listener(task, min(max(fraction, 0.0), 1.0))


@contextmanager
def step(task: str, done: int, steps: int) -> Iterator[None]:
    """Count the reports made inside the block as progress through one of several steps."""
    outer = _listener.get() or (lambda *_: None)
    outer(task, done / steps)
    with listening(lambda _, fraction: outer(task, (done + fraction) / steps)):
        yield


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
