"""The models that the public functions take: by name, with settings, or a user's own."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import TypeVar

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.store import remember
from wildfire_engine.risk.model import FittedModel, RiskModel
from wildfire_engine.risk.registry import MODELS, model_named
from wildfire_engine.study.study import Study

T = TypeVar("T")
Models = str | RiskModel | Iterable[str | RiskModel]
TRAITS = ("uses_marks", "physical", "learns_sizes")


class OwnModel(RiskModel):
    """A user's model, with the checks that the built-in ones do not need.

    It is not a dataclass, so the store finds no key for it and keeps none of its results.
    """

    def __init__(self, model: RiskModel) -> None:
        self.model = model
        label = model.label
        if not label or label in {kind.label for kind in MODELS.values()}:
            label = type(model).__name__
        vars(self).update({name: getattr(model, name) for name in TRAITS}, label=label)

    def training_days(self, study: Study) -> Period:
        return self.model.training_days(study)

    def _fit(self, study: Study) -> FittedModel:
        # Ranges and alerts need a second fit, which would overwrite an estimator that it holds.
        fitted = deepcopy(self.model).fit(study)
        if not isinstance(fitted, FittedModel):
            raise WildfireError(
                f"The fit of {self.label} must return a FittedModel, not {type(fitted).__name__}."
            )
        return fitted


def model_from(model: str | RiskModel) -> RiskModel:
    if isinstance(model, str):
        return model_named(model)
    if isinstance(model, type) and issubclass(model, RiskModel):
        raise WildfireError(f"Give a model and not its class: write {model.__name__}().")
    if not isinstance(model, RiskModel):
        raise WildfireError(f"A model is a name or a RiskModel, not {model!r}.")
    return model if type(model) in MODELS.values() else OwnModel(model)


def models_from(models: Models) -> dict[str, RiskModel]:
    """Put each model under the name that it was given by, or else under its label."""
    if isinstance(models, str | RiskModel) or not isinstance(models, Iterable):
        models = [models]
    named: dict[str, RiskModel] = {}
    for given in models:
        model = model_from(given)
        name = given if isinstance(given, str) else model.label
        if name in named and not isinstance(given, str):
            name = f"{name} ({len(named) + 1})"
        named[name] = model
    if not named:
        raise WildfireError("Give at least one model to evaluate.")
    return named


def sharing_fits(work: Callable[[], T]) -> T:
    """Do work whose steps must all see the same fit of a user's model, which is never stored."""
    # No digest determines a bare object, so the store shares results only until the work ends.
    return remember("call", object(), work)
