"""The days of fire weather on each circuit, judged against its own past."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.marks.table import Marks
from wildfire_engine.power_lines.rates import CIRCUIT_DAYS_PER_BLOCK, CircuitRisk
from wildfire_engine.power_lines.sharing import Network

WIND, HUMIDITY, FOSBERG = "wind_ms", "rh_min", "fosberg"
# Quantiles of a circuit's past days. Risk alone would also pick wet gales, which start many
# small fires, so Fosberg's index must be high and the air dry.
RISKY, DANGEROUS, DRY = 0.97, 0.9, 0.5
DAYS_OF_YEAR = 366


def weather_along(network: Network, marks: Marks, period: Period) -> dict[str, np.ndarray]:
    """Average the wind and the humidity, if known, along each circuit, as days × circuits."""
    known = filter(marks.has, (WIND, HUMIDITY))
    return {name: marks.value(name, period) @ network.lying for name in known}


@dataclass(frozen=True)
class FireWeather:
    """The circuit-days of fire weather, in the past years and in the period to plan.

    `past` and `coming` have a row for each, in order of days: the `day` of its period, the
    `circuit`'s index, its `rate`, and its `wind_ms` and `rh_min` if known.

    `season` is each day of the year's share of a past year's risk. `judged_by` names the marks that
    the record has to tell fire weather, and `unmeasured` counts the coming days with no readings,
    on which it cannot be told.
    """

    past: pd.DataFrame
    coming: pd.DataFrame
    past_years: float
    season: np.ndarray
    judged_by: tuple[str, ...]
    unmeasured: int


def _season(past: CircuitRisk) -> np.ndarray:
    """Return each day of the year's share of a past year's risk.

    A day of the year that the past does not hold takes the mean of the others.
    """
    daily = pd.Series(past.cell_rate @ (past.network.shares @ past.network.stakes))
    usual = daily.groupby(past.period.dates.day_of_year - 1).mean().reindex(range(DAYS_OF_YEAR))
    usual = usual.fillna(usual.mean()).to_numpy()
    return usual / usual.sum() if usual.any() else np.full(DAYS_OF_YEAR, 1 / DAYS_OF_YEAR)


def fire_weather_of(past: CircuitRisk, coming: CircuitRisk, marks: Marks) -> FireWeather:
    """Find each circuit's days of fire weather, past and coming.

    A circuit has fire weather when its risk is in the top 3% of its past days, Fosberg's index is
    in the top 10%, and the air is drier than on half of them.
    """
    network, names = past.network, [n for n in (WIND, HUMIDITY, FOSBERG) if n in marks.numeric]
    judged_by = tuple(name for name in names if name != WIND)
    fields = [{name: marks.value(name, risk.period) for name in names} for risk in (past, coming)]
    measured = [
        marks.measured[marks.period.rows(risk.period)].reshape(len(risk.period), -1).any(axis=1)
        | (not judged_by)
        for risk in (past, coming)
    ]
    found: tuple[list[pd.DataFrame], ...] = [], []
    width = max(CIRCUIT_DAYS_PER_BLOCK // max(len(past.period), len(coming.period)), 1)
    for first in range(0, len(network), width):
        part = slice(first, first + width)
        shares, lying = network.shares[:, part], network.lying[:, part]
        along = [
            {"rate": risk.cell_rate @ shares} | {name: cells[name] @ lying for name in names}
            for risk, cells in zip((past, coming), fields, strict=True)
        ]
        levels = {"rate": RISKY, FOSBERG: DANGEROUS, HUMIDITY: DRY}
        bar = {n: np.quantile(along[0][n], levels[n], axis=0) for n in ("rate", *judged_by)}
        for rows, values, known in zip(found, along, measured, strict=True):
            passed = (values["rate"] > 0) & np.reshape(known, (-1, 1))
            for name, level in bar.items():
                passed &= values[name] <= level if name == HUMIDITY else values[name] >= level
            day, circuit = passed.nonzero()
            kept = {name: each[day, circuit] for name, each in values.items() if name != FOSBERG}
            rows.append(pd.DataFrame({"day": day, "circuit": first + circuit} | kept))
    before, ahead = (
        pd.concat(rows).sort_values("day", kind="stable", ignore_index=True) for rows in found
    )
    return FireWeather(
        before, ahead, past.years, _season(past), judged_by, int((~measured[1]).sum())
    )
