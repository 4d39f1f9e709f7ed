"""The study, model, territory, day and cell that every page shares."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from wildfire_engine import results
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import days_after, parse_day
from wildfire_engine.base.units import UNITS, Units
from wildfire_engine.catalog.settings import ModelSettings, Setup
from wildfire_engine.dashboard import address
from wildfire_engine.geo.outlines import mostly_in_united_states
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.model import FittedModel, Forecast, RiskModel
from wildfire_engine.risk.registry import is_default
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory


@dataclass(frozen=True)
class View:
    """What the user has chosen to see. Each part is computed only when a page first asks for it."""

    setup: Setup
    settings: ModelSettings

    @property
    def study(self) -> Study:
        return self.setup.study

    @cached_property
    def has_study(self) -> bool:
        """Say whether there is a study. Bad settings give none, nor does an unfetched outlook."""
        try:
            return bool(self.study)
        except WildfireError:
            return False

    @property
    def model(self) -> RiskModel:
        return self.settings.build()

    @property
    def on_default_model(self) -> bool:
        return is_default(self.model)

    @cached_property
    def fitted(self) -> FittedModel:
        return results.fitted(self.study, self.model)

    @cached_property
    def forecast(self) -> Forecast:
        return results.forecast(self.study, self.model)

    @cached_property
    def territory(self) -> Territory:
        """Return the address's territory, or the whole region if that does not fit the study."""
        try:
            territory = Territory.parse(address.current().get("where", ""))
            if not territory.is_whole:
                territory.cells(self.study)
        except WildfireError:
            return Territory()
        return territory

    @cached_property
    def inside(self) -> np.ndarray:
        """Say for each cell whether it is in the territory."""
        return self.territory.cells(self.study)

    @cached_property
    def places(self) -> pd.Series:
        """Name each cell after its part in the territory."""
        return self.territory.places(self.study)

    @cached_property
    def _telling(self) -> tuple[date, int]:
        """Find the territory's worst day and cell, on which pages open.

        The default model decides, so that they stay when the model changes. The day is that of most
        ignitions, so that it stays when the size changes.
        """
        cells = np.flatnonzero(self.inside)
        try:
            every, counted = (
                results.forecast(study, Calibrated())
                for study in (self.study.ignitions, self.study)
            )
        except WildfireError:  # a record too short to fit can still be looked at
            return self.study.test.start, int(cells[0])
        day = int(every.rate.sum(axis=1, where=self.inside).argmax())
        return days_after(every.period.start, day), int(cells[counted.rate[day, cells].argmax()])

    @cached_property
    def day(self) -> date:
        return address.value_of("day", parse_day, self._telling[0], self.study.test.__contains__)

    @cached_property
    def cell(self) -> int:
        return address.value_of(
            "cell", int, self._telling[1], range(len(self.study.grid)).__contains__
        )

    @cached_property
    def units(self) -> Units:
        """Return the units that the reader chose, or else those usual in the region."""
        if name := address.value_of("units", str, "", UNITS.__contains__):
            return UNITS[name]
        try:
            return Units(us=self.study.grid.in_united_states)
        except WildfireError:  # there is no study yet
            fires = self.setup.dataset.incidents
            return Units(us=mostly_in_united_states(fires.lon, fires.lat))

    @property
    def place(self) -> str:
        return self.places.iloc[self.cell]
