import shutil

import pytest

import wildfire_engine
from tests.browser.driver import Visitor, chromium, serving

# Drawing Streamlit's spinners without a graphics card can cost as much as the page itself.
LOOK = {"reduced_motion": "reduce"}


@pytest.fixture(scope="package")
def browser():
    """Run Chromium for this folder only, since Playwright holds the thread's event loop."""
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def server_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="package")
def _shared_server(server_folder):
    with serving(server_folder, WILDFIRE_DATA_DIR="") as running:
        yield running


@pytest.fixture
def server(_shared_server, server_folder):
    """Give a server that has no real data, and forget afterwards what the test saved on it."""
    yield _shared_server
    shutil.rmtree(server_folder / "home", ignore_errors=True)


@pytest.fixture(scope="package")
def real_server(data_dir, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("real"), WILDFIRE_DATA_DIR=str(data_dir)) as running:
        yield running


@pytest.fixture(scope="package")
def demo():
    """Give the study that `dataset=demo` opens: the whole state, simulated."""
    return wildfire_engine.open_study("demo")


@pytest.fixture
def visit(browser):
    """Make visitors, and fail the test if one met a script error or asked another host."""
    visitors = []

    def arrive(server):
        visitors.append(Visitor(browser, server.url, **LOOK))
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.page.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture(scope="package")
def _regular(browser, _shared_server):
    return Visitor(browser, _shared_server.url, **LOOK)


@pytest.fixture
def user(server, _regular, visit):
    """Give a visitor to `server` whose tab is kept between tests, which halves a page's loading.

    Every `open` starts a new Streamlit session, and what the browser itself keeps is cleared here.
    """
    if server.url != _regular.url:  # the test's file has a `server` of its own
        yield visit(server)
        return
    page, size = _regular.page, _regular.page.viewport_size
    _regular.problems.clear()
    yield _regular
    problems = list(_regular.problems)
    page.context.set_offline(False)
    page.unroute_all()
    page.goto(f"{server.url}_stcore/health")
    page.evaluate("localStorage.clear(); sessionStorage.clear()")
    page.set_viewport_size(size)
    page.mouse.move(0, 0)
    assert problems == []


@pytest.fixture
def real_user(real_server, visit):
    """Give a visitor for whom the real default record opens."""
    return visit(real_server)
