"""The study: a record of fires and its marks on a grid, with a training and a test period."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from wildfire_engine.base.digest import digest, field_values
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import WHOLE_YEAR_DAYS, Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.data.circuits import Circuits
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.geo.grid import Grid
from wildfire_engine.marks.table import Marks
from wildfire_engine.study.counted import Counted, check_min_acres, reaching

FEWEST_TRAINING_FIRES = 5
FEWEST_TRAINING_DAYS = 28


@dataclass(frozen=True)
class Study:
    """A record of fires on a grid, with a period to learn from and a period to forecast.

    `open_study` makes one, and it never changes. The attributes below and the methods `counts` and
    `fires` are public, and are what a model of your own reads. The rest may change.

    Attributes
    ----------
    label, region : str
        The names of the data set and of the region.
    train, test : Period
        The days to learn from, and the days to forecast.
    learning : Period
        The training days that a model should use: those that have marks, from when reporting began.
    scored : Period or None
        The test days that the record covers. Later ones are an outlook, which is never scored.
    grid
        The cells, numbered from 0. `len(grid)` counts them, and `grid.lon` and `grid.lat` hold
        their centres in degrees. The function `grid` gives them as a table.
    marks
        What is known of each cell and day. `marks.value(name, period)` gives days × cells of any
        name in `marks.numeric`, such as `tmax_c` (°C), `rh_min` (%), `wind_ms` (m/s), `precip_mm`
        (mm) and `fosberg`. Where nothing was measured, it gives the seasonal normal.
    incidents
        The counted fires from the first training day on. `len(incidents)` counts them, and
        `incidents.frame` has their `time` (local), `lon`, `lat`, `size_class`, `acres` and `cause`.
    min_acres : int or None
        The least size of a counted fire, if one was chosen.
    seed : int
        The seed of everything random.
    simulated : bool
        Whether the fires are made up, as the demo's are.
    notes : tuple of str
        What was left out, and what else bears on reading the results.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> study.counts(study.test).shape, study.marks.value("tmax_c", study.test).shape
    ((365, 36), (365, 36))
    """

    label: str
    region: str
    grid: Grid
    marks: Marks
    incidents: Incidents
    cell: np.ndarray  # of each incident
    train: Period
    test: Period
    # Reports are complete between these two days.
    reported_from: date
    reported_until: date
    weather_lag: int = 0
    seed: int = 0
    simulated: bool = False
    credits: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    end_stated: bool = True  # if not, `reported_until` is only the day of the last incident
    circuits: Circuits | None = None
    counted: Counted = field(default_factory=Counted)
    # With a least size, the fires of every size and their cells, which `ignitions` gives to models.
    started: tuple[Incidents, np.ndarray] | None = None
    # The first day with marks, if training starts earlier. Older fires teach only place and season.
    first_held: date | None = None
    forecast_weather: bool = False  # the test days' weather was forecast on the first of them

    def __repr__(self) -> str:
        return (
            f"<Study of {self.label}: {self.counted.count(len(self.incidents))} in "
            f"{count(len(self.grid), 'cell')} of {self.region}, trained on {self.train}, "
            f"forecasting {self.test}>"
        )

    @property
    def min_acres(self) -> int | None:
        return self.counted.min_acres

    @property
    def ignitions(self) -> "Study":
        """The same study, counting fires of every size."""
        return self._of_every_size if self.started else self

    @cached_property
    def _of_every_size(self) -> "Study":
        assert self.started
        incidents, cell = self.started
        counted = replace(self.counted, min_acres=None)
        return replace(self, incidents=incidents, cell=cell, counted=counted, started=None)

    def of_size(self, min_acres: int | None) -> "Study":
        """Return the study of the fires that reached 10 or 100 acres, or of all with None."""
        check_min_acres(min_acres)
        every = self.ignitions
        if min_acres is None or min_acres <= (self.counted.recorded_from_acres or 0):
            return every
        if min_acres == self.min_acres:
            return self
        reached = reaching(every.incidents, min_acres)
        sized = replace(
            every,
            incidents=every.incidents.where(reached),
            cell=every.cell[reached],
            counted=replace(every.counted, min_acres=int(min_acres)),
            started=(every.incidents, every.cell),
        )
        vars(sized)["_of_every_size"] = every  # reused, since its digests may be known already
        return sized

    def check_can_tell(self, min_acres: int) -> None:
        check_min_acres(min_acres)
        if least := self.counted.recorded_from_acres:
            raise WildfireError(
                f"This record holds only fires of {least} acres or more, so it cannot tell which "
                f"reached {min_acres}. Leave the size out."
            )

    def among(self, keep: np.ndarray) -> "Study":
        """Return the same study with only some of its incidents, such as those of one cause."""
        return replace(self, incidents=self.incidents.where(keep), cell=self.cell[keep])

    def with_ignitions(self, incidents: Incidents) -> "Study":
        """Return the same study with these incidents in place of its fires of every size."""
        cell = self.grid.locate(incidents.lon, incidents.lat, nearest=True)
        return replace(self.ignitions, incidents=incidents, cell=cell).of_size(self.min_acres)

    @cached_property
    def digest(self) -> str:
        if self.started:
            return digest(self.ignitions, self.min_acres)
        return digest(field_values(self))

    @cached_property
    def training_digest(self) -> str:
        """A digest of only what a fit may see, so that tomorrow's outlook can use today's fit."""
        if self.started:
            return digest(self.ignitions.training_digest, self.min_acres)
        fires = self.as_outlook()
        settings = self.train, self.reported_from, self.weather_lag, self.seed, self.counted
        return digest(
            self.grid, self.marks.window(self.held), fires.incidents, fires.cell, settings
        )

    @cached_property
    def time(self) -> np.ndarray:
        """Each incident's moment, in days from the start of training."""
        start = np.datetime64(self.train.start)
        return (self.incidents.frame["time"].to_numpy() - start) / np.timedelta64(1, "D")

    @property
    def held(self) -> Period:
        """The training days that have marks."""
        return Period(self.first_held or self.train.start, self.train.end)

    @property
    def learning(self) -> Period:
        """The days of `taught` that have marks."""
        return Period(max(self.taught.start, self.held.start), self.train.end)

    @property
    def earlier(self) -> Period | None:
        """The days of `taught` that come before the marks."""
        first, stop = self.taught.start, self.learning.start
        return Period(first, days_after(stop, -1)) if first < stop else None

    @property
    def taught(self) -> Period:
        """The training days on which a day without a report is a day without a fire."""
        return Period(
            min(max(self.reported_from, self.train.start), self.train.end), self.train.end
        )

    @property
    def after_training(self) -> Period:
        """The test days, and any between training and them."""
        first = days_after(self.train.end, 1)
        return Period(first, max(first, self.test.end))

    @property
    def scored(self) -> Period | None:
        """The test days that can be scored."""
        if self.reported_until < self.test.start:
            return None
        return Period(self.test.start, min(self.test.end, self.reported_until))

    def during(self, period: Period) -> slice:
        """Return the rows of `incidents` that fall in a period."""
        first = self.train.index(period.start)
        return slice(*np.searchsorted(self.time, [first, first + len(period)]).tolist())

    def fires(self, period: Period) -> tuple[np.ndarray, np.ndarray]:
        """List the fires of a period, in order of time.

        Parameters
        ----------
        period : Period
            Any days from the start of training to the end of the test.

        Returns
        -------
        day : numpy.ndarray
            Each fire's day, where 0 is the first of the period.
        cell : numpy.ndarray
            Each fire's cell.
        """
        rows = self.during(period)
        return self.time[rows].astype(int) - self.train.index(period.start), self.cell[rows]

    def counts(self, period: Period) -> np.ndarray:
        """Count the fires of a period in each cell on each day.

        Parameters
        ----------
        period : Period
            Any days from the start of training to the end of the test.

        Returns
        -------
        numpy.ndarray
            Whole numbers, as days × cells.
        """
        result = np.zeros((len(period), len(self.grid)), np.int32)
        np.add.at(result, self.fires(period), 1)
        return result

    def check_learnable(self) -> None:
        fires = len(self.ignitions.fires(self.learning)[0])
        if fires < FEWEST_TRAINING_FIRES or len(self.learning) < FEWEST_TRAINING_DAYS:
            raise WildfireError(
                f"The record is too short to learn from: {count(fires, 'incident')} in "
                f"{count(len(self.learning), 'training day')} ({self.learning}) in {self.region}. "
                f"A model needs at least {FEWEST_TRAINING_FIRES} incidents over "
                f"{FEWEST_TRAINING_DAYS} days. Give a longer record, or a larger region."
            )

    def for_validation(self) -> "Study":
        """Return the study with its last training year (or third) held out, to choose settings on.

        Where that leaves too little to learn from, the training days themselves stand in.
        """
        if self.started:
            return self.ignitions.for_validation().of_size(self.min_acres)
        days = min(WHOLE_YEAR_DAYS, len(self.learning) // 3)
        held_out = Period(days_after(self.train.end, 1 - max(days, 1)), self.train.end)
        known = replace(
            self, reported_until=self.train.end, end_stated=True, forecast_weather=False
        )
        try:
            train = Period(self.train.start, days_after(held_out.start, -1))
            study = replace(known, train=train, test=held_out)
            study.check_learnable()
        except WildfireError:
            return replace(known, test=self.learning)
        return study

    def as_outlook(self) -> "Study":
        """Return the study as it would be if the record had ended with training."""
        if self.started:
            return self.ignitions.as_outlook().of_size(self.min_acres)
        rows = np.arange(len(self.incidents)) < self.during(self.train).stop
        return replace(self.among(rows), reported_until=self.train.end, end_stated=True)
