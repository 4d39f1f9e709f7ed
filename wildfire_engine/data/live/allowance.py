"""Open-Meteo's free allowance: what a request costs, and when the next may go."""

import os
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.data.live import service

FREE_CALLS_A_MINUTE = 600
# A site's four variables count as one call for this many days, and never as less than one.
DAYS_PER_CALL = 35


def calls(sites: int, days: int) -> float:
    return sites * max(1.0, days / DAYS_PER_CALL)


def calls_a_minute() -> int | None:
    """Return the calls allowed in a minute, or None for no limit, as with a paid key."""
    paid = os.environ.get("WILDFIRE_WEATHER_KEY", "").strip()
    setting = os.environ.get("WILDFIRE_WEATHER_LIMIT", "").strip()
    if not setting:
        return None if paid else FREE_CALLS_A_MINUTE
    if not setting.isdecimal():
        raise WildfireError(
            f"WILDFIRE_WEATHER_LIMIT must be the calls allowed in a minute, or 0 for no limit, "
            f"not {setting!r}."
        )
    return int(setting) or None


class Allowance:
    """A gate that lets one request go at a time, and no more calls a minute than the limit."""

    def __init__(self) -> None:
        self._spent: deque[tuple[float, float]] = deque()  # when each expires, and its calls
        self._turn = threading.Lock()
        self.calls_made = 0.0

    @contextmanager
    def spending(self, cost: float) -> Iterator[None]:
        with self._turn:
            limit = calls_a_minute()
            while limit and self._spent and cost + sum(c for _, c in self._spent) > limit:
                if (wait := self._spent[0][0] - monotonic()) > 0:
                    service.pause(wait)
                self._spent.popleft()
            try:
                yield
            finally:
                self.calls_made += cost
                if limit:
                    self._spent.append((monotonic() + service.MINUTE_SECONDS, cost))


ALLOWANCE = Allowance()
