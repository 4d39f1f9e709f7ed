"""Every model by name. A new model is one file and one line here."""

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.text import listing
from wildfire_engine.risk import baselines
from wildfire_engine.risk.boosting import Boosting
from wildfire_engine.risk.calibrated.model import Calibrated
from wildfire_engine.risk.climatology import Climatology, Never
from wildfire_engine.risk.index_climatology import IndexClimatology
from wildfire_engine.risk.model import RiskModel
from wildfire_engine.risk.paper.ground import GroundSettings
from wildfire_engine.risk.paper.linear import LinearSTHawkes
from wildfire_engine.risk.paper.nonlinear import NonLinearSTHawkes
from wildfire_engine.risk.smoothed import SmoothedClimatology
from wildfire_engine.risk.trend import TrendClimatology

DEFAULT_MODEL = "calibrated"
MODELS: dict[str, type[RiskModel]] = {
    "calibrated": Calibrated,
    "linear": LinearSTHawkes,
    "nonlinear": NonLinearSTHawkes,
    "climatology": Climatology,
    "trend-climatology": TrendClimatology,
    "smoothed-climatology": SmoothedClimatology,
    "index-climatology": IndexClimatology,
    "fire-weather-index": baselines.FireWeatherIndex,
    "gradient-boosting": Boosting,
    "isolation-forest": baselines.IsolationForestBaseline,
    "one-class-svm": baselines.OneClassSVMBaseline,
    "local-outlier-factor": baselines.LocalOutlierBaseline,
    "elliptic-envelope": baselines.EllipticEnvelopeBaseline,
    "never": Never,
}
# The models that know no weather. A verdict is against the best of them.
CALENDARS = ("climatology", "trend-climatology", "smoothed-climatology")


def model_named(name: str, ground: GroundSettings | None = None) -> RiskModel:
    """Make the model of a name. The `ground` settings apply only to the paper's two models."""
    kind = MODELS.get(name.strip().lower().replace("_", "-"))
    if kind is None:
        raise WildfireError(f"There is no model {name!r}. Choose {listing(MODELS, 'or')}.")
    return kind(**vars(ground)) if ground and issubclass(kind, GroundSettings) else kind()


def is_default(model: RiskModel) -> bool:
    """Say whether this is the default model, the only one whose figures can be explained."""
    return model == Calibrated()
