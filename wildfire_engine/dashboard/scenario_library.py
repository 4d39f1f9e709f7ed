"""Saving, reopening, comparing and exchanging scenarios."""

import streamlit as st

from wildfire_engine import results
from wildfire_engine.base.files import slug
from wildfire_engine.base.text import MAX_NAME_LENGTH, checked_name, listing
from wildfire_engine.catalog import scenarios
from wildfire_engine.catalog.scenarios import SavedScenario
from wildfire_engine.dashboard import address, outlook_state, show, words
from wildfire_engine.dashboard.plan_address import changed_plans, in_address
from wildfire_engine.dashboard.scenario_state import SUGGESTED_DATES
from wildfire_engine.dashboard.view import View
from wildfire_engine.figures import scenario as figures
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.whatif.effect import Effect
from wildfire_engine.whatif.limits import possible_part
from wildfire_engine.whatif.scenario import Scenario

MOST_COMPARED_MAPS = 3


def _effect(saved: SavedScenario) -> tuple[View, Effect, list[str]]:
    """Return a saved scenario's view, its effect, and a message for each impossible edit."""
    view = View(outlook_state.setup_of(saved.study), saved.model)
    possible, left_out = possible_part(view.study, saved.scenario, view.units)
    return view, results.effect(view.study, view.model, possible), left_out


def _open(saved: SavedScenario) -> None:
    """Open a saved scenario. If it cannot run, say why and leave the page as it was."""
    with words.kindly():
        if not saved.study.outlook:  # an outlook's page asks before it fetches the weather
            _effect(saved)
        text = scenarios.scenario_to_text(saved.scenario)
        st.session_state.pop(SUGGESTED_DATES, None)
        address.start_afresh(
            saved.study,
            saved.model,
            scenario=text,
            what_if_tab="Saved scenarios",
            **in_address(saved.plans),
        )
        st.rerun()


def saving(view: View, scenario: Scenario, plans: PlanSettings | None) -> None:
    with st.form("save", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name this scenario", max_chars=MAX_NAME_LENGTH)
        overwrite = st.checkbox("Replace")
        submitted = st.form_submit_button("Save", type="primary")
    if submitted:
        with words.kindly():
            saved = SavedScenario(
                checked_name(name, "scenario"), view.setup.pinned(), view.settings, scenario, plans
            )
            scenarios.save_scenario(saved, overwrite=overwrite)
            st.success(words.escaped(f"Saved “{saved.name}”."))


def _managing(found: dict[str, SavedScenario]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        saved = found[st.selectbox("Saved scenario", list(found))]
        opening = st.button("Open")
        st.download_button(
            "Download", saved.to_json(), f"{slug(saved.name)}.json", on_click="ignore"
        )
        with st.popover("Delete"):
            deleting = st.button("Delete for good", type="primary")
    if opening:
        _open(saved)
    if deleting:
        with words.kindly():
            scenarios.delete_scenario(saved.name)
            st.rerun()


def _comparing(view: View, found: dict[str, SavedScenario]) -> None:
    names = st.multiselect("Compare side by side", list(found))
    if not names:
        return
    views, effects = {}, {}
    for name in names:
        views[name], effects[name], left_out = _effect(found[name])
        words.warn(f"“{name}”: {message}" for message in left_out)
    show.table(view, figures.comparison_table(effects), "scenarios", of_fires=False)
    show.chart(
        view,
        figures.comparison_chart(effects),
        "scenarios",
        title="Scenarios side by side",
        period="Each scenario's own area and days",
        model=listing(dict.fromkeys(own.model.label for own in views.values())),
        whole=True,
        of_fires=False,
    )
    for index, column in enumerate(st.columns(MOST_COMPARED_MAPS)[: len(names)]):
        with column:
            own, effect = views[names[index]], effects[names[index]]
            words.plain(names[index])
            show.cell_map(
                own,
                figures.effect_maps(own.study, effect)["Change"],
                f"compared {index}",
                310,
                on_click=None,
                title=names[index],
                period=figures.mapped_days(effect),
                whole=True,
            )


def library(view: View, scenario: Scenario) -> None:
    saving(view, scenario, changed_plans())
    found, problems = scenarios.saved_scenarios()
    words.warn(problems)
    if found:
        _managing(found)
        with words.kindly():
            _comparing(view, found)
    if file := st.file_uploader("Open a scenario file", ["json"], max_upload_size=4):
        with words.kindly():
            uploaded = scenarios.parse_scenario(file.getvalue(), file.name)
            if st.button(words.escaped(f"Open “{uploaded.name}”")):
                _open(uploaded)
