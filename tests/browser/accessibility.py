"""Accessibility checks by axe-core, on the parts of a page that we draw ourselves."""

from axe_playwright_python.base import AXE_SCRIPT

OURS = ".finding, .plain, .small, .heading, .brand, .group, .factors, .wildfire-map"
RUN = "ours => document.querySelector(ours) ? axe.run(ours, {iframes: false}) : {violations: []}"


def serious_faults(page):
    for frame in page.frames:
        frame.evaluate(AXE_SCRIPT)
    return [
        (fault["id"], fault["nodes"][0]["html"][:200])
        for frame in page.frames
        for fault in frame.evaluate(RUN, OURS)["violations"]
        if fault["impact"] in ("serious", "critical")
    ]
