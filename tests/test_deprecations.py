"""The warning filters in pyproject.toml turn our own use of anything deprecated into a failure."""

import warnings

import pytest
from streamlit.testing.v1 import AppTest

CATEGORIES = [DeprecationWarning, PendingDeprecationWarning, FutureWarning]


def call_something_deprecated(module, category):
    def deprecated():
        warnings.warn("going away", category, stacklevel=2)

    exec("deprecated()", {"__name__": module, "deprecated": deprecated})


@pytest.mark.parametrize("category", CATEGORIES)
@pytest.mark.parametrize("module", ["wildfire_engine", "wildfire_engine.risk.model", "app"])
def test_a_deprecation_in_our_code_is_an_error(module, category):
    with pytest.raises(category):
        call_something_deprecated(module, category)


@pytest.mark.parametrize("category", CATEGORIES)
def test_a_deprecation_in_a_page_is_an_error(category, tmp_path):
    page = tmp_path / "page.py"
    page.write_text(f"import warnings\nwarnings.warn('going away', {category.__name__})\n")
    assert [error.message for error in AppTest.from_file(page).run().exception] == ["going away"]


@pytest.mark.parametrize("category", CATEGORIES)
def test_a_deprecation_inside_a_library_stays_a_warning(category):
    with warnings.catch_warnings(record=True) as caught:
        call_something_deprecated("appdirs", category)
    assert [warning.category for warning in caught] == [category]
