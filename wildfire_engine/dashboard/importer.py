"""Bringing your own files. Until it is saved, an upload stays in its own browser session."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from wildfire_engine import results
from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.text import MAX_NAME_LENGTH
from wildfire_engine.catalog import imports
from wildfire_engine.catalog.datasets import (
    delete_dataset,
    free_name,
    load_dataset,
    save_dataset,
    saved_datasets,
)
from wildfire_engine.catalog.later import with_later_fires
from wildfire_engine.catalog.online import with_online_weather
from wildfire_engine.catalog.public_data import with_public_data
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.dashboard import address, words
from wildfire_engine.dashboard.circuit_preview import circuit_preview
from wildfire_engine.dashboard.import_answers import Answers, kept
from wildfire_engine.dashboard.import_live import held_back, open_set_actions, state_form
from wildfire_engine.dashboard.import_preview import incident_preview, weather_preview
from wildfire_engine.dashboard.study_dialog import cell_size_picker, region_picker
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.coverage import feed_share
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files.reader import Reading
from wildfire_engine.data.live import open_meteo
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE


class _NotReadyError(Exception):
    """A part of the upload has shown its question or its problem, and the rest must wait."""


@contextmanager
def _asking(answers: Answers, problem: Any) -> Iterator[None]:
    """Show any question or error from the block in the container `problem`, and stop the import."""
    try:
        yield
    except AmbiguityError as doubt:
        with problem:
            answers.question(doubt)
        raise _NotReadyError from doubt
    except WildfireError as error:
        problem.error(words.escaped(str(error)), icon=":material/error:")
        if answers.given:
            problem.button("Forget my answers", on_click=answers.given.clear)
        raise _NotReadyError from error


def _import(view: View, uploads: list[list[Any]]) -> None:
    files = imports.Files(*([SourceFile(f.name, f.getvalue()) for f in each] for each in uploads))
    ids = [[file.file_id for file in each] for each in uploads]
    dataset, top = view.setup.dataset, st.container()  # beside the uploads, where it is seen
    if files.incidents:
        words.heading("Incidents")
        with _asking(answers := Answers("incidents", ids[0]), top):
            fires = incident_preview(files.incidents, answers)
            if fires.unsized_sources:
                _ask_about_unsized(answers)
            dataset = _record(view, fires, files.incidents)
    shapes = Answers("shapes", ids[2:4])
    if files.layers or files.region:
        with _asking(shapes, top):
            base, options = dataset, shapes.options
            key = shapes.key, options, base
            dataset = kept("shapes", key, lambda: imports.with_shapes(base, files, options))
    if files.weather:
        words.heading("Weather")
        with _asking(answers := Answers("weather", ids[1]), top):
            reading = weather_preview(files.weather, answers, imports.weather_bounds(dataset))
            dataset = imports.with_weather(dataset, reading.weather, files.weather)
    if files.circuits:
        words.heading("Circuits")
        with _asking(answers := Answers("circuits", ids[4]), top):
            dataset = imports.with_lines(
                dataset, circuit_preview(files.circuits, answers, view.units)
            )
    with _asking(shapes, st.container()):
        _save_and_open(dataset, next(f for each in uploads for f in each).name.partition(".")[0])


def _ask_about_unsized(answers: Answers) -> None:
    dropping = st.checkbox(
        "Leave out the rows of sources that give no sizes",
        was_dropping := answers.given.get("unsized_sources") == "drop",
        key=f"unsized-{answers.key}",
    )
    if dropping != was_dropping:
        answers.given["unsized_sources"] = "drop" if dropping else "keep"
        st.rerun()


def _record(view: View, reading: Reading, files: Sequence[SourceFile]) -> Dataset:
    """Return a data set of the uploaded fires, or add them to the outlook's record if asked to."""
    name = view.setup.settings.for_outlook().dataset
    if st.checkbox(words.escaped(f"These are later fires of {name}: add them to it"), key="later"):
        return with_later_fires(load_dataset(name), reading, files)
    return imports.dataset_of(reading, files)


def _save_and_open(dataset: Dataset, suggestion: str) -> None:
    with st.form("import", border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input("Name", suggestion[:MAX_NAME_LENGTH], MAX_NAME_LENGTH, width=240)
            region = region_picker(None, "import-region")
            with st.container(width=150):
                cell_size = cell_size_picker(DEFAULT_CELL_SIZE, "import-size")
        with st.container(horizontal=True, vertical_alignment="center"):
            submitted = st.form_submit_button("Save and open", type="primary")
            overwrite = st.checkbox("Replace a data set of this name")
            online = not dataset.weather and st.checkbox("Fetch the weather history")
        if not dataset.weather:
            words.small(f"Fetching the weather takes a few minutes. {open_meteo.terms()}")
        warning = st.container()
    if submitted or st.session_state.get(f"anyway-{region}"):
        setup = Setup(StudySettings(region=region, cell_size=cell_size), with_public_data(dataset))
        study = setup.build()  # a study that cannot be built leaves everything as it was
        with warning:
            if held_back(feed_share(dataset, setup.extent()[0]), f"anyway-{region}"):
                return
        if dataset.own_lines:
            results.network(study)  # raises if all the lines are outside the region
        if online:
            free_name(name, overwrite=overwrite)
            setup = with_online_weather(setup)
        saved = save_dataset(
            name, replace(setup.dataset, region=setup.region or dataset.region), overwrite=overwrite
        )
        address.start_afresh(replace(setup.settings, dataset=saved))
        try:
            study.check_learnable()
            page = "pages/circuits.py" if dataset.own_lines else "app.py"
        except WildfireError:  # it can still be looked at
            page = "pages/data.py"
        st.switch_page(page, query_params=address.current())


def _saved_sets(view: View) -> None:
    names, problems = saved_datasets()
    words.warn(problems)
    if not names:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Saved data sets", names)
        st.button("Open", on_click=address.start_afresh, args=(StudySettings(name),))
        deleting = st.popover("Delete").button("Delete for good", type="primary")
    if deleting:
        delete_dataset(name)
        if name == view.setup.settings.dataset:
            address.start_afresh()
        st.rerun()


def importer(view: View) -> None:
    about = "Incidents: CSV, Excel, Parquet, GeoJSON, GeoPackage or shapefile, plain or zipped"
    uploads = [st.file_uploader(about, accept_multiple_files=True)]
    with st.expander("Add weather, a polygon layer or a region's outline"):
        labels = ("Weather: station tables or NetCDF", "Polygon layers", "Region outline")
        uploads += [
            slot.file_uploader(label, accept_multiple_files=True)
            for slot, label in zip(st.columns(3), labels, strict=True)
        ]
    about = "Circuits: lines, points or polygons in a shapefile, GeoPackage, GeoJSON, KML or table"
    uploads.append(st.file_uploader(about, accept_multiple_files=True))
    if not any(uploads):
        with st.container(horizontal=True):
            for name in ("incidents", "weather"):
                template = ASSETS / f"{name}-template.csv"
                st.download_button(
                    f"{name.title()} template",
                    template.read_bytes(),
                    template.name,
                    type="tertiary",
                    icon=":material/download:",
                    on_click="ignore",
                )
        open_set_actions(view)
        state_form()
        _saved_sets(view)
        return
    with suppress(_NotReadyError):
        _import(view, uploads)
