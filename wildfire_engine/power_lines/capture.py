"""How many of the reported ignitions the riskiest km-days held."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.power_lines.rates import CircuitRisk
from wildfire_engine.power_lines.sharing import Network, circuits_of
from wildfire_engine.power_lines.thresholds import RUNGS, reaching, rung_of
from wildfire_engine.study.study import Study

WATCHED = np.linspace(0, 1, 101)


def fires_on(study: Study, network: Network, period: Period) -> pd.DataFrame:
    """List each `fire` of the period once for each circuit that it lies on.

    A row has the `day`, the `circuit`'s index, and the `chance` that the fire was that circuit's
    among all the region's. Position alone divides a fire, so no forecast is flattered.
    """
    rows, day = study.during(period), study.fires(period)[0]
    near = circuits_of(study).near(study.incidents.lon[rows], study.incidents.lat[rows])
    total = near[:, network.whole.table["number"]].sum(axis=1)
    near = near[:, network.table["number"]].tocoo()
    chance = near.data / total[near.row]
    return pd.DataFrame(
        {"fire": near.row, "day": day[near.row], "circuit": near.col, "chance": chance}
    )


@dataclass(frozen=True)
class Capture:
    """The share of the `fires` held by each share of km-days in WATCHED, riskiest first.

    By length alone every km-day is alike, so that share is WATCHED itself.
    """

    period: Period
    fires: int
    by_forecast: np.ndarray
    by_month: np.ndarray


def _held(watched: np.ndarray, held: np.ndarray) -> np.ndarray:
    return np.interp(WATCHED, np.r_[0, watched / watched[-1]], np.r_[0, held / held[-1]])


def _usual_by_month(study: Study, period: Period) -> np.ndarray:
    """Give each day of the period the training years' mean daily fires in its month."""
    month = study.learning.dates.month.to_numpy()
    fires = np.bincount(month[study.fires(study.learning)[0]], minlength=13)
    return (fires / np.bincount(month, minlength=13).clip(1))[period.dates.month]


def capture_of(study: Study, risk: CircuitRisk) -> Capture | None:
    """Measure how many test fires the riskiest km-days held; None if none lay on a circuit."""
    if not (period := study.scored) or (fires := fires_on(study, risk.network, period)).empty:
        return None
    km, (watched, held) = risk.network.table["assumed_km"].to_numpy(), np.zeros((2, RUNGS))
    for block in risk.during(period).blocks():
        rung, days = rung_of(block.rate / np.where(km > 0, km, 1)), period.rows(block.period)
        theirs = fires[fires["day"].between(days.start, days.stop - 1)]
        watched += reaching(rung, km)
        held += reaching(rung[theirs["day"] - days.start, theirs["circuit"]], theirs["chance"])
    rung = rung_of(_usual_by_month(study, period))
    by_month = _held(reaching(rung, np.ones(1)), reaching(rung[fires["day"]], fires["chance"]))
    return Capture(period, round(fires["chance"].sum()), _held(watched, held), by_month)
