"""Terms for particular causes: the weather of thunderstorms, and the holidays of people."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from wildfire_engine.geo.outlines import names_at
from wildfire_engine.marks.table import Marks
from wildfire_engine.risk.calibrated.conditions import Conditions, NormalConditions
from wildfire_engine.risk.calibrated.terms import RAIN, RH, SEASON, UNMEASURED, T, Term, terms_for

THUNDER, PEOPLE = "Thunderstorm weather", "Fireworks holiday"
# A cause gets terms of its own only if training has this many of its fires.
FEWEST_FIRES_OF_A_CAUSE = 100
# The month and day of each country's nights of fireworks and bonfires.
FIRE_HOLIDAYS = {
    "United States": ((7, 4),),
    "Canada": ((7, 1),),
    "France": ((7, 13), (7, 14)),
    "Portugal": ((6, 23), (6, 24)),
    "Spain": ((6, 23), (6, 24)),
    "United Kingdom": ((11, 5),),
}
# Sprinklers and drizzle give less than this, and more than it adds no lightning.
LEAST_SHOWER_MM, FULL_SHOWER_MM = 0.3, 3.0


def _showers(rain: np.ndarray) -> np.ndarray:
    return ((rain - np.float32(LEAST_SHOWER_MM)) / np.float32(FULL_SHOWER_MM)).clip(0, 1)


def _humid(conditions: Conditions) -> np.ndarray:
    return conditions.regional(conditions.value("rh_min") - conditions.normal("rh_min")).clip(
        -15, 20
    )


def _thunder(
    label: str, needs: tuple[str, ...], compute: Callable[[Conditions], np.ndarray], sign: int = 0
) -> Term:
    return Term(label, THUNDER, "thunder", sign, needs, compute)


# fmt: off
THUNDER_TERMS = {
    "showers": _thunder(
        "Showers nearby", RAIN, lambda c: np.sqrt(c.regional(_showers(c.value("precip_mm"))))),
    "recent_showers": _thunder(
        "Showers nearby in the two days before", RAIN,
        lambda c: np.sqrt(c.regional(_showers(c.total("precip_mm", 3) - c.value("precip_mm"))))),
    "humid": _thunder("Humid air across the region", RH, _humid),
    "humid_squared": _thunder("Humid air across the region, squared", RH, lambda c: _humid(c) ** 2),
    "sultry": _thunder("Hotter than normal across the region", T, lambda c: c.regional(c.heat), +1),
    "soaked": Term("Rain in 30 days", "Rain", "rain", -1, RAIN, lambda c: c.soaking),
}
# fmt: on


@lru_cache(maxsize=16)
def _holidays_at(lon: float, lat: float) -> list[int]:
    country = names_at("countries", np.array([lon]), np.array([lat]), 1.0)[0]
    return [100 * month + day for month, day in FIRE_HOLIDAYS.get(country, ())]


def _holiday(conditions: Conditions, days_after: int) -> np.ndarray:
    if isinstance(conditions, NormalConditions):
        return np.zeros_like(conditions.day)
    grid, dates = conditions.grid, conditions.period.dates - pd.Timedelta(days=days_after)
    holidays = _holidays_at(float(np.median(grid.lon)), float(np.median(grid.lat)))
    return np.isin(100 * dates.month + dates.day, holidays).astype(np.float32)[:, None]


PEOPLE_TERMS = {
    "holiday": Term("Fireworks holiday", PEOPLE, "holidays", +1, (), lambda c: _holiday(c, 0)),
    "after_holiday": Term("The day after it", PEOPLE, "holidays", +1, (), lambda c: _holiday(c, 1)),
}
# Large fires of any cause follow hot spells over a whole region, and thunderstorms.
LARGE_FIRE_TERMS = {
    **{name: THUNDER_TERMS[name] for name in ("showers", "recent_showers")},
    "hot_spell": Term(
        "Hotter than normal across the region",
        "Heat",
        "hot spell",
        +1,
        T,
        lambda c: c.regional(c.heat),
    ),
    "hot_week": Term(
        "Hotter than normal across the region for a week",
        "Heat",
        "hot spell",
        +1,
        T,
        lambda c: c.regional(c.total("tmax_c", 7) / 7 - c.normal("tmax_c")),
    ),
}


def lightning_terms(marks: Marks) -> dict[str, Term]:
    """Pick the terms for lightning: the season, and thunderstorms, whose rain may add fires."""
    seasons = {n: t for n, t in terms_for(marks).items() if t.driver in (SEASON, UNMEASURED)}
    return seasons | {name: t for name, t in THUNDER_TERMS.items() if marks.has(*t.needs)}
