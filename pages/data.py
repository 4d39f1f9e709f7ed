"""Data: the record, how it was cleaned, and bringing your own."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from wildfire_engine.dashboard.frame import page
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import count
from wildfire_engine.dashboard import address, pickers, show, words
from wildfire_engine.dashboard.import_preview import cleaning_summary
from wildfire_engine.dashboard.importer import importer
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.download import sources
from wildfire_engine.figures import exports, record
from wildfire_engine.figures.risk import forecast_notes, record_finding


def incidents(view: View) -> None:
    everything, fires = (
        view.study.incidents.where(view.inside[view.study.cell]),
        view.study.counted.short,
    )
    with show.controls("incidents"):
        by = address.choice(
            st.segmented_control,
            "Colour by",
            "colour",
            {g: g for g in record.GROUPINGS},
            required=True,
        )
        groups = record.grouped(everything, by)
        only = st.multiselect(
            "Show only", list(groups.categories), placeholder="All", key=f"only-{by}"
        )
    keep = groups.isin(only or groups.categories)
    shown, groups = everything.where(keep), groups[keep]
    left, right = st.columns(2)
    whole = Period(view.study.train.start, view.study.test.end)
    with left:
        show.cell_map(
            view,
            record.incident_map(shown, groups, by, fires),
            "incidents",
            show.Fill(285),
            lambda: shown.frame,
            model="",
            period=whole,
        )
    with right:
        show.chart(
            view,
            record.monthly_counts(shown, groups, 440, fires),
            "fires by month",
            show.Fill(285),
            title=f"Fires a month, by {by.lower()}",
            model="",
            period=whole,
        )


def causes(view: View) -> None:
    study = view.study
    shown = study.incidents.where(view.inside[study.cell])
    if not len(shown):
        words.plain(f"The record has no {study.counted.many} in {view.territory.label(study)}.")
        return
    words.plain(record.cause_finding(shown, replace(study.counted, cause=None).many))
    if shown.has_causes:
        drawn = record.causes_by_month(shown, study.counted.short)
        whole, title = (
            Period(study.train.start, study.test.end),
            "What starts fires, month by month",
        )
        show.chart(
            view, drawn, "causes by month", show.Fill(290), title=title, model="", period=whole
        )


def grid(view: View) -> None:
    cells = view.study.grid
    words.plain(
        f"{count(len(cells), 'cell')} of {cells.cell_size:g}° touch the region's land or hold a "
        f"fire. {count(len(cells.sea), 'cell')} of sea beside them are masked, and never "
        "forecast."
    )
    show.cell_map(
        view,
        replace(record.grid_map(view.study), chosen=[view.cell]),
        "grid",
        show.Fill(250),
        model="",
        of_fires=False,
    )


def marks(view: View) -> None:
    with show.controls("marks"):
        name = address.choice(
            st.selectbox, "Mark", "mark", record.mark_labels(view.study), width=300
        )
        pickers.day_picker(view)
    drawn, values = record.mark_map(view.study, name, view.day, view.units)
    show.cell_map(
        view,
        replace(drawn, chosen=[view.cell]),
        "mark",
        show.Fill(285),
        lambda: exports.cell_table(view.study.grid, value=values),
        model="",
        period=Period.of(view.day),
        of_fires=False,
    )


def cleaning(view: View) -> None:
    dataset = view.setup.dataset
    cleaning_summary(dataset.report, "cleaning", dataset.simulated)
    if len(entries := dataset.report.entries.sort_values(["outcome", "file", "row"])):
        show.table(
            view,
            entries.rename(columns=str.capitalize),
            "cleaning report",
            height=300,
            of_fires=False,
        )
    for note in (*(dataset.weather.notes if dataset.weather else ()), forecast_notes(view.study)):
        words.small(note)


def credits(view: View) -> None:
    for credit in view.setup.dataset.credits:
        words.plain(credit)
    words.plain("Outlines: US Census Bureau and Natural Earth. Towns: GeoNames, CC BY 4.0.")
    words.plain(
        "Method: after Xu, Xie et al., “Spatio-Temporal Wildfire Prediction using Multi-Modal "
        "Data”."
    )
    words.heading("The files of the built-in records")
    show.table(view, pd.DataFrame(map(vars, sources())), "sources", height=260, of_fires=False)


PANELS = {
    "Incidents": incidents,
    "Causes": causes,
    "Grid": grid,
    "Marks": marks,
    "Cleaning": cleaning,
    "Sources": credits,
    "Import your own": importer,
}

with page("Data", "What is the forecast built on?") as view:
    with words.kindly():
        words.finding(record_finding(view.study))
        view.study.check_learnable()
    PANELS[show.tabs("data_tab", list(PANELS))](view)
