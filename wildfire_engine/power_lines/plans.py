"""The user's figures for the two plans."""

import re
from dataclasses import dataclass

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.study.counted import LARGE_ACRES
from wildfire_engine.study.study import Study

IGNITIONS, LARGE = "ignitions", "large"
LARGEST, MOST_DAYS, STRONGEST_WIND_MS = 1e15, 366, 100.0
# Less line than this is a stub at a substation, not a project.
SHORTEST_KM = 0.1 * KM_PER_MILE
EXAMPLE_CURRENCY = "USD"
SUPPORT = "A plan supports a decision. It does not make it."


@dataclass(frozen=True)
class PlanSettings:
    """The user's figures for hardening and for shutoffs.

    The default budget, cost, share prevented and customer-days are examples with no source.

    For hardening, `prevented` is the share of a circuit's fires that the work prevents, and
    `fixed_cost` is what each project costs on top of its length. Money is in the `currency`.

    For shutoffs, `customer_days` is the most that they may cost in a year, and `max_days` the most
    days off for one circuit. `spent` is what the year has used before the first day; None takes
    what is usual by then. A circuit stays on unless its mean wind reaches `min_wind`, in m/s, and
    its lowest humidity falls to `max_humidity`, in per cent.

    A plan avoids the fires that its study counts. Where that is ignitions, `avoid="large"` turns it
    to those of 10 acres or more.
    """

    budget: float = 2e9
    cost_per_km: float = 1e6 / KM_PER_MILE
    prevented: float = 0.5
    customer_days: float = 500e3
    avoid: str = IGNITIONS
    fixed_cost: float = 0.0
    currency: str = ""
    max_days: int = 14
    spent: float | None = None
    min_wind: float | None = None
    max_humidity: float | None = None

    def __post_init__(self) -> None:
        checks = {
            "The budget must be a number from 0 up": 0 <= self.budget <= LARGEST,
            "The cost of hardening must be a number above 0": 0 < self.cost_per_km <= LARGEST,
            "The share prevented must be above 0 and at most 1": 0 < self.prevented <= 1,
            "The customer-days must be a number from 0 up": 0 <= self.customer_days <= LARGEST,
            f"A plan can avoid {IGNITIONS!r} or {LARGE!r}": self.avoid in (IGNITIONS, LARGE),
            "The fixed cost must be a number from 0 up": 0 <= self.fixed_cost <= LARGEST,
            "The currency must be a short code or sign, such as EUR or £": bool(
                re.fullmatch(r"[^\s\d]{0,5}", self.currency) and self.currency.isprintable()
            ),
            f"The most days off must be from 0 to {MOST_DAYS}": 0 <= self.max_days <= MOST_DAYS,
            "The customer-days spent must be a number from 0 up": 0 <= (self.spent or 0) <= LARGEST,
            f"The wind trigger must be from 0 to {STRONGEST_WIND_MS:.0f} m/s": (
                0 <= (self.min_wind or 0) <= STRONGEST_WIND_MS
            ),
            "The humidity trigger must be from 0 to 100%": 0 <= (self.max_humidity or 0) <= 100,
        }
        for rule, holds in checks.items():
            if not holds:
                raise WildfireError(f"{rule}.")

    def examples(self, *names: str) -> list[str]:
        """Return those of the named figures that are still at their example values."""
        return [name for name in names if getattr(self, name) == getattr(PlanSettings, name)]

    @property
    def money_in(self) -> str:
        """Return the user's currency, or else that of the example costs while one is in use."""
        return self.currency or (EXAMPLE_CURRENCY if self.examples("budget", "cost_per_km") else "")

    def counting(self, study: Study) -> Study:
        """Return the study that counts the fires which the plan avoids."""
        return study.of_size(LARGE_ACRES) if self.avoid == LARGE and not study.min_acres else study
