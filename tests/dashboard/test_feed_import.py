"""The Data page's way to the national feed."""

from tests.dashboard.test_this_week import press, text, visit
from wildfire_engine.catalog.datasets import is_saved


def test_a_small_share_is_told_before_anything_is_saved_or_fetched(provider, feed):
    app = visit("data", data_tab="Import your own")
    next(box for box in app.selectbox if box.label == "State").select("Oregon")
    page = text(press(app, "Fetch, and show this week"))
    assert "2,232 in all of 2024" in page and "Nothing has been saved" in page
    assert not is_saved("Oregon wildfires") and not provider.asked
