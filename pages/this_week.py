"""This week: the morning sheet of the outlook, with live weather."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from wildfire_engine.dashboard.frame import go_to, page
from wildfire_engine import results
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.settings import DEFAULT_OUTLOOK_DAYS, MOST_OUTLOOK_DAYS
from wildfire_engine.dashboard import address, outlook_state, pickers, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.live import credit
from wildfire_engine.figures import outlook as figures
from wildfire_engine.figures import outlook_cards as cards
from wildfire_engine.figures import outlook_maps, risk
from wildfire_engine.figures.outlook_sheet import Sheet, morning_sheet, on
from wildfire_engine.figures.outlook_watch import Watch, weather_in_words
from wildfire_engine.outlooks.issued import keep
from wildfire_engine.outlooks.outlook import Outlook, today_for
from wildfire_engine.outlooks.skill import track_record
from wildfire_engine.study.periods import EARLIEST


def clickable(card: str, key: str, label: str, on_click: Callable[[], None]) -> None:
    with st.container(key=f"card-{key}", gap=None):
        st.html(card)
        st.button(words.escaped(label), key=f"pick-{key}", on_click=on_click, type="tertiary")


def strip(view: View, sheet: Sheet) -> None:
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, gap="xxsmall", key="days"):
            for day, card in cards.day_cards(sheet, view.day).items():
                clickable(card, str(day), f"Show {Period.of(day)}", partial(address.put, day=day))
        words.small(cards.key_to_days(sheet))


def risk_map(view: View, outlook: Outlook, sheet: Sheet, measure: str) -> None:
    second_week = 105 if len(sheet.days) > DEFAULT_OUTLOOK_DAYS else 0
    drawn = outlook_maps.day_map(view.study, view.model, view.day, as_ratio=measure == "ratio")
    show.cell_map(
        view,
        replace(drawn, chosen=[view.cell]),
        f"outlook {outlook.period.start}",
        show.Fill(305 + second_week + 65 * len(sheet.warnings)),
        lambda: outlook.to_frame(view.model, view.territory),
        title=f"Where {view.study.counted.many} are likeliest",
        period=Period.of(view.day),
    )


def to_watch(view: View, outlook: Outlook, kind: str, watches: Sequence[Watch]) -> None:
    with st.container(gap="xxsmall"):
        words.heading(f"{kind} to watch {figures.on_day(outlook, view.day)}")
        for rank, watch in enumerate(on(watches, view.day)):
            card = cards.watch_card(watch, chosen=watch.cell == view.cell and not watch.circuit)
            go_there = partial(address.put, day=watch.date, cell=watch.cell)
            clickable(card, f"{kind}-{rank}", f"Show {watch.name}", go_there)


def lists(view: View, outlook: Outlook, sheet: Sheet) -> None:
    kinds = {"Places": sheet.places} | ({"Circuits": sheet.circuits} if sheet.circuits else {})
    for column, (kind, watches) in zip(
        st.columns(len(kinds), gap="xsmall"), kinds.items(), strict=True
    ):
        with column:
            to_watch(view, outlook, kind, watches)


def standing(outlook: Outlook, sheet: Sheet) -> None:
    """Say what has changed, and how old the weather and the record are."""
    sources = " ".join([*sheet.sources, outlook_state.other_record(outlook.record)])
    st.html(
        f'<p class="sheet"><b>What has changed.</b> {credit.as_html(" ".join(sheet.changes))}</p>'
        f'<p class="sheet sources">{credit.as_html(sources)}</p>'
    )


def chosen_place(view: View, outlook: Outlook) -> None:
    study, day, cell = view.study, view.day, view.cell
    lead = outlook.period.index(day)
    chance = risk.comparison(float(view.forecast.rate[lead, cell]), outlook.normal[lead, cell], day)
    telling, why = st.columns([2, 3])
    with telling, st.container(gap="xsmall"):
        words.heading(f"{figures.day_name(outlook, day)}, {view.place}")
        words.plain(
            f"{words.capitalised(study.counted.many)}: {chance}. "
            f"{weather_in_words(study, day, cell, view.units)}."
        )
        pickers.place_search(view, view.forecast.rate[lead])
    with why, st.container(gap="xsmall"):
        words.heading("Why here" if view.on_default_model else "Why here, by Calibrated Hawkes")
        show.factors(
            view, results.explanation(study, day, cell), place=view.place, period=Period.of(day)
        )


def every_day(view: View, sheet: Sheet) -> None:
    def table() -> pd.DataFrame:
        parts = {"Place": sheet.places, "Circuit": sheet.circuits}
        tables = {
            kind: sheet.watch_table(watches).rename(columns={kind: "Name"})
            for kind, watches in parts.items()
            if watches
        }
        return pd.concat(tables, names=["Kind"]).reset_index("Kind")

    with st.container(gap="xxsmall"):
        words.heading(f"Day by day, by the chance of at least one {sheet.counted.one}")
        st.html(cards.day_by_day(sheet))
        show.downloads("to watch", table, view.study.simulated, counted=sheet.counted)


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


def earlier_outlooks(view: View, outlook: Outlook) -> None:
    grid = view.study.grid
    track = track_record(outlook.record, view.settings, (grid.lon + 1j * grid.lat)[view.inside])
    words.heading("How have earlier outlooks done?")
    words.plain(track.sentence)
    words.warn(track.problems)
    if len(track.by_lead):
        table = figures.skill_table(track.by_lead, view.study.counted)
        show.table(view, table, "outlook skill", track.by_lead)


with page(
    outlook_state.HOME, lambda counted: f"Where are {counted.many} likely this week?"
) as view:
    st.html(ASSETS / "outlook.css")
    outlook, view = (
        outlook_state.current(view.setup),
        outlook_state.AheadView(view.setup, view.settings),
    )
    sheet = morning_sheet(outlook, view.settings, view.territory, view.units)
    words.warn(line for line in sheet.warnings if line not in outlook.warnings)
    words.finding(" ".join(filter(None, [sheet.headline, sheet.standing_out, sheet.beside])), 1)
    strip(view, sheet)
    left, right = st.columns([4, 7], gap="small")
    with right, st.container(gap="xsmall"):
        lists(view, outlook, sheet)
        standing(outlook, sheet)
        with show.controls("outlook", gap="xsmall", vertical_alignment="center"):
            measure = pickers.measure_picker()
            other_days(outlook)
            refreshing = st.button(
                "Refresh", icon=":material/refresh:", help=outlook_state.terms(outlook.record)
            )
            if st.button("What if it is worse?"):
                address.put(day=view.day, cell=view.cell)
                go_to("What-if")
            if st.button("Write the briefing"):
                go_to("Briefing")
        if refreshing:
            with words.kindly():
                outlook_state.fetch(outlook.record)
    with left:
        risk_map(view, outlook, sheet, measure)
    with words.kindly():
        keep(outlook, view.settings)
        keep(outlook.of_size(None), view.settings)
    chosen_place(view, outlook)
    every_day(view, sheet)
    words.heading("How sure are the far days?")
    words.plain(sheet.sureness)
    earlier_outlooks(view, outlook)
    words.small(f"{risk.forecast_notes(view.study)} {outlook_state.terms(outlook.record)}")
    words.how_this_works(
        "The model is trained on the whole record before the first day. A weather model's wind and "
        "humidity are not a station's, so each forecast value is replaced by the one of the same "
        "rank in the weather that the model was trained on, and is shown on that scale. The wind "
        "is the day's mean, and the humidity its lowest.\n\n"
        "Later fires can be added to the record on the Data page, under Import your own.\n\n"
        "**Normal** is the average for the month over the training years. A day **stands out** at "
        f"{figures.STANDS_OUT}× normal, unless it is still under half of the year's average day. "
        "The **likely** range should hold the count nine times in ten. Every outlook is kept as "
        "issued, and is scored here once the record holds the fires of its days. A score above 0 "
        "bits beats climatology."
    )
