"""Scorers that learn what the marks of a fire look like, from fires alone."""

import warnings
from typing import Any

import numpy as np

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.late import Late

sklearn_base = Late("sklearn.base")
frozen = Late("sklearn.frozen")
svm = Late("sklearn.svm")

# Kernel and neighbour methods cost more than linear time, and gain little beyond this.
MOST_TRAINING_FIRES = 4000
ROWS_PER_BLOCK = 4096


def one_class_svm() -> Any:
    return svm.OneClassSVM(nu=0.1, gamma=0.5)


def fit_scorer(scorer: Any, marks: np.ndarray, seed: int) -> Any:
    if not (hasattr(scorer, "score_samples") or hasattr(scorer, "decision_function")):
        raise WildfireError(f"{type(scorer).__name__} has no score_samples or decision_function.")
    parts = scorer, *(scorer.get_params().values() if hasattr(scorer, "get_params") else ())
    # What a frozen estimator learnt is not among its settings, by which results are stored.
    if any(isinstance(part, frozen.FrozenEstimator) for part in parts):
        raise WildfireError("A scorer is fitted to the marks of fires, so it cannot be frozen.")
    chosen = np.sort(np.random.default_rng(seed).permutation(len(marks))[:MOST_TRAINING_FIRES])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # one-hot marks repeat and are collinear by design
        return sklearn_base.clone(scorer).fit(marks[chosen])


def score(scorer: Any, marks: np.ndarray) -> np.ndarray:
    """Score rows of marks. A higher score is more like the marks of a fire."""
    if (
        type(scorer) is svm.OneClassSVM
        and scorer.kernel == "rbf"
        and isinstance(scorer.gamma, float)
    ):
        return _kernel_sum(scorer, marks)
    return (getattr(scorer, "score_samples", None) or scorer.decision_function)(marks)


def _kernel_sum(machine: Any, marks: np.ndarray) -> np.ndarray:
    """Compute `score_samples` by matrix products, many times quicker than libsvm's loop."""
    vectors, gamma = machine.support_vectors_.astype(np.float32), np.float32(machine.gamma)
    weights, lengths = machine.dual_coef_[0].astype(np.float32), (vectors**2).sum(axis=1)
    scores = np.empty(len(marks), np.float32)
    for start in range(0, len(marks), ROWS_PER_BLOCK):
        rows = marks[start : start + ROWS_PER_BLOCK]
        exponent = rows @ (2 * gamma * vectors.T)
        exponent -= gamma * lengths
        exponent -= gamma * (rows**2).sum(axis=1, keepdims=True)
        scores[start : start + len(rows)] = np.exp(exponent, out=exponent) @ weights
    return scores
