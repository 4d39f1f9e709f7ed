"""The report of each plan for a briefing or a command: a finding, a table and a chart."""

from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from wildfire_engine import results
from wildfire_engine.base.units import Units
from wildfire_engine.figures import circuit_calendar, circuit_hardening, circuit_shutoffs
from wildfire_engine.figures.circuit_words import Scope
from wildfire_engine.power_lines import account
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory


@dataclass(frozen=True)
class PlanReport:
    """A plan in words, as a table and as a chart.

    `table` holds text under readable headers, in the plan's order. `terms` states the rules, and
    `replay` says how the plan fared against real fires, if that is known.
    """

    finding: str
    table: pd.DataFrame
    chart: go.Figure
    terms: str
    cautions: tuple[str, ...]
    replay: str = ""

    @property
    def small_print(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.replay, self.terms, *self.cautions)))


def scope_of(study: Study, settings: PlanSettings, territory: Territory) -> Scope:
    return Scope.of(settings.counting(study), results.network(study, territory))


def hardening_report(
    study: Study,
    model: RiskModel,
    settings: PlanSettings,
    units: Units,
    territory: Territory | None = None,
) -> PlanReport:
    territory = territory or Territory()
    plan = results.hardening(study, model, settings, territory)
    scope = scope_of(study, settings, territory)
    return PlanReport(
        circuit_hardening.finding(plan, scope, units),
        circuit_hardening.table(plan, scope, units),
        circuit_hardening.total_chart(plan, scope),
        circuit_hardening.terms(settings, units),
        (*circuit_hardening.cautions(plan), *account.about_causes(study)),
    )


def shutoff_report(
    study: Study,
    model: RiskModel,
    settings: PlanSettings,
    units: Units,
    territory: Territory | None = None,
) -> PlanReport:
    territory = territory or Territory()
    plan = results.shutoffs(study, model, settings, territory)
    replay = results.shutoff_replay(study, model, settings, territory)
    scope = scope_of(study, settings, territory)
    return PlanReport(
        circuit_shutoffs.finding(plan, scope),
        circuit_shutoffs.table(plan, scope, units),
        circuit_calendar.calendar(plan, replay, scope),
        circuit_shutoffs.terms(plan, scope, units),
        (
            *circuit_shutoffs.cautions(plan, units),
            *account.about_causes(study),
            *([circuit_shutoffs.UNDERCOUNT] if replay and replay.real else []),
        ),
        circuit_shutoffs.replay_finding(replay, scope) if replay else "",
    )
