"""Trajectory: one cell's risk, alerts and weather through time."""

from functools import partial

import numpy as np
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount
from wildfire_engine.dashboard import address, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.evaluation.alerts import Alerts
from wildfire_engine.evaluation.policies import DynamicThreshold
from wildfire_engine.figures import scales, threshold
from wildfire_engine.figures import trajectory as figures
from wildfire_engine.figures.maps import MapView
from wildfire_engine.risk.model import chance_of
from wildfire_engine.risk.paper.linear import PaperModel

STRETCHES = {"moving": "Rule at work", "all": "All days"}


def chosen_cell(view: View, at_work: int | None) -> int:
    """Draw the choice of cell and return it. The default is where the threshold moves most."""
    cell = view.cell
    if at_work is not None and "cell" not in address.current():
        cell = at_work
    cells = sorted({cell, *np.flatnonzero(view.inside).tolist()})
    label = pickers.cell_labels(view)
    return address.linked(st.selectbox, "Place", "cell", cell, options=cells, format_func=label)


def chosen_days(alerts: Alerts, cell: int) -> Period:
    if not (stretch := threshold.busiest_stretch(alerts, cell)):
        return alerts.period
    with show.controls("stretch"):
        shown = address.choice(
            st.segmented_control,
            "Days shown",
            "stretch",
            STRETCHES,
            required=True,
            width="stretch",
            label_visibility="collapsed",
        )
    return stretch if shown == "moving" else alerts.period


with page("Trajectory", "How did the risk move in one place?") as view:
    study, headline = view.study, words.headline()
    paper = isinstance(view.model, PaperModel)
    with show.controls("trajectory"):
        place_picker = st.container()
        policy = pickers.policy_picker()
    alerts, dynamic = (
        results.alerts(study, view.model, policy),
        isinstance(policy, DynamicThreshold),
    )
    at_work = threshold.busiest_cell(alerts, view.inside) if dynamic else None
    with place_picker:
        cell = chosen_cell(view, at_work)
    table, place = figures.trajectory_table(study, view.forecast, alerts, cell), view.places[cell]
    left, right = st.columns([72, 28])
    with right, st.container(gap="xsmall"):
        mean = chance_of(view.forecast.rate.mean(axis=0))
        scale = scales.daily_chance(study, f"Average chance a day, {study.counted.short}")
        details = [f"{amount(100 * chance)}% a day" for chance in mean.tolist()]
        average = MapView(scale, mean, details, chosen=[cell])
        show.cell_map(view, average, "average risk", show.Fill(235, 0.66, 300))
        days = chosen_days(alerts, cell) if dynamic else alerts.period
        words.small(threshold.threshold_note(study, view.forecast, alerts, policy, cell))
        if not dynamic or (at_work is not None and not threshold.moves(alerts)[:, cell].any()):
            rule = {} if dynamic else {"alerts": "dynamic"}
            with show.controls("at-work"):
                st.button(
                    "See the dynamic threshold at work",
                    on_click=partial(address.put, cell=None, stretch=None, **rule),
                    width="stretch",
                )
        words.small(alerts.setting)
    rows, other = alerts.period.rows(days), None
    with headline:
        words.finding(figures.trajectory_finding(study, place, table[rows]))
    with left, st.container(gap=None):
        chart = st.container(gap=None)
        with show.controls("under-trajectory", vertical_alignment="center"):
            comparing = address.switch(f"Add {'our' if paper else 'the paper’s'} model", "compare")
            show.downloads("trajectory", lambda: table, study.simulated, counted=study.counted)
    if comparing:
        second = view.settings.build("calibrated" if paper else "linear")
        other = second.label, chance_of(results.forecast(study, second).rate[rows, cell])
    with chart:
        words.small(figures.weather_note(study, table[rows]))
        title = "The daily chance and its alert threshold"
        drawn = figures.trajectory_chart(study, table[rows], view.units, other)
        show.chart(
            view,
            drawn,
            "trajectory",
            show.Fill(235, least=420),
            title=title,
            period=days,
            place=place,
        )
    words.how_this_works(
        "A **budget** or a **cost ratio** gives one threshold for all cells, learnt on the last "
        "training year by a model that had not seen it.\n\n"
        "The **dynamic threshold** (the paper's Algorithm 3) is each cell's own. It starts from "
        "a level learnt on that year, rises after a false alarm, and comes back down when the "
        "risk falls sharply. **As published**, it starts from the first day's risk, and screening "
        "allows a cell about as many alerts as it had fires that year, so it spends them in winter."
    )
