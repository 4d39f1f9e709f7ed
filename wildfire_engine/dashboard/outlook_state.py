"""The dashboard's outlook. No request goes to a service until the user presses a button."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import streamlit as st

from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.catalog import feeds
from wildfire_engine.catalog.datasets import DEFAULT_DATASET, OUTLOOK_DATASET
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.dashboard import address, show, words
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.live import credit, open_meteo
from wildfire_engine.figures import outlook_maps
from wildfire_engine.outlooks import outlook as outlooks
from wildfire_engine.outlooks.outlook import Outlook

HOME = "This week"
# These stay on the outlook once it has been opened. The other pages need days with known fires.
FOLLOWERS = ("What-if", "Circuits", "Briefing")
MOST_HELD = 3


class AheadView(View):
    """A view that opens on the worst day and place for the counted fires, as the sheet does."""

    @cached_property
    def _telling(self) -> tuple[date, int]:
        rate = self.forecast.rate * self.inside
        lead = int(rate.sum(axis=1).argmax())
        return days_after(self.forecast.period.start, lead), int(rate[lead].argmax())


def settings_for(page: str) -> StudySettings:
    """Return the address's study settings for this page: on the outlook, or on the record."""
    asked = address.settings_of(StudySettings)
    ahead = page == HOME or (asked.outlook and page in FOLLOWERS)
    if st.session_state.get("looking_ahead", ahead) != ahead:
        address.put(day=None)  # the two have no day in common
    st.session_state["looking_ahead"] = ahead
    if ahead:
        return replace(asked.for_outlook(), outlook=True)
    return replace(asked, outlook=False, as_of=None, days=StudySettings.days)


def _key(record: Setup) -> str:
    """Return the key of a record's outlook. It ignores the size of fire, as the weather does."""
    return digest(record.of_size(None).settings, record.dataset)


def _hold(outlook: Outlook) -> None:
    others = list(st.session_state.get("outlooks", {}).items())[1 - MOST_HELD :]
    st.session_state["outlooks"] = dict([*others, (_key(outlook.record), outlook)])


def at_hand(record: Setup) -> Outlook | None:
    """Return the outlook that this visitor fetched, or else the last one that anyone did."""
    held = st.session_state.get("outlooks", {}).get(_key(record))
    if held is None or (held.is_stale and not held.trouble):
        try:
            held = outlooks.last_outlook(record)
        except outlooks.DamagedOutlookError as error:
            words.warn([str(error)])
        if held:
            _hold(held)
    return held.of_size(record.settings.min_acres) if held else None


def enter(record: Setup) -> Setup:
    """Return the outlook's setup if one is asked for and at hand, or else the record's."""
    outlook = at_hand(record) if record.settings.outlook else None
    st.session_state["outlook"] = outlook
    return outlook.setup if outlook else record


def current(setup: Setup | None = None) -> Outlook:
    """Return the outlook, for the size of fire in `setup`. Call it only once `ready` is true."""
    return (outlooks.outlook_of(setup) if setup else None) or st.session_state["outlook"]


def other_record(record: Setup) -> str:
    """Return a note if the outlook uses another data set than the one that was chosen."""
    chosen = address.current().get("dataset", DEFAULT_DATASET)
    if (chosen, record.settings.dataset) != (DEFAULT_DATASET, OUTLOOK_DATASET):
        return ""
    return "An outlook takes this longer record in place of the one that Overview shows."


def setup_of(saved: StudySettings) -> Setup:
    """Return the setup of a saved scenario, which may be an outlook's."""
    record = Setup.of(saved)
    if not saved.outlook:
        return record
    if outlook := at_hand(record):
        return outlook.setup
    raise WildfireError(f"Open the scenario first, to fetch the weather of {saved.as_of} again.")


def fetch(record: Setup) -> None:
    """Fetch the outlook and redraw the page. If that fails, show the last one and the reason."""
    if record.dataset.feed:
        record = _with_latest_fires(record)
    fetched = outlooks.open_outlook(record)
    st.session_state.pop("outlooks", None)  # other views of the same weather are now out of date
    _hold(fetched)
    st.rerun()


def _with_latest_fires(record: Setup) -> Setup:
    """Update the record's fires from its feed. If that fails, keep the saved ones and say so."""
    try:
        feeds.update_dataset(record.settings.dataset)
    except WildfireError as error:
        st.session_state["feed_trouble"] = [f"The fires could not be updated. {error}"]
    return Setup.of(record.settings)


def terms(record: Setup) -> str:
    """Describe what a fetch sends, and on what terms."""
    feed = " WFIGS is sent the state's code, to update the fires." if record.dataset.feed else ""
    return open_meteo.terms() + feed


def ready(page: str, setup: Setup) -> bool:
    """Draw the outlook's credit and warnings, and say whether the page can go on.

    If the page needs an outlook and none is at hand, offer to fetch one instead.
    """
    if page != HOME and credit.is_owed(setup.dataset.credits):
        _credit()
    if not setup.settings.outlook:
        return True
    if st.session_state["outlook"] is None:
        _offer(page, setup)
        return False
    if page == HOME:
        address.put(outlook=True)  # which the links to other pages then carry
    else:
        with st.container(horizontal=True, vertical_alignment="center", key="on-outlook"):
            st.badge(f"On the outlook for {current().period}", icon=":material/upcoming:")
            _way_back()
            words.small(f"Data set: {setup.dataset.label}." if other_record(setup) else "")
    words.warn([*current().warnings, *st.session_state.pop("feed_trouble", [])])
    return True


def _credit() -> None:
    """Credit the weather in the window's corner, where it stays in view and moves nothing."""
    line = credit.as_html(f"Weather: {credit.SITE} (CC BY 4.0)")
    st.html(
        "<style>div:has(> div > .weather-credit) { position: fixed; right: 1.2rem; bottom: 0; "
        "width: auto; z-index: 99; } .weather-credit a { color: inherit; }</style>"
        f'<p class="small weather-credit">{line}</p>'
    )


def _way_back() -> None:
    st.button(
        "Back to the record",
        type="tertiary",
        icon=":material/history:",
        on_click=lambda: address.put(outlook=None, as_of=None, days=None),
    )


def _offer(page: str, record: Setup) -> None:
    as_of, sites = record.settings.as_of, outlooks.sites_for(record)
    replay = Period.of(as_of) if as_of and as_of < outlooks.today_for(record) else None
    needs = f"A replay of {replay} needs" if replay else "The coming days need"
    words.finding(f"{needs} weather from Open-Meteo. Nothing is sent until you ask.", lines=1)
    asking, preview = st.columns([2, 3])
    with preview:
        show.any_map(*outlook_maps.sites_map(sites), "map-sites", show.Fill(120), None)
    with asking, st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            label = "Fetch the past weather" if replay else "Fetch live weather"
            pressed = st.button(label, type="primary", icon=":material/cloud_download:")
            if page != HOME:
                _way_back()
            elif replay:
                st.button(
                    "Back to today", type="tertiary", on_click=lambda: address.put(as_of=None)
                )
        outcome = st.container()
        words.plain(f"Data set: {record.dataset.label}. {other_record(record)}")
        words.plain(terms(record))
        words.small(
            "The first fetch takes up to three minutes, and goes on from where it stopped if it is "
            "interrupted. Later ones take seconds."
        )
    if pressed:
        with outcome, words.kindly():
            fetch(record)
