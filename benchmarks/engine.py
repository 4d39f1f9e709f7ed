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
    """Time scikit-learn's Poisson boosting on the same cell-days, with its features built first.

    It needs the ℓ2 penalty: without one, it diverges on this record.
    """
    train, test = (features(study, period) for period in (study.learning, study.test))
    train, test = (table.reshape(-1, table.shape[-1]) for table in (train, test))
    counts = study.counts(study.learning).ravel()
    trees = HistGradientBoostingRegressor(loss="poisson", l2_regularization=30.0, random_state=0)
    return seconds(lambda: trees.fit(train, counts).predict(test))


def rows() -> Rows:
    study = open_study()
    yield "Work", "Measured"
    ours = seconds(lambda: Calibrated().fit(study).forecast(study))
    yield "Calibrated fit and a year's forecast", f"{ours:.2f} s"
    theirs = _poisson_boosting(study)
    faster = f"{theirs / ours:.1f}× faster ({theirs:.1f} s)"
    yield "The same against Poisson gradient boosting", faster
    for label, nonnegative in (("signed", False), ("≥ 0", True)):
        took = seconds(partial(LinearSTHawkes(nonnegative=nonnegative).fit, study))
        yield f"Whole linear fit, α {label}", f"{took:.2f} s"
    took = seconds(lambda: SizeModel().fit(study).predict(study))
    yield "ERAPS, random forest", f"{took:.2f} s"
    fitted, large = results.calibrated(study), results.large_fire_model(study)
    dispersion = results.dispersion(study, Calibrated())
    for label, period in (("day", Period.of(study.test.start)), ("year", None)):
        scenario = Scenario(PRESETS["Heat wave"].edits, period=period)
        took = seconds(partial(effect_of, study, fitted, dispersion, scenario, large))
        yield f"What-if for a {label}", f"{took:.2f} s"
    command = [sys.executable, "-m", "wildfire_engine", "--help"]
    took = seconds(lambda: subprocess.run(command, capture_output=True, check=True), 5)
    yield "`wildfire --help`", f"{took:.2f} s"
