"""The Circuits page's tabs for hardening and for shutoffs."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wildfire_engine import results
from wildfire_engine.dashboard import address, plan_fields, show, words
from wildfire_engine.dashboard.circuit_views import (
    circuit_map,
    circuit_table,
    fine_number,
    network_of,
    number,
    scope_of,
    squares,
    text,
)
from wildfire_engine.dashboard.plan_address import current_plans
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import circuit_calendar, circuit_hardening, circuit_maps
from wildfire_engine.figures import circuit_shutoffs as figures
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.hardening import MILLION, Hardening
from wildfire_engine.power_lines.replay import Replay
from wildfire_engine.power_lines.shutoffs import Shutoffs

TABLE_PIXELS, MAP_HEIGHT = 280, show.Fill(335)
AVERAGE = "an average year"
DATE = st.column_config.DateColumn("Day", format="ddd D MMM YYYY")


def _hardening_table(view: View, plan: Hardening) -> None:
    chosen, units = plan.chosen, view.units
    gained = circuit_hardening.gained(plan, scope_of(view))
    shown = chosen.assign(
        km=units.shown(chosen["km_to_harden"], "km"), cost=chosen["cost"] / MILLION
    )
    columns = {
        "circuit": text("Circuit"),
        "place": text("Place"),
        "km": number(units.name("km").capitalize(), "%.1f"),
        "cost": number(circuit_hardening.in_millions("Cost", plan.settings, "cost_per_km"), "%.2f"),
        plan.gain: fine_number(f"{gained} a year", chosen[plan.gain]),
        plan.worth: fine_number("For each million", chosen[plan.worth]),
    }
    words.heading("The circuits, best buy first")
    circuit_table(view, shown, columns, "hardening plan", chosen, height=TABLE_PIXELS)


def hardening(view: View, headline: DeltaGenerator) -> None:
    plans = current_plans()
    plan_fields.hardening_fields(view, plans)
    plan, scope = results.hardening(view.study, view.model, plans, view.territory), scope_of(view)
    with headline:
        words.finding(circuit_hardening.finding(plan, scope, view.units))
    left, right = st.columns(2)
    with left:
        names = network_of(view).table["circuit"]
        drawn = circuit_maps.hardening_map(squares(view), names, plan.chosen)
        circuit_map(
            view,
            drawn,
            "hardening",
            title="The circuits to harden",
            period=AVERAGE,
            height=MAP_HEIGHT,
        )
    with right, st.container(gap=None):
        show.chart(
            view,
            circuit_hardening.total_chart(plan, scope, 235),
            "hardening",
            title="What each budget for hardening would avoid",
            period=AVERAGE,
        )
        show.chart(
            view,
            circuit_hardening.worth_chart(plan, scope, 235),
            "worth of hardening",
            title="What each further circuit avoids for its cost",
            period=AVERAGE,
        )
    _hardening_table(view, plan)
    terms = circuit_hardening.terms(plans, view.units)
    cautions = [*circuit_hardening.cautions(plan), *account.about_causes(view.study)]
    plan_fields.closing(view, plans, [terms, *cautions])


def _gains(view: View, table: pd.DataFrame) -> dict[str, Any]:
    labels = {"loss_avoided": "Loss avoided", "avoided": f"{scope_of(view).fires} avoided"}
    return {
        name: fine_number(label, table[name]) for name, label in labels.items() if name in table
    }


def _shutoff_table(view: View, plan: Shutoffs) -> None:
    """List the plan by circuit, by day or in full. The download follows the choice."""
    ways = {"circuit": "By circuit", "day": "By day", "each": "Every circuit-day"}
    with show.controls("shutoff-table"):
        way = address.choice(
            st.segmented_control,
            "List the plan",
            "shutoffs_by",
            ways,
            required=True,
            label_visibility="collapsed",
        )
    customers = {"customers": number("Customers", "%,d")}
    who = {"circuit": text("Circuit"), "place": text("Place")} | customers
    if way == "circuit":
        table = shown = figures.by_circuit(plan)
        columns = who | {"days_off": number("Days off", "%d")} | _gains(view, table)
        columns["dates"] = text("Which days")
    elif way == "day":
        table = shown = plan.by_day
        columns = {"date": DATE, "circuits": number("Circuits", "%d")} | customers
        columns |= _gains(view, table) | {"first": text("Riskiest circuit")}
    else:
        table = shown = plan.days
        columns = {"date": DATE} | who | _gains(view, table)
        if "wind_ms" in table:
            shown = table.assign(wind_ms=view.units.shown(table["wind_ms"], "m/s"))
            columns["wind_ms"] = number(view.units.label("Mean wind", "m/s"), "%.1f")
        if "rh_min" in table:
            columns["rh_min"] = number("Humidity, %", "%.0f")
    name = f"shutoff plan {'' if way == 'each' else f'by {way}'}".strip()
    circuit_table(view, shown, columns, name, table, height=TABLE_PIXELS)


def _against_what_happened(view: View, replay: Replay) -> None:
    scope = scope_of(view)
    words.heading("The plan against what happened")
    words.plain(figures.replay_finding(replay, scope))
    show.table(view, figures.replay_table(replay, scope), "shutoff replay", of_fires=False)
    if len(replay.fires):
        words.small(
            "The real fires beside a circuit that the plan had off. A fire is placed by its "
            "position, so it counts for the chance that it was on such a circuit."
        )
        columns = {
            "date": DATE,
            "circuit": text("Circuit"),
            "size_class": text("Size class"),
            "chance": number("Chance", "percent"),
        }
        shown = replay.fires.assign(chance=replay.fires["chance"].round(2))
        circuit_table(
            view,
            shown,
            columns,
            "fires on the plan",
            replay.fires,
            view.study.ignitions,
            height=170,
        )


def shutoffs(view: View, headline: DeltaGenerator) -> None:
    plans = current_plans()
    plan_fields.shutoff_fields(view, plans)
    asked, scope = (view.study, view.model, plans, view.territory), scope_of(view)
    plan, replay = results.shutoffs(*asked), results.shutoff_replay(*asked)
    with headline:
        words.finding(figures.finding(plan, scope))
    left, right = st.columns([4, 3])
    with left:
        show.chart(
            view,
            circuit_calendar.calendar(plan, replay, scope, 390),
            "shutoff calendar",
            title="The days on which circuits would be off",
        )
        words.small(figures.terms(plan, scope, view.units))
    with right:
        names, days_off = network_of(view).table["circuit"], plan.days.index.value_counts()
        drawn = circuit_maps.shutoff_map(squares(view), names, days_off)
        circuit_map(view, drawn, "shutoffs", title="The circuits to switch off", height=MAP_HEIGHT)
    _shutoff_table(view, plan)
    years = results.shutoff_comparisons(view.study, view.model, view.territory)
    left, right = st.columns(2) if replay else (st.container(), st.container())
    if replay:
        with left:
            _against_what_happened(view, replay)
    with right:
        words.heading("What other limits could avoid")
        show.chart(
            view,
            circuit_calendar.trade_off_chart(plan, years, scope),
            "shutoffs",
            title="What shutoffs could avoid, against their cost",
        )
        words.small(
            "A line is the most that a year's shutoffs could avoid, with no rule on weather, "
            "days off or keeping back."
        )
        words.small(figures.UNDERCOUNT if any(year.real for year in years) else "")
    cautions = [*figures.cautions(plan, view.units), *account.about_causes(view.study)]
    plan_fields.closing(view, plans, cautions)
