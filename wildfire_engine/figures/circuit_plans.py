"""The two plans, in words and as curves of what they avoid against what they cost."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.text import amount, count, listing
from wildfire_engine.base.units import Units
from wildfire_engine.figures.circuits import length_unit
from wildfire_engine.figures.style import BLUE, FIRE, GOLD, GREEN, PINK, chart, line
from wildfire_engine.network.hardening import Hardening
from wildfire_engine.network.plans import IGNITIONS, TARGETS, PlanSettings
from wildfire_engine.network.shutoffs import Comparison, Shutoffs

MOST_POINTS = 300
FIGURES = {
    "budget": "the budget",
    "cost_per_km": "the cost",
    "prevented": "the share prevented",
    "customer_days": "the limit",
}
UNDERCOUNT = (
    "The comparison cannot show what real shutoffs prevented. A circuit that was off could not "
    "ignite, so the record, and the model that learns from it, undercount on the worst days. Real "
    "shutoffs also aim at the few fires that become disasters, which a count does not weigh."
)


def _large(number: float) -> str:
    for size, name in ((1e9, "billion"), (1e6, "million")):
        if number >= size:
            return f"{round(number / size, 2):,g} {name}"
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def _part(avoided: float, expected: float, settings: PlanSettings) -> str:
    share = f" ({avoided / expected:.1%})" if expected else ""
    return f"{amount(avoided)} of {amount(expected)} expected {TARGETS[settings.avoid]}{share}"


def _examples(settings: PlanSettings, *names: str) -> list[str]:
    if not (left := [FIGURES[name] for name in settings.examples(*names)]):
        return []
    are = "is an example" if len(left) == 1 else "are examples"
    return [f"{listing(left).capitalize()} {are} with no source: put in your own."]


def hardening_finding(plan: Hardening, units: Units) -> str:
    if plan.chosen.empty:
        cheapest = _large(plan.options["cost"].min())
        return f"This budget hardens no whole circuit. The cheapest costs {cheapest}."
    length = amount(units.shown(plan.chosen["km"].sum(), "km"))
    return (
        f"Hardening {count(len(plan.chosen), 'circuit')} ({length} {units.name('km')}) for "
        f"{_large(plan.spent)} would avoid {_part(plan.avoided, plan.expected, plan.settings)} in "
        "an average year."
    )


def hardening_terms(settings: PlanSettings, units: Units) -> str:
    cost = _large(settings.cost_per_km / units.shown(1.0, "km"))
    return (
        f"The budget is {_large(settings.budget)}, and hardening costs {cost} a "
        f"{length_unit(units)} and prevents {settings.prevented:.0%} of a circuit's ignitions."
    )


def hardening_cautions(plan: Hardening) -> list[str]:
    unknown = f"Left out {count(plan.left_out, 'circuit')} with no known overhead length."
    examples = _examples(plan.settings, "budget", "cost_per_km", "prevented")
    return examples + [unknown] * bool(plan.left_out)


def shutoff_finding(plan: Shutoffs) -> str:
    if plan.days.empty:
        why = "fits within the limit" if plan.held_back else "is risky enough for this limit"
        return f"No circuit {why} {plan.period.phrase}, so none would be switched off."
    return (
        f"Switching off {count(len(plan.by_circuit), 'circuit')} on their worst days, for "
        f"{_large(plan.spent)} customer-days, would avoid "
        f"{_part(plan.avoided, plan.expected, plan.settings)} {plan.period.phrase}."
    )


def shutoff_terms(plan: Shutoffs) -> str:
    return (
        f"A circuit goes off when it expects {amount(1e6 * plan.threshold)} "
        f"{TARGETS[plan.settings.avoid]} a day for each million customers. In the last training "
        f"years, that kept within {_large(plan.settings.customer_days)} customer-days a year."
    )


def shutoff_cautions(plan: Shutoffs) -> list[str]:
    cautions = _examples(plan.settings, "customer_days")
    if plan.held_back:
        cautions.append(f"The limit ran out, leaving {count(plan.held_back, 'circuit-day')} on.")
    if len(plan.days) and (longest := plan.by_circuit["days_off"].max()) > 30:
        cautions.append(f"The burden is uneven: one circuit is off for {longest} days.")
    if plan.left_out:
        cautions.append(f"Left out {count(plan.left_out, 'circuit')} with no known customers.")
    return cautions


def about_real_shutoffs(years: list[Comparison]) -> list[str]:
    real = [
        f"{_large(year.real.customer_days)} {year.period.phrase} ({amount(year.real.avoided)})"
        for year in reversed(years)
        if year.real
    ]
    told = f"Real shutoffs, in customer-days (and fires avoided, by this model): {listing(real)}."
    return [told, UNDERCOUNT] if real else []


def _thinned(curve: pd.DataFrame) -> np.ndarray:
    """Two columns as x and y, with the most points where the curve starts."""
    rows = np.unique(np.geomspace(1, len(curve), MOST_POINTS).round().astype(int)) - 1
    return curve.to_numpy()[rows].T


def _point(x: float, y: float, name: str, colour: str, symbol: str = "circle") -> go.Scatter:
    marker = {"size": 13, "symbol": symbol, "line": {"width": 1, "color": "#23201d"}}
    return line([x], [y], name, colour, mode="markers", marker=marker)


def _avoided(settings: PlanSettings) -> str:
    return "Ignitions avoided" if settings.avoid == IGNITIONS else "Large fires avoided"


def hardening_chart(plan: Hardening, height: int = 260) -> go.Figure:
    spent, avoided = (np.r_[0, values] for values in _thinned(plan.curve))
    reach = min(max(4 * plan.settings.budget, spent[1]), spent[-1])
    return chart(
        line(spent, avoided, "Best circuits first", FIRE),
        line([0, spent[-1]], [0, avoided[-1]], "In no order", BLUE, "dash"),
        _point(plan.spent, plan.avoided, "This plan", FIRE),
        height=height,
        x="Spent",
        y=f"{_avoided(plan.settings)} a year",
        xaxis={"range": [0, 1.04 * reach]},
        yaxis={"range": [0, 1.1 * np.interp(reach, spent, avoided)]},
    )


def _log_axis(values: list[float]) -> dict[str, Any]:
    """From a little under the least of the values to a little over the greatest."""
    axis: dict[str, Any] = {"type": "log", "dtick": 1}
    if powers := [np.log10(value) for value in values if value > 0]:
        axis["range"] = [min(powers) - 0.7, max(powers) + 0.9]
    return axis


def shutoff_chart(plan: Shutoffs, years: list[Comparison], height: int = 290) -> go.Figure:
    """A line shows what every threshold would do in a year, and a diamond its real shutoffs."""
    lines, points = [], [_point(plan.spent, plan.avoided, "This plan", FIRE)] * bool(plan.spent)
    for year, colour in zip(years, cycle((FIRE, BLUE, GREEN, GOLD, PINK)), strict=False):
        spent, avoided = _thinned(year.curve)
        lines.append(line(spent[spent > 0], avoided[spent > 0], str(year.period), colour))
        if year.real:
            name = f"Real, {year.period}"
            labelled = {"mode": "markers+text", "text": name, "textposition": "bottom center"}
            points.append(
                _point(*year.real, name, colour, "diamond").update(labelled, showlegend=False)
            )
    return chart(
        *lines,
        *points,
        height=height,
        x="Customer-days without power",
        y=_avoided(plan.settings),
        xaxis=_log_axis([point.x[0] for point in points]),
        yaxis=_log_axis([point.y[0] for point in points]) | {"tickformat": ",~g"},
    )
