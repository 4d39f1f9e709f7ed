"""Which fires a page counts: the size and the cause, as the address and the sidebar give them."""

from dataclasses import dataclass

import streamlit as st

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.settings import Setup
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.address import EVERY_SIZE
from wildfire_engine.study.counted import CLASSES_REACHING

# These pages lead to decisions, so they open on large fires. The others open on every size.
LARGE_FIRST = ("This week", "Briefing", "Circuits")
EVERY_CAUSE = "all"


@dataclass(frozen=True)
class Sizes:
    """The minimum sizes, in acres, that a record can forecast. If none, `why` gives the reason."""

    offered: tuple[int, ...] = ()
    why: str = ""

    @classmethod
    def of(cls, setup: Setup) -> "Sizes":
        try:
            study = setup.study.ignitions
        except WildfireError:  # there is no study yet, and the page says why
            return cls()
        if offered := results.sizes_on_offer(study):
            return cls(offered)
        if study.counted.acres:
            return cls(why=f"This record holds only {study.counted.many}.")
        return cls(why="Too few fires have a size to forecast large ones, so all are counted.")

    def chosen(self, page: str) -> int | None:
        """Return the size in the address, or the page's default, if the record can forecast it."""
        usual = str(self.offered[0]) if self.offered and page in LARGE_FIRST else EVERY_SIZE
        known = (EVERY_SIZE, *map(str, CLASSES_REACHING))
        asked = address.value_of("min_acres", str, usual, known.__contains__)
        return next((acres for acres in self.offered if str(acres) == asked), None)

    def refusal(self) -> list[str]:
        """Return a warning if the address asks for a size that the record cannot forecast."""
        asked = address.current().get("min_acres", EVERY_SIZE)
        if asked in (EVERY_SIZE, *map(str, self.offered)):
            return []
        return [
            self.why or f"Too few fires reached {asked} acres to learn from, so all are counted."
        ]


def size_switch(sizes: Sizes, chosen: int | None) -> None:
    if not sizes.offered:
        words.small(sizes.why)
        return
    labels = {EVERY_SIZE: "All"} | {str(acres): f"{acres}+ acres" for acres in sizes.offered}
    address.linked(
        st.segmented_control,
        "Size of fire",
        "min_acres",
        str(chosen or EVERY_SIZE),
        options=list(labels),
        format_func=labels.get,
        required=True,
        width="stretch",
        wrap=False,
    )


def cause_picker(setup: Setup) -> None:
    """Draw the choice of cause.

    A cause in the address is listed even if the record lacks it, so that it can be removed.
    """
    chosen = (setup.settings.cause or "").replace("-", " ")
    if not (causes := list(dict.fromkeys([*setup.causes_on_offer, *filter(None, [chosen])]))):
        return
    address.controlled(
        st.selectbox,
        "Cause",
        "in-cause",
        chosen or EVERY_CAUSE,
        lambda cause: address.put(cause=None if cause == EVERY_CAUSE else cause),
        options=[EVERY_CAUSE, *causes],
        format_func=lambda cause: "Every cause" if cause == EVERY_CAUSE else f"Cause: {cause}",
        label_visibility="collapsed",
    )
