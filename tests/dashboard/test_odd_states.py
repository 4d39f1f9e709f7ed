"""Every page and tab, in odd but legal states."""

import json
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from wildfire_engine.dashboard.frame import PAGES
from tests import made_up
from wildfire_engine.base.folders import SITE
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.catalog.imports import dataset_of

SMALL = {"dataset": "demo", "region": made_up.SMALL}
EDITED = json.dumps(
    {
        "edits": [{"mark": "season", "operation": "set", "value": "Summer"}],
        "ignitions": [{"cell": 0, "day": "2019-07-15"}],
    }
)


def own(table):
    return {"dataset": save_dataset(made_up.HOSTILE, dataset_of(made_up.read(table), []))}


def altered_demo(**changes):
    dataset = load_dataset("demo")
    changed = replace(dataset, **{name: change(dataset) for name, change in changes.items()})
    return SMALL | {"dataset": save_dataset("Altered", changed)}


def constant(dataset):
    return replace(
        dataset.weather, values={n: np.ones_like(v) for n, v in dataset.weather.values.items()}
    )


STATES = {
    "the paper's linear model": lambda: (
        SMALL | {"model": "linear", "scenario": EDITED, "alerts": "published", "compare": "True"}
    ),
    "the nonlinear model": lambda: (
        SMALL | {"model": "nonlinear", "matrix": "county", "alerts": "cost", "play": "True"}
    ),
    "never alarming, presented": lambda: (
        SMALL | {"model": "never", "presenting": "True", "measure": "ratio"}
    ),
    "one cell": lambda: {"dataset": "demo", "region": "-122,38,-121,39", "cell_size": "1"},
    "one test day": lambda: SMALL | {"start": "2019-02-01", "end": "2019-02-01"},
    "an outlook": lambda: SMALL | {"start": "2020-01-01", "end": "2020-01-20"},
    "no test fires": lambda: altered_demo(
        incidents=lambda d: d.incidents.where(d.incidents.days < np.datetime64("2019"))
    ),
    "constant marks": lambda: altered_demo(weather=constant),
    "no sizes or weather": lambda: own(made_up.fires(120, "australia").drop(columns="acres")),
    "a handful of fires": lambda: own(made_up.fires(9, "brazil")),
    "one fire": lambda: own(made_up.fires(1)),
    "a stale link": lambda: (
        SMALL
        | {
            "cell": "9999",
            "day": "1999-01-01",
            "scenario": "{",
            "scope": "[]",
            "confidence": "7",
            "mark": "snow",
            "pair": "1,x",
            "units": "cubits",
        }
    ),
    "a deleted data set": lambda: {"dataset": "Gone"},
    "an impossible study": lambda: SMALL | {"cell_size": "-1", "model": "linear"},
}
TAB_NAMES = {
    "What-if": "what_if_tab",
    "Fire size": "size_tab",
    "Circuits": "circuits_tab",
    "Performance": "performance_tab",
    "Model": "model_tab",
    "Data": "data_tab",
}


def opened(page, address):
    app = AppTest.from_file(str(SITE / "app.py"), default_timeout=300)
    app.query_params.update(address)
    app.switch_page(PAGES[page][0]).run()
    assert not app.exception, (page, address, app.exception[0].value, app.exception[0].stack_trace)
    assert app.title
    assert app.info or any("finding" in text.proto.body for text in app.main.get("html"))
    return app


@pytest.mark.parametrize("state", STATES)
def test_every_page_gives_its_answer_or_says_why_not(state, home):
    address = STATES[state]()
    for page in PAGES:
        for tab in opened(page, address).tabs[1:]:
            opened(page, address | {TAB_NAMES[page]: tab.label})


@pytest.mark.parametrize("name", ["oregon_odf.xlsx", "calfire_incidents.csv"])
def test_an_agencys_file_reaches_every_page(wildfire, imports_dir, name):
    wildfire("import Agency --incidents", imports_dir / name)
    # Large cells and a few years, since Performance fits every rival.
    address = {"dataset": "Agency", "cell_size": "1", "train_start": "2019-01-01"}
    for page in PAGES:
        app = opened(page, address)
        assert any("finding" in text.proto.body for text in app.main.get("html")), page
        assert "Open the default study" not in [button.label for button in app.button], page


def test_with_no_data_and_no_network_it_opens_the_labelled_demo(empty_cache, monkeypatch):
    monkeypatch.delenv("WILDFIRE_DATA_DIR", raising=False)
    app = opened("Overview", {})
    assert "simulated demo" in app.warning[0].value
    assert "Retry" in [button.label for button in app.button]
    assert any("Simulated data" in text.value for text in app.markdown)
