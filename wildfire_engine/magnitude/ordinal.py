"""Probabilities of the five ordered size classes, from four yes-or-no questions.

Did the fire reach 10 acres? If so, did it reach 100? If not, did it pass ¼ acre? And if it did not,
did it burn any land? Each answer is a ridge logistic regression.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

RIDGE = 20.0
CEILING_QUANTILE = 0.99
# Each question's classes: those for which the answer is no, and those for which it is yes.
QUESTIONS = (((0, 1, 2), (3, 4)), ((3,), (4,)), ((0, 1), (2,)), ((0,), (1,)))
TEN_ACRES, THEN_A_HUNDRED = 0, 1


@dataclass(frozen=True)
class SizeOdds:
    """The fitted logistic regression of each of the four questions.

    `weights` is questions × columns, and the other arrays have a value for each question. The log
    odds stop at `ceilings`: beyond the worst days of training, nothing supports them.
    """

    intercepts: np.ndarray
    weights: np.ndarray
    ceilings: np.ndarray

    def probabilities(self, table: np.ndarray) -> np.ndarray:
        """Return the probabilities of the size classes, as fires × classes.

        The last column of `table` is added to the log odds of 10 acres.
        """
        log_odds = (self.intercepts + table[:, :-1] @ self.weights.T).clip(max=self.ceilings)
        log_odds[:, TEN_ACRES] += table[:, -1]
        result = np.ones((len(table), len(QUESTIONS) + 1))
        for (no, yes), chance in zip(QUESTIONS, special.expit(log_odds).T, strict=True):
            result[:, no] *= 1 - chance[:, None]
            result[:, yes] *= chance[:, None]
        return result


def fit_odds(
    table: np.ndarray, labels: np.ndarray, weight: np.ndarray, signs: list[int]
) -> SizeOdds:
    """Fit every question. Each column's weight keeps to its entry in `signs`; 0 leaves it free."""
    centre, spread = table.mean(axis=0), table.std(axis=0)
    spread[spread < 1e-6] = np.inf
    scaled = (table - centre) / spread
    fits, ceilings = np.zeros((len(QUESTIONS), 1 + len(signs))), np.zeros(len(QUESTIONS))
    for number, (no, yes) in enumerate(QUESTIONS):
        if (asked := np.isin(labels, no + yes)).any():
            answers = np.isin(labels[asked], yes)
            fits[number] = x = _logistic(scaled[asked], answers, weight[asked], signs)
            ceilings[number] = np.quantile(x[0] + scaled[asked] @ x[1:], CEILING_QUANTILE)
    weights = fits[:, 1:] / spread
    return SizeOdds(fits[:, 0] - weights @ centre, weights, ceilings)


def _logistic(
    table: np.ndarray, answers: np.ndarray, weight: np.ndarray, signs: list[int]
) -> np.ndarray:
    """Fit one ridge logistic regression, and return its intercept followed by its weights."""
    # Half a fire of each kind keeps the odds finite in a record with only one.
    yes = (answers * len(table) + 0.5) / (len(table) + 1)

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        log_odds = x[0] + table @ x[1:]
        miss = weight * (special.expit(log_odds) - yes)
        value = weight @ (np.logaddexp(0, log_odds) - yes * log_odds) + RIDGE * x[1:] @ x[1:] / 2
        return value, np.r_[miss.sum(), miss @ table + RIDGE * x[1:]]

    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in (0, *signs)]
    start = np.r_[special.logit(yes.mean()), np.zeros(len(signs))]
    return optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds).x
