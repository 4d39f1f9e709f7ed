"""What-if, from Python."""

from collections.abc import Mapping

import pandas as pd

from wildfire_engine import results
from wildfire_engine.api.models import model_from
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.registry import DEFAULT_MODEL
from wildfire_engine.study.study import Study
from wildfire_engine.study.territory import Territory, TerritoryLike
from wildfire_engine.whatif.scenario import Area, Edit, Scenario, parse_days


def what_if(
    study: Study,
    model: str | RiskModel = DEFAULT_MODEL,
    *,
    set_to: Mapping[str, float | str] | None = None,
    scale: Mapping[str, float] | None = None,
    add: Mapping[str, float] | None = None,
    where: TerritoryLike = None,
    when: str | None = None,
) -> pd.DataFrame:
    """Forecast the study's fires again, with marks set, then scaled, then added to.

    An edit in part of the region means that this weather came there as part of a weather system:
    the edited cells get what the same edit gives them when it is made everywhere.

    Parameters
    ----------
    study : Study
        The data, grid, dates and fires to count, from `open_study`.
    model : str or RiskModel
        The model, which is not refitted.
    set_to, scale, add : mapping, optional
        New values, factors and amounts, by the name of the mark: `tmax_c` (°C), `rh_min` (%),
        `wind_ms` (m/s), `precip_mm` (mm), or any other that the study has. A value that the mark
        cannot take is refused.
    where : str or list of str, optional
        The cells to edit, such as "county=Butte" or ["county=Butte", "tier=3"]. Default: all.
    when : str, optional
        The days to edit, such as "2019-10-27" or "2019-10-01:2019-10-31". Default: all.

    Returns
    -------
    pandas.DataFrame
        `date`, `cell`, `lon`, `lat`, `probability` (of at least one fire, as things were) and
        `scenario_probability` (with the edits), for those days and every cell of the region.

    Examples
    --------
    >>> import wildfire_engine as wf
    >>> study = wf.open_study("demo", region="sierra-foothills")
    >>> table = wf.what_if(study, add={"rh_min": -10}, where="Butte", when="2019-10-27")
    >>> bool(table["scenario_probability"].sum() > table["probability"].sum())
    True
    """
    changes = {"set": set_to, "scale": scale, "add": add}
    edits = [Edit(m, how, v) for how, marks in changes.items() for m, v in (marks or {}).items()]
    period = parse_days(str(when)) if when else None
    scenario = Scenario(tuple(edits), Area.of(Territory.of(where)), period)
    return results.effect(study, model_from(model), scenario).to_frame()
