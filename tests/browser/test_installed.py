"""Outside the checkout, from a wheel and from a git URL, with the tests' own dependencies."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from wildfire_engine.dashboard.frame import PAGES
from tests.browser.driver import serving
from wildfire_engine.base.folders import SITE


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        check=True,
        capture_output=True,
        text=True,
        **options,
    ).stdout


def wheel(folder):
    python("-m", "build", "--no-isolation", "--outdir", folder, SITE)
    return next(folder.glob("*.whl"))


@pytest.mark.parametrize("source", [wheel, lambda _: f"git+{SITE.as_uri()}"], ids=["wheel", "git"])
def test_every_page_is_served_with_its_theme_and_assets(visit, tmp_path, source, monkeypatch):
    target = tmp_path / "installed"
    python(
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        target,
        source(tmp_path),
    )
    monkeypatch.setenv("PYTHONPATH", str(target))
    assert str(target) in python(
        "-c", "import wildfire_engine as w; print(w.__file__)", cwd=tmp_path
    )
    with serving(tmp_path, [str(target / "bin" / "wildfire")]) as installed:
        user = visit(installed)
        user.open(dataset="demo", region="sierra-foothills")
        expect(user.map.locator("path.cell")).to_have_count(36)
        expect(user.page.get_by_test_id("stSidebar")).to_have_css(
            "background-color", "rgb(246, 244, 240)"
        )
        for label in list(PAGES)[1:]:
            user.go(label)
            expect(user.finding).to_be_visible()
            expect(user.page.get_by_text("none of these fires happened")).to_be_visible()
