"""The hardening plan in words, as a table, and as curves against the budget."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine.base.text import amount, count
from wildfire_engine.base.units import Units
from wildfire_engine.figures.circuit_words import Scope, about_examples, money, point, thinned
from wildfire_engine.figures.circuits import length_unit
from wildfire_engine.figures.style import BLUE, FIRE, chart, line
from wildfire_engine.power_lines.hardening import MILLION, Hardening
from wildfire_engine.power_lines.plans import PlanSettings


def _at_examples(settings: PlanSettings) -> str:
    if settings.examples("cost_per_km"):
        return ", at example costs,"
    return ", from an example budget," if settings.examples("budget") else ""


def finding(plan: Hardening, scope: Scope, units: Units) -> str:
    settings, chosen = plan.settings, plan.chosen
    if chosen.empty:
        if (cheapest := plan.options["cost"].min()) <= settings.budget:
            return f"Hardening would avoid nothing{scope.where}, so no circuit is chosen."
        return (
            f"This budget hardens no whole circuit{scope.where}. The cheapest"
            f"{_at_examples(settings)} costs {money(cheapest, settings)}."
        )
    length = amount(units.shown(chosen["km_to_harden"].sum(), "km"))
    avoiding = scope.avoiding(
        (plan.avoided, plan.expected), (plan.loss_avoided, plan.expected_loss), "in an average year"
    )
    return (
        f"Hardening {count(len(chosen), 'circuit')} ({length} {units.name('km')}){scope.where} for "
        f"{money(plan.spent, settings)}{_at_examples(settings)} {avoiding}"
    )


def terms(settings: PlanSettings, units: Units) -> str:
    cost = money(settings.cost_per_km / units.shown(1.0, "km"), settings)
    fixed = f" plus {money(settings.fixed_cost, settings)} a circuit" if settings.fixed_cost else ""
    return (
        f"The budget is {money(settings.budget, settings)}, and hardening costs {cost} a "
        f"{length_unit(units)}{fixed} and prevents {settings.prevented:.0%} of a circuit's fires."
    )


def cautions(plan: Hardening) -> list[str]:
    left_out = {
        "with no known overhead length": plan.left_out,
        "under a tenth of a mile long": plan.too_short,
        "already hardened": plan.done,
    }
    return [
        *about_examples(plan.settings, "budget", "cost_per_km", "prevented"),
        *(f"Left out {count(n, 'circuit')} {why}." for why, n in left_out.items() if n),
    ]


def gained(plan: Hardening, scope: Scope) -> str:
    """Name what the plan maximises, for the start of a heading, such as "Loss avoided"."""
    return f"{scope.fires if plan.expected_loss is None else 'Loss'} avoided"


def in_millions(label: str, settings: PlanSettings, *examples: str) -> str:
    """Label a sum as in "Cost, USD millions", adding "(example)" if any named figure is one."""
    unit = " ".join(filter(None, [settings.money_in, "millions"]))
    return f"{label}, {unit}{' (example)' if settings.examples(*examples) else ''}"


def table(plan: Hardening, scope: Scope, units: Units) -> pd.DataFrame:
    """Tabulate the chosen circuits as text, the best value for money first."""
    chosen, settings = plan.chosen, plan.settings
    columns = {
        "Circuit": chosen["circuit"],
        "Place": chosen["place"].map(units.places),
        units.name("km").capitalize(): units.shown(chosen["km_to_harden"], "km").map(amount),
        in_millions("Cost", settings, "cost_per_km"): (chosen["cost"] / MILLION).map(amount),
        f"{gained(plan, scope)} a year": chosen[plan.gain].map(amount),
        "For each million": chosen[plan.worth].map(amount),
    }
    return pd.DataFrame(columns)


def _budget_axis(plan: Hardening, spent: np.ndarray) -> tuple[str, float]:
    """Return the budget axis's title, and how far it reaches in millions."""
    reach = min(max(4 * plan.settings.budget / MILLION, spent[1]), spent[-1])
    return in_millions("Budget", plan.settings, "cost_per_km"), reach


def total_chart(plan: Hardening, scope: Scope, height: int = 260) -> go.Figure:
    """Chart what each budget would avoid."""
    cost, avoided = (np.r_[0, values] for values in thinned(plan.curve))
    spent = cost / MILLION
    title, reach = _budget_axis(plan, spent)
    return chart(
        line(spent, avoided, "Best circuits first", FIRE),
        line([0, spent[-1]], [0, avoided[-1]], "In no order", BLUE, "dash"),
        point(plan.spent / MILLION, plan.chosen[plan.gain].sum(), "This plan", FIRE),
        height=height,
        x=title,
        y=f"{gained(plan, scope)} a year",
        xaxis={"range": [0, 1.04 * reach], "tickformat": ",~g"},
        yaxis={"range": [0, 1.1 * np.interp(reach, spent, avoided)]},
    )


def worth_chart(plan: Hardening, scope: Scope, height: int = 260) -> go.Figure:
    """Chart what the last circuit that each budget buys would avoid for its cost."""
    cost, worth = thinned(plan.against_budget[["budget", plan.worth]])
    spent, worth = np.r_[0, cost / MILLION], np.r_[worth[0], worth]
    title, reach = _budget_axis(plan, spent)
    average = plan.options[plan.gain].sum() / spent[-1]
    margin = worth[min(np.searchsorted(spent, plan.spent / MILLION), len(worth) - 1)]
    return chart(
        line(spent, worth, f"{gained(plan, scope)} by the last circuit", FIRE, line_shape="vh"),
        line([0, spent[-1]], [average] * 2, "Average", BLUE, "dash"),
        point(plan.spent / MILLION, margin, "This plan", FIRE),
        height=height,
        x=title,
        y="A year, for each million",
        xaxis={"range": [0, 1.04 * reach], "tickformat": ",~g"},
        yaxis={"range": [0, 1.1 * min(worth[0], 4 * margin)], "tickformat": ",~g"},
    )
