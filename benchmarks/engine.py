"""The engine's speed on all of California, with nothing cached."""

import subprocess
import sys
from functools import partial

from sklearn.ensemble import HistGradientBoostingRegressor

from benchmarks.timing import Rows, seconds
from wildfire_engine import LinearSTHawkes, open_study, results
from wildfire_engine.base.period import Period
from wildfire_engine.magnitude.conformal import SizeModel
from wildfire_engine.risk.boosting import features
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.effect import effect_of
from wildfire_engine.whatif.scenario import PRESETS, Scenario


def _poisson_boosting(study: Study) -> float:
    """Its features are ready before the clock starts. With no penalty, it diverges here."""
    train, test = (features(study, period) for period in (study.learning, study.test))
    train, test = (table.reshape(-1, table.shape[-1]) for table in (train, test))
    counts = study.counts(study.learning).ravel()
    trees = HistGradientBoostingRegressor(loss="poisson", l2_regularization=30.0, random_state=0)
    return seconds(lambda: trees.fit(train, counts).predict(test))


def rows() -> Rows:
    study = open_study()
    yield "Work", "Measured", "Target"
    ours, theirs = (
        seconds(lambda: Calibrated().fit(study).forecast(study)),
        _poisson_boosting(study),
    )
    yield "Calibrated fit and a year's forecast", f"{ours:.2f} s", "2 s"
    yield (
        "The same against Poisson gradient boosting",
        f"{theirs / ours:.1f}× faster ({theirs:.1f} s)",
        "3×",
    )
    for label, nonnegative in (("signed", False), ("≥ 0", True)):
        took = seconds(partial(LinearSTHawkes(nonnegative=nonnegative).fit, study))
        yield f"Whole linear fit, α {label}", f"{took:.2f} s", "5 s"
    yield (
        "ERAPS, random forest",
        f"{seconds(lambda: SizeModel().fit(study).predict(study)):.2f} s",
        "5 s",
    )
    fitted, large = results.calibrated(study), results.large_fire_model(study)
    dispersion = results.dispersion(study, Calibrated())
    for label, period, target in (
        ("day", Period.of(study.test.start), "0.5 s"),
        ("year", None, "2 s"),
    ):
        scenario = Scenario(PRESETS["Heat wave"].edits, period=period)
        yield (
            f"What-if for a {label}",
            f"{seconds(partial(effect_of, study, fitted, dispersion, scenario, large)):.2f} s",
            target,
        )
    command = [sys.executable, "-m", "wildfire_engine", "--help"]
    took = seconds(lambda: subprocess.run(command, capture_output=True, check=True), 5)
    yield "`wildfire --help`", f"{took:.2f} s", "0.3 s"
