"""Choosing the data set, the region, the grid and the periods."""

from datetime import date

import streamlit as st

from wildfire_engine.catalog.datasets import BUILT_IN, HOLDS, saved_datasets
from wildfire_engine.catalog.settings import ModelSettings, Setup, StudySettings
from wildfire_engine.dashboard import address, pending, words
from wildfire_engine.geo.regions import NAMED_BOXES, OWN_EXTENT, gazetteer
from wildfire_engine.study.periods import EARLIEST, LATEST


def region_picker(current: str | None, key: str) -> str | None:
    labels = {OWN_EXTENT: "The data's own extent"}
    labels |= {name: words.capitalised(label) for name, (label, _) in NAMED_BOXES.items()}
    places = gazetteer()
    labels |= {
        n: f"{label} (country)" if n.startswith("country") else label
        for n, label in zip(places["name"], places["label"], strict=True)
    }
    options = list(dict.fromkeys([*filter(None, [current]), *labels]))
    return st.selectbox(
        "Region",
        options,
        0 if current else None,
        lambda name: labels.get(name, name),
        key=key,
        placeholder="From the data. Or type a state, county, country or W,S,E,N",
        accept_new_options=True,
    )


def cell_size_picker(current: float, key: str) -> float:
    return st.number_input(
        "Cell size, degrees", 0.01, 10.0, min(max(0.01, current), 10.0), 0.01, key=key
    )


@st.dialog("Change study", width="medium", on_dismiss="rerun")
def change_study(current: StudySettings) -> None:
    pending.keep_dialog_open()
    saved, problems = saved_datasets()
    words.warn(problems)
    names = list(dict.fromkeys([*BUILT_IN, *saved]))
    dataset = st.selectbox(
        "Data set", names, names.index(current.dataset) if current.dataset in names else 0
    )
    words.small("A data set that you saved." if dataset in saved else HOLDS[dataset])
    # Another data set has its own region and dates.
    kept = current if dataset == current.dataset else StudySettings(dataset)
    with st.form("study", border=False):
        region = region_picker(kept.region, f"region-{dataset}")

        def day(label: str, value: date | None) -> date | None:
            usable = value if value and EARLIEST <= value < LATEST else None
            return st.date_input(
                label, usable, EARLIEST, LATEST, format="YYYY-MM-DD", key=f"{label}-{dataset}"
            )

        with st.container(horizontal=True):
            train_start, train_end = (
                day("Train from", kept.train_start),
                day("Train to", kept.train_end),
            )
            start, end = day("Forecast from", kept.start), day("Forecast to", kept.end)
        words.small(
            "Dates left empty are chosen from the data: the last year is held out for testing."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            cell_size = cell_size_picker(kept.cell_size, f"size-{dataset}")
            lagged = st.checkbox("Use only the day before's weather", kept.weather_lag > 0)
        if st.form_submit_button("Open", type="primary"):
            chosen = StudySettings(
                dataset,
                region,
                cell_size,
                train_start,
                train_end,
                start,
                end,
                max(kept.weather_lag, 1) if lagged else 0,
                kept.seed,
                min_acres=kept.min_acres,
                cause=kept.cause,
            )
            with words.kindly(), st.spinner("Building the study…"):
                Setup.of(chosen).study  # noqa: B018 (a study that cannot be built changes nothing)
                address.start_afresh(chosen, ModelSettings())
                st.rerun()
