"""What-if: edit the conditions and see the risk move."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, percent
from wildfire_engine.dashboard import (
    address,
    pickers,
    scenario_area,
    scenario_editor,
    scenario_state,
    show,
    words,
)
from wildfire_engine.dashboard.cell_editor import cell_table
from wildfire_engine.dashboard.scenario_library import library
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import exports
from wildfire_engine.figures import scenario as figures
from wildfire_engine.figures.risk import times
from wildfire_engine.figures.sizes import set_in_words
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.study.areas import CELLS
from wildfire_engine.whatif.cautions import ASSOCIATION, cautions
from wildfire_engine.whatif.effect import Effect, around_cell, compare_places, response_curve

MAPS = {name.lower(): name for name in ("Change", "Before", "After")}


def counts(view: View, effect: Effect) -> None:
    if effect.scenario.ignitions:  # an added ignition acts only from the next day
        added = amount(effect.cell_changes()[view.inside].sum())
        st.metric("Change, with the 30 days after", added, border=True)
    for counted, pair in filter(None, [(view.study.counted, effect.counts), effect.beside]):
        with st.container(border=True, gap=None):
            st.metric(f"Expected {counted.short}", figures.moving(pair))
            words.small(f"Likely {pair[0].likely} before, {pair[1].likely} after")


def effect_map(view: View, effect: Effect, label: str) -> None:
    area = effect.scenario.area
    chosen = np.flatnonzero(effect.inside).tolist() if area.kind == CELLS else [view.cell]
    before, after = effect.totals()
    show.cell_map(
        view,
        replace(figures.effect_maps(view.study, effect)[label], chosen=chosen),
        "scenario",
        show.Fill(290, least=380),
        partial(
            exports.cell_table, view.study.grid, before=before, after=after, change=after - before
        ),
        partial(scenario_area.toggle_cell, view),
        title=figures.map_title(effect, view.units),
        period=figures.mapped_days(effect),
    )


def places(view: View, effect: Effect) -> None:
    table = effect.places(view.places)
    table = table[view.inside[table["cell"]]]
    number = partial(
        st.column_config.NumberColumn, format="%.6f" if view.study.min_acres else "%.4f"
    )
    columns = {
        "place": "Place",
        "before": number("Before"),
        "after": number("After"),
        "change": number("Change"),
        "with_following_days": number("With the 30 days after"),
    }
    words.small(f"Expected {view.study.counted.many} {effect.period.phrase}.")
    show.table(
        view,
        table.drop(columns="cell").head(25),
        "places most affected",
        table,
        column_config=columns,
        height=280,
    )


def over_time(view: View, effect: Effect) -> None:
    left, right = st.columns(2)
    with left:
        words.heading(words.capitalised(view.place))
        show.chart(
            view,
            figures.both_ways(effect, np.array([view.cell])),
            "both ways",
            title=figures.map_title(effect, view.units),
            period=effect.before.period,
            place=view.place,
        )
    with right:
        words.heading(f"Change in {view.territory.label(view.study)}")
        show.chart(
            view,
            figures.added_risk(effect, view.inside),
            "change",
            title=figures.map_title(effect, view.units),
            period=effect.before.period,
        )


def fire_size(view: View, effect: Effect) -> None:
    day = view.day if view.day in effect.period else effect.period.start
    every = view.study.ignitions
    if not (offered := results.sizes_on_offer(every)):
        words.plain("This record has too few fires of each size to tell how large one will grow.")
        return
    sizes = results.fitted_sizes(every, SizeModel(classifier="ordinal"))
    words.plain(f"A fire starting {view.place} on {Period.of(day)}:")
    for column, (label, study) in zip(
        st.columns(2, border=True),
        (("As it was", every), ("Scenario", around_cell(every, effect.scenario, view.cell))),
        strict=True,
    ):
        with column:
            words.heading(label)
            with st.container(horizontal=True):
                for acres in offered:
                    large = results.large_fire_model(every, acres)
                    assert large
                    chance = large.chance(study, Period.of(day))[0, view.cell]
                    st.metric(f"Chance of {acres} acres or more", percent(chance))
            sets = sizes.sets_at(study, day, view.cell, 0.9, per_class=True)
            words.plain(f"90% size set, covering each class: {set_in_words(sets)}")


def responses(view: View, effect: Effect) -> None:
    day = view.day if view.day in effect.period else effect.period.start
    marks = view.study.marks.weather
    words.small(
        f"One mark at a time on {Period.of(day)}, across its training range. The dot is this "
        "scenario."
        if marks
        else "This study has no weather to vary."
    )
    columns = st.columns(2)
    for index, mark in enumerate(marks):
        with columns[index % 2]:
            curve = response_curve(view.study, view.fitted, effect.scenario, mark, day)
            title = f"How the risk responds to {view.study.marks.numeric[mark].label.lower()}"
            drawn = figures.response_chart(curve, mark, view.units, view.study.counted)
            show.chart(
                view,
                drawn,
                f"response to {mark}",
                title=title,
                period=Period.of(day),
                place=effect.place,
            )


def two_places(view: View, effect: Effect) -> None:
    cells, label = range(len(view.study.grid)), pickers.cell_labels(view)
    inside = np.flatnonzero(view.inside)
    with show.controls("places"):
        pickers.cell_picker(view, "Take the marks of")
        other = address.value_of("other", int, int(inside[len(inside) // 2]), cells.__contains__)
        address.linked(
            st.selectbox, "and give them to", "other", other, options=cells, format_func=label
        )
    here, there = compare_places(effect.altered, view.fitted, effect.period, view.cell, other)
    words.plain(
        f"Under the same marks {effect.period.phrase}, {view.study.counted.expected(here)} are "
        f"expected {view.place}. At the other place, {view.places.iloc[other]}, it is "
        f"{amount(there)}: {times(there / here)} as many, from the place and its history alone."
    )


PANELS = {
    "Most affected": places,
    "Over time": over_time,
    "Fire size": fire_size,
    "Response": responses,
    "Two places": two_places,
    "Edit cells": cell_table,
    "Saved scenarios": lambda view, effect: library(view, effect.scenario),
}

with page("What-if", "What if the conditions were different?") as view:
    scenario = scenario_state.current(view)
    possible, problems = scenario_state.runnable(view, scenario)
    effect = results.effect(view.study, view.model, possible)
    invitation = " Change a condition below." if scenario.is_empty else ""
    words.finding(effect.in_words(view.units) + invitation)
    starts = show.controls("starts", gap="xsmall")
    with show.controls("switched-on", gap="xsmall", vertical_alignment="center"):
        scenario_editor.switched_on(view, scenario)
    left, middle, right = st.columns([27, 50, 23])
    with right, st.container(gap="xsmall"):
        shown = address.choice(
            st.segmented_control, "The map shows", "map", MAPS, required=True, width="stretch"
        )
        for problem in problems:
            st.error(words.escaped(problem), icon=":material/block:")
        words.warn(scenario_state.outside_territory(view, scenario.area))
        counts(view, effect)
        if notes := cautions(view.study, view.model, effect, view.units):
            words.warn([f"Read {count(len(notes), 'caution')} under the map."])
        words.small(ASSOCIATION)
    with middle:
        effect_map(view, effect, MAPS[shown])
        words.warn(notes)
    with left, st.container(border=True, key="controls-column", gap="xsmall"):
        scenario_editor.editor(view, scenario)
    with starts:
        scenario_editor.quick_starts(view, scenario)
    panel = PANELS[show.tabs("what_if_tab", list(PANELS))]
    with words.kindly():
        panel(view, effect)
    words.how_this_works(
        "The answer is the paper's $\\Delta(A, B) = \\lambda(t, k, B) - \\lambda(t, k, A)$, from "
        "the model as it was fitted. Indices, anomalies and running sums are recomputed from the "
        "edited weather, which stays in its physical range.\n\n"
        "An edit in a few cells means that this weather came to them as part of a weather system. "
        "They get what the same edit gives them when it is made everywhere, and other cells keep "
        "their own weather. Rain lingers for 29 days. An added ignition excites its neighbours "
        "from the next day, so with one the maps include the 30 days after. Likely ranges hold "
        "the count nine times in ten."
    )
