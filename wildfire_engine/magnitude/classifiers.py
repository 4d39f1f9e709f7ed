"""Classifiers that give a probability to all five size classes, whichever they have seen."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from wildfire_engine.data.incidents import SIZE_CLASSES

CLASSIFIERS = {"random-forest": "Random forest", "neural-network": "Neural network"}
DEFAULT_CLASSIFIER = "random-forest"
# The network is stopped early on purpose. A filter in each thread would not be thread-safe.
warnings.filterwarnings("ignore", category=ConvergenceWarning, module=r"sklearn\.neural_network")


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
        estimator = DummyClassifier()
    elif kind == "random-forest":
        estimator = RandomForestClassifier(trees, min_samples_leaf=15, random_state=seed)
    else:
        network = MLPClassifier(
            (24,), alpha=1.0, learning_rate_init=0.01, max_iter=20, random_state=seed
        )
        estimator = make_pipeline(StandardScaler(), network)
    return SizeClassifier(estimator.fit(features, labels))
