"""The paper's Δ(A, B) = λ(t, k, B) − λ(t, k, A), for a fitted model. Nothing is refitted."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import amount
from wildfire_engine.base.units import METRIC, Units
from wildfire_engine.magnitude.large import LargeFireModel
from wildfire_engine.magnitude.thinning import Thinned
from wildfire_engine.risk.counts import Dispersion, ExpectedCount
from wildfire_engine.risk.model import FittedModel, Forecast, chance_of
from wildfire_engine.study.counted import LARGE_ACRES, Counted
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.apply import (
    altered,
    apply_scenario,
    by_weather_system,
    weather_systems,
    with_marks_of,
    with_tail,
)
from wildfire_engine.whatif.scenario import Edit, Scenario

# Rain lingers in the running sums this long, and an added fire's pull is seen to fade.
TAIL_DAYS = 30
RESPONSE_POINTS = 7
# A model's limit on extreme weather is said to set the answer if, without it, the count would be
# this many times larger.
BOUND_DECIDES = 1.25
BeforeAndAfter = tuple[ExpectedCount, ExpectedCount]


@dataclass(frozen=True)
class Effect:
    """What a scenario does to a forecast.

    `before` and `after` forecast the fires that the study counts, and run on past `period`.

    The counts are for the cells `inside` the scenario's area, within the period: `counts` of the
    study's fires, `ignitions` of every size, and `large_fires` of 10 acres or more. `altered` has
    each cell's own marks. `bounded` says that the model's limit on extreme weather set the count.
    """

    scenario: Scenario
    period: Period
    place: str
    inside: np.ndarray
    before: Forecast
    after: Forecast
    altered: Study
    counts: BeforeAndAfter
    ignitions: BeforeAndAfter
    large_fires: BeforeAndAfter | None
    bounded: bool

    def totals(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each cell's expected fires within the period, before and after."""
        before, after = (f.during(self.period).rate for f in (self.before, self.after))
        return before.sum(axis=0, dtype=float), after.sum(axis=0, dtype=float)

    def cell_changes(self) -> np.ndarray:
        """Return each cell's change in expected fires, the following days included."""
        return (self.after.rate - self.before.rate).sum(axis=0, dtype=float)

    def places(self, names: pd.Series) -> pd.DataFrame:
        """Tabulate every cell's name and change, the most affected first."""
        before, after = self.totals()
        table = names.to_frame("place").assign(
            before=before,
            after=after,
            change=after - before,
            with_following_days=self.cell_changes(),
        )
        order = np.argsort(-np.abs(table["with_following_days"].to_numpy()), kind="stable")
        return table.rename_axis("cell").reset_index().iloc[order]

    def to_frame(self) -> pd.DataFrame:
        table = self.before.during(self.period).to_frame(self.altered.grid).drop(columns="rate")
        rate = self.after.during(self.period).rate.ravel().astype(float)
        return table.assign(scenario_probability=chance_of(rate))

    @property
    def beside(self) -> tuple[Counted, BeforeAndAfter] | None:
        """Return the other count to show: all ignitions beside large fires, or the reverse."""
        counted = self.altered.counted
        if counted.min_acres:
            return replace(counted, min_acres=None), self.ignitions
        return self.large_fires and (replace(counted, min_acres=LARGE_ACRES), self.large_fires)

    @property
    def change(self) -> str:
        """Write the change in expected fires as "+35%", or as "×4.2" once they have doubled."""
        ratio = self.counts[1].mean / self.counts[0].mean
        if ratio >= 2:
            return f"×{ratio:.1f}"
        return f"{ratio - 1:+.{int(abs(ratio - 1) < 0.1)}%}".replace("-", "−")

    @property
    def sentence(self) -> str:
        return self.in_words(METRIC)

    def in_words(self, units: Units) -> str:
        before, after = (count.mean for count in self.counts)
        scope = f"expected {self.altered.counted.many} in {self.place} {self.period.phrase}"
        if self.scenario.is_empty:
            return f"With nothing changed, {scope} are {amount(before)}."
        moved = after / before - 1
        if abs(moved) < 0.0005:
            outcome = f"stay at {amount(before)}"
        else:
            verb = "rise" if moved > 0 else "fall"
            outcome = f"{verb} from {amount(before)} to {amount(after)} ({self.change})"
        sentence = f"With {self.scenario.changes(self.altered, units)}, {scope} {outcome}"
        beyond = self.cell_changes().sum() - (after - before)
        if abs(beyond) > max(0.2 * abs(after - before), 5e-4):
            more = "more" if beyond > 0 else "fewer"
            nearby = "nearby or " if self.cell_changes()[~self.inside].any() else ""
            sentence += f"; {amount(abs(beyond))} {more} are expected {nearby}in the days after"
        limit = (
            " This weather is beyond what training supports, so the model's limit on extremes "
            "sets the answer."
        )
        return f"{sentence}.{limit if self.bounded else ''}"


def effect_of(
    study: Study,
    fitted: FittedModel,
    dispersion: Dispersion,
    scenario: Scenario,
    large: LargeFireModel | None = None,
    of_ignitions: tuple[FittedModel, Dispersion] | None = None,
    of_large: Dispersion | None = None,
) -> Effect:
    """Forecast the scenario's days, and those after, as they were and as it would have them.

    A study that counts only some sizes needs `of_ignitions`: the fit and the dispersion of fires of
    every size. `of_large` is the dispersion of fires of 10 acres.
    """
    started, of_started = of_ignitions or (fitted, dispersion)
    every = study.ignitions
    started = started.following(every)
    period, inside = scenario.days(study), scenario.area.mask(study)
    shown, days = with_tail(study, period, TAIL_DAYS), slice(len(period))
    edited = apply_scenario(study, scenario, shown).during
    parts = [period, *([Period(days_after(period.end, 1), shown.end)] if shown != period else [])]

    def rates(*studies: Study) -> np.ndarray:
        """Forecast the counted fires, all ignitions and those of 10 acres, each days × cells."""
        stretches = []
        for own, part in zip(studies, parts, strict=False):
            forecast = started.forecast(own, part)
            counted = forecast
            if isinstance(fitted, Thinned):
                counted = fitted.thin(own, forecast)
            elif study.min_acres:
                counted = fitted.forecast(own.of_size(study.min_acres), part)
            needed = large and part == period and study.min_acres != LARGE_ACRES
            reaching = forecast.rate * large.chance(own, part) if large and needed else counted.rate
            stretches.append(np.stack([counted.rate, forecast.rate, reaching]))
        return np.concatenate(stretches, axis=1)

    def under(system: Scenario) -> np.ndarray:
        if system.is_empty:
            return before
        changed = altered(every, system, shown)
        return rates(changed.during, changed.after)

    def pair(kind: int, errors: Dispersion) -> BeforeAndAfter:
        errors = errors.during(period)
        was, now = (errors.count(study.grid, rate[kind, days], inside) for rate in (before, after))
        return was, now

    def without_the_bound(system: Scenario) -> np.ndarray:
        if system.is_empty:
            return before[1, days]
        return free.forecast(altered(every, system, period).during, period).rate

    before = rates(every, every)
    after = by_weather_system(study, scenario, under)
    free, bounded = started.unbounded(), False
    if free is not started and not scenario.is_empty:
        unbounded = by_weather_system(study, scenario, without_the_bound)[:, inside]
        bounded = bool(unbounded.sum(dtype=float) > BOUND_DECIDES * after[1, days][:, inside].sum())
    return Effect(
        scenario=scenario,
        period=period,
        place=scenario.area.describe(study),
        inside=inside,
        before=Forecast(shown, before[0].copy()),
        after=Forecast(shown, after[0].copy()),
        altered=edited,
        counts=pair(0, dispersion),
        ignitions=pair(1, of_started),
        large_fires=pair(2, of_large or of_started) if large else None,
        bounded=bounded,
    )


def around_cell(study: Study, scenario: Scenario, cell: int) -> Study:
    """Return the study from which one cell is forecast: its changes, made everywhere."""
    system = next(system for cells, system in weather_systems(study, scenario) if cell in cells)
    return altered(study, system, scenario.days(study)).during


def response_curve(
    study: Study, fitted: FittedModel, scenario: Scenario, mark: str, day: date
) -> pd.DataFrame:
    """Tabulate the area's `expected` fires on one day as one mark shifts, other edits kept.

    `value` is the mark's mean over the area, and `shift` is 0 for the scenario itself.
    """
    period, inside, fitted = Period.of(day), scenario.area.mask(study), fitted.following(study)
    days = scenario.days(study)
    now = apply_scenario(study, scenario, days).during.marks.value(mark, period)[0, inside].mean()
    seen = study.marks.value(mark, study.learning)[:, inside].mean(axis=1)
    shifts = np.unique(np.r_[np.linspace(seen.min(), seen.max(), RESPONSE_POINTS) - now, 0])

    def probed(system: Scenario) -> np.ndarray:
        base, rows = altered(study, system, days).during, []
        for shift in shifts.tolist():
            probe = Scenario((Edit(mark, "add", shift),), period=period)
            shifted = altered(base, probe, period).during
            rows.append([shifted.marks.value(mark, period), fitted.forecast(shifted, period).rate])
        return np.array(rows)[:, :, 0]

    values, rates = by_weather_system(study, scenario, probed)[..., inside].swapaxes(0, 1)
    curve = {"shift": shifts, "value": values.mean(axis=1), "expected": rates.sum(axis=1)}
    return pd.DataFrame(curve, dtype=float)


def compare_places(
    study: Study, fitted: FittedModel, period: Period, first: int, second: int
) -> tuple[float, float]:
    """Return the fires expected in two cells, both under the marks of the first."""
    rate = fitted.following(study).forecast(with_marks_of(study, first, period), period).rate
    return float(rate[:, first].sum()), float(rate[:, second].sum())
