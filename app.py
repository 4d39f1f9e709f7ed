"""Overview: the risk map for a day."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.dashboard import address, pending, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import risk
from wildfire_engine.study.counted import Counted

# The number of rows that the rankings share between them.
TOP_PLACES = 10
TIMELINE = show.Fill(765, least=135)


def go_to_clicked_day() -> None:
    if points := st.session_state["chart-timeline"]["selection"]["points"]:
        address.put(day=str(points[0]["x"])[:10])
        st.rerun()  # the whole page, and not only the timeline's fragment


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
        title=risk.question(study.counted),
        period=Period.of(day),
    )


def rankings_of(view: View) -> dict[Counted, pd.DataFrame]:
    """Rank the territory's places by the chance of a large fire, where known, and of any fire."""
    every = view.study.ignitions
    sizes = [view.study.min_acres] if view.study.min_acres else results.sizes_on_offer(every)[:1]
    return {
        study.counted: risk.riskiest(
            study,
            results.forecast(study, view.model),
            results.normal_rates(study),
            Period.of(view.day),
            view.territory,
        )
        for study in (*map(every.of_size, sizes), every)
    }


def riskiest_places(view: View, rankings: dict[Counted, pd.DataFrame]) -> None:
    """Draw a table for each ranking. The last one's download holds all of them in full."""
    whole = pd.concat(
        table.rename(columns={"ignitions": "reported"}).assign(fires_counted=counted.many)
        for counted, table in rankings.items()
    )
    for number, (counted, ranked) in enumerate(rankings.items(), 1):
        last, top = number == len(rankings), ranked.head(TOP_PLACES // len(rankings))
        name = "riskiest places" if last else "riskiest places for large fires"
        show.table(
            view,
            top[["place", "chance", "times_normal"]].assign(chance=100 * top["chance"]),
            name,
            whole,
            download=last,
            of_fires=False,  # each row says so already
            height="content",
            column_config={
                "place": f"Riskiest places for {counted.short}",
                "chance": st.column_config.NumberColumn("Chance", format="%.2g%%", width=70),
                "times_normal": st.column_config.NumberColumn(
                    "To normal", format="%.1f×", width=80
                ),
            },
            on_select=partial(go_to_clicked_place, top["cell"].tolist(), f"table-{name}"),
            selection_mode="single-cell",
        )


def why_here(view: View, rate: np.ndarray, monthly: np.ndarray) -> None:
    normal = risk.normal_rates(monthly, Period.of(view.day))[0, view.cell]
    with st.container(gap="xxsmall", key="why"):
        chance = risk.comparison(float(rate[view.cell]), normal, view.day)
        words.heading(f"{words.capitalised(view.place)}: {chance}")
        words.small("" if view.on_default_model else "As Calibrated Hawkes sees it:")
        explanation = results.explanation(view.study, view.day, view.cell).condensed()
        show.factors(view, explanation, place=view.place, period=Period.of(view.day))


def timeline(view: View) -> None:
    drawn = risk.timeline(view.study, view.forecast, view.inside, 140)
    show.timeline(view, drawn, go_to_clicked_day, TIMELINE)


with page("Overview", risk.question) as view:
    study, forecast, headline = view.study, view.forecast, words.headline()
    monthly, rate = results.normal_rates(study), forecast.rate[study.test.index(view.day)]
    left, right = st.columns([3, 2])
    with left:
        risk_map(view, monthly)
    with right, st.container(gap="xxsmall"):
        with show.controls("search"):
            pickers.place_search(view, rate)
        riskiest_places(view, rankings := rankings_of(view))
        why_here(view, rate, monthly)
        with headline:  # its range needs a second fit, which the map should not wait for
            dispersion = results.dispersion(study, view.model)
            due = risk.day_finding(study, forecast, monthly, dispersion, view.day, view.territory)
            words.finding(f"{due} {risk.likeliest_places(rankings)}")
        pending.after_the_maps(partial(timeline, view), partial(show.holder, "later", TIMELINE))
    words.small(risk.forecast_notes(study))
    words.how_this_works(
        "Each day is forecast at midnight, from earlier fires and that day's observed weather, "
        "which stands in for a weather forecast. Click the timeline to move the day, and a cell "
        "to choose it on every page.\n\n"
        "The **chance** of at least one fire is $1 - e^{-\\text{rate}}$. For fires of 10 or 100 "
        "acres, the rate of ignitions is multiplied by the chance that one grows so large. "
        "**Normal** is the "
        "cell's average for the month over the training years. The **likely** range holds the "
        "count nine times in ten. The factors under a place's name multiply to its chance."
    )
