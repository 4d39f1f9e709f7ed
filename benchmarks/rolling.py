"""The main models' scores in each of six years, and the default's lead over its best rival."""

import numpy as np

from benchmarks.timing import Rows
from benchmarks.years import YEARS, row, studies
from wildfire_engine import results
from wildfire_engine.evaluation.policies import Budget, DynamicThreshold
from wildfire_engine.evaluation.scores import interval_of
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.registry import MODELS

SHOWN = ("calibrated", "gradient-boosting", "index-climatology", "trend-climatology", "linear")


def _samples(name: str, score: str) -> np.ndarray:
    """Return a row for each year, holding the model's score and then its resamples."""
    return np.array([results.skill(s, MODELS[name]()).scores.samples[score] for s in studies()])


def _lead(rival: str, score: str, style: str) -> tuple[str, ...]:
    lead = _samples("calibrated", score) - _samples(rival, score)
    # The years share a seed, so their resamples are shuffled to make them independent.
    resampled = np.random.default_rng(0).permuted(lead[:, 1:], axis=1).mean(axis=0)
    low, high = interval_of(np.r_[np.nan, resampled])
    *cells, mean = row(f"Lead over {MODELS[rival].label}", lead[:, 0], style)
    return *cells, f"{mean} ({low:{style}} to {high:{style}})".replace("-", "−")


def rows() -> Rows:
    yield "", *map(str, YEARS), "Mean"
    bits = {name: _samples(name, "bits_per_fire")[:, 0] for name in SHOWN}
    for name in SHOWN:
        yield row(f"Bits a fire: {MODELS[name].label}", bits[name], "+.2f")
    rival = max(SHOWN[1:], key=lambda name: bits[name].mean())
    yield _lead(rival, "bits_per_fire", "+.2f")
    for name in ("calibrated", rival, "climatology"):
        yield row(
            f"Fires in top 5%: {MODELS[name].label}", _samples(name, "top_5_percent")[:, 0], ".0%"
        )
    yield _lead(rival, "top_5_percent", "+.1%")
    for label, policy in (
        ("dynamic rule", DynamicThreshold()),
        ("published rule", DynamicThreshold(published=True)),
        ("10 cells a day", Budget(10)),
    ):
        f1 = [results.alert_skill(study, Calibrated(), policy).scores["f1"] for study in studies()]
        yield row(f"Pooled F1, {label}", np.array(f1), ".3f")
