"""Overview: the risk map for a day."""

from dataclasses import replace

import numpy as np
import streamlit as st

from wildfire_engine import cache
from wildfire_engine.base.period import Period
from wildfire_engine.dashboard import address, pickers, show, words
from wildfire_engine.dashboard.frame import page
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import risk
from wildfire_engine.risk.calibrated.explain import explain_day
from wildfire_engine.whatif.scenario import Area

TOP_PLACES = 10


def go_to_clicked_day() -> None:
    if points := st.session_state["chart-timeline"]["selection"]["points"]:
        address.put(day=str(points[0]["x"])[:10])


def go_to_clicked_place(cells: list[int], key: str) -> None:
    for row, _ in st.session_state[key]["selection"]["cells"]:
        address.put(cell=cells[row])
    st.session_state[key] = {"selection": {"cells": []}}  # so that it can be clicked again


def risk_map(view: View, monthly: np.ndarray) -> None:
    study, forecast, day = view.study, view.forecast, view.day
    with show.controls("day", horizontal_alignment="distribute", vertical_alignment="center"):
        pickers.day_picker(view)
        measure = pickers.measure_picker()
        playing = address.switch("Play", "play", help="Run through the whole forecast.")
    if playing:
        drawn = risk.film(study, forecast, monthly, as_ratio=measure == "ratio")
        drawn = replace(drawn, first_day=study.test.index(day))
    else:
        drawn = risk.day_map(study, forecast, monthly, day, as_ratio=measure == "ratio")
    days = study.test if playing else Period.of(day)
    show.cell_map(
        view,
        replace(drawn, chosen=[view.cell]),
        "risk",
        show.Fill(205),
        lambda: forecast.during(days).to_frame(study.grid),
    )


def riskiest_places(view: View, monthly: np.ndarray) -> None:
    ranked = risk.riskiest(view.study, view.forecast, monthly, Period.of(view.day))
    top = ranked.head(TOP_PLACES)
    show.table(
        view,
        top[["place", "chance", "times_normal"]].assign(chance=100 * top["chance"]),
        "riskiest places",
        ranked,
        height="content",
        column_config={
            "place": "Riskiest places",
            "chance": st.column_config.NumberColumn("Chance", format="%.1f%%", width=70),
            "times_normal": st.column_config.NumberColumn("To normal", format="%.1f×", width=80),
        },
        on_select=lambda: go_to_clicked_place(top["cell"].tolist(), "table-riskiest places"),
        selection_mode="single-cell",
    )


def why_here(view: View, rate: np.ndarray) -> None:
    default = cache.calibrated(view.study)
    normal = default.monthly[view.day.month - 1, view.cell]
    with st.container(gap="xxsmall", key="why"):
        chance = risk.comparison(float(rate[view.cell]), normal, view.day)
        words.heading(f"{words.capitalised(view.place)}: {chance}")
        words.small("" if view.on_default_model else "As Calibrated Hawkes sees it:")
        st.html(risk.waterfall(explain_day(default, view.study, view.day, view.cell)))


with page("Overview", "Where are fires likely to start?") as view:
    study, forecast, headline = view.study, view.forecast, words.headline()
    monthly, rate = cache.normal_rates(study), forecast.rate[study.test.index(view.day)]
    left, right = st.columns([3, 2])
    with left:
        risk_map(view, monthly)
    with right, st.container(gap="xxsmall"):
        pickers.place_search(view, rate)
        riskiest_places(view, monthly)
        why_here(view, rate)
        with headline:  # its range needs a second fit, which the map should not wait for
            dispersion = cache.dispersion(study, view.model)
            words.finding(risk.day_finding(study, forecast, monthly, dispersion, view.day))
        show.timeline(
            view,
            risk.timeline(study, forecast, Area().mask(study), 140),
            go_to_clicked_day,
            show.Fill(765, least=135),
        )
    words.small(risk.forecast_notes(study))
    words.how_this_works(
        "Each day is forecast at midnight, from earlier fires and that day's observed weather, "
        "which stands in for a weather forecast. Click the timeline to move the day, and a cell "
        "to choose it on every page.\n\n"
        "The **chance** of at least one ignition is $1 - e^{-\\text{rate}}$. **Normal** is the "
        "cell's average for the month over the training years. The **likely** range holds the "
        "count nine times in ten. The factors under a place's name multiply to the cell's rate."
    )
