"""One cell-day's rate as a product of named parts."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from wildfire_engine.base.period import Period
from wildfire_engine.base.text import listing
from wildfire_engine.risk.calibrated.conditions import Conditions, NormalConditions
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.calibrated.terms import SEASON, UNMEASURED
from wildfire_engine.study.study import Study

PLACE, RECENT_FIRES, BOUND = "Place", "Recent fires nearby", "Limit of experience"
RARE = (UNMEASURED, BOUND)  # left out where they do nothing
WORTH_NAMING = 1.15
# Each driver where it raises the risk, and where it lowers it.
NAMES = {
    "Heat": ("Heat", "Cool weather"),
    "Dry air": ("Dry air", "Humid air"),
    "Wind": ("Wind", "Light wind"),
    "Dry wind": ("Dry wind", "No dry wind"),
    "Rain": ("Lack of rain", "Recent rain"),
    RECENT_FIRES: (RECENT_FIRES, "Few recent fires"),
}
PHRASES = {
    PLACE: ("the place itself", "the place itself"),
    SEASON: ("the season", "the season"),
    "Heat": ("heat", "cool weather"),
    "Dry air": ("dry air", "humid air"),
    "Wind": ("wind", "light wind"),
    "Dry wind": ("dry wind", "a lack of dry wind"),
    "Rain": ("a lack of rain", "recent rain"),
    RECENT_FIRES: ("recent fires nearby", "a lull in fires nearby"),
    BOUND: ("the limit on extremes", "the limit on extremes"),
    UNMEASURED: ("unknown weather", "unknown weather"),
}


@dataclass(frozen=True)
class Explanation:
    """`start` is an average cell's rate on an ordinary day. Times all `factors`, it is the rate.

    Weather factors compare the day with the cell's normal weather for the date.
    """

    start: float
    factors: dict[str, float]

    @property
    def rate(self) -> float:
        return self.start * float(np.prod(list(self.factors.values())))

    @property
    def named(self) -> dict[str, float]:
        """The factors under names that read the right way round: "Lack of rain" for ×1.7."""
        return {NAMES.get(n, (n, n))[f < 1]: f for n, f in self.factors.items()}

    def drivers(self, most: int = 3, *, raising: bool = True) -> list[str]:
        """The strongest factors on one side of 1, in words."""
        strength = {name: f if raising else 1 / f for name, f in self.factors.items()}
        named = sorted(
            (n for n in strength if strength[n] >= WORTH_NAMING), key=strength.__getitem__
        )
        return [
            f"{PHRASES.get(name, (name, name))[not raising]} (×{_short(self.factors[name])})"
            for name in named[::-1][:most]
        ]

    @property
    def sentence(self) -> str:
        up, down = self.drivers(), self.drivers(2, raising=False)
        clauses = [
            f"{verb} by {listing(d)}" for verb, d in (("raised", up), ("lowered", down)) if d
        ]
        if not clauses:
            return "Nothing sets this day and place apart from the average."
        return f"Against an average place and day, the risk is {', and '.join(clauses)}."


def _short(factor: float) -> str:
    return (
        f"{factor:.0f}" if factor >= 9.95 else f"{factor:.1f}" if factor >= 1 else f"{factor:.2g}"
    )


def explain(
    fitted: FittedCalibrated, study: Study, period: Period, cells: list[int]
) -> list[Explanation]:
    """Over several days, each weather factor is a mean weighted by the risk, so the parts still
    give the whole: the mean daily rate."""
    fitted = fitted.following(study)
    mu, ordinary = fitted.background(study.marks).astype(float), fitted.ordinary_factor(study)
    start = float((mu * ordinary).mean())
    normal = NormalConditions(study.marks, study.grid, study.marks.day_of_year(period))
    conditions = Conditions(study.marks, study.grid, period)
    usual, actual = fitted.log_factors(normal), fitted.log_factors(conditions)
    shape = len(period), len(mu)
    running = np.broadcast_to(mu * fitted.unbounded().factor(normal), shape)[:, cells]
    means = {PLACE: (mu * ordinary)[cells], SEASON: running.mean(axis=0)}
    for name in filter(SEASON.__ne__, actual):
        running = running * np.exp(np.broadcast_to(actual[name] - usual[name], shape)[:, cells])
        means[name] = running.mean(axis=0)
    factor = fitted.factor(conditions)
    means[BOUND] = (mu * factor)[:, cells].mean(axis=0)
    means[RECENT_FIRES] = (fitted.ground(study, period) * factor)[:, cells].mean(
        axis=0, dtype=float
    )
    levels = np.array([np.full(len(cells), start), *means.values()])
    ratios = (levels[1:] / levels[:-1]).T
    explanations = [dict(zip(means, row.tolist(), strict=True)) for row in ratios]
    return [
        Explanation(start, {n: f for n, f in parts.items() if n not in RARE or abs(f - 1) > 1e-5})
        for parts in explanations
    ]


def explain_day(fitted: FittedCalibrated, study: Study, day: date, cell: int) -> Explanation:
    return explain(fitted, study, Period.of(day), [cell])[0]
