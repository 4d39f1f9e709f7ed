from dataclasses import fields

import pytest

from wildfire_engine.dashboard.controls import for_a_page
from wildfire_engine.data.options import ReadOptions


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Name it with --column clock=NAME.", "Name it with the setting “Time of day”."),
        ("None. --column km=NAME picks one.", "None. The setting “Length, km” picks one."),
        ("--date-order ymd changes that.", "“Year first” for the setting “Dates” changes that."),
        ("Settle it with --crs CRS.", "Settle it with the setting “Coordinate system”."),
        ("Move --train-end or --start.", "Move “Train to” or “Forecast from”."),
    ],
)
def test_a_page_names_the_control_and_not_the_flag(message, shown):
    assert for_a_page(message) == shown


@pytest.mark.parametrize(
    "text", ["Run wildfire inspect --weather FILE.", "No column '--start'.", "north--end", "--json"]
)
def test_commands_and_users_own_words_stay(text):
    assert for_a_page(text) == text


@pytest.mark.parametrize("option", [field.name for field in fields(ReadOptions)])
def test_every_reading_option_has_a_control(option):
    assert "--" not in for_a_page(f"Use --{option.replace('_', '-')}.")
