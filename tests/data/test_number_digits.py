import pandas as pd

from wildfire_engine.data.values.numbers import parse_numbers


def test_full_width_digits_are_read_as_numbers():
    values = pd.Series(["\uff11\uff12.5", "3"], dtype="str")
    assert parse_numbers(values).tolist() == [12.5, 3]
