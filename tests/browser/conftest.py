import pytest

from tests.browser.driver import Visitor, chromium, serving


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def server(data_dir, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Makes visitors, and fails the test if one met a script error or asked another host."""
    visitors = []

    def arrive(server):
        visitors.append(Visitor(browser, server.url))
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.page.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.fixture
def user(visit, server):
    return visit(server)
