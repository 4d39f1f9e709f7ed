"""Each circuit's risk, from Python."""

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.models import model_from
from wildfire_engine.power_lines import account
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike


def circuits(
    study: Study, model: str | RiskModel = DEFAULT_MODEL, *, where: TerritoryLike = None
) -> pd.DataFrame:
    """Share the forecast among the study's circuits, for each test day.

    Parameters
    ----------
    study : Study
        The data, grid and dates, from `open_study`. It must have circuits, and it sets which
        fires are counted.
    model : str or RiskModel
        The model that makes the forecast.
    where : str, path or list, optional
        A territory, such as "county=Butte" or "circuit=PARADISE 1104". The circuits with a tenth
        or more of their line in it are kept, each with the figures that it has in the whole region.

    Returns
    -------
    pandas.DataFrame
        `date`, `circuit`, `rate` (the fires expected) and `probability` (of at least one).
        `attrs["fires_counted"]` names those fires. `attrs["notes"]` says what the figures cover,
        and accounts for rows that were left out.

    Examples
    --------
    >>> from pathlib import Path
    >>> import wildfire_engine as wf
    >>> made_up = 'circuit,wkt\\nRidge,"LINESTRING (-121.3 38.6, -121 38.7)"'
    >>> _ = Path("lines.csv").write_text(made_up)
    >>> study = wf.open_study("demo", region="sierra-foothills", circuits="lines.csv")
    >>> len(wf.circuits(study))
    365
    """
    territory = Territory.of(where)
    risk = results.circuit_risk(study, model_from(model), territory)
    frame = risk.to_frame()
    frame.attrs["fires_counted"] = study.counted.many
    frame.attrs["notes"] = [*account.small_print(study, risk), *territory.notes]
    return frame
