from datetime import date

import pandas as pd
import pytest

from tests import made_up
from wildfire_engine import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.data.cleaning import CleaningReport
from wildfire_engine.data.dataset import Dataset
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.study.build import build_study
from wildfire_engine.study.periods import Dates


def study_of(frame, **dates):
    dataset = Dataset("Made up", Incidents.of(frame), CleaningReport(len(frame)))
    return build_study(dataset, dates=Dates(**dates))


def test_the_last_year_is_held_out_and_strays_stretch_nothing():
    clean = made_up.fires(600)
    strays = pd.DataFrame(
        {
            "time": pd.to_datetime(["1999-05-01", "2019-04-01", "2021-06-01"]),
            "lon": [-122.6, -122.6, -80],
            "lat": 43.5,
        }
    )
    plain, study = study_of(clean), study_of(pd.concat([clean, strays]))
    assert study.test.start == date(2022, 1, 1)
    assert (study.train, study.test, len(study.grid)) == (plain.train, plain.test, len(plain.grid))
    assert "1 incident outside" in " ".join(study.notes)
    assert "2 incidents outside" in " ".join(study.notes)


def test_validation_is_the_end_of_training(small):
    held_out = small.for_validation()
    assert (held_out.train.end, held_out.test) == (date(2017, 12, 31), Period.year(2018))


def test_a_short_record_says_what_a_model_needs():
    with pytest.raises(WildfireError, match="too short to learn from"):
        study_of(made_up.fires(40, days=10)).check_learnable()


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ({"train_end": date(2022, 6, 1), "start": date(2022, 1, 1)}, "Training must end before"),
        ({"start": date(2010, 1, 1)}, "nothing to train on"),
        ({"start": date(2030, 1, 1)}, "give --end for an outlook"),
        ({"start": date(2022, 5, 1), "end": date(2022, 1, 1)}, "before it starts"),
    ],
)
def test_impossible_dates_are_named(dates, message):
    with pytest.raises(WildfireError, match=message):
        study_of(made_up.fires(200), **dates)
