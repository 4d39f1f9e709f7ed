"""Each circuit's risk, from Python."""

import pandas as pd

from wildfire_engine import cache
from wildfire_engine.api.studies import model_from
from wildfire_engine.network import account
from wildfire_engine.network.sharing import circuits_of
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study


def circuits(study: Study, model: str | RiskModel = DEFAULT_MODEL) -> pd.DataFrame:
    """`date`, `circuit`, `rate` and `probability`, for each test day and circuit in the region.

    `attrs["notes"]` says what the figures cover, and accounts for rows that were left out.
    """
    risk = cache.circuit_risk(study, model_from(model))
    frame = risk.to_frame()
    frame.attrs["notes"] = [account.meaning(risk), *account.notes(circuits_of(study), risk.network)]
    return frame
