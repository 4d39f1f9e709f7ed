"""The findings on how many fires to expect, where and why."""

from typing import Any

import numpy as np

from wildfire_engine import results
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import amount, capitalised, count, listing, percent
from wildfire_engine.figures import maps, risk, scales
from wildfire_engine.figures.briefing.description import Finding, Picture, Table
from wildfire_engine.figures.briefing.facts import Facts, days_with_weather
from wildfire_engine.figures.outlook import against_normal
from wildfire_engine.figures.style import BLUE, line
from wildfire_engine.geo.sphere import KM_PER_DEGREE
from wildfire_engine.risk.calibrated.explain import WORTH_NAMING
from wildfire_engine.risk.model import chance_of
from wildfire_engine.risk.registry import is_default

TOP_PLACES = 8
FEW_A_DAY = 0.7
FEWEST_CELLS_FOR_A_SHARE = 10
NORMAL = "Normal is the same place in the same months of the training years."


def _outcome(facts: Facts) -> str:
    if not (reported := facts.reported):
        return ""
    came, due = facts.came(reported), facts.due
    shown = f"The record shows {came:,}" if came else "The record shows none"
    if reported != facts.period:
        return f"{shown} up to {Period.of(reported.end)}, where it ends."
    side = "above" if came > due.high else "below" if came < due.low else "within"
    return f"{shown}, {side} that range."


def peak_day(period: Period, expected: np.ndarray, normal: np.ndarray) -> str:
    """Write a sentence on the day with the most expected fires, or nothing for a single day.

    The day is compared with its own normal, so the peak of a quiet week raises no alarm.
    """
    if len(period) == 1:
        return ""
    peak = int(expected.argmax())
    day, ratio = Period.of(days_after(period.start, peak)), expected[peak] / normal[peak]
    if ratio < WORTH_NAMING:
        return f"Even the highest day, {day}, is {against_normal(ratio)}."
    return f"The highest day is {day}, at {against_normal(ratio)}."


def _weather_gap(facts: Facts) -> str:
    study, days = facts.study, len(facts.period)
    if not study.marks.weather:
        return "The study has no weather, so a dry or windy day cannot stand out."
    lacking = days - days_with_weather(study, facts.period, facts.inside)
    if lacking == days:
        return "There are no weather readings for this period, so seasonal normals stand in."
    if lacking:
        return f"Seasonal normals stand in for the weather on {lacking:,} of the {days:,} days."
    return ""


def _timeline(facts: Facts, daily: np.ndarray) -> Picture:
    study, period = facts.study, facts.period
    chart = risk.timeline(study, facts.forecast, facts.inside, height=190)
    if daily.max() < FEW_A_DAY:  # a bar for one fire would flatten the curve
        day, cell = study.fires(period)
        days = np.unique(day[facts.inside[cell]])
        chart.data = chart.data[1:]
        if len(days):
            look: dict[str, Any] = {"mode": "markers", "marker": {"size": 8}}
            dates = period.dates[days].strftime("%Y-%m-%d")
            chart.add_trace(line(dates, daily[days], "A day with such a fire", BLUE, **look))
    return Picture(chart, f"{capitalised(study.counted.many)} in {facts.place}, by day.")


def how_many(facts: Facts) -> Finding:
    study, period, due, inside = facts.study, facts.period, facts.due, facts.inside
    daily = facts.forecast.rate[:, inside].sum(axis=1, dtype=float)
    normal = risk.normal_rates(results.normal_rates(study), period)[:, inside].sum(axis=1)
    likely = f"likely range is {due.low:,} to {due.high:,}" if due.high else "likely count is 0"
    text = [
        f"That is {against_normal(due.mean / normal.sum())}, and the {likely}. "
        f"{_outcome(facts)}".strip(),
        peak_day(period, daily, normal),
        _weather_gap(facts),
    ]
    if other := facts.beside:
        expected = other.study.counted.expected(other.due.mean)
        came = f", and {other.came(period):,} came" if facts.reported == period else ""
        lead_in = "Counting every size" if study.min_acres else "Among them"
        text.insert(1, f"{lead_in}, it expects {expected}{came}.")
    drawn = len(period) > 1 and "map" in facts.brief.sections
    known = " Each day's forecast was made from earlier fires alone." if facts.reported else ""
    return Finding(
        "How many",
        f"The model expects {study.counted.expected(due.mean)} in {facts.place} {period.phrase}.",
        tuple(text),
        (_timeline(facts, daily),) if drawn else (),
        method=f"A likely range is meant to hold the count nine times in ten. {NORMAL}{known}",
    )


def _map(facts: Facts) -> Picture:
    study, units = facts.study, facts.units
    chance = chance_of(facts.forecast.rate.mean(axis=0))
    view = maps.MapView(
        scales.daily_chance(study, f"Daily chance of {study.counted.short}"),
        chance,
        [f"{percent(value)} a day" for value in chance.tolist()],
        chosen=facts.ranked["cell"].head(TOP_PLACES).tolist(),
        chosen_label="Riskiest places",
        numbered=True,
    )
    side = amount(units.shown(study.grid.cell_size * KM_PER_DEGREE, "km"))
    several_days = len(facts.period) > 1
    return Picture(
        view,
        f"The {'average daily ' if several_days else ''}chance of at least one {study.counted.one} "
        f"{facts.period.phrase}. A cell is {side} {units.name('km')} from north to south.",
        risk.film(study, facts.forecast, results.normal_rates(study)) if several_days else None,
    )


def where(facts: Facts) -> Finding:
    ranked, counted = facts.ranked, facts.study.counted
    first, cells = ranked.iloc[0], len(ranked)
    text = [
        f"The chance of at least one there {facts.period.phrase} is {percent(first['chance'])}."
    ]
    if first["expected"] >= 2:  # some fire is then all but certain
        text = [f"The model expects {amount(first['expected'])} there {facts.period.phrase}."]
    if cells > 1:
        second = ranked.iloc[1]
        text.append(f"The next is {_at(second['place'])}.")
    if cells >= FEWEST_CELLS_FOR_A_SHARE:
        half = int((ranked["expected"].cumsum() < ranked["expected"].sum() / 2).sum()) + 1
        text.append(f"Half of all the risk lies in {half:,} of the {count(cells, 'cell')}.")
    if cells > 1 and (other := facts.beside):
        theirs = other.ranked.iloc[0]
        place = "there too" if theirs["cell"] == first["cell"] else theirs["place"]
        many = other.study.counted.many
        subject = f"counting every size, {many}" if counted.min_acres else many
        text.append(f"{capitalised(subject)} are likeliest {_at(place)}.")
    # An outlook's sheet has already named the place of its highest day.
    ahead = facts.setup.settings.outlook and len(facts.period) > 1
    overall = f"over all {len(facts.period)} days, " if ahead else ""
    return Finding(
        "Where",
        capitalised(f"{overall}{counted.many} are likeliest {_at(first['place'])}.")
        if cells > 1
        else f"The area is one cell, {_at(first['place'])}.",
        tuple(text),
        (_map(facts),) if "map" in facts.brief.sections else (),
        method="Cells are ranked by the fires expected in them, and named after a town nearby.",
    )


def _at(place: str) -> str:
    """Put "in" before a place's name, unless it begins with "near" or a distance, as most do."""
    return f"in {place}" if place[:1].isupper() else place


def places(facts: Facts) -> Finding:
    study, top = facts.study, facts.ranked.head(TOP_PLACES)
    columns = {
        "Place": [f"{n}. {capitalised(place)}" for n, place in enumerate(top["place"], 1)],
        f"Expected {study.counted.short}": top["expected"].map(amount),
        "Against normal": top["times_normal"].map(risk.times),
    }
    if other := facts.beside:
        expected = other.ranked.set_index("cell")["expected"][top["cell"]]
        columns[f"Expected {other.study.counted.short}"] = expected.map(amount)
    method = NORMAL
    if is_default(facts.model):
        reasons = results.explanations(study, facts.period, top["cell"].tolist())
        columns["What raises the risk"] = [
            capitalised(listing(reason.drivers()) or "nothing unusual") for reason in reasons
        ]
        method += " A factor of ×2 doubles the risk of an average place on an ordinary day."
    share = top["expected"].sum() / facts.ranked["expected"].sum()
    whole = f"the {study.counted.many} expected in {facts.place}"
    title = f"{count(len(top), 'cell')} hold {percent(share)} of {whole}."
    if len(top) == len(facts.ranked):
        share = top["expected"].iloc[0] / top["expected"].sum()
        title = f"The riskiest of {count(len(top), 'cell')} holds {percent(share)} of {whole}."
    if len(top) == 1:
        title = f"The risk there is {against_normal(top['times_normal'].iloc[0])}."
    return Finding("The riskiest places", title, table=Table.of(columns), method=method)
