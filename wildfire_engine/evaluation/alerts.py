"""Alerts, and what became of them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.period import Period
from wildfire_engine.risk.model import Forecast, chance_of
from wildfire_engine.study.study import Study


@dataclass(frozen=True)
class Alerts:
    """The cell-days of a period that a rule alerts.

    `raised` is days × cells. `threshold` is the rate in force, and broadcasts to the same shape.
    `setting` says in words what was learnt before the test period.
    """

    period: Period
    raised: np.ndarray
    threshold: np.ndarray
    setting: str

    def during(self, period: Period) -> np.ndarray:
        return self.raised[self.period.rows(period)]

    def within(self, inside: np.ndarray) -> "Alerts":
        """Keep the alerts of the cells `inside`. The rule is still the one learnt for all cells."""
        if inside.all():
            return self
        setting = f"{self.setting} The rule is set for the whole region."
        return replace(self, raised=self.raised & inside, setting=setting)

    def to_frame(self, study: Study, forecast: Forecast) -> pd.DataFrame:
        """List the alerts, a row each.

        `threshold` is a chance, and `fires` is blank beyond the record.
        """
        day, cell = self.raised.nonzero()
        threshold = np.broadcast_to(self.threshold, self.raised.shape)
        fires = pd.Series(study.counts(self.period)[day, cell], dtype="Int64")
        return pd.DataFrame(
            {
                "date": self.period.dates[day],
                "cell": cell,
                "lon": study.grid.lon[cell],
                "lat": study.grid.lat[cell],
                "probability": chance_of(forecast.rate[day, cell].astype(float)),
                "threshold": chance_of(threshold[day, cell].astype(float)),
                "fires": fires.mask(day > self.period.index(study.reported_until)),
            }
        )


def precision_recall_f1(
    hits: np.ndarray, alerts: np.ndarray, fires: np.ndarray, *, empty: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Compute precision, recall and F1 from counts, with `empty` for 0/0 (the paper takes 1)."""

    def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
        return np.where(bottom > 0, top / np.maximum(bottom, 1e-300), empty)

    return ratio(hits, alerts), ratio(hits, fires), ratio(2 * hits, alerts + fires)


def cell_scores(study: Study, alerts: Alerts, period: Period) -> pd.DataFrame:
    """Give each cell's `alerts`, `fires` (days with one), `hits` and the paper's three scores."""
    raised, burning = alerts.during(period), study.counts(period) > 0
    hits, spent, fires = (raised & burning).sum(axis=0), raised.sum(axis=0), burning.sum(axis=0)
    precision, recall, f1 = precision_recall_f1(hits, spent, fires, empty=1.0)
    columns = {"alerts": spent, "fires": fires, "hits": hits}
    return pd.DataFrame(columns | {"precision": precision, "recall": recall, "f1": f1})
