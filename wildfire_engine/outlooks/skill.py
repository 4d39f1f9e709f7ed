"""How the kept outlooks did against the fires that came, by how far ahead they looked."""

from dataclasses import dataclass
from datetime import date
from functools import reduce

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.base.period import Period, days_after
from wildfire_engine.base.text import count
from wildfire_engine.catalog.settings import MOST_OUTLOOK_DAYS, ModelSettings, Setup
from wildfire_engine.data.incidents import Incidents
from wildfire_engine.evaluation.scores import forecast_scores
from wildfire_engine.outlooks.issued import Issued, fingerprints, folder_for, read_issued
from wildfire_engine.outlooks.outlook import known_before, last_sized_day, today_for
from wildfire_engine.study.counted import KNOWN_AFTER_DAYS, Counted

COLUMNS = (
    "lead_days",
    "outlooks",
    "expected",
    "observed",
    "bits_per_fire",
    "bits_per_fire_low",
    "bits_per_fire_high",
    "top_5_percent",
)
FEWEST_TELLING_FIRES = 100


@dataclass(frozen=True)
class TrackRecord:
    """The scores of past outlooks, by lead time.

    `by_lead` has COLUMNS, and a row for each lead with a day to score. Lead 0 is the first day.

    `days_issued` counts the days on which an outlook was kept or, in the period `replayed`, was
    made again from that day's weather forecast.
    """

    days_issued: int
    record_end: date
    by_lead: pd.DataFrame
    problems: tuple[str, ...]
    counted: Counted
    replayed: Period | None = None

    @property
    def sentence(self) -> str:
        many = self.counted.many
        if not self.days_issued:
            return (
                f"No outlook of {many} has been kept for this record, region, cell size and model."
            )
        how = "kept so far"
        if self.replayed:
            how = f"made again from the weather forecasts issued {self.replayed.phrase}"
        kept = f"{count(self.days_issued, 'daily outlook')} of {many} {how}."
        if self.by_lead.empty:
            sized = f" A size is taken as known after {KNOWN_AFTER_DAYS} days."
            return (
                f"{kept} Each is scored once its fires are in the record, which now ends on "
                f"{Period.of(self.record_end)}.{sized if self.counted.acres else ''}"
            )
        fires = int(self.by_lead["observed"].max())
        doubt = ", which is too few to judge by" if fires < FEWEST_TELLING_FIRES else ""
        return f"{kept} The scores rest on {count(fires, 'fire')} at most{doubt}."


@dataclass(frozen=True)
class Outcome:
    """All the `fires` of a region up to `record_end`. Days up to `until` can be scored."""

    region: str
    fires: Incidents
    counted: Counted
    record_end: date
    until: date
    seed: int

    @classmethod
    def of(cls, record: Setup) -> "Outcome":
        today, chosen = today_for(record), record.settings
        known = known_before(record, Period.of(today))
        region, fires = known.extent()[0], known.dataset.incidents
        assert known.dataset.span
        until = end = known.dataset.span.end
        counted = Counted(chosen.min_acres, chosen.cause, record.dataset.recorded_from_acres)
        if counted.acres:
            # A feed's sizes are those of the day on which it was last read.
            until = min(end, last_sized_day(days_after(end, 1) if record.dataset.feed else today))
        inside = fires.where(region.holds(fires.lon, fires.lat))
        return cls(region.label, inside, counted, end, until, chosen.seed)

    def scores(self, outlooks: list[Issued], within: np.ndarray | None = None) -> pd.DataFrame:
        return by_lead(outlooks, self.counted.among(self.fires), self.until, self.seed, within)


def track_record(
    record: Setup, settings: ModelSettings, within: np.ndarray | None = None
) -> TrackRecord:
    """Score the kept outlooks that count the record's kind of fire.

    `within` narrows the cells, as in `by_lead`.
    """
    outcome = Outcome.of(record)
    outlooks, problems, ours = [], [], fingerprints(outcome.fires)
    for path in sorted(folder_for(record, outcome.region, settings).glob("*.zip")):
        try:
            issued = read_issued(path)
        except WildfireError as error:
            problems.append(str(error))
            continue
        if issued.is_of(ours):
            outlooks.append(issued)
    days, table = len({o.period.start for o in outlooks}), outcome.scores(outlooks, within)
    return TrackRecord(days, outcome.record_end, table, tuple(problems), outcome.counted)


def by_lead(
    outlooks: list[Issued],
    fires: Incidents,
    record_end: date,
    seed: int,
    within: np.ndarray | None = None,
) -> pd.DataFrame:
    """Score the outlooks against the fires, with a row for each lead time in days.

    Of several outlooks issued on one day the first counts, since it had seen the least of that day.

    With `within`, only the cells whose `Issued.centres` it holds are scored.
    """
    rows = []
    for lead in range(MOST_OUTLOOK_DAYS):
        first: dict[date, Issued] = {}
        for issued in sorted(outlooks, key=lambda issued: issued.issued_at):
            if (day := days_after(issued.period.start, lead)) <= min(issued.period.end, record_end):
                first.setdefault(day, issued)
        if first:
            rate, usual, counts = _side_by_side(first, fires, within)
            scores = forecast_scores(rate, counts, usual, seed)
            bits = scores["bits_per_fire"], *scores.interval("bits_per_fire")
            totals = len(first), float(rate.sum(dtype=float)), int(counts.sum())
            rows.append((lead, *totals, *bits, scores["top_5_percent"]))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _side_by_side(
    outlook_of: dict[date, Issued], fires: Incidents, within: np.ndarray | None
) -> tuple[np.ndarray, ...]:
    """Stack the rate, climatology's rate and the fires, as days × the cells all outlooks have."""
    centres = reduce(np.intersect1d, (np.sort(o.centres) for o in outlook_of.values()))
    scored = np.isin(centres, centres if within is None else within)
    if not scored.any():
        raise WildfireError("The kept outlooks have no cell in common, so they cannot be scored.")
    nearest = KDTree(np.column_stack([centres.real, centres.imag]))
    cell, fire_days, days = (
        nearest.query(np.column_stack([fires.lon, fires.lat]))[1],
        fires.days,
        [],
    )
    for day, issued in outlook_of.items():
        shared = np.intersect1d(centres, issued.centres, return_indices=True)[2]
        at = issued.period.index(day), shared
        counts = np.bincount(cell[fire_days == np.datetime64(day)], minlength=len(centres))
        days.append((issued.rate[at], issued.climatology[at], counts))
    return tuple(np.array(part)[:, scored] for part in zip(*days, strict=True))
