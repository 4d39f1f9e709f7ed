"""Circuits: which to watch, which to harden, and which to switch off."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wildfire_engine.dashboard.frame import go_to, page
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import OUTLOOK_DATASET
from wildfire_engine.catalog.settings import StudySettings
from wildfire_engine.dashboard import address, circuit_views, pickers, plan_tabs, show, words
from wildfire_engine.dashboard.circuit_views import fine_number, number
from wildfire_engine.dashboard.plan_address import size_from_avoid
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import circuit_maps
from wildfire_engine.figures import circuits as figures
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.rates import CircuitRisk, ranked_by
from wildfire_engine.power_lines.sharing import circuits_of

TABLE = "circuits"


class Measure(NamedTuple):
    """A `column` of the ranking, with its labels for the table, the sort menu and the map."""

    column: str
    header: str
    choice: str
    title: str


def offer_circuits() -> None:
    words.finding(
        "This study has no circuits. Open PG&E's, or bring your own lines as a shapefile, "
        "GeoPackage, GeoJSON, KML or table.",
        lines=1,
    )
    with st.container(horizontal=True):
        pges = StudySettings(OUTLOOK_DATASET)
        st.button(
            "Open PG&E's circuits", type="primary", on_click=address.start_afresh, args=(pges,)
        )
        if st.button("Import your own"):
            address.put(data_tab="Import your own")
            go_to("Data")


def chosen_period(view: View) -> Period:
    """Draw the choice of period, and return the period chosen.

    "This week" moves the page to the outlook, whose test days are the coming ones.
    """
    test, ahead = view.study.test, view.setup.settings.outlook
    whole = str(test) if test == Period.year(test.start.year) else "All days"
    spans = {"day": "Day", "season": "Season", "all": whole, "week": "This week"}
    if ahead:
        spans = {"day": "Day", "all": "This week" if len(test) == 7 else "All days"}
    asked = address.current().get("span", "")
    span = address.controlled(
        st.segmented_control,
        "Period",
        "in-span",
        asked if asked in spans else "all",
        lambda new: (
            address.put(span=None, outlook=True) if new == "week" else address.put(span=new)
        ),
        options=list(spans),
        format_func=spans.get,
        required=True,
        label_visibility="collapsed",
    )
    if span not in ("day", "season"):
        return test
    pickers.day_picker(view)
    return Period.of(view.day) if span == "day" else figures.season_around(view.study, view.day)


def measures(view: View, ranked: pd.DataFrame) -> dict[str, Measure]:
    """Return the measures to rank by, keyed by their names in the address, the default first."""
    counted, unit = view.study.counted, view.units.name("km")
    known = {}
    if "expected_loss" in ranked:
        title = f"Expected loss from {counted.many}"
        known["expected_loss"] = Measure("expected_loss", "Expected loss", "expected loss", title)

    def of_fires(name: str) -> Measure:
        fires = figures.counted_by(counted, name)
        return Measure(name, Scope(fires).fires, fires.short, f"Expected {fires.many}")

    known["expected"] = of_fires("expected")
    per_length = f"risk a {figures.length_unit(view.units)}"
    title = f"Expected {counted.many} per 100 {unit}"
    known["per_length"] = Measure("per_100_km", f"Per 100 {unit}", per_length, title)
    other = "ignitions" if view.study.min_acres else "large_fires"
    return known | ({other: of_fires(other)} if ranked[other].notna().any() else {})


def search_and_measure(known: dict[str, Measure]) -> tuple[str, str]:
    ask, asked = "Find a circuit or place", address.current().get("rank_by")
    if asked in ("ignitions", "large_fires") and asked not in known:  # the size has changed
        address.put(rank_by="expected")
    labels = {name: f"By {measure.choice}" for name, measure in known.items()}
    with show.controls("ranking", gap="xsmall"):
        search = st.text_input(
            ask, key="circuit-search", placeholder=ask, label_visibility="collapsed"
        )
        measure = address.choice(
            st.selectbox, "Rank by", "rank_by", labels, width=190, label_visibility="collapsed"
        )
    return search, measure


def ranking_map(
    view: View, ranked: pd.DataFrame, measure: str, title: str, period: Period, chosen: int
) -> None:
    study, squares, by_index = view.study, circuit_views.squares(view), ranked.sort_index()
    names, values = by_index["circuit"], by_index[measure].to_numpy()
    whole = results.circuit_ranking(study, view.model, study.test, view.territory)
    typical = np.nan_to_num(figures.in_units(whole, view.units)[measure].mean(), nan=1)
    scale = circuit_maps.risk_scale(f"{title}, {period}", typical / len(study.test), len(period))
    circuit_views.circuit_map(
        view,
        circuit_maps.risk_map(squares, names, values, scale, chosen),
        "circuits",
        lambda square: address.put(circuit=names.iat[squares.leaders(values)[square]]),
        title=figures.ranking_title(study, view.territory),
        period=period,
    )


def ranking_table(
    view: View, found: pd.DataFrame, full: pd.DataFrame, known: dict[str, Measure]
) -> None:
    def clicked() -> None:
        for row, _ in st.session_state[f"table-{TABLE}"]["selection"]["cells"]:
            address.put(circuit=found["circuit"].iat[row])
        st.session_state[f"table-{TABLE}"] = {"selection": {"cells": []}}

    columns = {
        "circuit": circuit_views.text("Circuit"),
        "length": number(view.units.name("km").capitalize(), "%.1f", width=60),
        **{name: fine_number(measure.header, found[name]) for name, measure in known.items()},
    }
    circuit_views.circuit_table(
        view,
        found,
        columns,
        TABLE,
        full,
        height=200,
        on_select=clicked,
        selection_mode="single-cell",
    )


def one_circuit(view: View, risk: CircuitRisk, circuit: int, period: Period) -> None:
    study, about = view.study, risk.network.table.iloc[circuit]
    words.heading(about["circuit"])
    words.small(words.capitalised(figures.circuit_facts(about, study, view.units)))
    chart = figures.trajectory_chart(risk, circuit, period, study.counted, 135)
    show.chart(view, chart, "circuit trajectory", title=f"The daily chance on {about['circuit']}")
    if explanation := results.circuit_drivers(study, period).explain(risk.network, circuit):
        whose = "" if view.on_default_model else ", as Calibrated Hawkes sees it"
        words.small(f"What sets its chance{whose}:")
        show.factors(view, explanation, "circuit", place=about["circuit"], period=period)


def how_well(view: View, risk: CircuitRisk) -> None:
    study, scope = view.study, circuit_views.scope_of(view)
    capture = results.circuit_capture(study, view.model, view.territory)
    left, right = st.columns(2) if capture else (st.container(), st.container())
    if capture:
        with left:
            words.heading("Does the ranking find the fires?")
            words.plain(figures.capture_finding(capture, scope, view.units))
            show.chart(
                view,
                figures.capture_chart(capture, scope, view.units),
                "capture",
                title="The fires that the riskiest line held",
                period=capture.period,
            )
    with right:
        words.heading("What the figures cover")
        words.plain(" ".join([account.meaning(risk, study.counted), *account.about_causes(study)]))
        words.small(" ".join(account.notes(circuits_of(study), risk.network)))
        if len(entries := account.entries(circuits_of(study), risk.network)):
            kinds = {"Rows dropped, repaired or left out (CSV)": ".csv"}
            show.downloads("circuit report", lambda: entries, study.simulated, kinds)


def ranking(view: View, headline: DeltaGenerator) -> None:
    study, scope = view.study, circuit_views.scope_of(view)
    left, right = st.columns(2)
    with right, show.controls("period", gap="xsmall", vertical_alignment="center"):
        period = chosen_period(view)
    risk = results.circuit_risk(study, view.model, view.territory)
    full = results.circuit_ranking(study, view.model, period, view.territory)
    with right, st.container(gap="xxsmall"):
        search, measure = search_and_measure(known := measures(view, full))
        full = ranked_by(full, known[measure].column)
        finding = figures.ranking_finding(full, period, scope, known[measure].column, view.units)
        with headline:
            partial = account.PARTIAL if account.is_partial(risk) else ""
            words.finding(f"{finding} {account.BESIDE if scope.other_causes else partial}".strip())
        ranked = figures.in_units(full, view.units)
        found, index = figures.matching(ranked, search), pd.Series(full.index, full["circuit"])
        first = (found if len(found) else ranked)["circuit"].iat[0]
        every_name = set(risk.network.whole.table["circuit"])
        name = address.value_of("circuit", str, first, every_name.__contains__)
        chosen = int(index[name if (found["circuit"] == name).any() else first])
        with left:
            ranking_map(view, ranked, measure, known[measure].title, period, chosen)
        ranking_table(view, found, full, known)
        one_circuit(view, risk, chosen, period)
    how_well(view, risk.during(period))


TABS = {"Ranking": ranking, "Hardening": plan_tabs.hardening, "Shutoffs": plan_tabs.shutoffs}

with page("Circuits", "Which circuits are likely to start a fire?") as view:
    if view.study.circuits is None:
        offer_circuits()
    else:
        size_from_avoid()
        headline = words.headline()
        with words.kindly():
            TABS[show.tabs("circuits_tab", list(TABS))](view, headline)
        words.how_this_works(
            "The fires expected in each cell are shared among the circuits in it by their length "
            "there, adjusted for their own record. What starts on no listed line is left over, so "
            "the two add up to the map. A square shows the riskiest circuit that crosses it. The "
            "sidebar sets which fires are counted. If your circuits have a `consequence` column, "
            "the ranking and both plans weigh likelihood × consequence.\n\n"
            "**Hardening** chooses whole circuits on their average over the last three training "
            "years, less any miles already hardened. **Shutoffs** take a circuit in its own fire "
            "weather, when its risk for each customer passes a threshold learnt on those years. "
            "Days are decided in order, keeping back most of what the rest of those years needed. "
            "A **customer-day** is one customer without power for a day."
        )
