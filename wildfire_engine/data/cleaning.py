"""The account of what became of every row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

ENTRY_COLUMNS = ["file", "row", "outcome", "reason", "values"]
Reasons = Mapping[str, np.ndarray]  # each reason, and the rows that it holds for


def _no_entries() -> pd.DataFrame:
    return pd.DataFrame(columns=ENTRY_COLUMNS, dtype="str").astype({"row": int})


@dataclass(frozen=True)
class CleaningReport:
    """What became of the rows that were read.

    `entries` has a line for each dropped row and for each repair of a kept row.

    `row` counts as a spreadsheet does. `values` quotes the time, position and size as written,
    and never other columns, which may name people.
    """

    rows_read: int
    entries: pd.DataFrame = field(default_factory=_no_entries)
    notes: tuple[str, ...] = ()

    @classmethod
    def joined(cls, reports: Sequence["CleaningReport"]) -> "CleaningReport":
        entries = pd.concat([report.entries for report in reports], ignore_index=True)
        notes = dict.fromkeys(note for report in reports for note in report.notes)
        return cls(sum(report.rows_read for report in reports), entries, tuple(notes))

    def dropping(self, rows: pd.DataFrame, reason: str | pd.Series) -> "CleaningReport":
        """Record these rows (`file`, `row`, `values`) as dropped, and forget their repairs."""
        keys = ["file", "row"]
        stale = self.entries.set_index(keys).index.isin(rows.set_index(keys).index)
        added = rows.assign(outcome="dropped", reason=reason)[ENTRY_COLUMNS]
        entries = pd.concat([self.entries[~stale], added], ignore_index=True)
        return CleaningReport(self.rows_read, entries, self.notes)

    def repairing(self, rows: pd.DataFrame, reason: str) -> "CleaningReport":
        """Record a repair of each of these rows (`file`, `row`, `values`)."""
        added = rows.assign(outcome="repaired", reason=reason)[ENTRY_COLUMNS]
        entries = pd.concat([self.entries, added], ignore_index=True)
        return CleaningReport(self.rows_read, entries, self.notes)

    def noting(self, *notes: str) -> "CleaningReport":
        return CleaningReport(self.rows_read, self.entries, self.notes + notes)

    def rows(self, outcome: str) -> pd.DataFrame:
        return self.entries[self.entries["outcome"] == outcome].sort_values(["file", "row"])

    def reasons(self, outcome: str) -> dict[str, int]:
        return {k: int(v) for k, v in self.rows(outcome)["reason"].value_counts().items()}

    @property
    def rows_dropped(self) -> int:
        return int((self.entries["outcome"] == "dropped").sum())

    @property
    def rows_repaired(self) -> int:
        return len(self.rows("repaired").drop_duplicates(["file", "row"]))

    @property
    def rows_kept(self) -> int:
        """Count the rows that were not dropped, including the repaired ones."""
        return self.rows_read - self.rows_dropped


def account(
    rows_read: int,
    about: Callable[[np.ndarray], pd.DataFrame],
    faults: Reasons,
    repairs: Reasons,
    notes: Sequence[str],
) -> tuple[np.ndarray, CleaningReport]:
    """Return a mask of the rows to keep, and the report. A row is dropped for its first fault.

    `about` gives the `file`, `row` and `values` of the rows that a mask picks.
    """
    kept, entries = np.ones(rows_read, bool), []
    for outcome, reasons in (("dropped", faults), ("repaired", repairs)):
        for reason, holds in reasons.items():
            if (rows := kept & holds).any():
                entries.append(about(rows).assign(outcome=outcome, reason=reason)[ENTRY_COLUMNS])
                kept = kept & ~rows if outcome == "dropped" else kept
    listed = pd.concat(entries, ignore_index=True) if entries else _no_entries()
    return kept, CleaningReport(rows_read, listed, tuple(notes))


def quoted(name: str, cells: pd.DataFrame) -> pd.DataFrame:
    """Quote some rows of a table for a report, as their `file`, `row` and `values`."""
    first, *others = (column for _, column in cells.items())
    values = sum((" | " + column for column in others), first)
    return pd.DataFrame({"file": name, "row": cells.index, "values": values}, cells.index)
