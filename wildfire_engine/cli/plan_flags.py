"""The options of the plans for hardening and for shutoffs."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.units import KM_PER_MILE
from wildfire_engine.cli.options import ModelFlags, ReadFlags, StudyFlags
from wildfire_engine.cli.outlook import OutlookFlags

if TYPE_CHECKING:
    from wildfire_engine.catalog.settings import Setup
    from wildfire_engine.power_lines.plans import PlanSettings
    from wildfire_engine.risk.model import RiskModel

Avoid = Annotated[
    str | None,
    Option(metavar="ignitions|large", help="large means --min-acres 10. Default ignitions."),
]
Saved = Annotated[Path | None, Option(help="A scenario file, for its study and its figures.")]


@dataclass(frozen=True)
class HardeningFlags:
    """The costs of hardening.

    A figure that is not given takes an example, which the result names.
    """

    budget: Annotated[float | None, Option(help="What may be spent.")] = None
    cost_per_mile: Annotated[float | None, Option(help="The cost of hardening a mile.")] = None
    cost_per_km: Annotated[float | None, Option(help="The cost of hardening a km.")] = None
    fixed_cost: Annotated[
        float | None, Option(help="What each circuit's project costs on top. Default 0.")
    ] = None
    currency: Annotated[
        str | None, Option(metavar="CODE", help="Such as EUR. The examples are in USD.")
    ] = None
    prevented: Annotated[
        float | None,
        Option(metavar="SHARE", help="The share of fires that hardening prevents, 0 to 1."),
    ] = None

    def figures(self) -> dict[str, Any]:
        given = dict(vars(self))
        if (per_mile := given.pop("cost_per_mile")) is None:
            return given
        if self.cost_per_km is not None:
            raise WildfireError("Give --cost-per-mile or --cost-per-km, not both.")
        return given | {"cost_per_km": per_mile / KM_PER_MILE}


@dataclass(frozen=True)
class ShutoffFlags:
    customer_days: Annotated[
        float | None, Option(help="The most customer-days without power in a year.")
    ] = None
    max_days: Annotated[
        int | None, Option(help="The most days off for one circuit in a year. Default 14.")
    ] = None
    spent: Annotated[
        float | None,
        Option(help="The customer-days already used this year. Default: the usual by that date."),
    ] = None
    min_wind: Annotated[
        float | None, Option(metavar="M/S", help="Off only if the day's mean wind reaches this.")
    ] = None
    max_humidity: Annotated[
        float | None, Option(metavar="PERCENT", help="Off only if the humidity falls to this.")
    ] = None


def planning(
    flags: tuple[StudyFlags, ModelFlags, ReadFlags, OutlookFlags],
    outlook: bool,
    scenario: Path | None,
    **figures: Any,
) -> tuple["Setup", "RiskModel", "PlanSettings"]:
    """Return the study, the model and the settings for a plan.

    Options that were given take the place of the scenario's. The study counts the fires that the
    plan avoids.
    """
    from wildfire_engine.cli.scenarios import read_scenario
    from wildfire_engine.power_lines.plans import IGNITIONS, LARGE, PlanSettings
    from wildfire_engine.study.counted import LARGE_ACRES

    study, model, reading, ahead = flags
    saved = read_scenario(scenario) if scenario else None
    given = {name: value for name, value in figures.items() if value is not None}
    plans = replace((saved and saved.plans) or PlanSettings(), **given)
    acres = LARGE_ACRES if plans.avoid == LARGE else None
    if "avoid" not in given:
        acres = study.min_acres or (saved.study.min_acres if saved else None) or acres
    elif study.min_acres not in (None, acres):
        raise WildfireError(
            f"--avoid {plans.avoid} and --min-acres {study.min_acres} count different fires. "
            "Give one of them."
        )
    settings = model.settings(saved.model if saved else None)
    earlier = replace(saved.study, min_acres=None) if saved else None
    sized = study if study.min_acres is not None else replace(study, min_acres=acres)
    setup = ahead.setup(sized, reading, settings, earlier, wanted=outlook)
    return setup, settings.build(), replace(plans, avoid=LARGE if acres else IGNITIONS)
