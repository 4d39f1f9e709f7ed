"""The map from Python draws with no network, as a file and as a notebook shows it."""

import pytest
from playwright.sync_api import expect

import wildfire_engine as wf


@pytest.mark.parametrize("form", ["file", "notebook"])
def test_the_map_draws_with_no_network(browser, small, tmp_path, form):
    path, drawn = tmp_path / "risk.html", wf.risk_map(small)
    if form == "file":
        drawn.save(path)
    else:
        path.write_text(f"<!doctype html><meta charset=utf-8>{drawn._repr_html_()}", "utf-8")
    problems = []

    def only_the_file(route):
        if route.request.url == path.as_uri():
            route.continue_()
        else:
            problems.append(route.request.url)
            route.abort()

    with browser.new_context() as context:
        context.route("**/*", only_the_file)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(error.message))
        page.goto(path.as_uri())
        assert problems == []
        frame = page if form == "file" else page.frame_locator("iframe")
        busiest = wf.forecast(small).groupby("date")["rate"].sum().idxmax()
        expect(frame.locator(".legend")).to_contain_text(f"on {busiest.day} {busiest:%b %Y}")
        expect(frame.locator("path.cell:not([fill=transparent])")).to_have_count(36)
        expect(frame.locator(".badge")).to_have_text("Simulated data")
        frame.locator(".wildfire-map").hover()
        expect(frame.locator(".leaflet-tooltip")).to_contain_text(f"normal for {busiest:%B}")
    assert problems == []
