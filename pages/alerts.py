"""Alerts: where a rule catches fires, and at what cost."""

from dataclasses import replace

import streamlit as st

from wildfire_engine.dashboard.frame import go_to, page
from wildfire_engine import results
from wildfire_engine.dashboard import address, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.evaluation.scoreboard import AlertSkill, Entry, scored_period
from wildfire_engine.figures import alerts as figures
from wildfire_engine.figures import exports

LAYOUTS = {"three": "Three maps", "one": "One large"}
ACROSS = {"required": True, "label_visibility": "collapsed", "width": "stretch"}


def follow(cell: int) -> None:
    show.choose_cell(cell)
    st.session_state["followed"] = True


def score_map(view: View, scored: AlertSkill, score: str, height: show.Fill) -> None:
    study, places = view.study, view.places
    drawn = figures.score_map(scored.cells, score, study)
    show.cell_map(
        view,
        replace(drawn, chosen=[view.cell], zoom_group="alerts"),
        f"{score} by cell",
        height,
        lambda: exports.cell_table(study.grid).assign(place=places).join(scored.cells, how="inner"),
        follow,
        title=f"{figures.CELL_SCORES[score]} of the alerts in each cell",
        period=scored_period(study),
    )


def spending(view: View, entry: Entry) -> None:
    study, period = view.study, scored_period(view.study)
    verdict = results.verdict(study, view.model, view.territory)
    calendar = results.skill(study, view.settings.build(verdict.rival), view.territory)
    label, cell_days = words.capitalised(verdict.calendar), int(view.inside.sum()) * len(period)
    show.chart(
        view,
        figures.spending_chart(entry, calendar, label, cell_days, study.counted),
        "fires caught",
        show.Fill(175, 0.4, 200),
        title="What more alerts would catch",
        period=period,
    )


with page("Alerts", lambda counted: f"Where do alerts catch {counted.many}?") as view:
    if st.session_state.pop("followed", False):
        go_to("Trajectory")
    study, headline = view.study, words.headline()
    shown, settings = st.columns([79, 21])
    with settings, st.container(border=True, key="controls-column", gap="xsmall"):
        large = address.choice(st.segmented_control, "Maps", "maps", LAYOUTS, **ACROSS) == "one"
        scores = list(figures.CELL_SCORES)
        if large:
            scores = [address.choice(st.selectbox, "Score", "score", figures.CELL_SCORES)]
        policy = pickers.policy_picker()
        alerts = results.alerts(study, view.model, policy).within(view.inside)
        words.small(alerts.setting)
        words.small("Click a cell to follow it through time.")
        show.downloads(
            "alerts",
            lambda: alerts.to_frame(study, view.forecast),
            study.simulated,
            {"Every alert": ".csv"},
            counted=study.counted,
        )
    scored = results.alert_skill(study, view.model, policy, view.territory)
    with shown:
        height = show.Fill(175, least=400) if large else show.Fill(175, 0.6, 290)
        for column, score in zip(st.columns(len(scores), gap="xsmall"), scores, strict=True):
            with column:
                score_map(view, scored, score, height)
        entry = Entry(view.model.label, results.skill(study, view.model, view.territory), scored)
        with headline:
            place = view.territory.label(study)
            words.finding(figures.alert_finding(entry, study.counted, place, scored_period(study)))
        if scored.cells["fires"].any():
            spending(view, entry)
    with settings, st.container(border=True, gap="xsmall"):
        for score, label in figures.POOLED.items():
            label = words.capitalised(label.format(fires=study.counted.short))
            st.metric(words.escaped(label), figures.pooled(scored, score))
    words.how_this_works(
        "A fire is caught if its cell had an alert that day, and two in one cell and day count as "
        "one. **Precision** is the share of a cell's alerts that met a fire, **recall** the "
        "share of its fires that were caught, and **F1** their harmonic mean. A cell with no "
        "alert has no precision, and one with no fire has no recall: those are grey. The paper "
        "scores them as 1.\n\n"
        "Every rule is set for the whole region on the last training year, by a model that had "
        "not seen it. A territory's alerts and scores are those that fall in its cells. The "
        "Performance page compares the models under the same rule."
    )
