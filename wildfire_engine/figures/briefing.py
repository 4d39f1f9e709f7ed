"""The briefing: a memo to a director, in one HTML file that needs no network."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any

import jinja2
import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from wildfire_engine import cache
from wildfire_engine.base import progress
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.folders import ASSETS
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, listing, percent
from wildfire_engine.base.units import Units
from wildfire_engine.catalog.scenarios import SavedScenario
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.figures import findings, maps, risk, scales, scenario, skill, style
from wildfire_engine.figures.circuit_briefing import CircuitSection, circuit_section
from wildfire_engine.network.plans import PlanSettings
from wildfire_engine.risk.calibrated.explain import explain
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.study import Study
from wildfire_engine.version import __version__
from wildfire_engine.whatif.cautions import ASSOCIATION, cautions
from wildfire_engine.whatif.scenario import Area, Scenario

SECTIONS = {
    "map": "The map",
    "places": "Top places and their drivers",
    "circuits": "Circuits and plans",
    "scenarios": "Scenarios",
    "trust": "How far to trust it",
}
TOP_PLACES, MOST_SCENARIOS = 8, 6
MAX_BYTES = 10_000_000
# Beyond this, tooltips and the film are left out, to keep the file under its limit.
MOST_DETAILED_CELLS = 3000
PAGE_PIXELS = 680


@dataclass(frozen=True)
class Brief:
    title: str = ""
    notes: str = ""
    area: Area = field(default_factory=Area)
    period: Period | None = None
    scenarios: tuple[SavedScenario, ...] = ()
    sections: tuple[str, ...] = tuple(SECTIONS)
    units: Units | None = None  # by default, the region's custom
    plans: PlanSettings | None = None  # by default the scenarios' own, or else the examples


def _chart(figure: go.Figure, study: Study) -> str:
    grid = {"gridcolor": "#e8e5df", "zerolinecolor": "#c9c5bd"}
    figure.update_layout(
        template="none",
        width=PAGE_PIXELS,
        font={"family": "system-ui, sans-serif", "size": 12},
        xaxis={"showgrid": False},
        yaxis=grid,
    )
    if study.simulated:
        style.label_simulated(figure)
    return maps.as_script(figure.to_json())


def _map(view: maps.MapView, study: Study) -> str:
    return (view if len(study.grid) <= MOST_DETAILED_CELLS else replace(view, details=())).script()


def _scenarios(
    setup: Setup, settings: ModelSettings, brief: Brief, units: Units
) -> list[dict[str, Any]]:
    """Each is run on the briefing's own study and model, so that all figures agree."""
    if len(brief.scenarios) > MOST_SCENARIOS:
        raise WildfireError(f"A briefing holds at most {MOST_SCENARIOS} scenarios.")
    study, model, parts = setup.study, settings.build(), []
    for saved in brief.scenarios:
        effect = cache.effect(study, model, saved.on_grid_of(setup.pinned()))
        views = scenario.effect_maps(study, effect)
        parts.append(
            {
                "name": saved.name,
                "sentence": effect.in_words(units),
                "row": scenario.comparison_table({saved.name: effect}).iloc[0].to_dict(),
                "maps": {label: _map(view, study) for label, view in views.items()},
                "cautions": cautions(study, model, effect, units),
            }
        )
    return parts


def _circuits(
    study: Study, model: RiskModel, brief: Brief, period: Period, units: Units
) -> CircuitSection | None:
    if not study.circuits or "circuits" not in brief.sections:
        return None
    plans = {saved.name: saved.plans for saved in brief.scenarios if saved.plans}
    if not plans or brief.plans not in (None, *plans.values()):
        plans = {"": brief.plans or PlanSettings(), **plans}
    return circuit_section(study, model, period, plans, units)


def briefing_html(setup: Setup, settings: ModelSettings, brief: Brief) -> str:
    study, model = setup.study, settings.build()
    units = brief.units or Units(us=study.grid.in_united_states)
    progress.report("Writing the briefing")
    period, inside = Scenario(period=brief.period).days(study), brief.area.mask(study)
    fitted, monthly = cache.fitted(study, model), cache.normal_rates(study)
    forecast = cache.forecast(study, model).during(period)
    ranked = risk.riskiest(study, forecast, monthly, period)
    ranked = ranked[inside[ranked["cell"]]]
    top = ranked.head(TOP_PLACES).assign(drivers="")
    if isinstance(fitted, FittedCalibrated):
        reasons = explain(fitted, study, period, top["cell"].tolist())
        top["drivers"] = [listing(reason.drivers()) or "nothing unusual" for reason in reasons]

    mean_rate = np.where(inside, forecast.rate.mean(axis=0), np.nan)
    scale = scales.chance(
        f"Average daily chance of an ignition, {period}", risk.typical_rate(study)
    )
    overview = maps.MapView(
        scale if inside.all() else scale.with_grey("Outside the area"),
        chance_of(mean_rate),
        [f"{percent(c)} a day" if c >= 0 else "" for c in chance_of(mean_rate).tolist()],
        chosen=top["cell"].tolist(),
    )
    several_days = len(period) > 1
    with_film = several_days and len(study.grid) <= MOST_DETAILED_CELLS
    place = units.places(brief.area.describe(study))
    scored = cache.skill(study, model) if study.scored else None
    scenarios = _scenarios(setup, settings, brief, units) if "scenarios" in brief.sections else []
    flags = [
        *setup.file_flags,
        *setup.pinned().flags(),
        *settings.flags(),
        *findings.scope_flags(brief.area, brief.period),
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["places"] = units.places
    environment.filters |= {"amount": amount, "percent": percent, "times": risk.times}
    page = environment.get_template("briefing.html").render(
        title=brief.title.strip() or f"Wildfire ignition risk in {place}, {period}",
        brief=brief,
        units=units,
        cautions=setup.cautions,
        notes=risk.forecast_notes(study),
        study=study,
        model=model,
        place=place,
        period=period,
        cells=count(int(inside.sum()), "cell"),
        today=Period.of(date.today()),
        findings=[
            findings.how_many(
                study, forecast, monthly, cache.dispersion(study, model), inside, place
            ),
            findings.where(ranked),
            findings.how_good(study, scored),
        ],
        overview=_map(overview, study),
        film=risk.film(study, forecast, monthly).script() if with_film else None,
        timeline=_chart(risk.timeline(study, forecast, inside, height=190), study)
        if several_days
        else None,
        top=top.to_dict("records"),
        circuits=_circuits(study, model, brief, period, units),
        chart_of=partial(_chart, study=study),
        scenarios=scenarios,
        association=ASSOCIATION,
        trust=findings.trust(setup, model, scored) if "trust" in brief.sections else [],
        monthly=_chart(skill.monthly_chart(cache.scored_months(study, model)), study)
        if scored
        else None,
        command=" ".join(["wildfire report", *flags]),
        version=__version__,
        base=maps.base_map(study.grid, study.simulated, units).script,
        leaflet_options=maps.as_script(maps.LEAFLET_OPTIONS),
        map_script=maps.map_script(),
        chart_script=get_plotlyjs(),
        map_style=maps.map_style(),
    )
    if len(page.encode()) > MAX_BYTES:
        raise WildfireError(
            "The briefing would be over 10 MB. Choose fewer scenarios or a larger cell size."
        )
    return page
