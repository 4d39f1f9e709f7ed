"""The fields in which the user gives a plan its figures, and the way to save them."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.catalog.scenarios import scenario_from_text
from wildfire_engine.dashboard import address, scenario_library, show, words
from wildfire_engine.dashboard.plan_address import put_figures
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures.circuit_shutoffs import starts_within_a_year
from wildfire_engine.figures.circuit_words import FIGURES
from wildfire_engine.figures.circuits import length_unit
from wildfire_engine.power_lines.hardening import MILLION
from wildfire_engine.power_lines.plans import (
    LARGEST,
    MOST_DAYS,
    STRONGEST_WIND_MS,
    SUPPORT,
    PlanSettings,
)
from wildfire_engine.whatif.scenario import Scenario

MONEY = ("budget", "cost_per_km", "fixed_cost")


def _figure(
    plans: PlanSettings,
    name: str,
    label: str,
    step: float,
    *,
    unit: float = 1.0,
    low: float = 0.0,
    high: float = LARGEST,
    **more: Any,
) -> None:
    """Draw the field of one figure, in multiples of `unit`. One with no default may be empty."""
    value, optional = getattr(plans, name), getattr(PlanSettings, name) is None
    shown = None if value is None else float(f"{value / unit:.10g}")

    def changed(new: float | None) -> None:
        figure = None if new is None else round(new) if name == "max_days" else new * unit
        # The currency on the screen stays when the last example is replaced.
        currency = {"currency": plans.money_in} if name in MONEY else {}
        put_figures(**{name: figure if figure is None else min(figure, high)}, **currency)

    address.controlled(
        partial(st.number_input, value=None) if optional else st.number_input,
        f"{label} (example)" if name in FIGURES and plans.examples(name) else label,
        f"in-plan-{name}",
        shown,
        changed,
        min_value=shown / 2 if shown and shown < low else low,
        max_value=high / unit,
        step=step,
        format="%.7g" if name != "customer_days" else "%.10g",
        **more,
    )


def _currency(plans: PlanSettings) -> None:
    def changed(text: str) -> None:
        try:
            put_figures(currency=PlanSettings(currency=text.strip()).currency)
        except WildfireError as error:
            st.toast(words.escaped(str(error)))

    address.controlled(
        st.text_input, "Currency", "in-plan-currency", plans.money_in, changed, width=90
    )


def hardening_fields(view: View, plans: PlanSettings) -> None:
    length, per_length = length_unit(view.units), MILLION * view.units.shown(1.0, "km")
    with show.controls("hardening", gap="xsmall"):
        _figure(plans, "budget", "Budget, millions", 100.0, unit=MILLION)
        _figure(plans, "cost_per_km", f"Millions a {length}", 0.1, unit=per_length, low=1e-6)
        _figure(plans, "fixed_cost", "Fixed cost a circuit, millions", 0.1, unit=MILLION)
        _currency(plans)
        _figure(plans, "prevented", "Share prevented, %", 5.0, unit=0.01, low=1.0, high=1.0)


def shutoff_fields(view: View, plans: PlanSettings) -> None:
    marks, units = view.study.marks, view.units
    with show.controls("shutoffs", gap="xsmall"):
        _figure(plans, "customer_days", "Customer-days a year", 100_000.0)
        if starts_within_a_year(view.study.test) or plans.spent is not None:
            _figure(plans, "spent", "Spent so far this year", 10_000.0, placeholder="As usual")
        _figure(plans, "max_days", "Most days off a circuit", 1.0, high=MOST_DAYS)
        if marks.has("wind_ms") or plans.min_wind is not None:
            label, unit = units.label("Mean wind at least", "m/s"), units.metric(1.0, "m/s")
            _figure(
                plans, "min_wind", label, 1.0, unit=unit, high=STRONGEST_WIND_MS, placeholder="Any"
            )
        if marks.has("rh_min") or plans.max_humidity is not None:
            _figure(plans, "max_humidity", "Humidity at most, %", 5.0, high=100, placeholder="Any")


def closing(view: View, plans: PlanSettings, small_print: Iterable[str]) -> None:
    words.small(" ".join([*small_print, SUPPORT]))
    with st.popover("Save with a scenario", icon=":material/save:"):
        scenario = address.value_of("scenario", scenario_from_text, Scenario(), lambda _: True)
        scenario_library.saving(view, scenario, plans)
