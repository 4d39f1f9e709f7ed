"""Which fires a study counts, and the words for them."""

from dataclasses import dataclass

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import amount, count, listing, words
from wildfire_engine.data.incidents import Incidents

# The sizes that can be forecast, each with the size classes that reach it.
CLASSES_REACHING = {10: ("C", "D+"), 100: ("D+",)}
LARGE_ACRES = 10
# A fire's size is not known when it starts. It is taken as known from this many days later.
KNOWN_AFTER_DAYS = 7
STARTED_BY = {
    "lightning": "from lightning",
    "power line": "from power lines",
    "other human": "from other human causes",
    "unknown": "of unknown cause",
}


def check_min_acres(min_acres: float | None) -> None:
    if min_acres is not None and min_acres not in CLASSES_REACHING:
        raise WildfireError(
            f"The least size must be 10 or 100 acres, where size classes begin, not {min_acres!r}."
        )


def reaching(incidents: Incidents, min_acres: int) -> np.ndarray:
    """Say for each fire whether its size class is one that reaches 10, or 100, acres."""
    return incidents.frame["size_class"].isin(CLASSES_REACHING[min_acres]).to_numpy()


def cause_named(text: str) -> str:
    """Find the cause that a user means, however its words are joined."""
    name = " ".join(words(text))
    if name not in STARTED_BY:
        choices = listing((cause.replace(" ", "-") for cause in STARTED_BY), "or")
        raise WildfireError(f"There is no cause {text!r}. Choose {choices}.")
    return name


@dataclass(frozen=True)
class Counted:
    """Which fires a study counts. Every title, legend and sentence takes its noun from here.

    `min_acres` and `cause` are the user's choices. `recorded_from_acres` is the size below which
    the record itself holds no fires.
    """

    min_acres: int | None = None
    cause: str | None = None
    recorded_from_acres: int | None = None

    @property
    def acres(self) -> int | None:
        """The least size of a counted fire, whether the user or the record set it."""
        return max(self.min_acres or 0, self.recorded_from_acres or 0) or None

    @property
    def days_unknown(self) -> int:
        """How many more days than for an ignition must pass before a fire is known to count."""
        return KNOWN_AFTER_DAYS - 1 if self.acres else 0

    @property
    def one(self) -> str:
        """The singular noun, such as "ignition" or "fire of 10 acres or more"."""
        return self._named("")

    @property
    def many(self) -> str:
        """The plural noun, such as "ignitions" or "fires of 10 acres or more from lightning"."""
        return self._named("s")

    @property
    def short(self) -> str:
        """A plural for a column or an axis, such as "ignitions" or "10+ acre fires"."""
        noun = f"{self.acres}+ acre fires" if self.acres else "ignitions"
        return f"{noun} ({self.cause})" if self.cause else noun

    def count(self, number: int) -> str:
        """Put a count into words, such as "1 ignition" or "3 fires of 10 acres or more"."""
        return count(number, self.one, self.many)

    def expected(self, value: float) -> str:
        """Put an expected number into words, such as "2.60 ignitions"."""
        return f"{amount(value)} {self.many}"

    def among(self, incidents: Incidents) -> Incidents:
        """Keep the fires of a record that are counted."""
        keep = np.ones(len(incidents), bool)
        if self.min_acres:
            keep &= reaching(incidents, self.min_acres)
        if self.cause:
            keep &= (incidents.frame["cause"] == self.cause).to_numpy()
        return incidents.where(keep)

    def _named(self, ending: str) -> str:
        noun = f"fire{ending} of {self.acres} acres or more" if self.acres else f"ignition{ending}"
        return f"{noun} {STARTED_BY[self.cause]}" if self.cause else noun
