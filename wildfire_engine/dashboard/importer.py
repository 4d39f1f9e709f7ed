"""Bringing your own files. Until it is saved, an upload stays in its own browser session."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import streamlit as st

from wildfire_engine.base.digest import digest
from wildfire_engine.base.errors import AmbiguityError, WildfireError
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.text import MAX_NAME_LENGTH, count
from wildfire_engine.catalog import imports
from wildfire_engine.catalog.datasets import delete_dataset, save_dataset, saved_datasets
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.dashboard import address, show, words
from wildfire_engine.dashboard.study_dialog import cell_size_picker, region_picker
from wildfire_engine.dashboard.view import View
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incident_files import reader
from wildfire_engine.data.incident_files.roles import ROLES
from wildfire_engine.data.options import CHOICES, ReadOptions
from wildfire_engine.data.tables.source import SourceFile
from wildfire_engine.figures import record
from wildfire_engine.figures.maps import base_map
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.geo.regions import bulk_bounds

T = TypeVar("T")
NO_COLUMN = "(none)"
OPTION_LABELS = {
    "date_order": "Dates",
    "size_unit": "Size unit",
    "decimal": "Decimal mark",
    "hemisphere": "Longitudes",
    "crs": "Coordinate system",
    "timezone": "Clock of the times",
    "encoding": "Text encoding",
    "sheet": "Sheet",
}


def _kept(step: str, key: object, compute: Callable[[], T]) -> T:
    """The last result of a step, for this session alone."""
    held = st.session_state.get(f"import-{step}")
    if held is None or held[0] != digest(key):
        held = st.session_state[f"import-{step}"] = digest(key), compute()
    return held[1]


class _Answers:
    """What the user has said about these files, by option: `crs`, `column:lon`, `unit:Wind`…"""

    def __init__(self, uploads: object) -> None:
        self.key = digest(uploads)
        self.given: dict[str, Any] = _kept("answers", uploads, dict)

    @property
    def options(self) -> ReadOptions:
        values: dict[str, Any] = {"column": {}, "unit": {}}
        for option, answer in self.given.items():
            name, _, key = option.partition(":")
            if answer and key:
                values[name][key] = "" if answer == NO_COLUMN else answer
            elif answer:
                values[name] = answer
        return ReadOptions(**values)

    def ask(
        self,
        widget: Callable[..., Any],
        label: str,
        option: str,
        shown: Any = None,
        place: str = "",
        **more: Any,
    ) -> None:
        key, value = f"answer-{place}-{option}-{self.key}", self.given.get(option, shown)
        address.controlled(
            widget,
            words.escaped(label),
            key,
            value,
            lambda new: self.given.update({option: new}),
            **more,
        )

    def ask_for(
        self, label: str, option: str, choices: dict[str, str] | None, place: str = ""
    ) -> None:
        if choices:
            self.ask(
                st.selectbox,
                label,
                option,
                None,
                place,
                options=list(choices),
                format_func=choices.get,
                placeholder="Choose" if place else "Detect",
            )
        else:
            self.ask(st.text_input, label, option, "", place, placeholder="" if place else "Detect")


def cleaning_summary(report: CleaningReport, name: str, simulated: bool = False) -> None:
    words.plain(
        f"Read {count(report.rows_read, 'row')}: kept {report.rows_kept:,}, of which "
        f"{report.rows_repaired:,} were repaired, and dropped {report.rows_dropped:,}."
    )
    with st.container(gap=None):
        for outcome in ("dropped", "repaired"):
            for reason, rows in report.reasons(outcome).items():
                words.small(f"{outcome.title()} {rows:,}: {reason}")
    words.warn(report.notes)
    if len(report.entries):
        show.downloads(
            name,
            lambda: report.entries.sort_values(["outcome", "file", "row"]),
            simulated,
            {"Dropped and repaired rows (CSV)": ".csv"},
        )


def _corrections(
    answers: _Answers, names: list[str], found: dict[str, str], expanded: bool
) -> None:
    with st.expander("Correct the columns and formats", expanded):
        slots = st.columns(4)
        for index, (role, label) in enumerate(ROLES.items()):
            with slots[index % 4]:
                answers.ask(
                    st.selectbox,
                    label,
                    f"column:{role}",
                    found.get(role, NO_COLUMN),
                    options=[NO_COLUMN, *names],
                )
        for index, (option, label) in enumerate(OPTION_LABELS.items()):
            with slots[index % 4]:
                answers.ask_for(label, option, CHOICES.get(option))
        answers.ask(st.checkbox, "Keep rows that repeat another", "keep_duplicates", False)


def _read_incidents(files: list[SourceFile], answers: _Answers) -> Dataset:
    options, names, found = answers.options, [], {}
    result, corrections = st.container(), st.container()
    try:
        groups, notes = _kept(
            "tables",
            (answers.key, options.encoding, options.sheet),
            lambda: reader.open_tables(files, options),
        )
        names = list(
            dict.fromkeys(name for tables in groups for table in tables for name in table.cells)
        )
        tables, unused = _kept(
            "mapping", (answers.key, options), lambda: reader.map_tables(groups, options)
        )
        found = tables[0].columns
        reading = _kept(
            "rows",
            (answers.key, options),
            lambda: reader.clean_tables(tables, options, notes + unused),
        )
    finally:
        if names or answers.given:
            with corrections:
                _corrections(answers, names, found, expanded=not found)
    dataset = imports.dataset_of(reading, files)
    incidents = dataset.incidents
    preview, account = result.columns(2)
    with preview:
        bounds = tuple(
            np.add(bulk_bounds(incidents.lon, incidents.lat), [-0.2, -0.2, 0.2, 0.2]).tolist()
        )
        drawn = record.incident_map(incidents, record.grouped(incidents, "Size"), "Size")
        show.any_map(base_map(bounds), drawn, "map-preview", 380, None)
    with account:
        for mapped in tables[:3]:
            roles = "; ".join(
                f"{ROLES[role].lower()} = “{c}”" for role, c in mapped.columns.items()
            )
            words.small(f"{mapped.table.name}: {roles}.")
        cleaning_summary(reading.report, "import cleaning")
        if reading.has_detections or options.merge_detections:
            answers.ask(
                st.toggle, "Merge satellite detections into ignitions", "merge_detections", False
            )
    return dataset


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
    if submitted:
        setup = Setup(
            StudySettings(region=region, cell_size=cell_size), imports.with_california(dataset)
        )
        study = setup.build()  # a study that cannot be built leaves everything as it was
        saved = save_dataset(
            name, replace(setup.dataset, region=setup.region or dataset.region), overwrite=overwrite
        )
        address.start_afresh(replace(setup.settings, dataset=saved))
        try:
            study.check_learnable()
            page = "app.py"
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
        labels = ("Weather: station tables, CIMIS, gridMET", "Polygon layers", "Region outline")
        uploads += [
            slot.file_uploader(label, accept_multiple_files=True)
            for slot, label in zip(st.columns(3), labels, strict=True)
        ]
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
        _saved_sets(view)
        return
    answers = _Answers([[file.file_id for file in files] for files in uploads])
    files = imports.Files(*([SourceFile(f.name, f.getvalue()) for f in each] for each in uploads))
    problem = st.container()
    try:
        base = (
            _read_incidents(list(files.incidents), answers)
            if files.incidents
            else view.setup.dataset
        )
        dataset = _kept(
            "dataset",
            (answers.key, answers.options, base),
            lambda: imports.with_files(base, files, answers.options),
        )
        if files.weather and dataset.weather:
            weather = dataset.weather
            words.plain(
                f"Weather for {weather.period} at {count(len(weather.lon), 'site')}: "
                f"{', '.join(weather.values)}."
            )
            words.small(" ".join(weather.notes))
        problem = st.container()
        _save_and_open(
            dataset, next(file for each in uploads for file in each).name.partition(".")[0]
        )
    except AmbiguityError as doubt:
        with problem.container(border=True):
            answers.ask_for(doubt.question, doubt.option, doubt.choices, "question")
    except WildfireError as error:
        problem.error(words.escaped(str(error)), icon=":material/error:")
        if answers.given:
            problem.button("Forget my answers", on_click=answers.given.clear)
