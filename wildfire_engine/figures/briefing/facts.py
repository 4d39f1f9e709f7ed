"""What a briefing was asked for, and the facts of its study, from which its sentences follow."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.units import Units
from wildfire_engine.catalog.scenarios import SavedScenario
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.figures import risk
from wildfire_engine.power_lines.plans import PlanSettings
from wildfire_engine.risk.counts import ExpectedCount
from wildfire_engine.risk.model import Forecast, RiskModel
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory

SECTIONS = {
    "map": "The map",
    "places": "Top places and their drivers",
    "circuits": "Circuits",
    "scenarios": "Scenarios",
    "trust": "How far to trust it",
}
PLANS = {"hardening": "Hardening", "shutoffs": "Shutoffs"}
MOST_SCENARIOS = 6


@dataclass(frozen=True)
class Brief:
    """What the author asks of a briefing: its area, period, sections, scenarios and plans.

    The `plans` use the `plan_settings`. A scenario may bring settings of its own.
    """

    title: str = ""
    notes: str = ""
    territory: Territory = field(default_factory=Territory)
    period: Period | None = None  # by default, the whole forecast
    scenarios: tuple[SavedScenario, ...] = ()
    sections: tuple[str, ...] = tuple(SECTIONS)
    units: Units | None = None  # by default, the region's custom
    plans: tuple[str, ...] = ()
    plan_settings: PlanSettings = field(default_factory=PlanSettings)

    def __post_init__(self) -> None:
        if len(self.scenarios) > MOST_SCENARIOS:
            raise WildfireError(f"A briefing holds at most {MOST_SCENARIOS} scenarios.")


def days_with_weather(study: Study, period: Period, inside: np.ndarray | slice) -> int:
    """Count the days on which at least half these cells had a reading, not a seasonal normal."""
    measured = study.marks.measured[study.marks.period.rows(period)][:, inside]
    return int((measured.mean(axis=1) >= 0.5).sum())


@dataclass(frozen=True)
class Facts:
    setup: Setup
    settings: ModelSettings
    brief: Brief

    @property
    def study(self) -> Study:
        return self.setup.study

    @property
    def model(self) -> RiskModel:
        return self.settings.build()

    @property
    def units(self) -> Units:
        return self.brief.units or Units(us=self.study.grid.in_united_states)

    @property
    def period(self) -> Period:
        return self.brief.period or self.study.test

    @cached_property
    def inside(self) -> np.ndarray:
        return self.brief.territory.cells(self.study)

    @cached_property
    def place(self) -> str:
        return self.brief.territory.label(self.study)

    @cached_property
    def reported(self) -> Period | None:
        """Return the days of the period whose fires are in the record, if there are any."""
        return self.study.scored and self.study.scored.overlap(self.period)

    @cached_property
    def forecast(self) -> Forecast:
        return results.forecast(self.study, self.model).during(self.period)

    @cached_property
    def due(self) -> ExpectedCount:
        spread = results.dispersion(self.study, self.model).during(self.period)
        return spread.count(self.study.grid, self.forecast.rate, self.inside)

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """Rank the territory's cells, riskiest first, each named from its part in the territory."""
        normal = results.normal_rates(self.study)
        return risk.riskiest(self.study, self.forecast, normal, self.period, self.brief.territory)

    @cached_property
    def beside(self) -> "Facts | None":
        """Return the facts of the other kind of fire, to quote beside these.

        That is all ignitions if this study counts only large fires. Otherwise it is large fires, or
        None if the record offers no sizes.
        """
        sizes = (None,) if self.study.min_acres else results.sizes_on_offer(self.study)
        return replace(self, setup=self.setup.of_size(sizes[0])) if sizes else None

    def came(self, period: Period) -> int:
        """Count the study's fires that were reported in the territory during the period."""
        return int(self.inside[self.study.fires(period)[1]].sum())
