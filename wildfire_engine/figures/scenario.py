"""A scenario's effect, in maps and charts."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wildfire_engine import results
from wildfire_engine.base.period import Period
from wildfire_engine.base.store import remember
from wildfire_engine.base.text import amount
from wildfire_engine.base.units import Units
from wildfire_engine.data.weather import variable
from wildfire_engine.figures import scales
from wildfire_engine.figures.maps import MapView, PointKind, Points
from wildfire_engine.figures.risk import IGNITION
from wildfire_engine.figures.style import BLUE, FIRE, GREY, as_text, chart, line, whiskers
from wildfire_engine.risk.counts import ExpectedCount
from wildfire_engine.risk.model import RiskModel, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory
from wildfire_engine.whatif.effect import BeforeAndAfter, Effect
from wildfire_engine.whatif.scenario import Scenario


def with_interval(count: ExpectedCount) -> str:
    return f"{amount(count.mean)} ({count.low:,} to {count.high:,})"


def mapped_days(effect: Effect) -> Period:
    """Return the days that a scenario's maps cover.

    An added ignition acts only from the next day, so with one the days after are included.
    """
    return effect.before.period if effect.scenario.ignitions else effect.period


def map_title(effect: Effect, units: Units) -> str:
    return f"What if: {effect.scenario.changes(effect.altered, units)}"


def effect_maps(study: Study, effect: Effect) -> dict[str, MapView]:
    """Map the risk before and after a scenario, and the change, on scales that no edit moves.

    With an added ignition, the change is the total over the days.
    """
    ignitions, period = effect.scenario.ignitions, mapped_days(effect)
    before, after = (
        f.during(period).rate.mean(axis=0, dtype=float) for f in (effect.before, effect.after)
    )
    details = [
        f"{amount(100 * was)}% before, {amount(100 * now)}% after"
        for was, now in zip(chance_of(before).tolist(), chance_of(after).tolist(), strict=True)
    ]
    scale = scales.daily_chance(study, f"Chance a day, {study.counted.short}")
    cells = [ignition.cell for ignition in ignitions]
    added = Points(
        study.grid.lon[cells],
        study.grid.lat[cells],
        np.zeros(len(cells)),
        [PointKind("Added", IGNITION, 3)],
    )
    measure = f"{len(period)}-day total" if ignitions else "daily chance"
    # Large fires crowd into the worst days, so their changes lie further above the average.
    typical = scales.average_rate(study) * (5 if study.counted.acres else 1)
    change = scales.signed(
        f"Change in {measure} of {study.counted.short}, points",
        scales.ladder(100 * typical, 3, 3)[::3],
    )
    points = 100 * (chance_of(after) - chance_of(before)) * (len(period) if ignitions else 1)
    return {
        "Before": MapView(scale, chance_of(before), details),
        "After": MapView(scale, chance_of(after), details),
        "Change": MapView(change, points, details, added if cells else None),
    }


def both_ways(effect: Effect, cells: np.ndarray) -> go.Figure:
    """Chart the cells' daily expected fires with and without the scenario, and on past its end."""
    dates = effect.before.period.dates
    before, after = (f.rate[:, cells].sum(axis=1) for f in (effect.before, effect.after))
    mode = "lines+markers" if len(dates) < 50 else "lines"
    return chart(
        line(dates, after, "Scenario", FIRE, mode=mode, marker={"size": 4}),
        line(dates, before, "As it was", GREY, mode=mode, marker={"size": 4}),
        height=260,
        y=f"Expected {effect.altered.counted.short} a day",
        hovermode="x unified",
        yaxis={"rangemode": "tozero"},
    )


def added_risk(effect: Effect, inside: np.ndarray) -> go.Figure:
    """Chart the daily change in the cells `inside`, which shows an added ignition's effect fade."""
    change = (effect.after.rate - effect.before.rate)[:, inside].sum(axis=1, dtype=float)
    dates, noun = effect.before.period.dates, effect.altered.counted.short
    bars = [
        go.Bar(x=dates[days], y=change[days], name=name, marker={"color": colour})
        for name, colour, days in (("More", FIRE, change >= 0), ("Fewer", BLUE, change < 0))
        if days.any()
    ]
    return chart(*bars, height=260, y=f"Change in {noun} a day", bargap=0.1, barmode="overlay")


def response_chart(curve: pd.DataFrame, mark: str, units: Units, counted: Counted) -> go.Figure:
    about = variable(mark)
    curve = curve.assign(value=units.shown(curve["value"], about.unit))
    now = curve[curve["shift"] == 0]
    return chart(
        line(curve["value"], curve["expected"], "Expected", GREY),
        line(
            now["value"],
            now["expected"],
            "This scenario",
            FIRE,
            mode="markers",
            marker={"size": 11},
        ),
        height=220,
        x=units.label(about.label, about.unit),
        y=f"Expected {counted.short}",
        showlegend=False,
        margin={"t": 8},
        yaxis={"rangemode": "tozero"},
    )


def moving(pair: BeforeAndAfter) -> str:
    return f"{amount(pair[0].mean)} → {amount(pair[1].mean)}"


def gist(study: Study, model: RiskModel, scenario: Scenario, where: Territory) -> str:
    """Sum up a scenario in a few words. An added ignition's effect is totalled over `where`.

    The words are stored, since the whole effect is too large to keep across a restart.
    """

    def compute() -> str:
        effect = results.effect(study, model, scenario)
        if scenario.ignitions:
            added = effect.cell_changes()[where.cells(study)].sum()
            return f"{amount(added)} more in the month after"
        return f"{moving(effect.counts)} ({effect.change})"

    return remember("gist", (study, model, scenario, where.text), compute)


def comparison_table(effects: Mapping[str, Effect]) -> pd.DataFrame:
    """Tabulate the scenarios, with columns before and after for each kind of fire counted."""
    rows = []
    for name, effect in effects.items():
        row = {"Scenario": name, "Where": effect.place, "When": str(effect.period)}
        study = effect.altered
        for own, pair in ((study, effect.counts), (study.ignitions, effect.ignitions)):
            noun = own.counted.short.capitalize()
            row |= {f"{noun} before": with_interval(pair[0])}
            row |= {f"{noun} after": with_interval(pair[1])}
        if not study.counted.acres:
            row["Large fires"] = moving(effect.large_fires) if effect.large_fires else "n/a"
        rows.append(row)
    return pd.DataFrame(rows).fillna("")


def comparison_chart(effects: Mapping[str, Effect]) -> go.Figure:
    bars, nouns = [], [effect.altered.counted.short for effect in effects.values()]
    alike = len(set(nouns)) == 1
    names = [
        as_text(name if alike else f"{name} ({noun})")
        for name, noun in zip(effects, nouns, strict=True)
    ]
    for side, (label, colour) in enumerate((("As it was", GREY), ("Scenario", FIRE))):
        mean, low, high = np.array(
            [list(vars(e.counts[side]).values()) for e in effects.values()]
        ).T
        bars.append(
            go.Bar(
                y=names,
                x=mean,
                name=label,
                orientation="h",
                marker={"color": colour},
                error_x=whiskers(mean, low, high),
            )
        )
    return chart(
        *bars,
        height=100 + 56 * len(effects),
        x=f"Expected {nouns[0] if alike else 'fires'}, with 90% intervals",
        yaxis={"autorange": "reversed", "type": "category"},
    )
