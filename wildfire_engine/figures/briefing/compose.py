"""Composes the one description from which every form of the briefing is written."""

import shlex
from dataclasses import replace
from datetime import date

from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import capitalised, count
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.data.coverage import record_cautions
from wildfire_engine.figures import risk
from wildfire_engine.figures.briefing import forecast
from wildfire_engine.figures.briefing.circuits import circuit_findings
from wildfire_engine.figures.briefing.description import Briefing, Finding, printable
from wildfire_engine.figures.briefing.drawing import CHART_INCHES, drawn_chart
from wildfire_engine.figures.briefing.facts import Brief, Facts
from wildfire_engine.figures.briefing.morning import morning_findings
from wildfire_engine.figures.briefing.scenarios import scenario_findings
from wildfire_engine.figures.briefing.trust import limits, verdict
from wildfire_engine.outlooks.outlook import outlook_of
from wildfire_engine.study.territory import Territory
from wildfire_engine.version import __version__

CREDITS = (
    "Outlines: US Census Bureau and Natural Earth. Towns: GeoNames (CC BY 4.0). Method: after Xu, "
    "Xie et al., “Spatio-Temporal Wildfire Prediction using Multi-Modal Data”."
)
LONGEST_WHERE = 300


def _command(facts: Facts) -> str:
    setup, brief = facts.setup, facts.brief
    flags = [*setup.file_flags, *setup.pinned().flags(), *facts.settings.flags()]
    if where := brief.territory.text:
        flags.append(f"--where={shlex.quote(where) if len(where) <= LONGEST_WHERE else 'AREA'}")
    if brief.period:
        flags.append(f"--when={brief.period.start}:{brief.period.end}")
    return " ".join(["wildfire report", *flags, *(f"--plan={name}" for name in brief.plans)])


def _cautions(setup: Setup) -> tuple[str, ...]:
    """Return the cautions that open the briefing. An outlook's others are on its morning sheet."""
    if outlook := outlook_of(setup):
        return tuple(outlook.warnings)
    return (*setup.cautions, *record_cautions(setup.dataset, setup.extent()[0]))


def _sources(facts: Facts) -> tuple[str, ...]:
    """Write the closing notes on the model, the credits and how to reproduce the figures.

    Notes on how files were read, and which rows were left out, are left to the Data page.
    """
    study = facts.study
    notes = risk.forecast_notes(replace(study, notes=study.notes[len(facts.setup.dataset.notes) :]))
    fitted = (
        f"{facts.model.label} model, trained on {study.train} in {count(len(study.grid), 'cell')} "
        f"of {study.grid.cell_size}° across {study.region}."
    )
    adding = ", adding --scenario with each scenario's file" if facts.brief.scenarios else ""
    return (
        " ".join([fitted, notes]).strip(),
        " ".join([*study.credits, CREDITS]),
        f"To reproduce the figures with version {__version__}{adding}:",
    )


def _trust_findings(facts: Facts) -> list[Finding]:
    """Say how far to trust the forecast. These are the only findings that need rivals fitted."""
    return [verdict(facts), limits(facts)]


def prepare_trust(setup: Setup, settings: ModelSettings, territory: Territory) -> bool:
    """Fit and draw all that the section on trust needs, so that a briefing then has it at once."""
    for finding in _trust_findings(Facts(setup, settings, Brief(territory=territory))):
        for picture in finding.pictures:
            drawn_chart(picture.drawing, setup.study, CHART_INCHES, ".svg")
    return True


def describe(setup: Setup, settings: ModelSettings, brief: Brief) -> Briefing:
    facts, study = Facts(setup, settings, brief), setup.study
    if facts.period.overlap(study.test) != facts.period:
        raise WildfireError(
            f"The briefing's {facts.period} is not within the forecast of {study.test}."
        )
    progress.report("Writing the briefing")
    sheet = morning_findings(facts)
    # The morning sheet has the total already, unless fewer days are asked for.
    totals = [] if sheet and facts.period == study.test else [forecast.how_many(facts)]
    opening = [forecast.where(facts), *totals]
    circuits, plans_left_out = circuit_findings(facts)
    scenarios, left_out = scenario_findings(facts)
    trust = _trust_findings(facts) if "trust" in brief.sections else []
    findings = [
        *opening,
        *([forecast.places(facts)] if "places" in brief.sections else []),
        *circuits,
        *scenarios,
        *trust,
    ]
    written = Briefing(
        title=f"{capitalised(study.counted.many)} in {facts.place}, {facts.period}",
        subtitle=f"{capitalised(facts.place)} · {facts.period} · {study.counted.many} · "
        f"{study.label} · written {Period.of(date.today())}",
        cautions=_cautions(setup),
        left_out=(*plans_left_out, *left_out),
        summary=() if sheet else tuple(finding.title for finding in (*opening, *trust[:1])),
        sheet=tuple(sheet),
        notes="",
        findings=tuple(findings),
        sources=_sources(facts),
        command=_command(facts),
        study=study,
        territory=brief.territory,
        units=facts.units,
    ).reworded(lambda text: printable(facts.units.places(text)).replace("\n", " "))
    return in_own_words(written, brief.title, brief.notes)


def in_own_words(briefing: Briefing, title: str, notes: str) -> Briefing:
    """Give the briefing its author's notes, and the author's title if there is one."""
    title = printable(title).replace("\n", " ").strip()
    return replace(briefing, title=title or briefing.title, notes=printable(notes).strip())
