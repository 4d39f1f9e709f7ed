"""The RAPS conformity score, and where a score stands among those of past fires."""

import numpy as np

PENALTY, FREE_RANKS = 1.0, 2


def raps_scores(probabilities: np.ndarray, uniform: np.ndarray) -> np.ndarray:
    """Compute the RAPS score of each class for each fire, as fires × classes.

    τ(c) = mass of likelier classes + π(c)·U + λ·(rank(c) − k_reg)⁺.
    """
    likelier = probabilities[:, None, :] > probabilities[:, :, None]
    mass = (likelier * probabilities[:, None, :]).sum(axis=2)
    rank = likelier.sum(axis=2) + 1
    return mass + probabilities * uniform[:, None] + PENALTY * (rank - FREE_RANKS).clip(0)


def both_scores(probabilities: np.ndarray, uniform: np.ndarray, *, ordinal: bool) -> np.ndarray:
    """Return 2 × fires × classes: the scores for pooled sets, and those for each class apart.

    Within one class, the ordinal model ranks fires by that class's own probability. RAPS would rank
    the likeliest class's fires by its random U.
    """
    pooled = raps_scores(probabilities, uniform)
    return np.array([pooled, 1 - probabilities if ordinal else pooled])


def entry_levels(
    scores: np.ndarray, past_scores: np.ndarray, past_labels: np.ndarray, *, per_class: bool
) -> np.ndarray:
    """Return, as fires × classes, the confidence level above which each class is in the set.

    It is the share of past scores below the class's own, counting the new fire among them.
    """
    levels = np.empty(scores.shape)
    pooled = np.sort(past_scores)
    for label in range(scores.shape[1]):
        past = np.sort(past_scores[past_labels == label]) if per_class else pooled
        levels[:, label] = np.searchsorted(past, scores[:, label]) / (len(past) + 1)
    return levels
