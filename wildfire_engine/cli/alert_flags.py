"""The options that choose an alert rule."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from wildfire_engine.evaluation.policies import Policy


@dataclass(frozen=True)
class AlertFlags:
    rule: Annotated[
        str | None,
        Option(
            metavar="dynamic|published",
            help="Algorithm 3 from a learnt threshold (default), or as the paper prints it.",
        ),
    ] = None
    budget: Annotated[float | None, Option(help="Alert on this many cells a day.")] = None
    cost_ratio: Annotated[
        float | None, Option(help="The cost of a missed fire, in alert-days.")
    ] = None
    screening: Annotated[
        bool | None, Option(help="Algorithm 3's screening questions. Default: only if published.")
    ] = None

    def policy(self) -> "Policy":
        from wildfire_engine.evaluation.policies import policy_of

        return policy_of(self.rule, self.budget, self.cost_ratio, self.screening)
