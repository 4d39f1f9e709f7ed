"""What the Model and Alerts pages say, for each model, size and territory."""

import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests import made_up
from tests.dashboard.test_saving import opened
from wildfire_engine import results
from wildfire_engine.catalog.datasets import load_dataset, save_dataset
from wildfire_engine.catalog.settings import Setup, StudySettings
from wildfire_engine.data.incidents import LIGHTNING, POWER_LINE
from wildfire_engine.evaluation.policies import Budget
from wildfire_engine.figures.influence import alpha_finding
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.model import Influence
from wildfire_engine.study.territory import Territory

SMALL = {"dataset": "demo", "region": made_up.SMALL}

pytestmark = pytest.mark.usefixtures("home")


def said(page, **address):
    bodies = (text.proto.body for text in opened(page, SMALL | address).main.get("html"))
    return html.unescape(" ".join(body for body in bodies if body.startswith("<p")))


def test_the_finding_adds_up_whom_a_cell_excites_and_whom_it_calms():
    alpha = sparse.csr_array([[0.01, 0.04, -0.02], [0, 0, 0], [0.02, 0.03, 0.2]])
    influence, places = Influence(np.ones(3), alpha, 1.0), pd.Series(["near A", "near B", "near C"])
    first, second, third = (alpha_finding(influence, places, c, "it", "fires") for c in range(3))
    assert "5.00 more in 2 cells, most of all near B, and 2.00 fewer in 1 cell" in first
    assert "excite no cell" in second
    assert "20.0 more in that cell and 5.00 more in the cells around it" in third


def test_model_opens_on_the_papers_alpha_and_stays_on_ignitions_whatever_the_size():
    sized = said("Model", min_acres="10")
    assert "In the paper's model (LinearSTHawkes)" in sized
    assert "This is the model of ignitions" in sized
    assert re.search(r"In the paper's[^<]*", sized)[0] in said("Model")
    assert "In the default model (Calibrated Hawkes)" in said("Model", alpha="default")


def test_model_shows_either_part_of_a_default_model_with_lightning():
    demo = load_dataset("demo")
    frame = demo.incidents.frame
    frame = frame.assign(cause=np.where(np.arange(len(frame)) % 2, LIGHTNING, POWER_LINE))
    name = save_dataset("Stormy", replace(demo, incidents=replace(demo.incidents, frame=frame)))
    address = {"dataset": name, "region": "California", "cell_size": "1", "alpha": "default"}
    assert "ignitions of causes other than lightning" in said("Model", **address)
    for tab in ("Between cells (α)", "Memory (β)"):
        assert "ignitions from lightning" in said(
            "Model", **address, part="lightning", model_tab=tab
        )
    assert "change of weather" in said("Model", **address, part="lightning", model_tab="Marks (γ)")


@pytest.mark.parametrize("acres", [None, 10])
def test_alerts_are_those_of_the_territory_and_the_size(acres):
    study = Setup.of(StudySettings(**SMALL, min_acres=acres)).study
    raised = results.alerts(study, Calibrated(), Budget(3.0)).raised
    inside = raised[:, Territory.of("Butte").cells(study)].sum()
    assert 1 < inside < raised.sum()
    finding = said("Alerts", where="county=Butte", min_acres=str(acres or "all"), budget="3")
    assert f"raised {inside:,} alerts in Butte County" in finding
    assert study.counted.one in finding
