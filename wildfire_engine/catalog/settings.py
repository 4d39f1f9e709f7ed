"""The few values that name a study and a model. They hold no paths, so they are safe to share."""

import shlex
from dataclasses import asdict, dataclass, replace
from datetime import date
from functools import cached_property

from wildfire_engine.base import store
from wildfire_engine.catalog.datasets import DEFAULT_DATASET, load_dataset
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.geo.grid import DEFAULT_CELL_SIZE
from wildfire_engine.geo.regions import OWN_EXTENT, Region, named_region
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.paper.ground import GroundSettings
from wildfire_engine.risk.registry import DEFAULT_MODEL, model_named
from wildfire_engine.study.build import build_study
from wildfire_engine.study.periods import Dates
from wildfire_engine.study.study import Study


def _flags(values: dict[str, object], defaults: dict[str, object]) -> list[str]:
    flags = []
    for name, value in values.items():
        if value != defaults[name]:
            flag = f"--{name.replace('_', '-')}"
            flags.append(flag if value is True else f"{flag}={shlex.quote(str(value))}")
    return flags


@dataclass(frozen=True)
class StudySettings:
    """None leaves the choice to the data."""

    dataset: str = DEFAULT_DATASET
    region: str | None = None
    cell_size: float = DEFAULT_CELL_SIZE
    train_start: date | None = None
    train_end: date | None = None
    start: date | None = None
    end: date | None = None
    weather_lag: int = 0
    seed: int = 0

    def flags(self) -> list[str]:
        return _flags(asdict(self), asdict(StudySettings()))


@dataclass(frozen=True)
class ModelSettings(GroundSettings):
    model: str = DEFAULT_MODEL

    def build(self, name: str | None = None) -> RiskModel:
        """This model, or another with the same settings for the paper's ground process."""
        ground = GroundSettings(self.beta, self.search, self.nonnegative, self.solver)
        return model_named(name or self.model, ground)

    def flags(self) -> list[str]:
        return _flags(asdict(self), asdict(ModelSettings()))


@dataclass(frozen=True)
class Setup:
    """Settings with their data. `file_flags` are the options that named a user's files."""

    settings: StudySettings
    dataset: Dataset
    file_flags: tuple[str, ...] = ()

    @classmethod
    def of(cls, settings: StudySettings) -> "Setup":
        return cls(settings, load_dataset(settings.dataset))

    @property
    def region(self) -> Region | None:
        """The one named in the settings, if any."""
        name = self.settings.region
        return named_region(name) if name and name != OWN_EXTENT else None

    def build(self) -> Study:
        chosen = self.settings
        return build_study(
            self.dataset,
            self.region,
            Dates(chosen.train_start, chosen.train_end, chosen.start, chosen.end),
            own_extent=chosen.region == OWN_EXTENT,
            cell_size=chosen.cell_size,
            weather_lag=chosen.weather_lag,
            seed=chosen.seed,
        )

    @cached_property
    def study(self) -> Study:
        def build() -> Study:
            study = self.build()
            _ = study.digest, study.grid.places  # slow enough to be worth storing with it
            return study

        return store.remember("study", (self.settings, self.dataset), build)

    def pinned(self) -> StudySettings:
        """With the dates written out, so that they mean the same whatever the defaults become."""
        train, test = self.study.train, self.study.test
        return replace(
            self.settings,
            train_start=train.start,
            train_end=train.end,
            start=test.start,
            end=test.end,
        )
