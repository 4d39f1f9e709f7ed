"""Sets of size classes, and how often they hold the truth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import count
from wildfire_engine.data.incidents import SIZE_CLASSES
from wildfire_engine.study.counted import CLASSES_REACHING, LARGE_ACRES


def labels_reaching(acres: int) -> list[int]:
    return [SIZE_CLASSES.index(name) for name in CLASSES_REACHING[acres]]


LARGE_LABELS = labels_reaching(LARGE_ACRES)


def check_confidence(confidence_level: float) -> None:
    if not 0 < confidence_level < 1:
        raise WildfireError(
            f"The confidence level must be between 0 and 1, such as 0.9, not {confidence_level:g}."
        )


def with_likeliest(holds: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    """Add each fire's likeliest class to its set, since an empty set looks like a missing value."""
    return holds | (np.arange(holds.shape[1]) == probabilities.argmax(axis=1)[:, None])


@dataclass(frozen=True)
class PredictionSets:
    """A set of size classes for each fire.

    `holds` is fires × classes. `label` is each fire's true class, or -1 if unknown.
    """

    holds: np.ndarray
    label: np.ndarray

    @property
    def covered(self) -> np.ndarray:
        """Say whether each set holds its fire's true class; false where that is unknown."""
        return self.holds[np.arange(len(self.label)), self.label] & (self.label >= 0)

    def tally(self, labels: list[int] | None = None) -> tuple[int, int]:
        """Count the fires covered and all the fires, in these classes or in every class."""
        chosen = self.label >= 0 if labels is None else np.isin(self.label, labels)
        return int(self.covered[chosen].sum()), int(chosen.sum())

    @property
    def coverage(self) -> float | None:
        covered, fires = self.tally()
        return covered / fires if fires else None

    @property
    def mean_size(self) -> float | None:
        return float(self.holds.sum(axis=1).mean()) if len(self.holds) else None

    @property
    def names(self) -> list[str]:
        """Write each set as text, such as "A;B"."""
        return [";".join(np.array(SIZE_CLASSES)[row]) for row in self.holds]

    def sentence(self, confidence_level: float) -> str:
        if self.coverage is None:
            return "No fire of the test period has a known size, so coverage cannot be measured."
        covered, large = self.tally(LARGE_LABELS)
        opening = (
            f"Asked for {confidence_level:.0%}, the sets hold the true size of {self.coverage:.0%} "
            f"of {count(self.tally()[1], 'fire')}, with {self.mean_size:.1f} classes on average"
        )
        if not large:
            return f"{opening}. No fire reached 10 acres."
        but = "But they" if covered < 0.8 * confidence_level * large else "They"
        return f"{opening}. {but} hold it for {covered:,} of the {large:,} that reached 10 acres."

    def by_class(self) -> pd.DataFrame:
        tallies = [self.tally([label]) for label in range(len(SIZE_CLASSES))]
        table = pd.DataFrame(tallies, columns=["covered", "fires"])
        table.insert(0, "size_class", SIZE_CLASSES)
        return table.assign(coverage=table["covered"] / table["fires"])


@dataclass(frozen=True)
class SizeForecast:
    """The test fires, with the confidence level at which each class enters each fire's set.

    Sets at any level can be read from it with no new fit.
    """

    fires: pd.DataFrame
    label: np.ndarray
    probabilities: np.ndarray
    pooled_levels: np.ndarray
    class_levels: np.ndarray

    def sets(
        self, confidence_level: float = 0.9, *, per_class: bool = False, published: bool = False
    ) -> PredictionSets:
        """Return each fire's set of classes at a confidence level.

        `per_class` calibrates each class apart, so that rare large fires are covered too. A set can
        be empty only if `published` is true, as in the paper.
        """
        check_confidence(confidence_level)
        holds = (self.class_levels if per_class else self.pooled_levels) < confidence_level
        return PredictionSets(
            holds if published else with_likeliest(holds, self.probabilities), self.label
        )

    def within(self, inside: np.ndarray) -> "SizeForecast":
        """Keep only the fires in the cells `inside`."""
        keep = inside[self.fires["cell"]]
        arrays = self.label, self.probabilities, self.pooled_levels, self.class_levels
        return SizeForecast(self.fires[keep].reset_index(drop=True), *(a[keep] for a in arrays))

    def to_frame(self, confidence_level: float = 0.9, *, per_class: bool = False) -> pd.DataFrame:
        names = self.sets(confidence_level, per_class=per_class).names
        return self.fires.drop(columns="cell").assign(prediction_set=pd.Series(names, dtype="str"))

    def curve(self, *, per_class: bool = False, published: bool = False) -> pd.DataFrame:
        levels = np.linspace(0.5, 0.99, 50).round(2)
        sets = [self.sets(level, per_class=per_class, published=published) for level in levels]
        columns = {"coverage": [s.coverage for s in sets], "set_size": [s.mean_size for s in sets]}
        return pd.DataFrame({"confidence_level": levels, **columns}, dtype=float)
