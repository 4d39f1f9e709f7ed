"""Every number in the tables of docs/example.md is what the product computes."""

import re
from datetime import date

import numpy as np
import pytest

import wildfire_engine as wf
from wildfire_engine import results
from wildfire_engine.base.folders import SITE
from wildfire_engine.base.period import Period
from wildfire_engine.risk.calibrated.conditions import Conditions

DAY = Period.of(date(2019, 10, 27))
CELL, QUIET_CELL = 529, 549


def printed():
    """Map the label of each row that has numbers to those numbers, as they are written."""
    text = (SITE / "docs" / "example.md").read_text(encoding="utf-8").replace("−", "-")
    rows = [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| ")]
    numbers = {
        label: [cell.strip("×%") for cell in cells if re.fullmatch(r"[×+-]?[\d.]+%?", cell)]
        for label, *cells in rows
    }
    return {label: values for label, values in numbers.items() if values}


def by_day_and_cell(study, model="calibrated"):
    return wf.forecast(study, model)["rate"].to_numpy(float).reshape(len(study.test), -1)


def computed(study):
    day, counts = study.test.index(DAY.start), study.counts(study.test)
    rate, usual = by_day_and_cell(study), by_day_and_cell(study, "climatology")
    large = by_day_and_cell(study.of_size(10))[day, CELL]
    ours, theirs = (np.where(counts > 0, -np.expm1(-r), np.exp(-r)) for r in (rate, usual))
    bits = np.log2(ours / theirs)
    fitted = results.calibrated(study).following(study)
    why = results.explanation(study, DAY.start, CELL)
    assert (counts[day, CELL], counts[day, QUIET_CELL]) == (1, 0)

    def weather(name):
        return study.marks.value(name, DAY)[0, CELL], study.marks.normal(name, DAY)[0, CELL]

    def score(cell):
        return 100 * ours[day, cell], 100 * theirs[day, cell], bits[day, cell]

    return {
        "Highest temperature, °C": weather("tmax_c"),
        "Lowest humidity, %": weather("rh_min"),
        "Mean wind, m/s": weather("wind_ms"),
        "Background": fitted.mu[CELL],
        "Excitation": fitted.excitation(study, DAY)[0, CELL],
        "Mark factor": fitted.factor(Conditions(study.marks, study.grid, DAY))[0, CELL],
        "Level": fitted.history.during(DAY)[0][0, CELL],
        "Rate": rate[day, CELL],
        "Chance": 100 * why.chance,
        "An average cell on an ordinary day": -100 * np.expm1(-why.start),
        **why.steps,
        "Share of ignitions expected to reach 10 acres": 100 * large / rate[day, CELL],
        "Rate of such fires": large,
        f"A fire in cell {CELL}": score(CELL),
        f"No fire in cell {QUIET_CELL}": score(QUIET_CELL),
        "Bits over the whole year": bits.sum(),
        "Cell-days with a fire": (counts > 0).sum(),
        "Bits a fire": wf.evaluate(study, "calibrated")["bits_per_fire"].iloc[0],
        "Expected by climatology": usual[day].sum(),
        "Expected by the model": rate[day].sum(),
        "Reported": counts[day].sum(),
    }


def test_the_worked_examples_numbers_are_the_products(california):
    written, real = printed(), computed(california)
    assert list(written) == list(real)
    for label, numbers in written.items():
        for number, value in zip(numbers, np.atleast_1d(real[label]), strict=True):
            # A little over half the last digit, since another processor may round the other way.
            margin = 0.7 * 10.0 ** -len(number.partition(".")[2])
            # Rounding also moves where the fit stops, and so a factor by up to 0.3%.
            assert float(number) == pytest.approx(value, abs=margin, rel=0.003), label
