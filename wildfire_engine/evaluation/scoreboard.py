"""Every model's scores side by side, and a verdict."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period
from wildfire_engine.base.text import listing
from wildfire_engine.evaluation import scores
from wildfire_engine.evaluation.alerts import Alerts, cell_scores
from wildfire_engine.evaluation.goodness import Goodness, goodness_of_fit, information_gain
from wildfire_engine.evaluation.scores import Lead, Scores
from wildfire_engine.evaluation.verdict import Verdict
from wildfire_engine.risk.model import FittedModel, Forecast
from wildfire_engine.study.study import Study

EVERY_CELL = slice(None)


def scored_period(study: Study) -> Period:
    if study.scored is None:
        raise WildfireError(
            f"There is nothing to score: the record ends on {study.reported_until}, so all of "
            f"{study.test} is an outlook."
        )
    return study.scored


@dataclass(frozen=True)
class Skill:
    """What can be said of a forecast without turning it into alerts.

    `bits_as_issued` differs from the score where the model's rates were put through a curve.
    """

    scores: Scores
    information_gain: float
    floored_share: float
    negative_share: float
    bits_as_issued: float
    capture: pd.DataFrame
    reliability: pd.DataFrame
    goodness: Goodness


def skill_of(
    study: Study,
    fitted: FittedModel,
    forecast: Forecast,
    reference: Forecast,
    inside: np.ndarray | slice = EVERY_CELL,
) -> Skill:
    """Score the cells `inside`. The residuals of the other cells are NaN."""
    period = scored_period(study)
    issued, usual, counts = forecast.during(period), reference.during(period), study.counts(period)
    rate, counts = fitted.as_scored(issued).rate[:, inside], counts[:, inside]
    issued, usual = (Forecast(period, each.rate[:, inside]) for each in (issued, usual))
    goodness, residuals = (
        goodness_of_fit(issued, counts, study.seed),
        np.full(len(study.grid), np.nan),
    )
    residuals[inside] = goodness.cell_residuals
    return Skill(
        scores.forecast_scores(rate, counts, usual.rate, study.seed),
        information_gain(rate, usual.rate, counts),
        forecast.floored / forecast.rate.size,
        forecast.negative / forecast.rate.size,
        scores.bits_per_fire(issued.rate, counts, usual.rate),
        scores.capture_curve(rate, counts),
        scores.reliability(rate, counts, study.seed),
        replace(goodness, cell_residuals=residuals),
    )


@dataclass(frozen=True)
class AlertSkill:
    scores: Scores
    cells: pd.DataFrame
    setting: str


def alert_skill_of(
    study: Study, alerts: Alerts, inside: np.ndarray | slice = EVERY_CELL
) -> AlertSkill:
    """Score the cells `inside`. The table of cells has a row for each, under its number."""
    period = scored_period(study)
    raised, counts = alerts.during(period)[:, inside], study.counts(period)[:, inside]
    pooled = scores.alert_scores(raised, counts, study.seed)
    return AlertSkill(pooled, cell_scores(study, alerts, period).iloc[inside], alerts.setting)


@dataclass(frozen=True)
class Entry:
    label: str
    skill: Skill
    alerting: AlertSkill | None

    @property
    def alerts(self) -> AlertSkill:
        assert self.alerting, "Scored without a policy"
        return self.alerting

    @property
    def scores(self) -> Scores:
        return Scores(
            self.skill.scores.samples | (self.alerts.scores.samples if self.alerting else {})
        )

    def numbers(self) -> dict[str, float]:
        """Return each score by name, with the ends of its 95% interval as `_low` and `_high`."""
        row: dict[str, float] = {}
        for name in self.scores.samples:
            low, high = self.scores.interval(name)
            row |= {name: self.scores[name], f"{name}_low": low, f"{name}_high": high}
        for name in ("information_gain", "floored_share", "negative_share", "bits_as_issued"):
            row[name] = getattr(self.skill, name)
        if not self.alerting:
            return row
        cells = self.alerts.cells
        return row | {
            "per_cell_f1": float(cells["f1"].mean()),
            "cells_scoring_by_default": int((cells["alerts"] + cells["fires"] == 0).sum()),
            "alert_days": int(cells["alerts"].sum()),
            "fires_caught": int(cells["hits"].sum()),
        }


@dataclass(frozen=True)
class Scoreboard:
    """The scores of several models over one period.

    `left_out` gives the reason for each model that could not run. `judged` is the verdict on the
    model that was asked about, or else on the best.
    """

    period: Period
    entries: dict[str, Entry]
    left_out: dict[str, str] = field(default_factory=dict)
    judged: Verdict | None = None

    @property
    def ranked(self) -> list[str]:
        """List the models' names, best first by bits a fire."""
        bits = {name: entry.scores["bits_per_fire"] for name, entry in self.entries.items()}
        return sorted(bits, key=lambda name: -np.nan_to_num(bits[name]))

    def to_frame(self) -> pd.DataFrame:
        rows = [{"model": name, **self.entries[name].numbers()} for name in self.ranked]
        return pd.DataFrame(rows)

    def leads(self) -> dict[str, Lead]:
        """Return the best model's lead over the next in each score; empty if it has no rival."""
        best, *others = (self.entries[name].scores for name in self.ranked)
        compared = ("bits_per_fire", "auc", "top_5_percent") if others else ()
        return {
            score: Lead.of(best, others[0], score) for score in compared if score in best.samples
        }

    @property
    def remarks(self) -> list[str]:
        """Say what the verdict omits: the lead in fires caught, and scores through a curve."""
        remarks = []
        if (lead := self.leads().get("top_5_percent")) and np.isfinite(lead.low):
            judged = "within" if lead.low <= 0 <= lead.high else "beyond"
            remarks.append(
                f"In the share of fires within the riskiest 5%, the difference from "
                f"{self.entries[self.ranked[1]].label} is {100 * lead.value:+.1f} points, {judged} "
                f"noise ({100 * lead.low:+.1f} to {100 * lead.high:+.1f})."
            )
        curved = [
            f"{entry.label} {entry.skill.bits_as_issued:+.2f}"
            for entry in self.entries.values()
            if abs(entry.skill.bits_as_issued - entry.scores["bits_per_fire"]) > 1e-6
        ]
        if curved:
            remarks.append(
                "The paper's intensities are converted to rates before they are scored, as its "
                "baselines' scores are. Without that, their bits depend on the floor that we put "
                f"under negative rates: {listing(curved)}."
            )
        return remarks

    @property
    def verdict(self) -> str:
        """Compare, in words, the judged model with the best calendar and the best with the next."""
        best, *others = (self.entries[name] for name in self.ranked)
        if np.isnan(best.scores["bits_per_fire"]):
            return f"No fire was reported in {self.period}, so the models cannot be ranked."
        sentences = [self.judged.statement] if self.judged else []
        pair = {best.label, *(entry.label for entry in others[:1])}
        if others and not (self.judged and pair == {self.judged.label, self.judged.rival_label}):
            lead = self.leads()["bits_per_fire"]
            sentences.append(
                f"{best.label} is best, with a lead of {lead.value:.2f} over {others[0].label}, "
                f"{lead.against_noise}."
            )
        return " ".join(sentences) or f"{best.label} is best in {self.period}."
