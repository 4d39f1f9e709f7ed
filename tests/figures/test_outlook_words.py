import pytest

from wildfire_engine.figures.outlook_watch import cause_in_words


@pytest.mark.parametrize(
    ("wind", "dry_air", "dry_wind", "windy_here", "words"),
    [
        (1.4, 1.1, 1.5, True, "dry wind and heat"),
        (1.0, 1.1, 1.5, False, "dry air and heat"),
        (1.4, 1.1, 1.5, False, "regional dry wind and heat"),
        (1.0, 1.0, 1.5, False, "regional dry wind and heat"),
        (1.4, 1.0, 1.0, False, "regional wind and heat"),
        (1.0, 1.0, 1.0, True, "heat"),
    ],
)
def test_a_calm_place_is_not_called_windy(wind, dry_air, dry_wind, windy_here, words):
    factors = {"Heat": 1.2, "Wind": wind, "Dry air": dry_air, "Dry wind": dry_wind}
    assert cause_in_words(factors, windy_here=windy_here) == words
