"""The user's figures for the two plans."""

from dataclasses import dataclass

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing
from wildfire_engine.base.units import KM_PER_MILE

IGNITIONS, LARGE = "ignitions", "large"
TARGETS = {IGNITIONS: "ignitions", LARGE: "fires of 10 acres or more"}
LARGEST = 1e15
SUPPORT = "A plan supports a decision. It does not make it."


@dataclass(frozen=True)
class PlanSettings:
    """The defaults are examples with no source. Money is in any one currency.

    `prevented` is the share of a circuit's ignitions that hardening prevents, and `customer_days`
    the most that shutoffs may cost in a year. `avoid` is one of TARGETS.
    """

    budget: float = 2e9
    cost_per_km: float = 1e6 / KM_PER_MILE
    prevented: float = 0.5
    customer_days: float = 500e3
    avoid: str = IGNITIONS

    def __post_init__(self) -> None:
        checks = {
            "The budget must be a number from 0 up": 0 <= self.budget <= LARGEST,
            "The cost of hardening must be a number above 0": 0 < self.cost_per_km <= LARGEST,
            "The share prevented must be above 0 and at most 1": 0 < self.prevented <= 1,
            "The customer-days must be a number from 0 up": 0 <= self.customer_days <= LARGEST,
            f"A plan can avoid {listing(map(repr, TARGETS), 'or')}": self.avoid in TARGETS,
        }
        for rule, holds in checks.items():
            if not holds:
                raise WildfireError(f"{rule}.")

    def examples(self, *names: str) -> list[str]:
        """Those of these figures that the user has left as they came."""
        return [name for name in names if getattr(self, name) == getattr(PlanSettings, name)]
