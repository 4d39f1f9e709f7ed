"""Performance: how the forecasts score against their rivals and against what happened."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine import results
from wildfire_engine.dashboard import address, pending, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.evaluation.largest import largest_fires
from wildfire_engine.evaluation.policies import Policy
from wildfire_engine.evaluation.scoreboard import Scoreboard, scored_period
from wildfire_engine.evaluation.scores import LABELS
from wildfire_engine.figures import alerts, calibration, exports, skill
from wildfire_engine.study.counted import LARGE_ACRES

# Held while the rivals are fitted, so that what lies below does not move when they arrive.
REST_OF_SCOREBOARD_PIXELS = 950
FORECAST_SCORES, ALERT_SCORES = dict(list(LABELS.items())[:5]), dict(list(LABELS.items())[6:])


def board_of(view: View, policy: Policy | None = None) -> Scoreboard | None:
    """Return every model's scores. Until they are ready, draw their progress and return None."""
    asked = view.study, view.settings, policy
    return pending.result(
        view.setup, "Fitting the rivals", results.scoreboard, *asked, where=view.territory
    )


def monthly_counts(view: View, height: int) -> None:
    months = results.scored_months(view.study, view.model, view.territory)
    drawn = skill.monthly_chart(months, height, view.study.counted.short)
    show.chart(view, drawn, "counts by month", title="Fires expected and reported, by month")


def hard_cases(view: View) -> None:
    fires = largest_fires(view.study, view.forecast, view.inside)
    if fires.empty:
        words.plain(f"No {view.study.counted.one} of known size came {view.study.test.phrase}.")
        return
    words.plain(skill.largest_finding(fires, view.model.label))
    table, config = skill.largest_table(fires, view.places), {"place": "Place"}
    show.table(view, table, "largest fires", fires, column_config=config, height="content")
    words.small(
        f"The chance is that of any {view.study.counted.one} in the fire's cell on its day. Fires "
        "are listed by size, whether the forecast foresaw them or not. Where the record gives only "
        "a class, that class's fires are in order of date."
    )


def scoreboard(view: View) -> None:
    left, right = st.columns(2, border=True)
    with right:  # first, since it needs no other model
        words.heading("Did as many fires come as were expected?")
        monthly_counts(view, 340)
    with left:
        words.heading(title := "Which method foresaw fires best?")
        board = board_of(view)
    if not board:
        st.space(REST_OF_SCOREBOARD_PIXELS)
        return
    with left:
        show.chart(
            view, skill.ranking_chart(board, view.settings.model), "ranking", title=title, model=""
        )
    table = skill.score_table(board, FORECAST_SCORES)
    show.table(view, table, "scoreboard", board.to_frame(), height="content")
    words.small(" ".join([board.verdict, *board.remarks]))
    for name, reason in board.left_out.items():
        words.small(f"Left out: {name}. {reason}")
    left, right = st.columns(2, border=True)
    with left:
        words.heading(title := "How many fires does watching catch?")
        show.chart(
            view,
            skill.capture_chart(board, view.settings.model),
            "capture curves",
            title=title,
            model="",
        )
    with right:
        words.heading(title := "Do the chances come true?")
        show.chart(
            view,
            skill.reliability_chart(board, view.settings.model),
            "reliability",
            title=title,
            model="",
        )


def alerting(view: View) -> None:
    with show.controls("alerts"):
        policy = pickers.policy_picker()
        score = address.choice(st.selectbox, "Map", "score", alerts.CELL_SCORES, width=130)
    cells = results.alert_skill(view.study, view.model, policy, view.territory).cells
    left, right = st.columns([2, 3])
    with left:
        drawn = replace(alerts.score_map(cells, score, view.study), chosen=[view.cell])
        show.cell_map(
            view,
            drawn,
            "cell scores",
            500,
            lambda: exports.cell_table(view.study.grid).join(cells, how="inner"),
        )
    with right:
        words.heading("Every model under this rule")
        if not (board := board_of(view, policy)):
            return
        entries = [board.entries[name] for name in board.ranked]
        show.chart(
            view,
            alerts.f1_histograms(entries),
            "F1 histograms",
            title="Each cell's F1, by model",
            model="",
        )
        words.small(
            "The paper scores a cell with no fire and no alert as 1. That is why never alarming "
            "does so well on its per-cell mean."
        )
    numbers = board.to_frame()
    table = skill.score_table(board, ALERT_SCORES).assign(
        **{
            "Alert-days": numbers["alert_days"],
            "Caught": numbers["fires_caught"],
            "Per-cell F1": numbers["per_cell_f1"].round(3),
        }
    )
    show.table(view, table, "alert scores", numbers, height="content")


def goodness(view: View) -> None:
    scored = results.skill(view.study, view.model, view.territory)
    words.plain(f"{view.model.label}: {skill.fit_finding(scored.goodness)}")
    if scored.negative_share:
        words.warn(
            [
                f"It gave a negative rate on {scored.negative_share:.0%} of cell-days. In all, "
                f"{scored.floored_share:.0%} were raised to a floor."
            ]
        )
    left, right = st.columns(2)
    with left:
        show.cell_map(
            view, replace(skill.residual_map(scored.goodness), chosen=[view.cell]), "residuals", 470
        )
    with right:
        monthly_counts(view, 250)
        show.chart(
            view,
            skill.residual_chart(scored.goodness),
            "time-rescaled residuals",
            title="Did the fires come when they were expected?",
        )


def years_of(table: pd.DataFrame) -> str:
    return "-".join(map(str, sorted({table["year"].min(), table["year"].max()})))


def worth_of_weather(view: View) -> None:
    asked = view.setup, view.model, view.territory
    doing = "Fitting with the day before's weather"
    if lagged := pending.result(view.setup, doing, results.with_yesterdays_weather, *asked):
        known = results.skill(view.study, view.model, view.territory).scores["bits_per_fire"]
        words.plain(
            f"{view.model.label} scores {known:+.2f} bits a fire over climatology with each day's "
            f"own weather, and {lagged.scores['bits_per_fire']:+.2f} with only the day before's."
        )


def backtest(view: View) -> None:
    if view.study.marks.weather and not view.study.weather_lag:
        with words.headline("worth-of-weather"):
            worth_of_weather(view)
    asked = [view.setup], {view.settings.model: view.model}
    doing = "Forecasting each earlier year"
    years = pending.result(view.setup, doing, results.backtest, *asked, where=view.territory)
    if years is None:
        return
    words.warn(f"{row.year}: {row.problem}" for row in years.itertuples() if row.problem)
    if len(ran := years[years["problem"] == ""]):
        words.heading(title := "Each year, forecast from the years before it")
        left, right = st.columns([2, 3])
        with left:
            show.chart(
                view, skill.backtest_chart(ran), "backtest", title=title, period=years_of(ran)
            )
        with right:
            shown = ran[
                [
                    "year",
                    "fires",
                    "bits_over_best_calendar",
                    "best_calendar",
                    "auc",
                    "top_5_percent",
                    "predicted_over_observed",
                ]
            ].round(3)
            show.table(
                view,
                shown,
                "backtest",
                ran,
                column_config={
                    "year": "Year",
                    "fires": "Fires",
                    "bits_over_best_calendar": "Bits a fire",
                    "best_calendar": "Over",
                    **LABELS,
                },
            )


def ranges_and_sizes(view: View) -> None:
    asked = view.setup, view.model, view.territory
    if not (
        checks := pending.result(view.setup, "Checking each year", results.calibration, *asked)
    ):
        return
    ranges, sizes = checks
    acres = view.study.min_acres or LARGE_ACRES
    left, right = st.columns(2, border=True)
    with left:
        words.heading("How often did the ranges hold?")
        words.plain(calibration.range_finding(ranges))
        show.table(view, calibration.range_table(ranges), "ranges held", ranges, height="content")
        words.small("Counts are whole numbers, so a range for a small count holds more than 90%.")
    with right:
        words.heading(title := "Did as many fires grow large as expected?")
        words.plain(
            calibration.large_fire_finding(sizes, acres)
            if len(sizes)
            else "This record cannot tell which fires grow large."
        )
        for by in ("year", "band") if len(sizes) else ():
            show.chart(
                view,
                calibration.large_fire_chart(sizes, by, acres),
                f"large fires by {by}",
                title=title,
                period=years_of(sizes),
                model="",
            )


PANELS = {
    "Scoreboard": scoreboard,
    "Largest fires": hard_cases,
    "Alerts": alerting,
    "Ranges and sizes": ranges_and_sizes,
    "Goodness of fit": goodness,
    "Other years": backtest,
}

with page("Performance", "How good are the forecasts?") as view:
    scored_period(view.study)
    verdict = results.verdict(view.study, view.model, view.territory).sentence
    if not view.territory.is_whole:
        verdict = f"{words.capitalised(view.territory.label(view.study))}. {verdict}"
    if view.model.uses_marks and view.study.marks.weather and not view.study.weather_lag:
        verdict += " Observed weather stands in for a weather forecast."
    words.finding(verdict)
    panel = PANELS[show.tabs("performance_tab", list(PANELS))]
    with words.kindly():
        panel(view)
    words.how_this_works(
        "A cell-day counts as a fire if it has at least one. Intervals are 95%, from resampling "
        "whole weeks.\n"
        "- **Climatology** is the month's usual rate times each cell's share of past fires. One "
        "more **calendar** follows the record's trend, and another smooths the places. The verdict "
        "is against whichever of the three did best.\n"
        "- **Bits a fire**: the log-likelihood gained over climatology. +1 doubles the chance "
        "given to what happened.\n"
        "- **AUC**: how often a fire outranks a quiet cell-day. Knowing where fires are common "
        "already gives much.\n"
        "- **Average precision** and **Brier skill** are small for any model, because fires are "
        "rare.\n"
        "- **Time-rescaled waits** between fires are uniform if the forecast's timing is right."
    )
