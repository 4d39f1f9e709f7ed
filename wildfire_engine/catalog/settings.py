"""The few values that name a study and a model. They hold no paths, so they are safe to share."""

import shlex
from dataclasses import asdict, dataclass, replace
from datetime import date
from functools import cached_property

from wildfire_engine.base import store
from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.catalog.datasets import (
    DEFAULT_DATASET,
    LARGE_FIRES,
    OUTLOOK_DATASET,
    is_saved,
    load_dataset,
)
from wildfire_engine.data.all_causes import beyond_california
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import CAUSES
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.geo.regions import OWN_EXTENT, Region, named_region
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.paper.ground import GroundSettings
from wildfire_engine.risk.registry import DEFAULT_MODEL, model_named
from wildfire_engine.study.build import build_study, region_of
from wildfire_engine.study.counted import cause_named
from wildfire_engine.study.periods import Dates, choose_periods
from wildfire_engine.study.study import FEWEST_TRAINING_FIRES, Study

DEFAULT_OUTLOOK_DAYS, MOST_OUTLOOK_DAYS = 7, 14
ONLINE_WEATHER = "--online-weather"


def _flags(values: dict[str, object], defaults: dict[str, object]) -> list[str]:
    flags = []
    for name, value in values.items():
        if value != defaults[name]:
            flag = f"--{name.replace('_', '-')}"
            flags.append(flag if value is True else f"{flag}={shlex.quote(str(value))}")
    return flags


@dataclass(frozen=True)
class StudySettings:
    """The choices that define a study. A region or a date left as None is chosen from the data.

    An `outlook` forecasts `days` days from `as_of`, or from today, with a provider's weather.
    """

    dataset: str = DEFAULT_DATASET
    region: str | None = None
    cell_size: float = DEFAULT_CELL_SIZE
    train_start: date | None = None
    train_end: date | None = None
    start: date | None = None
    end: date | None = None
    weather_lag: int = 0
    seed: int = 0
    outlook: bool = False
    as_of: date | None = None
    days: int = DEFAULT_OUTLOOK_DAYS
    min_acres: int | None = None
    cause: str | None = None

    def __post_init__(self) -> None:
        if self.cause is not None:  # so that each cause has one spelling in files and links
            object.__setattr__(self, "cause", cause_named(self.cause))

    def flags(self) -> list[str]:
        return _flags(asdict(self), asdict(StudySettings()))

    def for_outlook(self) -> "StudySettings":
        """Return settings for the same place on its whole record, with no days held out."""
        dataset = OUTLOOK_DATASET if self.dataset == DEFAULT_DATASET else self.dataset
        return replace(self, dataset=dataset, train_end=None, start=None, end=None)


@dataclass(frozen=True)
class ModelSettings(GroundSettings):
    model: str = DEFAULT_MODEL

    def build(self, name: str | None = None) -> RiskModel:
        """Build this model or the one named, with these settings for the paper's ground process."""
        ground = GroundSettings(self.beta, self.search, self.nonnegative, self.solver)
        return model_named(name or self.model, ground)

    def flags(self) -> list[str]:
        return _flags(asdict(self), asdict(ModelSettings()))


@dataclass(frozen=True)
class Setup:
    """A study's settings with their data. `file_flags` are the options that brought the data.

    `cautions`, such as the age of an outlook, must be shown with any result.
    """

    settings: StudySettings
    dataset: Dataset
    file_flags: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    forecast_weather: bool = False

    @classmethod
    def of(cls, settings: StudySettings) -> "Setup":
        setup = cls(settings, load_dataset(settings.dataset))
        if settings.dataset != LARGE_FIRES or is_saved(LARGE_FIRES) or setup._is_in_california():
            return setup
        return cls(settings, beyond_california(setup.dataset))

    def _is_in_california(self) -> bool:
        if self.region is None:
            return self.settings.region != OWN_EXTENT
        land = self.region.land()
        return land.intersection(named_region("california").shape).area > land.area / 2

    @property
    def causes_on_offer(self) -> tuple[str, ...]:
        """List the causes with enough fires to be studied alone, if there are at least two."""
        fires = self.dataset.incidents.frame["cause"].value_counts()
        offered = tuple(cause for cause in CAUSES if fires.get(cause, 0) >= FEWEST_TRAINING_FIRES)
        return offered if len(offered) > 1 else ()

    @property
    def region(self) -> Region | None:
        """Return the region named in the settings, if any."""
        name = self.settings.region
        return named_region(name) if name and name != OWN_EXTENT else None

    @property
    def dates(self) -> Dates:
        chosen = self.settings
        if not chosen.outlook:
            return Dates(chosen.train_start, chosen.train_end, chosen.start, chosen.end)
        if not (chosen.as_of and self.dataset.span):  # `outlooks` gives both, with the weather
            raise WildfireError("The outlook's weather has not been fetched.")
        train_end = min(chosen.train_end or date.max, self.dataset.span.end)
        ahead = Period.of(chosen.as_of, chosen.days)
        return Dates(chosen.train_start, train_end, ahead.start, ahead.end)

    def extent(self) -> tuple[Region, Period, Period]:
        """Return the study's region, training days and test days, without building the study."""
        train, test = choose_periods(self.dataset, self.dates)
        own_extent = self.settings.region == OWN_EXTENT
        region = self.region or region_of(
            self.dataset, train, self.settings.cell_size, own_extent=own_extent
        )
        return region, train, test

    def build(self) -> Study:
        chosen = self.settings
        study = build_study(
            self.dataset,
            self.region,
            self.dates,
            own_extent=chosen.region == OWN_EXTENT,
            cell_size=chosen.cell_size,
            weather_lag=chosen.weather_lag,
            seed=chosen.seed,
            cause=chosen.cause,
        )
        return replace(study, forecast_weather=self.forecast_weather).of_size(chosen.min_acres)

    def of_size(self, min_acres: int | None) -> "Setup":
        """Return the same setup for fires that reached 10 or 100 acres, or for all with None."""
        if min_acres == self.settings.min_acres:
            return self
        return replace(self, settings=replace(self.settings, min_acres=min_acres))

    @cached_property
    def study(self) -> Study:
        if self.settings.min_acres is not None:
            every = self.of_size(None).study
            every.check_can_tell(self.settings.min_acres)
            return every.of_size(self.settings.min_acres)

        def build() -> Study:
            study = self.build()
            _ = study.digest, study.grid.places  # slow enough to be worth storing with it
            return study

        return store.remember("study", (self.settings, self.dataset, self.forecast_weather), build)

    def pinned(self) -> StudySettings:
        """Return the settings with their dates written out, so new defaults cannot alter them."""
        if self.settings.outlook:
            return self.settings
        train, test = self.study.train, self.study.test
        return replace(
            self.settings,
            train_start=train.start,
            train_end=train.end,
            start=test.start,
            end=test.end,
        )
