"""The figures of the circuit plans, which live in the address and so follow the user."""

from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from wildfire_engine.dashboard import address
from wildfire_engine.power_lines.plans import IGNITIONS, LARGE, PlanSettings
from wildfire_engine.study.counted import LARGE_ACRES

PREFIX = "plan_"  # the alert rules have a budget too
AVOID = f"{PREFIX}avoid"


def current_plans() -> PlanSettings:
    """Read the plans' figures from the address. An invalid one gives way to its default."""

    def figure(name: str, example: Any) -> Any:
        def allowed(value: Any) -> bool:
            return bool(replace(PlanSettings(), **{name: value}))  # raises on a wrong value

        parse = float if example is None else type(example)
        return address.value_of(PREFIX + name, parse, example, allowed)

    return PlanSettings(**{n: figure(n, example) for n, example in asdict(PlanSettings()).items()})


def changed_plans() -> PlanSettings | None:
    """Return the plans' figures, or None if the user has changed none of them."""
    return None if (plans := current_plans()) == PlanSettings() else plans


def in_address(plans: PlanSettings | None) -> dict[str, object]:
    """Return the address's values for the plans' figures.

    What to avoid is written even if it is the default, since the Circuits page opens on large
    fires.
    """
    figures = address.differences(plans or PlanSettings())
    return {PREFIX + n: value for n, value in figures.items()} | {AVOID: plans and plans.avoid}


def put_figures(**figures: Any) -> None:
    """Put figures in the address, and remove any that are back at their defaults."""
    address.put(
        **{PREFIX + n: None if v == getattr(PlanSettings, n) else v for n, v in figures.items()}
    )


def size_from_avoid() -> None:
    """Turn what a link or a saved plan says to avoid into the study's size, and draw again."""
    given = address.current()
    if AVOID not in given:
        return
    size = given.get("min_acres")
    if given[AVOID] == LARGE and size in (None, "all"):
        size = str(LARGE_ACRES)
    elif given[AVOID] == IGNITIONS and size is None:
        size = "all"
    address.put(min_acres=size, **{AVOID: None})
    st.rerun()
