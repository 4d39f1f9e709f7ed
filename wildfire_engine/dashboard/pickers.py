"""Widgets that several pages share."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.evaluation.policies import Budget, CostRatio, DynamicThreshold, Policy
from wildfire_engine.geo.search import place_index
from wildfire_engine.study.study import Study

POLICIES = {
    "budget": "Daily budget",
    "cost": "Cost ratio",
    "dynamic": "Dynamic threshold",
    "published": "Dynamic, as published",
}


def day_picker(view: View) -> None:
    test = view.study.test

    def step(label: str, icon: str, days: int) -> None:
        day = days_after(view.day, days)
        st.button(
            "",
            key=label,
            help=label,
            icon=f":material/{icon}:",
            disabled=day not in test,
            on_click=lambda: address.put(day=day),
        )

    with st.container(horizontal=True, gap="xxsmall", width="content", vertical_alignment="bottom"):
        step("Day before", "chevron_left", -1)
        address.linked(
            st.date_input,
            "Day",
            "day",
            view.day,
            min_value=test.start,
            max_value=test.end,
            format="YYYY-MM-DD",
            label_visibility="collapsed",
            width=125,
        )
        step("Day after", "chevron_right", +1)


def measure_picker() -> str:
    """Ask whether a risk map shows the `chance`, or its `ratio` to normal."""
    measures = {"chance": "Chance", "ratio": "Against normal"}
    look: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return address.choice(st.segmented_control, "Show", "measure", measures, **look)


def cell_labels(view: View) -> Callable[[int], str]:
    places, units = view.places.tolist(), view.units
    return lambda cell: f"{units.places(words.capitalised(places[cell]))} (cell {cell})"


def cell_picker(view: View, label: str = "Place", **more: Any) -> None:
    cells = np.union1d(np.flatnonzero(view.inside), [view.cell]).tolist()
    address.linked(
        st.selectbox, label, "cell", view.cell, options=cells, format_func=cell_labels(view), **more
    )


def place_search(view: View, rate: np.ndarray) -> None:
    """Draw a search box. A town chooses its cell, and a county its riskiest cell at `rate`."""
    index = place_index(view.study.grid)
    if not view.territory.is_whole:
        ours = {name: cells[view.inside[cells]] for name, cells in index.items()}
        index = {name: cells for name, cells in ours.items() if len(cells)}

    def found(name: str | None) -> None:
        if name:
            address.put(cell=int(index[name][rate[index[name]].argmax()]))

    address.controlled(
        partial(st.selectbox, index=None),
        "Find a town or county",
        "search",
        None,
        found,
        options=list(index),
        placeholder="Find a town or county",
        label_visibility="collapsed",
    )


def policy_picker() -> Policy:
    kind = address.choice(st.selectbox, "Alert rule", "alerts", POLICIES, width=230)
    if kind == "budget":
        return Budget(
            address.number(
                st.number_input,
                "Cells a day, on average",
                "budget",
                10.0,
                0.01,
                1e5,
                step=1.0,
                format="%g",
                width=180,
            )
        )
    if kind == "cost":
        return CostRatio(
            address.number(
                st.number_input,
                "A missed fire costs this many alerts",
                "cost",
                100.0,
                1.0,
                1e6,
                step=10.0,
                format="%g",
                width=240,
            )
        )

    def knob(label: str, name: str, about: str) -> float | None:
        value = address.value_of(name, float, None, lambda v: v is not None and 0.1 <= v <= 10)
        return address.linked(
            partial(st.number_input, value=None),  # only then can it be emptied
            label,
            name,
            value,
            min_value=0.1,
            max_value=10.0,
            step=0.1,
            placeholder="Learnt",
            help=about,
            width=110,
        )

    return DynamicThreshold(
        knob(
            "a₁", "a1", "After a false alarm, the threshold is at least the day before's risk ÷ a₁."
        ),
        knob(
            "a₂", "a2", "When the risk falls by this factor in a day, the threshold resets to it."
        ),
        address.number(
            st.number_input,
            "δ",
            "delta",
            0.05,
            0.0,
            5.0,
            step=0.05,
            help="The least relative change in risk that can raise an alert.",
            width=110,
        ),
        address.switch(
            "Screening",
            "screening",
            kind == "published",
            help=(
                "Alert only where fires came in the validation year, and no more often than they "
                "did."
            ),
        ),
        published=kind == "published",
    )


def period_picker(
    study: Study, period: Period, changed: Callable[[Period], None], key: str
) -> None:
    """Draw a period's first and last day. Moving one past the other takes the other along."""

    def end(label: str, value: date, moved: Callable[[date], Period]) -> None:
        limits = {"min_value": study.test.start, "max_value": study.test.end}
        address.controlled(
            st.date_input,
            label,
            f"{key}-{label}",
            value,
            lambda day: changed(moved(day or value)),
            format="YYYY-MM-DD",
            **limits,
        )

    first, last = st.columns(2, gap="xsmall")
    with first:
        end("From", period.start, lambda day: Period(day, max(day, period.end)))
    with last:
        end("To", period.end, lambda day: Period(min(day, period.start), day))
