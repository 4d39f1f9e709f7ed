"""How good a forecast was. A cell-day is positive if it has a fire.

Every score is a function of weekly sums, so resampling whole weeks gives its interval cheaply.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wildfire_engine.evaluation.alerts import precision_recall_f1
from wildfire_engine.risk.model import chance_of

RESAMPLES = 400
TOP_SHARE = 0.05
# Ranks are exact up to this many distinct rates at fires, and binned beyond.
MOST_RANK_EDGES = 2000
CAPTURE_SHARES = np.r_[0, np.geomspace(0.0005, 1, 80)]
RELIABILITY_EDGES = np.r_[0, 10 ** np.arange(-4, 0.01, 1 / 3)]
LABELS = {
    "bits_per_fire": "Bits a fire",
    "auc": "AUC",
    "average_precision": "Average precision",
    "brier_skill": "Brier skill",
    "top_5_percent": "Fires in top 5%",
    "predicted_over_observed": "Predicted ÷ observed",
    "precision": "Precision",
    "recall": "Recall",
    "f1": "Pooled F1",
}


@dataclass(frozen=True)
class Scores:
    """A forecast's scores by name, each with its resamples.

    `samples[name][0]` is the score. The rest are its resamples, which are paired across models.
    """

    samples: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> float:
        return float(self.samples[name][0])

    def interval(self, name: str) -> tuple[float, float]:
        return interval_of(self.samples[name])


def interval_of(samples: np.ndarray) -> tuple[float, float]:
    """Return a score's 95% interval, over the resamples in which it is defined."""
    defined = samples[1:][np.isfinite(samples[1:])]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return float(low), float(high)


@dataclass(frozen=True)
class Lead:
    """One model's score less another's, with the 95% interval of the paired difference."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, ours: Scores, theirs: Scores, score: str = "bits_per_fire") -> "Lead":
        lead = ours.samples[score] - theirs.samples[score]
        return cls(float(lead[0]), *interval_of(lead))

    def judged(self, beyond: str, within: str, too_short: str) -> str:
        """Pick the phrase that fits: beyond noise, within it, or too short a period to tell."""
        if np.isnan(self.low):
            return too_short
        return within if self.low <= 0 <= self.high else beyond

    @property
    def against_noise(self) -> str:
        interval = f"noise (95% interval {self.low:.2f} to {self.high:.2f})"
        short = "over too short a period to tell from noise"
        return self.judged(f"which is beyond {interval}", f"which is within {interval}", short)


class Weeks:
    """A resampling of whole weeks. Row 0 of a `total` is the real sum; the rest are resamples."""

    def __init__(self, days: int, seed: int) -> None:
        self.starts = np.arange(0, days, 7)
        weeks = len(self.starts)
        drawn = np.random.default_rng(seed).multinomial(weeks, np.full(weeks, 1 / weeks), RESAMPLES)
        # Under four weeks, resampling would claim a certainty that is not there.
        self.weights = np.vstack([np.ones(weeks), drawn[: RESAMPLES * (weeks >= 4)]])

    def total(self, daily: np.ndarray) -> np.ndarray:
        return self.weights @ np.add.reduceat(daily, self.starts, dtype=float)


def _daily_log_likelihood(rate: np.ndarray, burning: np.ndarray) -> np.ndarray:
    at_fires = rate[burning].astype(float)
    gains = np.log(chance_of(at_fires)) + at_fires
    return np.bincount(burning.nonzero()[0], gains, len(rate)) - rate.sum(axis=1, dtype=float)


def bits_per_fire(rate: np.ndarray, counts: np.ndarray, reference: np.ndarray) -> float:
    burning = counts > 0
    gain = _daily_log_likelihood(rate, burning) - _daily_log_likelihood(reference, burning)
    return float(gain.sum() / np.log(2) / (burning.sum() or np.nan))


def _daily_brier(rate: np.ndarray, burning: np.ndarray) -> np.ndarray:
    return ((chance_of(rate) - burning) ** 2).sum(axis=1, dtype=float)


def _rank_counts(rate: np.ndarray, burning: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Count the cell-days with a fire, then all cell-days, by rate, as 2 × weeks × bins.

    Bins run from the highest rate down. A bin is either one rate at which a fire occurred, or all
    that lies between two such rates.
    """
    edges = np.unique(rate[burning])
    edges = edges[:: len(edges) // MOST_RANK_EDGES + 1]
    counts = np.empty((2, len(starts), 2 * len(edges) + 1))
    for week, start in enumerate(starts):
        days = slice(start, start + 7)
        for kind, values in enumerate((rate[days][burning[days]], rate[days].ravel())):
            ranked = np.sort(values)
            cuts = np.column_stack([ranked.searchsorted(edges, side) for side in ("left", "right")])
            counts[kind, week] = np.diff(np.r_[0, cuts.ravel(), len(values)])[::-1]
    return counts


def _captured(fires: np.ndarray, cell_days: np.ndarray, shares: np.ndarray | float) -> np.ndarray:
    spent, caught = np.r_[0, cell_days.cumsum()], np.r_[0, fires.cumsum()]
    filled = np.r_[True, cell_days > 0]
    return np.interp(shares, spent[filled] / spent[-1], caught[filled] / caught[-1])


def forecast_scores(
    rate: np.ndarray, counts: np.ndarray, reference: np.ndarray, seed: int
) -> Scores:
    """Score a forecast's rates against the counts, with NaN for a score that is undefined.

    All arrays are days × cells, and `reference` is climatology's rate.
    """
    burning, weeks = counts > 0, Weeks(len(rate), seed)
    fires, cell_days = weeks.weights @ _rank_counts(rate, burning, weeks.starts)
    quiet, positives = cell_days - fires, fires.sum(axis=1)
    positives = np.where(positives > 0, positives, np.nan)
    gain = _daily_log_likelihood(rate, burning) - _daily_log_likelihood(reference, burning)
    brier, usual_brier = (weeks.total(_daily_brier(r, burning)) for r in (rate, reference))
    with np.errstate(divide="ignore", invalid="ignore"):
        beaten = quiet.sum(axis=1, keepdims=True) - quiet.cumsum(axis=1) + quiet / 2
        precision = fires.cumsum(axis=1) / cell_days.cumsum(axis=1).clip(1)
        predicted = weeks.total(rate.sum(axis=1, dtype=float)) / weeks.total(counts.sum(axis=1))
        top = [_captured(*pair, TOP_SHARE) for pair in zip(fires, cell_days, strict=True)]
        samples = {
            "bits_per_fire": weeks.total(gain) / np.log(2) / positives,
            "auc": (fires * beaten).sum(axis=1) / positives / quiet.sum(axis=1),
            "average_precision": (fires * precision).sum(axis=1) / positives,
            "brier_skill": 1 - brier / usual_brier,
            "top_5_percent": np.array(top),
            "predicted_over_observed": np.where(np.isfinite(predicted), predicted, np.nan),
        }
    return Scores(samples)


def alert_scores(raised: np.ndarray, counts: np.ndarray, seed: int) -> Scores:
    """Compute precision, recall and F1, pooled over all cell-days. A score of 0/0 is NaN."""
    burning, weeks = counts > 0, Weeks(len(raised), seed)
    totals = (weeks.total(days.sum(axis=1)) for days in (raised & burning, raised, burning))
    scores = precision_recall_f1(*totals, empty=np.nan)
    return Scores(dict(zip(("precision", "recall", "f1"), scores, strict=True)))


def capture_curve(rate: np.ndarray, counts: np.ndarray) -> pd.DataFrame:
    """Tabulate the share of fires `caught` by watching the riskiest `share` of cell-days."""
    burning = counts > 0
    fires, cell_days = _rank_counts(rate, burning, np.arange(0, len(rate), 7)).sum(axis=1)
    caught = _captured(fires, cell_days, CAPTURE_SHARES) if burning.any() else np.nan
    return pd.DataFrame({"share": CAPTURE_SHARES, "caught": caught})


def reliability(rate: np.ndarray, counts: np.ndarray, seed: int) -> pd.DataFrame:
    """Compare each band's mean forecast chance with its share of cell-days that had a fire."""
    chance, bands, days = chance_of(rate), len(RELIABILITY_EDGES) - 1, len(rate)
    band = np.searchsorted(RELIABILITY_EDGES[1:-1], chance) + bands * np.arange(days)[:, None]
    weeks = Weeks(days, seed)
    size, said, seen = (
        weeks.total(np.bincount(band.ravel(), weights, days * bands).reshape(days, bands))
        for weights in (None, chance.ravel(), counts.ravel() > 0)
    )
    observed = seen / np.where(size > 0, size, np.nan)
    rows = [
        (int(size[0, b]), said[0, b] / size[0, b], observed[0, b], *interval_of(observed[:, b]))
        for b in np.flatnonzero(size[0])
    ]
    return pd.DataFrame(rows, columns=["cell_days", "forecast", "observed", "low", "high"])
