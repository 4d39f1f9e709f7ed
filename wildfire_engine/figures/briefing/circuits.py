"""The findings on circuits, and the plans that were asked for."""

from collections.abc import Iterator

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import amount, capitalised
from wildfire_engine.figures import circuit_plans, circuits
from wildfire_engine.figures.briefing.description import Finding, Picture, Table
from wildfire_engine.figures.briefing.facts import PLANS, Facts
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.plans import SUPPORT, PlanSettings

TOP_CIRCUITS = 8
REPORTS = {
    "hardening": (circuit_plans.hardening_report, "What each budget would avoid."),
    "shutoffs": (circuit_plans.shutoff_report, "The days on which circuits would be off."),
}


def _ranking(facts: Facts) -> Finding:
    study, territory, units = facts.study, facts.brief.territory, facts.units
    ranked = results.circuit_ranking(study, facts.model, facts.period, territory)
    top = circuits.in_units(ranked.head(TOP_CIRCUITS), units)
    columns = {
        "Circuit": top["circuit"],
        "Place": top["place"].map(capitalised),
        f"Expected {study.counted.short}": top["expected"].map(amount),
        f"Per 100 {units.name('km')}": top["per_length"].map(amount),
    }
    if other := facts.beside:
        column = "ignitions" if study.min_acres else "large_fires"
        columns[f"Expected {other.study.counted.short}"] = top[column].map(amount)
    if "expected_loss" in top:
        columns["Expected loss"] = top["expected_loss"].map(amount)
    risk = results.circuit_risk(study, facts.model, territory).during(facts.period)
    return Finding(
        circuits.ranking_title(study, territory),
        circuits.ranking_finding(ranked, facts.period, Scope.of(study, risk.network)),
        tuple(account.about_causes(study)),
        table=Table.of(columns),
        method=account.meaning(risk, study.counted),
    ).with_short_title()


def _asked_plans(facts: Facts) -> Iterator[tuple[str, str, PlanSettings]]:
    """Yield the topic, kind and settings of each plan that the brief asks for.

    A scenario that was saved with plan settings asks for both kinds of plan.
    """
    brief = facts.brief
    saved = [s for s in brief.scenarios if s.plans and "circuits" in brief.sections]
    if all(scenario.plans != brief.plan_settings for scenario in saved):
        yield from ((PLANS[kind], kind, brief.plan_settings) for kind in brief.plans)
    for scenario in saved:
        assert scenario.plans
        yield from ((f"{PLANS[kind]}: {scenario.name}", kind, scenario.plans) for kind in PLANS)


def _plan(facts: Facts, topic: str, kind: str, settings: PlanSettings, closing: str) -> Finding:
    make, caption = REPORTS[kind]
    report = make(facts.study, facts.model, settings, facts.units, facts.brief.territory)
    return Finding(
        topic,
        report.finding,
        (report.replay, *report.cautions, closing),
        (Picture(report.chart, caption),),
        Table.of(report.table.head(TOP_CIRCUITS)),
        report.terms,
    ).with_short_title()


def circuit_findings(facts: Facts) -> tuple[list[Finding], list[str]]:
    """Return the findings on circuits, and the reason for each plan that cannot be made."""
    findings, left_out = [], []
    if facts.study.circuits and "circuits" in facts.brief.sections:
        try:
            findings.append(_ranking(facts))
        except WildfireError as error:  # no circuit lies in the territory
            findings.append(Finding("Circuits", str(error)))
    closing = SUPPORT
    for topic, kind, settings in _asked_plans(facts):
        try:
            findings.append(_plan(facts, topic, kind, settings, closing))
            closing = ""
        except WildfireError as error:
            left_out.append(f"The plan “{topic}” is left out. {error}")
    return findings, left_out
