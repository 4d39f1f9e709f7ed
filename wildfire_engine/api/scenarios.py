"""What-if, from Python."""

from collections.abc import Mapping

import pandas as pd

from wildfire_engine import cache
from wildfire_engine.api.studies import model_from
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study
from wildfire_engine.whatif.scenario import Edit, Scenario


def what_if(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    set_to: Mapping[str, float | str] | None = None,
    scale: Mapping[str, float] | None = None,
    add: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """`probability` and `scenario_probability`, with marks set, then scaled, then added to."""
    changes = {"set": set_to, "scale": scale, "add": add}
    edits = [Edit(m, how, v) for how, marks in changes.items() for m, v in (marks or {}).items()]
    return cache.effect(study, model_from(model), Scenario(tuple(edits))).to_frame()
