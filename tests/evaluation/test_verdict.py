from datetime import date

import numpy as np
import pytest

from wildfire_engine.base.period import Period
from wildfire_engine.evaluation.scores import Scores
from wildfire_engine.evaluation.verdict import Verdict
from wildfire_engine.study.counted import Counted


def scoring(bits):
    return Scores({"bits_per_fire": np.full(9, bits), "top_5_percent": np.full(9, 0.2)})


@pytest.mark.parametrize(
    ("label", "phrase"),
    [
        ("Yearly", "the best other calendar (Monthly)"),
        ("Monthly", "the best other calendar (Yearly)"),
        ("Climatology with wind", "the best calendar (Yearly)"),
    ],
)
def test_a_model_is_a_calendar_if_it_is_among_them_whatever_its_label_says(label, phrase):
    calendars = {"monthly": ("Monthly", scoring(0.0)), "yearly": ("Yearly", scoring(0.1))}
    period = Period.of(date(2020, 1, 1), 60)
    assert Verdict.of(label, scoring(0.1), calendars, period, Counted()).calendar == phrase
