"""This week: the outlook, with live weather."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from wildfire_engine import cache
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.settings import DEFAULT_OUTLOOK_DAYS, MOST_OUTLOOK_DAYS
from wildfire_engine.dashboard import address, live, pickers, show, words
from wildfire_engine.dashboard.frame import go_to, page
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import outlook as figures
from wildfire_engine.figures import outlook_cards as cards
from wildfire_engine.figures import risk
from wildfire_engine.outlooks.issued import keep
from wildfire_engine.outlooks.outlook import LEAD_TIME, Outlook, length_of, today_for
from wildfire_engine.outlooks.skill import track_record
from wildfire_engine.risk.calibrated.explain import explain_day
from wildfire_engine.study.periods import EARLIEST

PROVIDER = '<a href="https://open-meteo.com/" target="_blank" rel="noopener">Open-Meteo.com</a>'


def clickable(card: str, key: str, label: str, on_click: Callable[[], None]) -> None:
    with st.container(key=f"card-{key}", gap=None):
        st.html(card)
        st.button(words.escaped(label), key=f"pick-{key}", on_click=on_click, type="tertiary")


def strip(view: View, outlook: Outlook) -> None:
    days = figures.by_day(outlook, view.model)
    with st.container(horizontal=True, gap="xxsmall", key="days"):
        for day, card in cards.day_cards(outlook, days, view.day).items():
            clickable(card, str(day), f"Show {Period.of(day)}", partial(address.put, day=day))


def risk_map(view: View, outlook: Outlook, measure: str) -> None:
    monthly = cache.normal_rates(view.study)
    drawn = risk.day_map(view.study, view.forecast, monthly, view.day, as_ratio=measure == "ratio")
    show.cell_map(
        view,
        replace(cards.with_recent_fires(drawn, view.study), chosen=[view.cell]),
        f"outlook {outlook.period.start}",
        show.Fill(275 + 70 * bool(outlook.warnings)),
        lambda: outlook.to_frame(view.model),
    )


def places_to_watch(view: View, outlook: Outlook) -> None:
    words.heading("Places to watch, by the chance of an ignition in their cell")
    for place in figures.places_to_watch(outlook, view.model).itertuples():
        chosen = (place.date, place.cell) == (view.day, view.cell)
        go_there = partial(address.put, day=place.date, cell=place.cell)
        card = cards.place_card(place, view.units, chosen)
        clickable(card, f"cell-{place.cell}", f"Show {place.place}", go_there)


def chosen_place(view: View, outlook: Outlook) -> None:
    study, day, cell = view.study, view.day, view.cell
    lead, default = outlook.period.index(day), cache.calibrated(study)
    chance = risk.comparison(float(view.forecast.rate[lead, cell]), outlook.normal[lead, cell], day)
    words.heading(f"{figures.day_name(outlook, day)}, {view.place}")
    words.plain(f"{chance}. {cards.weather_in_words(study, day, cell, view.units)}.")
    with st.expander("Why here"):
        words.small("" if view.on_default_model else "As Calibrated Hawkes sees it:")
        st.html(risk.waterfall(explain_day(default, study, day, cell)))


def other_days(outlook: Outlook) -> None:
    asked, today = outlook.record.settings, today_for(outlook.record)
    with st.popover("Days", icon=":material/date_range:"):
        address.controlled(
            st.toggle,
            "Two weeks",
            "two-weeks",
            asked.days == MOST_OUTLOOK_DAYS,
            lambda on: address.put(days=MOST_OUTLOOK_DAYS if on else None, day=None),
            help=f"Instead of {DEFAULT_OUTLOOK_DAYS} days.",
        )
        address.controlled(
            st.date_input,
            "First day. A past one is a replay",
            "first-day",
            asked.as_of or today,
            lambda day: address.put(as_of=None if day == today else day, day=None),
            min_value=EARLIEST,
            max_value=today,
            format="YYYY-MM-DD",
        )


def provenance(outlook: Outlook) -> None:
    fetched = "" if outlook.fetched.is_replay else f", fetched {length_of(outlook.age)} ago"
    words.small(LEAD_TIME)
    st.html(f'<p class="small">Weather data by {PROVIDER} (CC BY 4.0){fetched}.</p>')


def earlier_outlooks(view: View, outlook: Outlook) -> None:
    track = track_record(outlook.record, view.settings)
    words.heading("How have earlier outlooks done?")
    words.plain(track.sentence)
    words.warn(track.problems)
    if len(track.by_lead):
        show.table(view, figures.skill_table(track.by_lead), "outlook skill", track.by_lead)


with page(live.HOME, "Where are fires likely to start this week?") as view:
    st.html(ASSETS / "outlook.css")
    outlook = live.current()
    words.finding(figures.finding(outlook, view.model), lines=1)
    with st.container(gap="xxsmall"):
        strip(view, outlook)
        record = outlook.record_gap or f"The record runs to {Period.of(outlook.record_end)}."
        words.small(
            f"Ignitions expected (dot), likely nine times in ten (bar) and normal (line). {record}"
        )
    left, right = st.columns([3, 2])
    with right, st.container(gap="xsmall"):
        with show.controls("outlook", gap="xsmall", vertical_alignment="center"):
            measure = pickers.measure_picker()
            other_days(outlook)
            refreshing = st.button(
                "Refresh", icon=":material/refresh:", help=live.terms(outlook.record)
            )
        if refreshing:
            with words.kindly():
                live.fetch(outlook.record)
    with left:
        risk_map(view, outlook, measure)
    with right, st.container(gap="xsmall"):
        with st.container(gap="xxsmall"):
            places_to_watch(view, outlook)
        pickers.place_search(view, view.forecast.rate[outlook.period.index(view.day)])
        with st.container(gap="xxsmall"):
            chosen_place(view, outlook)
        with show.controls("next", gap="xsmall"):
            if st.button("What if it is worse?", icon=":material/tune:"):
                go_to("What-if")
            if st.button("Write the briefing", icon=":material/description:"):
                go_to("Briefing")
        with st.container(gap=None):
            provenance(outlook)
    with words.kindly():
        keep(outlook, view.settings)
    earlier_outlooks(view, outlook)
    words.small(f"{risk.forecast_notes(view.study)} {live.terms(outlook.record)}")
    words.how_this_works(
        "The model is trained on the whole record before the first day. A weather model's wind and "
        "humidity are not a station's, so each forecast value is replaced by the one of the same "
        "rank in the weather that the model was trained on, and is shown on that scale.\n\n"
        "Later fires can be added to the record on the Data page, under Import your own.\n\n"
        "**Normal** is the average for the month over the training years. The **likely** range "
        "holds the count nine times in ten if the weather forecast is right; it does not widen "
        "with lead time. Every outlook is kept as issued, and is scored here once the record holds "
        "the fires of its days. A score above 0 bits beats the calendar."
    )
