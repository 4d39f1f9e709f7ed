"""A place's daily rate, and its chance of a fire, as a product of named parts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import amount, listing
from wildfire_engine.risk.calibrated.causes import PEOPLE, THUNDER
from wildfire_engine.risk.calibrated.conditions import Conditions, NormalConditions
from wildfire_engine.risk.calibrated.excitation import DELAYS_DAYS
from wildfire_engine.risk.calibrated.model import FittedCalibrated
from wildfire_engine.risk.calibrated.terms import SEASON, UNMEASURED
from wildfire_engine.risk.model import blocks, chance_of
from wildfire_engine.study.counted import Counted
from wildfire_engine.study.study import Study

PLACE, RECENT_FIRES, BOUND, SIZE = "Place", "Recent fires nearby", "Limit of experience", "Size"
LIGHTNING = "Lightning"
RARE = (BOUND,)  # left out where it does nothing
WORTH_NAMING = 1.15
# A factor nearer to 1 than this prints as ×1.00.
INVISIBLE = 0.005
RECENT_DAYS = 30
# Each driver as a row's name, where it raises the risk and where it lowers it.
NAMES = {
    PLACE: ("Local fire history and land",) * 2,
    SEASON: ("Time of year",) * 2,
    "Heat": ("Heat", "Cool weather"),
    "Dry air": ("Dry air", "Humid air"),
    "Wind": ("Wind", "Light wind"),
    "Dry wind": ("Dry wind", "No dry wind"),
    "Rain": ("Lack of rain", "Recent rain"),
    RECENT_FIRES: (RECENT_FIRES, "Fewer fires lately than expected"),
    THUNDER: (THUNDER, "No thunderstorm weather"),
    PEOPLE: ("Weekend or holiday", "Weekday"),
    LIGHTNING: ("Lightning risk", "Low lightning risk"),
    BOUND: ("Cap on extreme weather",) * 2,
}
# The same names as they read within a sentence.
PHRASES = {
    PLACE: ("local fire history and land",) * 2,
    SEASON: ("the time of year",) * 2,
    "Heat": ("heat", "cool weather"),
    "Dry air": ("dry air", "humid air"),
    "Wind": ("wind", "light wind"),
    "Dry wind": ("dry wind", "a lack of dry wind"),
    "Rain": ("a lack of rain", "recent rain"),
    RECENT_FIRES: ("recent fires nearby", "a lull in fires nearby"),
    THUNDER: ("thunderstorm weather", "a lack of thunderstorm weather"),
    PEOPLE: ("a weekend or holiday", "a weekday"),
    LIGHTNING: ("the risk of lightning", "a low risk of lightning"),
    BOUND: ("the cap on extreme weather",) * 2,
    SIZE: ("a high chance of spreading", "a low chance of spreading"),
}


@dataclass(frozen=True)
class Explanation:
    """A cell's daily rate, as an average cell's rate times named factors.

    `start` is an average cell's rate on an ordinary day. Times all `factors`, it is the rate.

    Weather factors compare the day with the cell's normal weather for the date. Where a least size
    is `counted`, `start` is still of every size, the factor `SIZE` is the chance of reaching that
    size, and `usual_share` is that chance for the average fire.
    """

    start: float
    factors: dict[str, float]
    counted: Counted = field(default_factory=Counted)
    usual_share: float = 1.0

    @property
    def rate(self) -> float:
        return self.start * float(np.prod(list(self.factors.values())))

    @property
    def chance(self) -> float:
        """The chance of at least one counted fire in a day."""
        return float(chance_of(self.rate))

    @property
    def against_average(self) -> dict[str, float]:
        """The factors, with the chance of reaching the size taken over the average fire's."""
        return {n: f / self.usual_share if n == SIZE else f for n, f in self.factors.items()}

    @property
    def named(self) -> dict[str, float]:
        """The factors under names that read the right way round: "Lack of rain" for ×1.7."""
        names = NAMES | {SIZE: (f"Chance of reaching {self.counted.min_acres} acres",) * 2}
        return {names.get(n, (n, n))[f < 1]: f for n, f in self.factors.items()}

    @property
    def steps(self) -> dict[str, float]:
        """The rows that lead from the average place's chance to `chance`.

        The last turns a rate into a chance, because a day with several fires counts once.
        """
        to_chance = (self.chance / self.rate) / (float(chance_of(self.start)) / self.start)
        steps = self.named | {f"From {amount(self.rate)} expected to a chance": to_chance}
        return {name: f for name, f in steps.items() if abs(f - 1) >= INVISIBLE}

    def condensed(self) -> "Explanation":
        """Join the slight factors in one row, which names the largest two of them."""
        slight = {
            name: f
            for name, f in self.factors.items()
            if name != SIZE and 1e-9 < abs(np.log(f)) < np.log(WORTH_NAMING)
        }
        if len(slight) < 2:
            return self
        largest = sorted(slight, key=lambda name: -abs(np.log(slight[name])))
        first, second = list(replace(self, factors={n: slight[n] for n in largest}).named)[:2]
        more = [f"{len(slight) - 2} more"] if len(slight) > 2 else []
        label = listing([first, second[:1].lower() + second[1:], *more])
        kept = {name: f for name, f in self.factors.items() if name not in (*slight, SIZE)}
        size = {SIZE: self.factors[SIZE]} if SIZE in self.factors else {}
        return replace(self, factors=kept | {label: float(np.prod([*slight.values()]))} | size)

    def drivers(self, most: int = 3, *, raising: bool = True) -> list[str]:
        """Put into words the strongest factors that raise the risk, or else that lower it."""
        factors = self.against_average
        strength = {name: f if raising else 1 / f for name, f in factors.items()}
        named = sorted(
            (n for n in strength if strength[n] >= WORTH_NAMING), key=strength.__getitem__
        )
        return [
            f"{PHRASES.get(name, (name, name))[not raising]} (×{_short(factors[name])})"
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
    fitted: FittedCalibrated,
    study: Study,
    period: Period,
    cells: Sequence[int],
    reaching: Callable[[Period], np.ndarray] | None = None,
) -> list[Explanation]:
    """Explain each cell's mean daily rate over the period.

    Each factor is a mean weighted by the risk, so the parts still give the whole. `reaching` gives
    days × cells of the chance that a fire reaches the study's size; without it, all sizes count.
    """
    every, chosen = study.ignitions, list(cells)
    fitted = fitted.following(every)
    ordinary, struck = fitted.ordinary_factor(every).astype(float), fitted.lightning
    start = own_start = float((fitted.background(every.marks) * ordinary).mean())
    if struck:
        start += float((struck.background(every.marks) * struck.ordinary_factor(every)).mean())
    sums: dict[str, np.ndarray] = {}
    for block in blocks(study, period):
        own = dict(_levels(fitted, every, block, ordinary))
        # The other rows carry lightning at its usual share, and its own row corrects that.
        levels = {name: level * (start / own_start) for name, level in own.items()}
        if struck:
            levels[LIGHTNING] = own[RECENT_FIRES] + struck.rates(every, block)
        if reaching:
            levels[SIZE] = [*levels.values()][-1] * reaching(block)
        for name, level in levels.items():
            sums[name] = sums.get(name, 0) + level[:, chosen].sum(axis=0)
    means = np.array([np.full(len(chosen), start * len(period)), *sums.values()])
    rows = [dict(zip(sums, row.tolist(), strict=True)) for row in (means[1:] / means[:-1]).T]
    return [
        Explanation(
            start,
            {name: f for name, f in row.items() if name not in RARE or abs(f - 1) > 1e-5},
            (study if reaching else every).counted,
        )
        for row in rows
    ]


def _levels(
    fitted: FittedCalibrated, study: Study, days: Period, ordinary: np.ndarray
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each driver with the rate, as days × cells, once it and those before it apply."""
    ground = fitted.ground(study, days).astype(float)
    settled = _without_recent_fires(fitted, study, days, ground)
    yield PLACE, settled * ordinary

    normal = NormalConditions(study.marks, study.grid, study.marks.day_of_year(days))
    conditions = Conditions(study.marks, study.grid, days)
    usual, actual = fitted.log_factors(normal), fitted.log_factors(conditions)
    departures = {name: actual[name] - usual[name] for name in actual if name != SEASON}
    # Where nothing was measured, the model assumes the weather of that time of year.
    assumed = departures.pop(UNMEASURED, 0.0)
    blind = conditions.regional((~conditions.unmeasured()).astype(np.float32)) == 0
    weather = {term.driver for term in fitted.known_terms(study.marks).values() if term.needs}
    for name in [name for name in departures if name in weather]:
        assumed = assumed + departures[name] * blind
        departures[name] = departures[name] * ~blind
    rate = settled * fitted.unbounded().factor(normal) * np.exp(assumed)
    yield SEASON, rate
    for name, departure in departures.items():
        rate = rate * np.exp(departure)
        yield name, rate

    factor = fitted.factor(conditions)
    yield BOUND, settled * factor
    yield RECENT_FIRES, ground * factor


def _without_recent_fires(
    fitted: FittedCalibrated, study: Study, days: Period, ground: np.ndarray
) -> np.ndarray:
    """Take from the ground rate what the last weeks' fires, or a reported lull, did to it.

    The fires of past years, and those only expected after the record's end, stay with the place.
    """
    assert fitted.history
    lasting = replace(fitted, theta=fitted.theta * (np.array(DELAYS_DAYS) > RECENT_DAYS)[:, None])
    carried = fitted.history.during(days)[1]
    settled = fitted.background(study.marks) + lasting.excitation(study, days) + carried
    so_far = study.counts(days.with_lead(RECENT_DAYS + 1)).cumsum(axis=0)
    lately = (so_far[RECENT_DAYS:-1] - so_far[: len(days)]).astype(np.float32)
    fires_nearby = np.any([(links @ lately.T).T > 0 for links in fitted.rings.links], axis=0)
    reported = days.dates.date <= days_after(study.reported_until, RECENT_DAYS // 2)
    return np.where(np.where(ground > settled, fires_nearby, reported[:, None]), settled, ground)
