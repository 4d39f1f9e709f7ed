"""The shutoff plan and its replay, in words and tables."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import amount, count, listing
from wildfire_engine.base.units import Units
from wildfire_engine.figures.circuit_words import Scope, about_examples, large_number
from wildfire_engine.power_lines.fire_weather import DANGEROUS, FOSBERG, HUMIDITY, RISKY, WIND
from wildfire_engine.power_lines.replay import Comparison, Replay, Tally
from wildfire_engine.power_lines.shutoffs import Shutoffs, years_of
from wildfire_engine.study.counted import LARGE_ACRES, Counted

UNDERCOUNT = (
    "The comparison cannot show what real shutoffs prevented. A circuit that was off could not "
    "ignite, so the record, and the model that learns from it, undercount on the worst days. Real "
    "shutoffs also aim at the few fires that become disasters, which a count does not weigh."
)


def named_days(days: Sequence[date], period: Period) -> str:
    """List days as in "8–9, 27 Oct; 2 Nov", with years only if the period has more than one."""
    style, months = "%b" if period.start.year == period.end.year else "%b %Y", []
    for month, own in groupby(days, lambda day: day.replace(day=1)):
        runs = groupby(enumerate(day.day for day in own), lambda pair: pair[1] - pair[0])
        numbers = [[number for _, number in run] for _, run in runs]
        text = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in numbers)
        months.append(f"{text} {month:{style}}")
    return "; ".join(months)


def by_circuit(plan: Shutoffs) -> pd.DataFrame:
    """Return the plan's table by circuit, with its `dates` as text."""
    table = plan.by_circuit
    return table.assign(dates=[named_days(days, plan.period) for days in table["dates"]])


def _why_none(plan: Shutoffs, scope: Scope) -> str:
    settings, when = plan.settings, plan.period.phrase
    if plan.weather.unmeasured == len(plan.period):
        return f"No weather was measured {when}"
    if plan.weather.coming.empty:
        return f"No circuit{scope.where} has fire weather {when}"
    if not settings.max_days or settings.customer_days <= plan.spent_before:
        return f"Nothing is left of the year's limit {when}"
    if plan.held_back:
        return f"No circuit{scope.where} fits in what the limit can spare {when}"
    if plan.untriggered:
        return f"No circuit{scope.where} both meets the triggers and is risky enough {when}"
    return f"No circuit{scope.where} is risky enough for this limit {when}"


def finding(plan: Shutoffs, scope: Scope) -> str:
    if plan.days.empty:
        return f"{_why_none(plan, scope)}, so none would be switched off."
    days = plan.days["date"].dt.date.unique()
    first, last = (named_days([day], plan.period) for day in (days[0], days[-1]))
    when = f"{len(days)} days from {first} to {last}"
    avoiding = scope.avoiding(
        (plan.avoided, plan.expected), (plan.loss_avoided, plan.expected_loss), plan.period.phrase
    )
    return (
        f"Switching off {count(plan.days.index.nunique(), 'circuit')}{scope.where}"
        f"{' in fire weather' if plan.weather.judged_by else ''}, on "
        f"{when if len(days) > 3 else named_days(days, plan.period)} and for "
        f"{large_number(plan.spent)} customer-days, {avoiding}"
    )


def terms(plan: Shutoffs, scope: Scope, units: Units) -> str:
    settings, judged_by = plan.settings, plan.weather.judged_by
    rules = [f"its risk is in the top {1 - RISKY:.0%} of its past days"]
    if FOSBERG in judged_by:
        rules.append(f"its Fosberg fire-weather index is in the top {1 - DANGEROUS:.0%}")
    if HUMIDITY in judged_by:
        rules.append("the air is drier than usual")
    if settings.min_wind is not None:
        speed = f"{units.shown(settings.min_wind, 'm/s'):.3g} {units.name('m/s')}"
        rules.append(f"the day's mean wind reaches {speed}")
    if settings.max_humidity is not None:
        rules.append(f"humidity falls to {settings.max_humidity:g}%")
    if plan.threshold:
        level = amount(1e6 * plan.threshold)
        stake = (
            f"{level} {scope.counted.many}" if plan.expected_loss is None else f"a loss of {level}"
        )
        rules.append(f"it expects over {stake} for each million customers")
    return (
        f"A circuit goes off on a day when {listing(rules)}. A year may cost "
        f"{large_number(settings.customer_days)} customer-days, and a circuit "
        f"{count(settings.max_days, 'day')}. Most of what the rest of the year usually needs is "
        "kept back."
    )


def starts_within_a_year(period: Period) -> bool:
    return next(years_of(period)).start < period.start


def _about_the_year(plan: Shutoffs) -> list[str]:
    settings, told = plan.settings, []
    left = large_number(max(settings.customer_days - plan.spent_before, 0))
    if settings.spent is not None:
        told.append(f"With {large_number(plan.spent_before)} already spent, {left} are left.")
    elif starts_within_a_year(plan.period):
        told.append(
            f"The year is taken to have used {large_number(plan.spent_before)} customer-days by "
            f"{Period.of(plan.period.start)}, as is usual, which leaves {left}. Give what you have "
            "really spent."
        )
    if plan.kept_back >= 1:
        told.append(f"{large_number(plan.kept_back)} are kept back for the rest of the year.")
    if starts_within_a_year(plan.period):
        told.append("Days that a circuit was off earlier in the year are not known.")
    return told


def cautions(plan: Shutoffs, units: Units) -> list[str]:
    weather, told = plan.weather, about_examples(plan.settings, "customer_days")
    told += _about_the_year(plan)
    if not weather.judged_by:
        told.append("With no humidity in the study, the riskiest days stand in for fire weather.")
    if 0 < weather.unmeasured < len(plan.period):
        told.append(f"Nothing is off on {count(weather.unmeasured, 'day')} with no weather.")
    if plan.untriggered:
        told.append(f"The triggers ruled out {count(plan.untriggered, 'circuit-day')}.")
        if plan.days.empty and plan.settings.min_wind:
            strongest = amount(units.shown(weather.coming[WIND].max(), "m/s"))
            told.append(
                "Wind is the day's mean, far below its gusts: the strongest in fire weather was "
                f"{strongest} {units.name('m/s')}."
            )
    if plan.held_back:
        left_on = count(plan.held_back, "circuit-day")
        told.append(f"The limits left {left_on} on that would otherwise be off.")
    if plan.left_out:
        told.append(f"Left out {count(plan.left_out, 'circuit')} with no known customers.")
    return told


def table(plan: Shutoffs, scope: Scope, units: Units) -> pd.DataFrame:
    """Tabulate as text the circuits that go off, starting with the one that avoids most."""
    rows = by_circuit(plan)
    columns = {
        "Circuit": rows["circuit"],
        "Place": rows["place"].map(units.places),
        "Customers": rows["customers"].map("{:,.0f}".format),
        "Days off": rows["dates"],
    }
    if plan.expected_loss is not None:
        columns["Loss avoided"] = rows["loss_avoided"].map(amount)
    return pd.DataFrame(columns | {f"{scope.fires} avoided": rows["avoided"].map(amount)})


def _nouns(counted: Counted) -> tuple[Counted, Counted]:
    """Return the words for the record's fires of every size, and for those of 10 acres or more."""
    rest = counted.cause, counted.recorded_from_acres
    return Counted(None, *rest), Counted(LARGE_ACRES, *rest)


def _has_large(replay: Replay, counted: Counted) -> bool:
    return replay.all.large_fires is not None and not counted.recorded_from_acres


def _about(fires: float | None) -> str:
    return f"{fires or 0:,.1f}".removesuffix(".0")


def real_name(scope: Scope) -> str:
    return f"{scope.owner} own shutoffs" if scope.owner else "Real shutoffs"


def replay_finding(replay: Replay, scope: Scope) -> str:
    every, large = _nouns(scope.counted)
    if not (total := round(replay.all.fires)):
        return f"No {every.one} was reported on these circuits {replay.period.phrase}."

    def held(tally: Tally) -> str:
        told = f"about {_about(tally.fires)} of the {every.count(total)}"
        if _has_large(replay, scope.counted) and (number := round(replay.all.large_fires or 0)):
            told += f" and {_about(tally.large_fires)} of the {large.count(number)}"
        return told

    told = (
        f"The plan's circuit-days held {held(replay.plan)} reported on these circuits "
        f"{replay.period.phrase}."
    )
    if real := replay.real:
        told += (
            f" {real_name(scope)} took {large_number(real.customer_days)} customer-days on "
            f"{count(real.days, 'day')}, and their circuit-days held {held(real)}, "
            "which started in spite of them or outside their hours."
        )
    return told


def replay_table(replay: Replay, scope: Scope) -> pd.DataFrame:
    """Tabulate the plan, the real shutoffs and all circuit-days side by side, as text."""
    every, large = (Scope(counted).fires for counted in _nouns(scope.counted))
    names = {"plan": "This plan", "real": real_name(scope), "all": "All days"}

    def column(tally: Tally) -> dict[str, str]:
        cells = {
            "Days": f"{tally.days:,}",
            "Circuit-days": f"{tally.circuit_days:,}",
            "Customer-days": large_number(tally.customer_days),
            every: _about(tally.fires),
        }
        return cells | (
            {large: _about(tally.large_fires)} if _has_large(replay, scope.counted) else {}
        )

    columns = {names[side]: column(tally) for side, tally in replay.sides.items()}
    return pd.DataFrame(columns).rename_axis(str(replay.period)).reset_index()


def about_real_shutoffs(years: list[Comparison], scope: Scope) -> list[str]:
    real = [
        f"{large_number(year.real.customer_days)} {year.period.phrase} "
        f"({amount(year.real.avoided)})"
        for year in reversed(years)
        if year.real
    ]
    told = (
        f"{real_name(scope)}, in customer-days (and {scope.counted.many} avoided, by this model): "
        f"{listing(real)}."
    )
    return [told, UNDERCOUNT] if real else []
