"""Classifiers that give a probability to all five size classes, whichever they have seen."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from wildfire_engine.base.late import Late
from wildfire_engine.data.incidents import SIZE_CLASSES

dummy = Late("sklearn.dummy")
ensemble = Late("sklearn.ensemble")
neural_network = Late("sklearn.neural_network")
pipeline = Late("sklearn.pipeline")
preprocessing = Late("sklearn.preprocessing")

ORDINAL = "ordinal"
CLASSIFIERS = {
    "random-forest": "Random forest",
    "neural-network": "Neural network",
    ORDINAL: "Ordinal",
}
DEFAULT_CLASSIFIER = "random-forest"
# The network is stopped early on purpose. A filter in each thread would not be thread-safe.
warnings.filterwarnings("ignore", message="Stochastic Optimizer", module=r"sklearn\.neural_network")


@dataclass(frozen=True)
class SizeClassifier:
    estimator: Any

    def probabilities(self, features: np.ndarray) -> np.ndarray:
        result = np.zeros((len(features), len(SIZE_CLASSES)))
        if len(features):
            result[:, self.estimator.classes_] = self.estimator.predict_proba(features)
        return result


def train(
    kind: str, features: np.ndarray, labels: np.ndarray, seed: int, trees: int
) -> SizeClassifier:
    if len(np.unique(labels)) == 1:
        estimator = dummy.DummyClassifier()
    elif kind == "random-forest":
        estimator = ensemble.RandomForestClassifier(trees, min_samples_leaf=15, random_state=seed)
    else:
        network = neural_network.MLPClassifier(
            (24,), alpha=1.0, learning_rate_init=0.01, max_iter=20, random_state=seed
        )
        estimator = pipeline.make_pipeline(preprocessing.StandardScaler(), network)
    return SizeClassifier(estimator.fit(features, labels))
